"""What a page's own script sends."""

import json
from typing import TypeVar

from django.http import HttpRequest

from tmscalc.errors import InputError
from tmscalc.schema import Definition

Sent = TypeVar("Sent", bound=Definition)


def sent_by_script(request: HttpRequest, definition: type[Sent]) -> Sent:
    try:
        data = json.loads(request.body) if request.content_type == "application/json" else None
    except (ValueError, RecursionError):
        data = None
    if data is None:
        raise InputError("The request is not JSON. Reload the page and try again.")
    return definition.parse(data)
