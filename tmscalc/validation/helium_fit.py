"""McConnell's helium pump tests, and the fit from which the built-in `nbs-helium` takes its curves."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from tmscalc.units import STANDARD_GRAVITY
from tmscalc.validation.comparison import paper_rows

DESIGN_SPEED_RPM = 6000
TESTED_SPEEDS_RPM = (1950, 3750, 5550, 6000, 7160)
HELD_OUT_SPEED_RPM = 7160

_CRITICAL_NPSH_M = 0.09


class Reading(NamedTuple):
    phase: str
    run: int
    speed_rpm: float
    motor_power_w: float
    t_in_k: float
    density_in_kg_m3: float
    density_out_kg_m3: float
    head_m: float
    flow_m3_s: float
    npsh_m: float
    fluid_power_w: float

    @property
    def nominal_speed_rpm(self) -> int:
        return min(TESTED_SPEEDS_RPM, key=lambda speed: abs(speed - self.speed_rpm))

    @property
    def cavitating(self) -> bool:
        """Of three readings at the critical NPSH itself, one has lost its head."""
        return self.npsh_m < _CRITICAL_NPSH_M or (self.npsh_m == _CRITICAL_NPSH_M and self.head_m < 1)


def readings() -> list[Reading]:
    return [
        Reading._make(
            [row["fluid"], int(row["run"]), *(float(row[key] or "nan") for key in Reading._fields[2:])]
        )
        for row in paper_rows("nbs-helium-pump.csv")
    ]


def sound_readings() -> list[Reading]:
    """He I without cavitation. The report distrusts its supercritical run, and its He II points scatter."""
    return [reading for reading in readings() if reading.phase == "He I" and not reading.cavitating]


def head_fit(left_out_rpm: int = HELD_OUT_SPEED_RPM) -> Polynomial:
    """Head against flow at the design speed: the parabola of least squared error in metres as measured."""
    used = [r for r in sound_readings() if r.nominal_speed_rpm not in (left_out_rpm, HELD_OUT_SPEED_RPM)]
    speed, flow, head = _columns(used, "speed_rpm", "flow_m3_s", "head_m")
    ratio = speed / DESIGN_SPEED_RPM
    return Polynomial.fit(flow / ratio, head / ratio**2, 2, w=ratio**2)


def fitted_head(fit: Polynomial, flow_m3_s: np.ndarray | float, speed_rpm: float) -> Any:
    ratio = speed_rpm / DESIGN_SPEED_RPM
    return fit(flow_m3_s / ratio) * ratio**2


def fitted_total_efficiency(flow_m3_s: np.ndarray, speed_rpm: int) -> np.ndarray:
    """From a line through that speed's motor powers, since a motor's losses follow no affinity law."""
    used = [reading for reading in sound_readings() if reading.nominal_speed_rpm == speed_rpm]
    flow, power, density = _columns(used, "flow_m3_s", "motor_power_w", "density_in_kg_m3")
    power_per_density = Polynomial.fit(flow, power / density, 1)(flow_m3_s)
    return STANDARD_GRAVITY * flow_m3_s * fitted_head(head_fit(), flow_m3_s, speed_rpm) / power_per_density


def _columns(used: Sequence[Reading], *keys: str) -> list[np.ndarray]:
    return [np.array([getattr(reading, key) for reading in used]) for key in keys]
