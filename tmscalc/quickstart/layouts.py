"""The three layouts, with their sizes left `auto`. What the form does not ask for is assumed, and says so."""

import math
from dataclasses import dataclass
from typing import Any

from tmscalc.fluids.library import get_fluid
from tmscalc.fluids.spec import FluidSpec
from tmscalc.quickstart.spec import QuickStart
from tmscalc.schema import AUTO
from tmscalc.units import Kind, UnitSystem, format_quantity, kinds

Data = dict[str, Any]

_BAR = 1e5
_LEAST_PUMP_FLOW = 5e-3 / 60  # about the smallest centrifugal pump; a small load gets more flow than it needs
_WATERY_J_M3_K = 3e6
_TANK_SECONDS = 5.0  # of the loop's flow, in the smallest tank
_CHILLED_BELOW_SUPPLY_K = 12.0
_CHILLED_RISE_K = 6.0
_REJECTION_RISE_K = 8.0
_RADIATOR_APPROACH_K = 12.0
_SHARE_OF_CARNOT = 0.4


@dataclass
class _Loop:
    """Builds one loop as a chain of components, each starting at the node where the last one ended."""

    name: str
    prefix: str
    fluid: FluidSpec
    flow: float
    hottest_k: float
    units: UnitSystem

    def __post_init__(self) -> None:
        self.components: list[Data] = []
        self.ranges: Data = {}
        self.node = self.suction = f"{self.prefix}suction"

    def text(self, value: float, kind: Kind, digits: int = 3) -> str:
        return format_quantity(value, kind, self.units, digits)

    def degrees(self, kelvin: float) -> str:
        return self.text(kelvin, kinds.TEMPERATURE, 5)

    def add(self, id_: str, type_: str, to: str, loss_bar: float | None = None, **fields: Any) -> Data:
        to = f"{self.prefix}{to}"
        if loss_bar is not None:
            fields["rated_flow"] = self.text(self.flow, kinds.FLOW)
            fields["rated_dp"] = self.text(loss_bar * _BAR, kinds.PRESSURE_DIFFERENCE, 2)
            fields["note"] = (
                f"Its pressure drop is assumed{', and so is its COP' if 'cop' in fields else ''}."
            )
        self.components.append({"id": id_, "type": type_, "from": self.node, "to": to, **fields})
        self.node = to
        return self.components[-1]

    def pumps(self, *ids: str) -> None:
        for id_ in ids:
            self.node = self.suction
            self.add(id_, "pump", "discharge", model=AUTO, speed=AUTO)

    def pipe(self, name: str, to: str) -> None:
        self.add(
            f"{self.prefix}{name}",
            "pipe",
            to,
            length="5 m" if self.units == "si" else "16 ft",
            size=AUTO,
            schedule="10S",
            roughness="0.015 mm",
            fittings={"elbow_90": 4},
            limits={"max_velocity": "3 m/s" if self.units == "si" else "10 ft/s"},
            note="Its length and fittings are assumed.",
        )

    def tank(self, sized: bool) -> None:
        """Closes the loop."""
        least, id_ = self.text(self.flow * _TANK_SECONDS, kinds.VOLUME, 2), f"{self.prefix}tank"
        self.add(id_, "tank", "suction", volume=AUTO if sized else least)
        if sized:
            self.ranges[f"{id_}.volume"] = {"min": least}

    def data(self) -> Data:
        boiling = get_fluid(self.fluid).state(self.hottest_k).vapour_pressure
        value = self.text(math.ceil(boiling / _BAR + 1.5) * _BAR, kinds.PRESSURE)
        pressure = {"node": self.suction, "value": value}
        fluid = self.fluid.model_dump(mode="json", exclude_unset=True)
        return {"name": self.name, "fluid": fluid, "pressure": pressure, "components": self.components}


def definition(spec: QuickStart, units: UnitSystem = "si") -> Data:
    """The system file's data."""
    pumps = {"one-pump": ["pump"], "two-pumps": ["pump_a", "pump_b"], "three-pumps": ["pump"]}[spec.layout]
    laser, stores = _laser_loop(spec, pumps, units), spec.rest_time > 0
    # Storage has the whole band to swing through if it starts at the cold end.
    start_k = spec.supply_temperature - (0.9 * spec.supply_tolerance if stores else 0)
    if spec.layout == "three-pumps":
        start_k = spec.supply_temperature
        loops, starts = _three_loops(spec, laser, units)
    else:
        laser.add("chiller", "chiller", "chilled", 0.6, **_chiller(laser, start_k, spec.ambient + 14))
        laser.tank(sized=stores)
        loops, starts = [laser], [{}]
    data: Data = {
        "format": 1,
        "name": spec.title,
        "description": "Made by Quick start. Pressure drops, pipe lengths and the chiller's COP are assumed.",
        "ambient": {"temperature": _typed(spec, "ambient")},
        "loops": [loop.data() | start for loop, start in zip(loops, starts, strict=True)],
        "modes": {"fire": {}, "idle": {"laser.heat": _typed(spec, "idle_load") or "0 kW"}},
    }
    if stores:
        times = (("fire", "firing_time"), ("idle", "rest_time"))
        steps = [{"mode": mode, "duration": _typed(spec, name)} for mode, name in times]
        data["profile"] = {"initial_temperature": laser.degrees(start_k), "repeat": 3, "steps": steps}
        data["sizing"] = {"ranges": {name: one for loop in loops for name, one in loop.ranges.items()}}
    return data


