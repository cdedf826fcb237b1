"""Pages of a long list."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest

ROWS_PER_PAGE = 50


def page_of(request: HttpRequest, rows: Any, size: int = ROWS_PER_PAGE, parameter: str = "page") -> Page:
    return Paginator(rows, size).get_page(request.GET.get(parameter))
