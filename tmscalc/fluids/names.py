"""The built-in fluids' names, and the other ways in which people write them."""

import re

from tmscalc.errors import InputError, quoted, suggest

GLYCOLS = ("ethylene-glycol", "propylene-glycol")
LIQUID_METALS = ("sodium", "nak-78")
FLUID_NAMES = (
    "water",
    "deionized-water",
    *GLYCOLS,
    "pao",
    "r32",
    "r134a",
    "r152a",
    "r245fa",
    "helium",
    "nitrogen",
    *LIQUID_METALS,
)

# Compared in lower case, without spaces or hyphens.
_SPELLINGS = {name.replace("-", ""): name for name in FLUID_NAMES} | {
    spelling: name
    for name, spellings in {
        "water": "h2o",
        "deionized-water": "deionisedwater diwater diw",
        "ethylene-glycol": "eg egw meg",
        "propylene-glycol": "pg pgw mpg",
        "pao": "polyalphaolefin",
        "helium": "he lhe liquidhelium supercriticalhelium hei heii helium4",
        "nitrogen": "n2 ln2 liquidnitrogen",
        "sodium": "na",
    }.items()
    for spelling in spellings.split()
}
_NEAR_MISSES = {
    "r151": "No refrigerant with published properties has that number. Did you mean R152a ('r152a')?",
    "nak": "Sodium and potassium are mixed in several ratios. Did you mean 'nak-78'?",
    "glycol": "Use 'ethylene-glycol' or 'propylene-glycol', with its fraction.",
}
_BASIS = r"(?:by\s+)?(mass|weight|wt|w/w|volume|vol|v/v)\b\.?"
_SHARE = re.compile(
    rf"(?<![\w.,-])(\d+(?:[.,]\d+)?)\s*(?:{_BASIS}\s*%|%(?:\s*{_BASIS})?)|(?<![\w.,-])(0\.\d+)(?:\s*{_BASIS})?",
    flags=re.IGNORECASE,
)


def builtin_name(given: str) -> str | None:
    return _SPELLINGS.get(_squeezed(given))


def unknown_fluid(given: str) -> str:
    remedy = _NEAR_MISSES.get(_squeezed(given)) or suggest(given, FLUID_NAMES)
    return f"Unknown fluid {quoted(given)}. {remedy}"


def fields_in_text(text: str) -> dict[str, str]:
    """A fluid written on one line, as the keys of its definition. A share is by mass unless it says not.

    >>> fields_in_text("30 vol% propylene glycol")
    {'name': 'propylene glycol', 'volume_fraction': '30 %'}
    """
    if len(text) > 200:
        raise InputError(unknown_fluid(text))
    share = _SHARE.search(text)
    if not share:
        return {"name": text.strip()}
    basis = (share[2] or share[3] or share[5] or "mass").lower()
    name = (text[: share.start()] + text[share.end() :]).strip(" ,:()")
    key = "volume_fraction" if basis.startswith("v") else "mass_fraction"
    return {"name": name, key: share[4] or f"{share[1]} %"}


def _squeezed(name: str) -> str:
    return re.sub(r"[\s_–-]", "", name.lower())