def _typed(spec: QuickStart, name: str) -> Any:
    return spec.to_data().get(name)


def _heat_per_volume(fluid: FluidSpec, temperature_k: float) -> float:
    state = get_fluid(fluid).state(temperature_k)
    return state.density * state.specific_heat


def _laser_loop(spec: QuickStart, pumps: list[str], units: UnitSystem) -> _Loop:
    supply, band = spec.supply_temperature, spec.supply_tolerance
    holds = _heat_per_volume(spec.fluid, supply)
    rise = spec.temperature_rise or (6.0 if holds > _WATERY_J_M3_K else 10.0)
    flow = max(spec.heat_load / (holds * rise), _LEAST_PUMP_FLOW * len(pumps))
    loop = _Loop("coolant", "", spec.fluid, flow, supply + band + rise, units)
    loop.pumps(*pumps)
    loop.pipe("supply_line", "laser_in")
    limits = {
        "min_supply_temperature": loop.degrees(supply - band),
        "max_supply_temperature": loop.degrees(supply + band),
        "max_temperature_rise": loop.text(rise, kinds.TEMPERATURE_DIFFERENCE, 5),
    }
    loop.add("laser", "load", "laser_out", 2.0, heat=_typed(spec, "heat_load"), limits=limits)
    loop.pipe("return_line", "warm")
    return loop


def _cop(setpoint_k: float, condensing_k: float) -> float:
    evaporating = setpoint_k - 6
    return round(_SHARE_OF_CARNOT * evaporating / max(condensing_k - evaporating, 25), 1)


def _chiller(loop: _Loop, setpoint_k: float, condensing_k: float) -> Data:
    return {"setpoint": loop.degrees(setpoint_k), "capacity": AUTO, "cop": _cop(setpoint_k, condensing_k)}


def _three_loops(spec: QuickStart, laser: _Loop, units: UnitSystem) -> tuple[list[_Loop], list[Data]]:
    """The buffer of chilled glycol is the store, and a mixing valve keeps its swing from the laser."""
    supply, heat, stores = spec.supply_temperature, spec.heat_load, spec.rest_time > 0
    # An idle exchanger cools its trickle of the laser's fluid to the chilled temperature.
    chilled_k = max(supply - _CHILLED_BELOW_SUPPLY_K, get_fluid(spec.fluid).min_temperature_k + 1)
    rejected_k = max(spec.ambient, 273.15) + _RADIATOR_APPROACH_K
    warm = laser.node
    laser.add("exchanger", "exchanger", "cooled", 0.5, **{"with": "exchanger_cold", "ua": AUTO})
    kv = float(f"{laser.flow * 3600 / math.sqrt(0.3):.2g}")
    laser.add("mixer", "mixing_valve", "mixed", bypass=warm, kv=kv, setpoint=laser.degrees(supply))
    laser.tank(sized=False)

    glycol = FluidSpec.parse(f"ethylene-glycol {40 if chilled_k > 260 else 60} %")
    flow = max(heat / (_heat_per_volume(glycol, chilled_k) * _CHILLED_RISE_K), _LEAST_PUMP_FLOW)
    chilled = _Loop("chilled", "chilled_", glycol, flow, supply + 20, units)
    chilled.pumps("chilled_pump")
    chilled.pipe("line", "supply")
    chilled.add("exchanger_cold", "exchanger", "warm", 0.8)
    chiller = _chiller(chilled, chilled_k, rejected_k + _REJECTION_RISE_K + 4)
    least = {"min_flow": chilled.text(0.9 * flow, kinds.FLOW)}
    chilled.add("chiller", "chiller", "cold", 0.8, **chiller, limits=least)
    chilled.tank(sized=stores)

    glycol = FluidSpec.parse("ethylene-glycol 60 %" if spec.ambient < 243 else "ethylene-glycol 50 %")
    share = spec.firing_time / (spec.firing_time + spec.rest_time)
    mean = (share * heat + (1 - share) * spec.idle_load + 0.1 * heat) * (1 + 1 / chiller["cop"])
    flow = max(mean / (_heat_per_volume(glycol, rejected_k) * _REJECTION_RISE_K), _LEAST_PUMP_FLOW)
    rejection = _Loop("rejection", "hot_", glycol, flow, rejected_k + 20, units)
    rejection.pumps("hot_pump")
    limits = {
        "max_supply_temperature": rejection.degrees(rejected_k),
        "max_outlet_temperature": rejection.degrees(rejected_k + _REJECTION_RISE_K),
        "min_flow": rejection.text(0.9 * flow, kinds.FLOW),
    }
    rejection.add("condenser", "condenser", "out", 0.8, of="chiller", limits=limits)
    rejection.pipe("line", "radiator_in")
    rejection.add("radiator", "radiator", "return", 0.8, ua=AUTO)
    rejection.tank(sized=False)
    starts = [{"initial_temperature": laser.degrees(t)} if stores else {} for t in (chilled_k, spec.ambient)]
    return [laser, chilled, rejection], [{}, *starts]
