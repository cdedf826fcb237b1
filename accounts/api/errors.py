"""One shape for every refusal: `{"errors": [{"path", "message"}]}`."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied, SuspiciousOperation
from django.http import Http404
from rest_framework import exceptions
from rest_framework.response import Response

from accounts.rates import RateLimitError
from tmscalc.errors import InputError, Problem, join_path
from tmscalc.schema import Result


class Fault(Result):
    path: str
    """Where in the request the fault is. It is empty when the fault is of the whole."""
    message: str
    """The cause, then the remedy."""


class Refusal(Result):
    errors: list[Fault]


class ConflictError(exceptions.APIException):
    """The request is sound, but the thing is not in a state that allows it."""

    status_code = 409


def error_response(status: int, message: str, path: str = "", **more: Any) -> Response:
    return Response(InputError(message, path).as_json() | more, status)


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    match error:
        case InputError():
            return Response(error.as_json(), 400)
        case SuspiciousOperation():
            return error_response(
                400, "The request has too many parts, or parts that are too large. Send less."
            )
        case Http404():
            return error_response(404, str(error) or "It does not exist.")
        case PermissionDenied():
            return error_response(403, str(error) or "You may not do this.")
        case RateLimitError():
            response = error_response(429, str(error))
            response["Retry-After"] = str(error.wait_s)
            return response
        case exceptions.NotAuthenticated():
            response = error_response(401, "Sign in, or send the header 'Authorization: Token ...'.")
        case exceptions.UnsupportedMediaType():
            accepted = " or ".join(parser.media_type for parser in context["request"].parsers)
            return error_response(415, f"{error.detail} Send {accepted}, and say so in Content-Type.")
        case exceptions.APIException():
            response = Response(InputError(_problems(error.detail)).as_json(), error.status_code)
        case _:
            return None
    if response.status_code == 401:
        response["WWW-Authenticate"] = "Token"
    return response


def _problems(detail: Any, path: str = "") -> Iterator[Problem]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _problems(inner, path if key == "non_field_errors" else join_path(path, key))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _problems(inner, path if isinstance(inner, str) else join_path(path, index))
    else:
        yield Problem(path, str(detail))
