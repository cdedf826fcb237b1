"""Request bodies in, whatever the client says it accepts."""

from collections.abc import Iterable

from rest_framework import parsers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request


class JSONParser(parsers.JSONParser):
    pass


class AnyAccept(DefaultContentNegotiation):
    """Each route has one format, so a client that asks for CSV from a CSV route must not get a 406."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
