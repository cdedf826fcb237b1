"""The OpenAPI document, and the page that shows it."""

import threading
from functools import cache

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.encoding import force_bytes
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiYamlRenderer
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from accounts.access import ANYONE, SIGNED_IN, UserRequest, allow
from accounts.api.views import ApiView, operation
from tmscalc.errors import InputError, quoted

_FORMATS = {"json": OpenApiJsonRenderer(), "yaml": OpenApiYamlRenderer()}
_building = threading.Lock()  # the generator keeps its state on the views' shared schema objects


@cache
def _document(format_name: str) -> bytes:
    with _building:
        described = SchemaGenerator().get_schema(public=True)
    return force_bytes(_FORMATS[format_name].render(described, renderer_context={}))


class SchemaView(ApiView):
    @operation(
        ANYONE,
        "Read this description of the API",
        parameters=[OpenApiParameter("format", enum=list(_FORMATS), default="json")],
        responses={(200, "application/json"): dict, (200, "application/yaml"): dict},
    )
    def get(self, request: Request) -> HttpResponse:
        name = request.query_params.get("format") or "json"
        if name not in _FORMATS:
            raise InputError(f"{quoted(name)} is not a format. Use json or yaml.", "format")
        return HttpResponse(_document(name), content_type=f"application/{name}")


@allow(get=SIGNED_IN)
def api_docs(request: UserRequest) -> HttpResponse:
    return render(request, "accounts/api_docs.html")
