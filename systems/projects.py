"""Projects and who belongs to them. Each function checks the user's role and leaves an audit entry."""

from django.db import transaction
from django.db.models import Count, F, Max, Q, QuerySet
from django.http import Http404
from django.utils import timezone

from accounts import audit
from accounts.access import require_role
from accounts.models import AuditEntry, Role, User
from systems.models import DeletedProject, Membership, Project
from tmscalc.errors import InputError, quoted


def projects_of(user: User, deleted: bool = False) -> QuerySet[Project]:
    """The user's projects, each with `role`, `system_count` and `last_edited_at`."""
    live = Q(systems__deleted_at=None)
    return (
        (DeletedProject if deleted else Project)
        .visible_to(user)
        .annotate(
            role=F("memberships__role"),  # the join that the filter made, so it is this user's role
            system_count=Count("systems", filter=live),
            last_edited_at=Max("systems__updated_at", filter=live),
        )
        .order_by("name", "id")
    )


def audit_entries_for(user: User) -> QuerySet[AuditEntry]:
    """Administrators see every entry. Others see those of their projects, and their own outside any."""
    if user.is_superuser:
        return AuditEntry.objects.all()
    return AuditEntry.objects.filter(
        Q(project_id__in=Project.visible_to(user).values("pk")) | Q(user=user, project_id=None)
    )


@transaction.atomic
def create_project(user: User, name: str, description: str = "") -> Project:
    project = Project.objects.create(name=name, description=description)
    project.memberships.create(user=user, role=Role.OWNER)
    audit.record(user, "created", project, project_id=project.pk)
    return project


@transaction.atomic
def edit_project(user: User, project: Project, name: str, description: str) -> None:
    require_role(user, project, Role.OWNER)
    detail = f"It was called {project.name}." if name != project.name else ""
    project.name, project.description = name, description
    project.save(update_fields=["name", "description"])
    audit.record(user, "edited", project, detail, project.pk)


@transaction.atomic
def set_project_deleted(user: User, project: Project, deleted: bool) -> None:
    require_role(user, project, Role.OWNER)
    project.deleted_at = timezone.now() if deleted else None
    project.save(update_fields=["deleted_at"])
    audit.record(user, "deleted" if deleted else "restored", project, project_id=project.pk)


def lock(project: Project) -> None:
    """Read the project afresh, and keep others from changing it until this transaction ends."""
    project.refresh_from_db(from_queryset=Project.objects.select_for_update())


@transaction.atomic
def set_member(user: User, project: Project, username: str, role: Role) -> Membership:
    """Add a member, or change their role."""
    lock(project)
    require_role(user, project, Role.OWNER)
    member = _active_user(username)
    if role != Role.OWNER:
        _keep_an_owner(project, member)
    return _give_role(user, project, member, role)


def _give_role(user: User, project: Project, member: User, role: Role) -> Membership:
    membership, added = project.memberships.update_or_create(user=member, defaults={"role": role})
    audit.record(user, "added" if added else "edited", membership, f"Role: {role}.", project.pk)
    return membership


@transaction.atomic
def remove_member(user: User, project: Project, username: str) -> None:
    """Owners remove anyone, and anyone may leave."""
    lock(project)
    if username != user.username:
        require_role(user, project, Role.OWNER)
    membership = project.memberships.filter(user__username=username).first()
    if membership is None:
        raise Http404(f"{quoted(username)} is not a member of this project.")
    _keep_an_owner(project, membership.user)
    audit.record(user, "removed", membership, project_id=project.pk)
    membership.delete()


def _keep_an_owner(project: Project, stepping_down: User) -> None:
    if not project.memberships.filter(role=Role.OWNER, user__is_active=True).exclude(user=stepping_down):
        raise InputError("A project must keep an owner. Make someone else an owner first.", "role")


@transaction.atomic
def hand_over(administrator: User, leaver: User, username: str) -> int:
    """Give an owner to each of a leaver's projects that has no active one left. Gives their number."""
    if leaver.is_active:
        raise InputError(f"{leaver.username} is active, and can add an owner. Turn the account off first.")
    successor = _active_user(username)
    owners = Membership.objects.filter(role=Role.OWNER)
    orphans = Project.objects.filter(memberships__in=owners.filter(user=leaver)).exclude(
        memberships__in=owners.filter(user__is_active=True)
    )
    return len([_give_role(administrator, project, successor, Role.OWNER) for project in orphans])


def _active_user(username: str) -> User:
    user = User.objects.filter(username=username, is_active=True).first()
    if user is None:
        remedy = "Check the spelling, or ask an administrator to add them."
        raise InputError(f"There is no active user {quoted(username)}. {remedy}", "username")
    return user
