"""Make a system from a quick start's figures, and queue its sizing."""

from django.db import transaction

from accounts.models import User
from systems.models import Project
from systems.projects import create_project
from systems.services import create_system
from tmscalc.quickstart.layouts import definition
from tmscalc.quickstart.spec import QuickStart
from tmscalc.units import UnitSystem
from workers import services
from workers.models import Job


@transaction.atomic
def start(user: User, spec: QuickStart, project: Project | None, units: UnitSystem) -> Job:
    """With no project, it gets a new one of its own name."""
    data = definition(spec, units)
    system = create_system(user, project or create_project(user, spec.title), data, "Quick start")
    return services.submit(user, {"kind": "size", "system": system.pk, "units": units})
