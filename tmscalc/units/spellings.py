"""Units as engineers spell them, turned into Pint's names and a scale to SI."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from tmscalc.bounds import MAX_UNIT_LENGTH
from tmscalc.errors import InputError, quoted
from tmscalc.units import kinds
from tmscalc.units.kinds import Kind

if TYPE_CHECKING:
    import pint

# Matched in any letter case. A word that is not here goes to Pint as it was typed.
_WORDS = {
    spelling: name
    for name, spellings in {
        "gallon/minute": "gpm usgpm",
        "gallon/hour": "gph",
        "imperial_gallon/minute": "igpm",
        "liter/minute": "lpm",
        "liter/second": "lps",
        "liter/hour": "lph",
        "meter**3/hour": "cmh m3h m3ph",
        "foot**3/minute": "cfm",
        "foot**3/second": "cfs",
        "liter": "l lit ltr liter liters litre litres",
        "milliliter": "ml cc",
        "gallon": "gal gals usgal gallon gallons",
        "meter": "m meter meters metre metres",
        "millimeter": "mm",
        "centimeter": "cm",
        "micrometer": "um μm micron microns",
        "foot": "ft foot feet '",
        "inch": 'in inch inches "',
        "thou": "mil mils",
        "second": "s sec secs second seconds",
        "minute": "min mins minute minutes",
        "hour": "h hr hrs hour hours",
        "kilogram": "kg",
        "gram": "g",
        "pound": "lb lbs lbm",
        "pascal": "pa",
        "kilopascal": "kpa",
        "bar": "bar bars",
        "millibar": "mbar",
        "psi": "psi",
        "atmosphere": "atm",
        "meter_H2O": "mh2o mwc",
        "foot_H2O": "fth2o",
        "inch_H2O_39F": "inh2o inwc",
        "watt": "w watt watts",
        "kilowatt": "kw",
        "horsepower": "hp bhp",
        "metric_horsepower": "cv ps",
        "refrigeration_ton": "tr rt",
        "joule": "j",
        "kilojoule": "kj",
        "kilowatt*hour": "kwh",
        "Btu_it": "btu",
        "Btu_it/hour": "btuh",
        "kelvin": "k kelvin degk °k c degc °c celsius delta_degc delta_k",
        "degree_Rankine": "r degr °r rankine f degf °f fahrenheit delta_degf",
        "centipoise": "cp",
        "centistokes": "cst",
        "ohm": "ohm ω",
        "microohm": "uohm μohm uω μω",
        "nanoohm": "abohm",
        "volt": "v vdc vac volt volts",
        "degree": "° deg degree degrees",
    }.items()
    for spelling in spellings.split()
}
# Where Pint would mislead: it counts a hertz as a radian a second, and keeps the gauss apart from SI.
_WHOLE_UNITS: dict[Kind, dict[str, float]] = {
    kinds.SPEED: dict.fromkeys(("rpm", "rev/min", "r/min", "1/min", "min-1", "min^-1"), 1.0)
    | dict.fromkeys(("rps", "rev/s", "1/s"), 60.0)
    | {"krpm": 1000.0, "rad/s": 9.549296585513721},
    kinds.FLUX_DENSITY: {"t": 1.0, "tesla": 1.0, "mt": 1e-3, "g": 1e-4, "gauss": 1e-4, "kgauss": 0.1},
    kinds.FRACTION: {"": 1.0, "-": 1.0, "fraction": 1.0, "%": 0.01, "percent": 0.01, "pct": 0.01},
    kinds.ANGLE: dict.fromkeys(("°", "deg", "degree", "degrees"), 0.017453292519943295) | {"rad": 1.0},
}
_TEMPERATURE_SCALES = {
    spelling: scale
    for scale, spellings in {
        (1.0, 0.0): "k kelvin degk °k",
        (1.0, 273.15): "c degc °c celsius",
        (5 / 9, 459.67 * 5 / 9): "f degf °f fahrenheit",
        (5 / 9, 0.0): "r degr °r rankine",
    }.items()
    for spelling in spellings.split()
}
_PRESSURE_MARK = re.compile(
    r"(psi|m?bar|[km]?pa)[ _-]?\(?(a|abs|absolute|g|gauge|gage|d|diff)\)?", flags=re.IGNORECASE
)
_TOKEN = re.compile(
    r"""\s*(?:(?P<sign>[/()*.·⋅-])"""
    r"""|(?P<word>(?i:[a-z]+h2o|m3p?h)|°?[^\W\d]+|[°'"])(?:(?:\^|\*\*)?(?P<power>-?[1-4]))?(?!\d))"""
)


@lru_cache(maxsize=1024)
def unit_scale(unit: str, kind: Kind) -> tuple[float, float]:
    """The factor and offset that take a number in `unit` to the unit that `kind` is held in.

    >>> unit_scale("°C", kinds.TEMPERATURE)
    (1.0, 273.15)
    """
    if len(unit) > MAX_UNIT_LENGTH:
        raise InputError(f"A unit may have {MAX_UNIT_LENGTH} characters at most. {_remedy(kind)}")
    text = _tidy(unit)
    if text == kind.unit:
        return 1.0, 0.0
    if kind in _WHOLE_UNITS:
        factor = _WHOLE_UNITS[kind].get(text.lower().replace(" ", ""))
        scale = None if factor is None else (factor, 0.0)
    elif kind is kinds.TEMPERATURE:
        scale = _TEMPERATURE_SCALES.get(text.lower())
    else:
        text, offset = _without_pressure_mark(text, kind)
        factor = _factor(text, kind)
        scale = None if factor is None else (factor, offset)
    if scale is None:
        raise InputError(f"{quoted(unit)} is not a unit of {kind.name}. {_remedy(kind)}")
    return scale


def _remedy(kind: Kind) -> str:
    return f"Use a unit such as {', '.join(kind.examples)}."


def _tidy(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°").replace("”", '"'))
    text = re.sub(r"(?i)(°|\bdeg(?:rees?)?\.?)[ _]*([cfkr])\b", r"°\2", text.replace("−", "-"))
    text = re.sub(r"(?i)\bus\s+(?=g)", "", text)
    return re.sub(r"(?i)\s+per\s+", "/", text).strip().rstrip(".")


def _without_pressure_mark(text: str, kind: Kind) -> tuple[str, float]:
    marked = _PRESSURE_MARK.fullmatch(text)
    if not marked or kind not in (kinds.PRESSURE, kinds.PRESSURE_DIFFERENCE):
        return text, 0.0
    unit, mark = marked[1], marked[2][0].lower()
    if kind is kinds.PRESSURE and mark == "d":
        raise InputError(f"{quoted(text)} is a pressure difference, not a pressure. {_remedy(kind)}")
    if kind is kinds.PRESSURE_DIFFERENCE and mark != "d":
        raise InputError(f"{quoted(text)} is a pressure, not a pressure difference. Write '{unit}'.")
    return unit, kinds.STANDARD_ATMOSPHERE_PA if mark == "g" else 0.0


def _factor(text: str, kind: Kind) -> float | None:
    given, held = _powers(text, kind), _powers(kind.unit, kind)
    if not given or not held:
        return None
    import pint

    try:
        return float(_product(given).to(_product(held).units).magnitude)
    except (pint.PintError, ValueError, TypeError, AttributeError, ArithmeticError):
        return None


def _powers(text: str, kind: Kind) -> list[tuple[str, int]] | None:
    """Each word with its power. All that follows a slash divides, as in `W/m K` and `J/kg/K`."""
    powers, side, position = [], 1, 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if not token:
            return None
        position = token.end()
        if token["sign"] == "/":
            side = -1
        elif token["word"]:
            powers.append((_pint_name(token["word"], kind), side * int(token["power"] or 1)))
    return powers


def _pint_name(word: str, kind: Kind) -> str:
    lower = word.lower()
    if lower == "mpa":
        return "millipascal" if kind is kinds.VISCOSITY else "megapascal"
    if lower in ("ton", "tons") and kind is kinds.POWER:
        return "refrigeration_ton"
    if word in ("mw", "Mw", "mj", "Mj"):
        upper = word[1].upper()
        raise InputError(f"'{word}' could be milli or mega. Write 'm{upper}' or 'M{upper}'.")
    return _WORDS.get(lower, word)


def _product(powers: list[tuple[str, int]]) -> "pint.Quantity":
    registry = _registry()
    product = registry.Quantity(1.0)
    for name, power in powers:
        product = product * registry.Quantity(1.0, name) ** power
    return product


@cache
def _registry() -> "pint.UnitRegistry":
    import pint

    from tmscalc.cache import cache_folder, cache_lock

    # Pint writes its parsed definitions in place, so a second process must not read them meanwhile.
    with cache_lock("units"):
        try:
            return pint.UnitRegistry(cache_folder=cache_folder("units"))
        except Exception:  # a damaged cache costs time, never an answer
            return pint.UnitRegistry()
