"""A pump's figures on the fluid that it was tested on."""

import numpy as np

from tmscalc.fluids.fluid import FluidState
from tmscalc.fluids.library import get_fluid
from tmscalc.pumps.centrifugal import CentrifugalPump
from tmscalc.pumps.curves import Curve
from tmscalc.pumps.models import AnyPump

_WATER_TEST_K = 293.15


def curve_state(curve: Curve) -> FluidState:
    return get_fluid(curve.fluid or "water").state(curve.temperature or _WATER_TEST_K, curve.pressure)


def tested_state(model: AnyPump) -> FluidState:
    return curve_state(model.curve) if isinstance(model, CentrifugalPump) else model.rating.state()


def pump_figures(model: AnyPump) -> tuple[float, float, float | None]:
    """Flow, head and efficiency at the best point and the rated speed. An assumed efficiency is None."""
    from tmscalc.pumps.maps import pump_map

    pump, state = pump_map(model), tested_state(model)
    flow = pump.best_flow(model.rated_speed)
    point = pump.evaluate(flow, model.rated_speed, state.density, state.viscosity, state.resistivity)
    efficiency = None if pump.efficiency_assumed else float(np.nan_to_num(point.efficiency))
    return float(flow), float(point.head_m), efficiency
