"""How operations are described in OpenAPI."""

from drf_spectacular.openapi import AutoSchema


class Schema(AutoSchema):
    pass
