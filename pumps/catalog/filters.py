"""How the pages and the API narrow a list of models."""

from typing import Any

import django_filters
from django.db.models import Q, QuerySet

from accounts.api.lists import Filters
from pumps.models import Chiller, Pump


class EntryFilters(Filters):
    shared = django_filters.BooleanFilter(
        field_name="owner", lookup_expr="isnull", help_text="False gives your own."
    )


class PumpFilters(EntryFilters):
    class Meta:
        model = Pump
        fields = ["family", "kind", "synthetic", "concept", "retired"]


class ChillerFilters(EntryFilters):
    class Meta:
        model = Chiller
        fields = ["synthetic", "retired"]


# What a page's "Show" choice stands for.
VIEWS: dict[str, tuple[str, dict[str, Any]]] = {
    "": ("All in use", {"retired": False}),
    "real": ("Not synthetic", {"retired": False, "synthetic": False}),
    "shared": ("Shared", {"retired": False, "owner__isnull": True}),
    "own": ("Only mine", {"retired": False, "owner__isnull": False}),
    "retired": ("Retired", {"retired": True}),
}


def searched(rows: QuerySet, words: str) -> QuerySet:
    for word in words.replace("\0", "").split()[:10]:
        rows = rows.filter(
            Q(*((f"{field}__icontains", word) for field in rows.model.search_fields), _connector=Q.OR)
        )
    return rows
