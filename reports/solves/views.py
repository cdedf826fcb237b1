from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from accounts.access import UserRequest, allow, has_role, viewers_of
from accounts.models import Role
from pumps.models import Pump
from reports.solves.context import result_context
from systems.schematic.drawing import draw
from systems.schematic.svg import svg_of
from tmsui.preferences import units_of
from workers.models import Job, Status


def require_solve(job: Job) -> None:
    if job.kind != "solve":
        raise Http404("This job is not a solve.")


def _context(request: UserRequest, job: Job) -> dict[str, Any]:
    assert job.system is not None
    context = result_context(job.result, job.inputs, request.GET.get("mode", ""))
    listed = Pump.visible_to(request.user).values_list("model_id", flat=True)
    return context | {
        "job": job,
        "editable": has_role(request.user, job.system, Role.EDITOR),
        "listed": set(listed),
    }


@allow(get=viewers_of(Job))
def result(request: UserRequest, job: Job) -> HttpResponse:
    require_solve(job)
    if job.status != Status.SUCCEEDED:
        return redirect(job)
    assert job.system is not None
    context = _context(request, job)
    drawing = draw(job.inputs["definition"], job.result["modes"][context["mode_name"]], units_of(request))
    # The speeds of a match belong to the revision that was solved.
    current = job.revision_number == job.system.revision_number
    context |= {"schematic": svg_of(drawing) if drawing else "", "current": current}
    return render(
        request, "reports/solves/page.html", context | {"editable": context["editable"] and current}
    )


@allow(get=viewers_of(Job))
def body(request: UserRequest, job: Job) -> HttpResponse:
    """What the editor shows under its own verdict and schematic."""
    require_solve(job)
    if job.status != Status.SUCCEEDED:
        raise Http404("This solve has no result yet.")
    return render(request, "reports/solves/body.html", _context(request, job))
