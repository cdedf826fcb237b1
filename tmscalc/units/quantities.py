"""Read a number with its unit, and write one for people or for a file."""

import math
import re
from typing import Literal, TypeVar

import numpy as np

from tmscalc.bounds import MAX_MAGNITUDE, MAX_QUANTITY_LENGTH
from tmscalc.errors import InputError, quoted
from tmscalc.units import kinds
from tmscalc.units.kinds import Kind
from tmscalc.units.spellings import unit_scale

UnitSystem = Literal["si", "us"]
Values = TypeVar("Values", float, np.ndarray)

_QUANTITY = re.compile(
    r"(?P<sign>[+-]?)\s*(?:"
    r"(?:(?P<whole>\d+)[ -])?(?P<above>\d+)/(?P<below>\d+)"
    r"|(?P<digits>\d{1,3}(?:[ ']\d{3})+(?![\d/])(?:[.,]\d+)?|[\d.,]*\d\.?)(?P<exponent>[eE][+-]?\d+)?"
    r")\s*(?P<unit>.*)",
    flags=re.ASCII,
)
_PLAIN_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "⁄": "/", "½": " 1/2", "¼": " 1/4", "¾": " 3/4"}
    | {"⅛": " 1/8", "⅜": " 3/8", "⅝": " 5/8", "⅞": " 7/8"}
)


def parse_quantity(given: object, kind: Kind) -> float:
    """The value of a quantity as typed, in the unit that `kind` is held in.

    >>> round(parse_quantity("15 psig", kinds.PRESSURE))
    204746
    """
    sample = f"'20 {kind.si}'"
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise InputError(f"Expected a {kind.name}. Give a number with its unit, such as {sample}.")
    if isinstance(given, int) and abs(given) > MAX_MAGNITUDE:
        raise InputError(f"The number is too large to be a real {kind.name}. Check it.")
    if len(str(given)) > MAX_QUANTITY_LENGTH:
        raise InputError(f"A quantity may have {MAX_QUANTITY_LENGTH} characters at most. Shorten it.")
    text = " ".join(str(given).translate(_PLAIN_SIGNS).split())
    if kind is kinds.SPEED:
        text = _speed_without_thousands_mark(text)
    parts = _QUANTITY.fullmatch(text)
    if not parts:
        raise InputError(f"{quoted(text)} is not a {kind.name}. Give a number and unit, such as {sample}.")
    if not parts["unit"] and kind is not kinds.FRACTION:
        raise InputError(f"{quoted(text)} has no unit. Add one, such as {', '.join(kind.examples)}.")
    value = to_si(_number(parts), parts["unit"], kind)
    if not abs(value) <= MAX_MAGNITUDE:
        raise InputError(f"{quoted(text)} is too large to be a real {kind.name}. Check number and unit.")
    return value


def _speed_without_thousands_mark(text: str) -> str:
    """No pump turns at 3.5 rpm, so `3,500 rpm` is plain, and `3.500 rpm` is most likely a slip."""
    if slip := re.match(r"(?i)([1-9]\d?)\.(\d{3}) ?(?:rpm|[1ru]/min|min)", text):
        raise InputError(f"The point in {quoted(text)} may mark thousands. Write {slip[1]}{slip[2]} rpm.")
    return re.sub(r"(?i)^([1-9]\d?),(\d{3})(?= ?rpm)", r"\1\2", text)


def _number(parts: re.Match[str]) -> float:
    if parts["above"]:
        if not int(parts["below"]):
            raise InputError(f"{quoted(parts[0])} divides by zero. Correct the fraction.")
        size = int(parts["whole"] or 0) + int(parts["above"]) / int(parts["below"])
    else:
        size = float(_with_decimal_point(re.sub("[ ']", "", parts["digits"])) + (parts["exponent"] or ""))
    return -size if parts["sign"] == "-" else size


def _with_decimal_point(digits: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise InputError(
            f"The comma in '{digits}' could mark thousands or decimals. "
            f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}."
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+,\d+", digits):
        return digits.replace(".", "").replace(",", ".")
    raise InputError(f"'{digits}' is not a number. Write it with one decimal point and no other marks.")


def to_si(values: Values, unit: str, kind: Kind) -> Values:
    """Numbers in `unit`, in the unit that `kind` is held in."""
    factor, offset = unit_scale(unit, kind)
    return values * factor + offset


def from_si(values: Values, unit: str, kind: Kind) -> Values:
    """Held values, as numbers in `unit`."""
    factor, offset = unit_scale(unit, kind)
    return (values - offset) / factor


def display_unit(kind: Kind, system: UnitSystem = "si") -> str:
    return kind.us if system == "us" else kind.si


def unit_label(unit: str) -> str:
    """A unit with its powers raised: `m3/h` becomes `m³/h`."""
    return re.sub(r"(?<=[a-z])[23]\b", lambda power: "²³"[int(power[0]) - 2], unit)


def format_number(number: float, digits: int = 4) -> str:
    """A number to `digits` significant figures, with no exponent unless it is extreme.

    >>> format_number(10674.2), format_number(0.00128), format_number(25.0)
    ('10674', '0.00128', '25')
    """
    if number == 0 or not 1e-5 <= abs(number) < 1e9:
        return f"{number + 0.0:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(number))))
    text = f"{number:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def format_quantity(value: float | None, kind: Kind, system: UnitSystem = "si", digits: int = 4) -> str:
    """A held value as people read it. `parse_quantity` reads it back.

    >>> format_quantity(293.15, kinds.TEMPERATURE, "us")
    '68 °F'
    """
    if value is None or not math.isfinite(value):
        return "–"
    unit = display_unit(kind, system)
    if kind is kinds.POWER and abs(value) < 1000:
        unit = "W"
    if kind is kinds.TEMPERATURE and value < 120:
        unit = "K"  # cryogenic work is done in kelvin everywhere
    number = from_si(float(value), unit, kind)
    return f"{format_number(round(number, 9), digits)} {unit_label(unit)}"


def exact_quantity(value: float, kind: Kind) -> str:
    """A held value as text for a file, which `parse_quantity` reads back without loss."""
    digits = f"{value:.17e}" if kind is kinds.SPEED and 0 < value < 100 else repr(float(value))
    return f"{digits} {kind.unit}".strip()
