"""The base of every API view, and the decorator that states an operation's rule and types."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from accounts.api.lists import Filtering
from accounts.models import User
from tmscalc.errors import Problems, quoted, suggest

Handler = Callable[..., HttpResponseBase]


class ApiView(GenericAPIView):
    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def paged(self, rows: QuerySet) -> Response:
        """One page of the rows, filtered and ordered as asked, through `serializer_class`."""
        self._refuse_unknown_parameters(rows)
        page = self.paginate_queryset(self.filter_queryset(rows))
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    def _refuse_unknown_parameters(self, rows: QuerySet) -> None:
        """A mistyped filter would otherwise give every row, and look like an answer."""
        filters = Filtering().get_filterset_class(self, rows)
        known = [*(filters.base_filters if filters else ()), *self.get.parameter_names]  # type: ignore[attr-defined]
        known += ["page", "page_size", "ordering", *(["search"] if hasattr(self, "search_fields") else [])]
        problems = Problems()
        for name in sorted(self.request.query_params.keys() - {*known, "format"})[:20]:
            problems.add(
                quoted(name)[1:-1], f"This list has no filter {quoted(name)}. {suggest(name, known)}"
            )
        problems.raise_if_any()


def operation(
    rule: Rule, summary: str, *, request: Any = None, example: Any = None, **described: Any
) -> Callable[[Handler], Handler]:
    """State who may call a handler, and describe it for OpenAPI.

    `request` and `responses` take a `Definition`, a `Result` or a serializer. `example` is a request body.
    Other keywords are those of `extend_schema`. A rule on a model hands over its row in place of `pk`.
    """
    if example is not None:
        described["examples"] = [
            OpenApiExample("Example", example, request_only=True),
            *described.get("examples", []),
        ]

    def guard(handler: Handler) -> Handler:
        @wraps(handler)
        def guarded(view: ApiView, call: Request, **url_arguments: Any) -> HttpResponseBase:
            subject = rule.admit(view.user, url_arguments)
            return handler(view, call, *subject, **url_arguments)

        names = [parameter.name for parameter in described.get("parameters", [])]
        guarded.__dict__.update(rule=rule, parameter_names=names)
        return extend_schema(summary=summary, request=request, **described)(guarded)

    return guard
