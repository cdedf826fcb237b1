"""The record of who changed what."""

from django.db.models import Model

from accounts.models import AuditEntry, User


def record(
    user: User | None, action: str, subject: Model, detail: str = "", project_id: int | None = None
) -> None:
    """Note a change, such as `record(user, "deleted", pump)`. With a project, its members see the entry."""
    AuditEntry.objects.create(
        user=user,
        username=user.username if user else "",
        action=action,
        subject_type=str(subject._meta.verbose_name),
        subject_id=str(subject.pk),
        subject=str(subject)[:200],
        detail=detail,
        project_id=project_id,
    )
