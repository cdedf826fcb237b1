"""Paging and ordering, alike on every list."""

from typing import Any

from django.db.models import QuerySet
from rest_framework.filters import OrderingFilter
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from tmscalc.errors import InputError, quoted, suggest


class Paging(PageNumberPagination):
    page_size = 100
    max_page_size = 1000
    page_size_query_param = "page_size"
    invalid_page_message = "There is no such page. Follow `next` from the first one."


class Ordering(OrderingFilter):
    ordering_fields = ("id",)

    def remove_invalid_fields(
        self, queryset: QuerySet, fields: Any, view: Any, request: Request
    ) -> list[str]:
        known = [name for name, _ in self.get_valid_fields(queryset, view, {"request": request})]
        for field in fields:
            if field.removeprefix("-") not in known:
                raise InputError(f"Cannot order by {quoted(field)}. {suggest(field, known)}", "ordering")
        return [*fields, "pk"]  # ties would let a row show on two pages
