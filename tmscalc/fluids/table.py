"""Properties on a uniform grid of enthalpy and pressure, which the loop solver reads."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tmscalc.fluids.grid import LOG_DENSITY, LOG_SPECIFIC_HEAT, Grid, H, T, blend, interval

TEMPERATURE, DENSITY, VISCOSITY, SPECIFIC_HEAT, VAPOUR_PRESSURE, RESISTIVITY = range(6)
NO_CONDUCTION_OHM_M = 1e30

# How far the table runs past each end of the fluid's range, as a share of that range.
_OVERRUN = 0.1

OfTemperature = Callable[[np.ndarray], np.ndarray]


class PropertyTable(NamedTuple):
    """`values[i, j]` holds the six columns at the i-th enthalpy (J/kg) and j-th pressure (Pa).

    It runs on past freezing, boiling and the ends of the data, so that a solver's trial states always have
    properties. Whether an answer lies in range is for `Fluid.faults` to say.
    """

    enthalpy_start: float
    enthalpy_step: float
    pressure_start: float
    pressure_step: float
    values: np.ndarray


def build_table(
    grid: Grid, pressures: np.ndarray, rows: int, vapour_pressure: OfTemperature, resistivity: OfTemperature
) -> PropertyTable:
    isobars = grid.rows_at(np.arange(len(grid.floors)), pressures[:, None])
    least, most = isobars[:, 0, H].min(), isobars[:, -1, H].max()
    overrun = _OVERRUN * (most - least)
    enthalpies = np.linspace(least - overrun, most + overrun, rows)
    values = np.empty((rows, len(pressures), 6))
    for column, isobar in enumerate(isobars):
        values[:, column, :VAPOUR_PRESSURE] = _continued(isobar, enthalpies)
    # Far past boiling and near the critical point, the trends grow without reason.
    sampled = np.ascontiguousarray(grid.values[..., LOG_DENSITY : LOG_SPECIFIC_HEAT + 1].reshape(-1, 3).T)
    bounds = np.exp(sampled.min(axis=1)) / 5, np.exp(sampled.max(axis=1)) * 5
    values[..., DENSITY:VAPOUR_PRESSURE] = np.clip(values[..., DENSITY:VAPOUR_PRESSURE], *bounds)
    values[..., VAPOUR_PRESSURE] = vapour_pressure(values[..., TEMPERATURE])
    values[..., RESISTIVITY] = resistivity(values[..., TEMPERATURE])
    steps = float(enthalpies[1] - enthalpies[0]), float(pressures[1] - pressures[0])
    return PropertyTable(float(enthalpies[0]), steps[0], float(pressures[0]), steps[1], values)


def _continued(isobar: np.ndarray, enthalpies: np.ndarray) -> np.ndarray:
    """Temperature, density, viscosity and specific heat, with no step or kink where the data end."""
    known = isobar[:, H]
    below, share = interval(known, enthalpies)
    temperature = isobar[below, T] + share * (isobar[below + 1, T] - isobar[below, T])
    floor = isobar[0, T] / 2  # it tends to zero from here, and never crosses it
    temperature = np.where(
        temperature < floor, floor**2 / (2 * floor - np.minimum(temperature, floor)), temperature
    )
    # The other properties level off, since their trends would soon give absurd values.
    inside, reach = np.clip(enthalpies, known[0], known[-1]), _OVERRUN * (known[-1] - known[0])
    below, share = interval(known, inside + reach * np.tanh((enthalpies - inside) / reach))
    logarithms = isobar[:, LOG_DENSITY : LOG_SPECIFIC_HEAT + 1]
    read = blend(logarithms[below], logarithms[below + 1], share)
    return np.column_stack((temperature, np.exp(np.minimum(read, 100))))
