"""Paging, filters and ordering, alike on every list."""

from typing import Annotated, Any

import django_filters
from django import forms
from django.db import models
from django.http import HttpRequest
from django_filters.rest_framework import DjangoFilterBackend, FilterSet
from drf_spectacular.contrib.django_filters import DjangoFilterExtension
from drf_spectacular.utils import extend_schema_field
from pydantic import Field
from rest_framework.filters import OrderingFilter, SearchFilter
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from tmscalc.bounds import MAX_NAME_LENGTH
from tmscalc.errors import InputError, quoted, suggest

LARGEST_ID = 2**63 - 1
Id = Annotated[int, Field(strict=True, ge=1, le=LARGEST_ID)]


class Paging(PageNumberPagination):
    page_size = 100
    max_page_size = 1000
    page_size_query_param = "page_size"
    page_size_query_description = "Rows on a page: 100 unless given, and 1,000 at most."
    invalid_page_message = "There is no such page. Follow `next` from the first one."

    def get_page_size(self, request: Request) -> int:
        given = request.query_params.get(self.page_size_query_param) or str(self.page_size)
        if not (given.isdecimal() and len(given) < 10 and 1 <= int(given) <= self.max_page_size):
            raise InputError(
                f"{quoted(given)} is not a page size. Give 1 to {self.max_page_size}.", "page_size"
            )
        return int(given)

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        link = {"type": ["string", "null"], "format": "uri"}  # DRF writes OpenAPI 3.0's `nullable`
        properties = {"count": {"type": "integer"}, "next": link, "previous": link, "results": schema}
        return {"type": "object", "required": list(properties), "properties": properties}


@extend_schema_field(int)
class IdFilter(django_filters.Filter):
    """Takes any id. A choice among existing rows would tell an outsider which ones exist."""

    field_class = forms.IntegerField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs | {"min_value": 0, "max_value": LARGEST_ID})


class Filters(FilterSet):
    """The base of every filter set."""

    FILTER_DEFAULTS = FilterSet.FILTER_DEFAULTS | {
        kind: {"filter_class": IdFilter}
        for kind in (models.ForeignKey, models.ManyToManyField, models.BigIntegerField)
    }


class Filtering(DjangoFilterBackend):
    filterset_base = Filters


class _DescribeFiltering(DjangoFilterExtension):
    target_class = Filtering  # type: ignore[assignment]
    priority = 1


class Search(SearchFilter):
    search_description = "Words that must all appear."

    def get_search_terms(self, request: Request) -> list[str]:
        if len(request.query_params.get(self.search_param, "")) > MAX_NAME_LENGTH:
            raise InputError(f"A search may have {MAX_NAME_LENGTH} characters at most. Shorten it.", "search")
        return super().get_search_terms(request)

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return super().get_schema_operation_parameters(view) if getattr(view, "search_fields", None) else []


class Ordering(OrderingFilter):
    ordering_fields = ("id",)

    def remove_invalid_fields(
        self, queryset: models.QuerySet, fields: Any, view: Any, request: Request
    ) -> list[str]:
        known = [name for name, _ in self.get_valid_fields(queryset, view, {"request": request})]
        for field in fields:
            if field.removeprefix("-") not in known:
                raise InputError(f"Cannot order by {quoted(field)}. {suggest(field, known)}", "ordering")
        return [*dict.fromkeys(fields), "pk"]  # ties would let a row show on two pages

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        known = ", ".join(f"`{name}`" for name in getattr(view, "ordering_fields", self.ordering_fields))
        [parameter] = super().get_schema_operation_parameters(view)
        return [parameter | {"description": f"One or more of {known}, with commas. A `-` in front reverses."}]


def flag(request: HttpRequest, name: str) -> bool:
    given = request.GET.get(name) or "false"
    if given.lower() not in ("true", "false", "1", "0"):
        raise InputError(f"{quoted(given)} is not allowed here. Use true or false.", name)
    return given.lower() in ("true", "1")
