"""A result's figures as labelled lines, which the command line and the pages show alike."""

import math

from tmscalc.schema import Result
from tmscalc.units import UnitSystem, format_number, format_quantity, kind_of_key


def facts_of(result: Result, units: UnitSystem) -> list[tuple[str, str]]:
    """Each field that has a title and a value, in order. The unit follows from the key."""
    lines = []
    for key, field in type(result).model_fields.items():
        value = getattr(result, key)
        if not field.title or value is None or (isinstance(value, float) and not math.isfinite(value)):
            continue
        if isinstance(value, bool | str):
            text = value if isinstance(value, str) else "yes" if value else "no"
        else:
            kind = kind_of_key(key)
            text = format_quantity(value, kind, units) if kind else format_number(value)
        lines.append((field.title, text))
    return lines
