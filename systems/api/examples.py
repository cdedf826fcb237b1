"""The commented examples that a system can start from."""

from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import SIGNED_IN
from accounts.api.views import ApiView, operation
from tmscalc.examples import example_names, example_summary, example_text
from tmscalc.schema import Result


class Example(Result):
    name: str
    summary: str
    source: str
    """The YAML. Post it as a system's `definition`."""


class Examples(Result):
    examples: list[Example]


class ExampleList(ApiView):
    @operation(SIGNED_IN, "Read the example systems", responses=Examples)
    def get(self, request: Request) -> Response:
        examples = [
            Example(name=name, summary=example_summary(name), source=example_text(name))
            for name in example_names()
        ]
        return Response(Examples(examples=examples).to_data())
