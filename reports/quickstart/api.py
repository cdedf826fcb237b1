"""The quick start over the API."""

from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import SIGNED_IN, find_named
from accounts.api.views import ApiView, operation
from accounts.models import Role
from reports.quickstart.starting import start
from systems.models import Project
from tmscalc.quickstart.spec import QuickStart
from tmscalc.units import UnitSystem
from workers.contract import RowId
from workers.jobs.api import WAIT, JobSerializer, accepted, seconds_to_wait

EXAMPLE = {
    "name": "30 kW laser",
    "heat_load": "30 kW",
    "firing_time": "60 s",
    "rest_time": "240 s",
    "supply_temperature": "20 degC",
    "fluid": "ethylene-glycol 30 %",
    "ambient": "35 degC",
    "layout": "one-pump",
}


class QuickStartRequest(QuickStart):
    project: RowId | None = None
    """The project's id. By default, a new project of the system's name."""
    units: UnitSystem = "si"
    """The units in which the system is written."""


class Start(ApiView):
    @operation(
        SIGNED_IN,
        "Make and size a system from a few figures",
        request=QuickStartRequest,
        example=EXAMPLE,
        parameters=[WAIT],
        responses={202: JobSerializer},
    )
    def post(self, request: Request) -> Response:
        """The answer is the `size` job. Its `system` is the new one, whose second revision is sized."""
        seconds, body = seconds_to_wait(request), QuickStartRequest.parse(request.data)
        project = (
            find_named(Project, self.user, body.project, "project", Role.EDITOR) if body.project else None
        )
        return accepted(start(self.user, body, project, body.units), seconds)
