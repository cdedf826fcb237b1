"""What a quick start asks for."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from tmscalc.errors import Problems
from tmscalc.fluids.library import get_fluid
from tmscalc.fluids.spec import FluidSpec
from tmscalc.schema import Definition, Measure, Name
from tmscalc.units import format_quantity, kinds

Layout = Literal["one-pump", "two-pumps", "three-pumps"]
Difference = Annotated[float, Measure(kinds.TEMPERATURE_DIFFERENCE, at_least=0.2, at_most=30)]

# What the page offers. The API takes any fluid.
FLUIDS = {
    "water": "Water",
    "deionized-water": "Deionized water",
    "ethylene-glycol 30 %": "Ethylene glycol, 30 % by mass",
    "ethylene-glycol 50 %": "Ethylene glycol, 50 % by mass",
    "propylene-glycol 30 %": "Propylene glycol, 30 % by mass",
    "propylene-glycol 50 %": "Propylene glycol, 50 % by mass",
    "pao": "PAO",
    "r134a": "R134a, as a liquid",
}

# Three loops cool their chilled glycol below the supply, and it must neither freeze nor boil.
_SUPPLY_RANGE_K = (243.15, 343.15)


class QuickStart(Definition):
    name: Name | None = None
    """By default, its heat load and layout."""
    heat_load: Annotated[float, Measure(kinds.POWER, at_least=100, at_most=2e6)]
    """While the laser fires."""
    firing_time: Annotated[float, Measure(kinds.TIME, at_least=0.1, at_most=7200)]
    """Of one shot or burst."""
    rest_time: Annotated[float, Measure(kinds.TIME, at_least=0, at_most=86400)]
    """Between firings. With 0 s it fires without end."""
    supply_temperature: Annotated[
        float, Measure(kinds.TEMPERATURE, at_least=_SUPPLY_RANGE_K[0], at_most=_SUPPLY_RANGE_K[1])
    ]
    """Of the fluid that enters the laser."""
    fluid: FluidSpec
    """In the laser."""
    ambient: Annotated[float, Measure(kinds.TEMPERATURE, at_least=233.15, at_most=333.15)]
    """Air temperature to design for."""
    layout: Layout
    supply_tolerance: Difference = 2.0
    """How far the supply may stray to either side."""
    temperature_rise: Difference | None = None
    """Across the laser. It sets the flow. By default 6 K, or 10 K in an oil or a refrigerant."""
    idle_load: Annotated[float, Measure(kinds.POWER, at_least=0)] = 0.0
    """While the laser rests."""

    @property
    def title(self) -> str:
        return (
            self.name
            or f"{format_quantity(self.heat_load, kinds.POWER)} laser, {self.layout.replace('-', ' ')}"
        )

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        problems, fluid = Problems(), get_fluid(self.fluid)
        if self.idle_load > self.heat_load:
            problems.add("idle_load", "It is above the heat load. Give the greater one as the heat load.")
        coldest, warmest = (self.supply_temperature + way * self.supply_tolerance for way in (-1, 1))
        if (
            coldest <= fluid.min_temperature_k
            or warmest + (self.temperature_rise or 10) >= fluid.max_temperature_k
        ):
            span = " to ".join(format_quantity(t, kinds.TEMPERATURE) for t in (coldest, warmest))
            problems.add(
                "supply_temperature",
                f"A supply of {span}, with the rise across the laser, leaves the range of {fluid.label} "
                f"({fluid.range_text()}). Change the temperature, or choose another fluid.",
            )
        problems.raise_if_any()
        return self
