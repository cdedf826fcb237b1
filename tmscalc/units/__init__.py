"""Quantities as engineers type them. Inside the program every value is SI, but for speeds in rpm."""

from tmscalc.units import kinds
from tmscalc.units.kinds import STANDARD_ATMOSPHERE_PA, STANDARD_GRAVITY, Kind, kind_of_key
from tmscalc.units.quantities import (
    UnitSystem,
    display_unit,
    exact_quantity,
    format_number,
    format_quantity,
    from_si,
    parse_quantity,
    to_si,
    unit_label,
)
from tmscalc.units.spellings import is_unit, unit_scale

__all__ = [
    "STANDARD_ATMOSPHERE_PA",
    "STANDARD_GRAVITY",
    "Kind",
    "UnitSystem",
    "display_unit",
    "exact_quantity",
    "format_number",
    "format_quantity",
    "from_si",
    "is_unit",
    "kind_of_key",
    "kinds",
    "parse_quantity",
    "to_si",
    "unit_label",
    "unit_scale",
]
