"""Projects and who belongs to them."""

from django.db import transaction

from accounts import audit
from accounts.models import Role, User
from systems.models import Project


@transaction.atomic
def create_project(user: User, name: str, description: str = "") -> Project:
    project = Project.objects.create(name=name, description=description)
    project.memberships.create(user=user, role=Role.OWNER)
    audit.record(user, "created", project, project_id=project.pk)
    return project
