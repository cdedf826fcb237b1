"""What a reader has chosen about how pages look."""

from django.http import HttpRequest

from tmscalc.units import UnitSystem


def units_of(request: HttpRequest | None) -> UnitSystem:
    return "us" if getattr(getattr(request, "user", None), "units", None) == "us" else "si"
