"""`ETag` and `If-Match`, so that a client never overwrites a change that it has not seen."""

import hashlib
import json
from typing import Any

from django.utils.http import parse_etags
from drf_spectacular.utils import OpenApiParameter
from rest_framework.exceptions import APIException
from rest_framework.request import Request
from rest_framework.response import Response

IF_MATCH = OpenApiParameter(
    "If-Match",
    str,
    "header",
    description="The `ETag` that you read. If it is out of date, the answer is 412.",
)
ETAG = OpenApiParameter(
    "ETag", str, "header", description="Send it as `If-Match` with an edit.", response=[200]
)


class OutOfDateError(APIException):
    status_code = 412
    default_detail = "It has changed since you read it. Read it again, then repeat your edit."


def version_of(data: Any) -> str:
    """A version for something that keeps no count of its edits."""
    return hashlib.sha256(json.dumps(data, default=str).encode()).hexdigest()[:20]


def versioned(data: Any, version: str | int | None = None, status: int = 200) -> Response:
    return Response(data, status, headers={"ETag": f'"{version_of(data) if version is None else version}"'})


def names_a_version(request: Request) -> bool:
    return request.headers.get("If-Match", "").strip() not in ("", "*")


def require_current(request: Request, version: str | int) -> None:
    """Refuse unless `If-Match` is absent or names this version. Lock the row first, or save conditionally."""
    given = request.headers.get("If-Match", "").strip()
    # A proxy that compresses the answer marks its tag as weak, and people leave the quotes out.
    tags = [tag.removeprefix("W/").strip('"') for tag in parse_etags(given)] or [given]
    if names_a_version(request) and str(version) not in tags:
        raise OutOfDateError
