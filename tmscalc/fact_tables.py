"""Rows of results as a table of text, which the command line and the pages show alike."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from tmscalc.schema import Result
from tmscalc.units import Kind, UnitSystem, format_number, format_quantity, from_si, kind_of_key

_UNBROKEN = "\N{NO-BREAK SPACE}"


class TextTable(NamedTuple):
    headings: list[str]
    rows: list[list[str]]


def table_of(rows: Sequence[Result], units: UnitSystem) -> TextTable:
    """A column for each titled field that any row has, with its unit in the heading."""
    headings, columns = [], []
    for key, field in type(rows[0]).model_fields.items() if rows else ():
        values, kind = [getattr(row, key) for row in rows], kind_of_key(key)
        if not field.title or all(value is None for value in values):
            continue
        unit = unit_for(values, kind, units) if kind else ""
        if kind:
            values = [None if value is None else round(from_si(value, unit, kind), 12) for value in values]
        headings.append(f"{field.title} ({unit.replace(' ', _UNBROKEN)})" if unit else field.title)
        columns.append(list(map(_text, values)))
    return TextTable(headings, [list(row) for row in zip(*columns, strict=True)])


def unit_for(values: Sequence[float | None], kind: Kind, units: UnitSystem) -> str:
    """The unit that the largest value reads in, such as W for a small pump or K for a cryogen."""
    largest = max((value for value in values if value is not None), key=abs)
    return format_quantity(largest, kind, units).partition(" ")[2]


def _text(value: Any) -> str:
    return "–" if value is None else value if isinstance(value, str) else format_number(value)
