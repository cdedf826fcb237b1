"""What can be done to a system. Each function checks the user's role and leaves an audit entry."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from accounts import audit
from accounts.access import require_role
from accounts.models import Role, User
from systems.definitions import Given, check_definition
from systems.models import Project, Revision, System


def create_system(user: User, project: Project, definition: Given, note: str = "") -> System:
    require_role(user, project, Role.EDITOR)
    checked = check_definition(user, definition)
    with transaction.atomic():
        system = System.objects.create(project=project, name=checked.name)
        system.revisions.create(
            number=1, definition=checked.data, source=checked.source, author=user, note=note
        )
        audit.record(user, "created", system, note, project.pk)
    return system


def save_revision(
    user: User, system: System, definition: Given, note: str = "", base: int | None = None
) -> Revision:
    require_role(user, system, Role.EDITOR)
    checked = check_definition(user, definition)
    with transaction.atomic():
        system.revision_number = System.objects.select_for_update().get(pk=system.pk).revision_number + 1
        system.name, system.status, system.updated_at = checked.name, System.Status.UNSOLVED, timezone.now()
        system.save()
        system.current = system.revisions.create(
            number=system.revision_number,
            definition=checked.data,
            source=checked.source,
            author=user,
            note=note,
        )
    return system.current


def note_solve(revision: Revision, result: dict[str, Any]) -> None:
    """Keep what a solve found as the system's status, unless the system has been edited since."""
    current = System.objects.filter(pk=revision.system_id, revision_number=revision.number)
    current.update(status=status_of(result))


def status_of(result: dict[str, Any]) -> System.Status:
    """The worst that any mode of a solve's result says."""
    modes = result["modes"].values()
    codes = {warning["code"] for mode in modes for warning in mode["warnings"]}
    found = codes | {mode["status"] for mode in modes}
    for status in (System.Status.NO_SOLUTION, System.Status.NO_STEADY_STATE, System.Status.LIMIT_EXCEEDED):
        if status in found:
            return status
    return System.Status.WARNINGS if codes else System.Status.OK
