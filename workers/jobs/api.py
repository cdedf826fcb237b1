"""Jobs over the API."""

from functools import reduce
from operator import or_
from typing import Any

import django_filters
from django.urls import reverse
from drf_spectacular.utils import OpenApiExample, OpenApiParameter
from pydantic import RootModel
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import SIGNED_IN, editors_of, viewers_of
from accounts.api.errors import ConflictError
from accounts.api.lists import Filters, IdFilter
from accounts.api.views import ApiView, operation
from tmscalc.errors import InputError, quoted
from workers import services
from workers.contract import job_kinds
from workers.models import Job, Status

KINDS = job_kinds()
WAIT = OpenApiParameter(
    "wait",
    float,
    description="Answer once the job has finished, or after this many seconds. "
    f"More than {services.MAX_WAIT_SECONDS} counts as {services.MAX_WAIT_SECONDS}.",
)
IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    str,
    OpenApiParameter.HEADER,
    description="Any unique text. Sending the request again with the same key gives the same job.",
)

_requests: Any = reduce(or_, [kind.request for kind in KINDS.values()])
_results: Any = reduce(or_, [kind.result for kind in KINDS.values()])


class NewJob(RootModel[_requests]):
    """What to run. `kind` decides which other keys it takes."""


class JobResult(RootModel[_results]):
    """The JSON that the command line prints for the same work."""


class JobErrorSerializer(serializers.Serializer):
    path = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class JobSerializer(serializers.ModelSerializer):
    kind = serializers.ChoiceField(list(KINDS))
    revision = serializers.IntegerField(source="revision_number", allow_null=True)
    created_by = serializers.CharField(source="created_by.username")
    seconds_left = serializers.FloatField(allow_null=True, help_text="An estimate, for a running study.")
    errors = JobErrorSerializer(many=True, help_text="Why it failed.")  # type: ignore[assignment]

    class Meta:
        model = Job
        fields = [
            *("id", "kind", "title", "status", "progress", "seconds_left", "cases", "cases_done", "errors"),
            *("system", "revision", "created_by", "created_at", "started_at", "finished_at"),
        ]


class JobFilter(Filters):
    kind = django_filters.MultipleChoiceFilter(choices=[(name, kind.label) for name, kind in KINDS.items()])
    status = django_filters.MultipleChoiceFilter(choices=Status.choices)
    system = IdFilter("system_id")
    project = IdFilter("projects__id")
    created_by = django_filters.CharFilter("created_by__username")
    created_after = django_filters.IsoDateTimeFilter("created_at", "gte")


def seconds_to_wait(request: Request) -> float:
    given = request.query_params.get("wait") or "0"
    try:
        if (seconds := float(given)) >= 0:
            return seconds
    except ValueError:
        pass
    raise InputError(f"{quoted(given)} is not a time. Give a number of seconds, such as 10.", "wait")


def accepted(job: Job, seconds: float) -> Response:
    """The answer to a submission, once the job has ended or the wait is up."""
    described = JobSerializer(services.wait_for(job, seconds)).data
    return Response(described, 202, headers={"Location": reverse("api-job", args=[job.pk])})


def require_success(job: Job) -> None:
    if job.active:
        raise ConflictError(f"The job is still {job.status}. Ask again later, or add ?wait=30.")
    if job.status == Status.CANCELLED:
        usual = "The job was cancelled before it had a result. Retry it to get one."
        raise ConflictError(job.errors[0]["message"] if job.errors else usual)
    if job.status == Status.FAILED:
        raise ConflictError(" ".join(["The job failed.", *(error["message"] for error in job.errors)]))


class Jobs(ApiView):
    queryset = Job.objects.none()
    serializer_class = JobSerializer
    filterset_class = JobFilter
    ordering_fields = ["id", "kind", "status", "created_at", "finished_at"]
    search_fields = ["title"]

    @operation(SIGNED_IN, "List jobs", responses=JobSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.paged(services.listed_jobs(self.user))

    @operation(
        SIGNED_IN,
        "Submit a job",
        description="A job on a stored system needs the editor role in its project.",
        request=NewJob,
        responses={202: JobSerializer},
        parameters=[WAIT, IDEMPOTENCY_KEY],
        examples=[OpenApiExample(kind.label, kind.example, request_only=True) for kind in KINDS.values()],
    )
    def post(self, request: Request) -> Response:
        seconds = seconds_to_wait(request)
        job = services.submit(self.user, request.data, request.headers.get("Idempotency-Key"))
        return accepted(job, seconds)


class OneJob(ApiView):
    @operation(viewers_of(Job), "Read a job's status", responses=JobSerializer, parameters=[WAIT])
    def get(self, request: Request, job: Job) -> Response:
        return Response(JobSerializer(services.wait_for(job, seconds_to_wait(request))).data)


class Outcome(ApiView):
    @operation(
        viewers_of(Job),
        "Read a job's result",
        description="The answer is 409 until the job has succeeded.",
        responses={200: JobResult},
        parameters=[WAIT],
    )
    def get(self, request: Request, job: Job) -> Response:
        job = services.wait_for(job, seconds_to_wait(request))
        require_success(job)
        return Response(job.result)


class Cancel(ApiView):
    @operation(editors_of(Job), "Cancel a job; a study keeps the rows it has", responses=JobSerializer)
    def post(self, request: Request, job: Job) -> Response:
        return Response(JobSerializer(services.cancel(self.user, job)).data)


class Retry(ApiView):
    @operation(
        editors_of(Job),
        "Run a failed or cancelled job again; a study goes on where it stopped",
        responses={202: JobSerializer},
    )
    def post(self, request: Request, job: Job) -> Response:
        return Response(JobSerializer(services.retry(self.user, job)).data, 202)
