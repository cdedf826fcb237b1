"""A system compiled once, and run through its profile with any numbers changed."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tmscalc.catalog import Catalog
from tmscalc.errors import InputError, Problems, join_path, quoted
from tmscalc.network.arrays import build_model
from tmscalc.network.kernels.layout import EXCHANGE, LAW_DEFAULTS
from tmscalc.network.margins import LimitCheck
from tmscalc.network.site import Pool
from tmscalc.network.stage import Stage
from tmscalc.network.system import System, check_models
from tmscalc.network.topology import Topology
from tmscalc.transient.course import ENDS_ONLY, Course, Stretch
from tmscalc.transient.cycle import CycleRun, find_cycle
from tmscalc.transient.pacing import Pacing
from tmscalc.transient.results import EnergyBalance
from tmscalc.transient.timetable import Timetable
from tmscalc.transient.trace import Trace

INITIAL_TEMPERATURE = "profile.initial_temperature"


@dataclass(frozen=True)
class Run:
    """One run of a profile. `cycle` is None unless it was asked for and the run is `ok`."""

    trace: Trace
    cause: str | None
    energy: EnergyBalance
    cycle: CycleRun | None

    @property
    def status(self) -> str:
        return "no_solution" if self.cause else "ok"

    @property
    def time_s(self) -> np.ndarray:
        return self.trace.time_s

    def output(self, path: str) -> np.ndarray:
        return self.trace.output(path)

    def margins(self) -> list[LimitCheck]:
        """Those of the profile, and then those of the repeating cycle."""
        return self.trace.margins() + (self.cycle.margins() if self.cycle else [])

    @property
    def limits_hold(self) -> bool:
        repeats = self.cycle is None or (self.cycle.trace is not None and self.cycle.trace.is_sound)
        return self.cause is None and self.trace.is_sound and repeats


class Simulator:
    """It keeps working state, so give each thread its own.

    A value is given by `id.field`, for every mode that does not override that field, or by `MODE:id.field`.
    `coarseness` makes every time step that many times as long.
    """

    def __init__(self, system: System, catalog: Catalog | None = None, coarseness: float = 1.0) -> None:
        if system.profile is None:
            raise InputError(
                "There is no profile to simulate. Add one, such as 'profile: {initial_temperature: 20 degC, "
                f"steps: [{{mode: {system.mode_names[0]}, duration: 60 s}}]}}'.",
                "profile",
            )
        self.system, self.profile = system, system.profile
        catalog, topology, pool = system.own_catalog(catalog), Topology(system), Pool()
        check_models(system, catalog)
        modes = dict.fromkeys(step.mode for step in self.profile.steps)
        self.stages = {mode: Stage.of(system, mode, catalog, topology, pool) for mode in modes}
        self._auto_fields = {mode: stage.system.auto_fields() for mode, stage in self.stages.items()}
        self._laws = {mode: stage.law_table() for mode, stage in self.stages.items()}
        first = self.profile.steps[0].mode
        self._model = build_model(self.stages[first], self._laws[first], pool, in_time=True)
        self.pacing = Pacing(self.profile, self.stages, coarseness)

    def varies(self, path: str) -> bool:
        """Whether `run` takes a value for this field: a number that the system already gives."""
        mode, field = self._split(path)
        known = [stage.measure(field) for name, stage in self.stages.items() if mode in (None, name)]
        return path == INITIAL_TEMPERATURE or any(known) or (mode is not None and not known)

    def run(self, values: Mapping[str, float] | None = None, repeating: bool = False) -> Run:
        """Raises `InputError` for a value that a file would be refused for."""
        course = self.start(values)
        stretches = [stretch for _ in range(self.profile.repeat) for stretch in self._cycle(course, True)]
        trace, cause = Trace(course.timetable.stages, stretches), course.failure
        run, self._course = Run(trace, cause, _balance(course, trace), None), course
        return self.with_cycle(run) if repeating else run

    def with_cycle(self, run: Run) -> Run:
        """Carry on from the end of the latest run, until the steps repeat."""
        if run.cause:
            return run
        seconds = dict.fromkeys(self.stages, 0.0)
        for step in self.profile.steps:
            seconds[step.mode] += step.duration
        return replace(run, cycle=find_cycle(self._course, partial(self._cycle, self._course), seconds))

    def start(self, values: Mapping[str, float] | None = None, mode: str | None = None) -> Course:
        """The system at time zero, in the profile's first mode unless another of its modes is named."""
        given = dict(values or {})
        common = given.pop(INITIAL_TEMPERATURE, self.profile.initial_temperature)
        timetable = self._timetable(given)
        temperatures = [loop.initial_temperature or common for loop in self.system.loops]
        self._check_start(temperatures)
        return Course(self._model, timetable, mode or self.profile.steps[0].mode, temperatures)

    def _cycle(self, course: Course, sampled: bool) -> list[Stretch]:
        stride = self.pacing.stride if sampled else ENDS_ONLY
        return [
            course.follow(step.mode, step.duration, self.pacing.time_step(step), stride)
            for step in self.profile.steps
            if course.failure is None
        ]

    def _split(self, path: str) -> tuple[str | None, str]:
        for mode in self.system.mode_names:
            if path.startswith(f"{mode}:"):
                return mode, path[len(mode) + 1 :]
        return None, path

    def _timetable(self, values: Mapping[str, float]) -> Timetable:
        for path in values:
            if not self.varies(path):
                raise InputError(
                    f"{quoted(path)} is not a number that this system gives. Set it first.", path
                )
        stages, laws = {}, {}
        for mode, stage in self.stages.items():
            own = dict(self._values_in(stage, values))
            stage.refuse_auto(path for path in self._auto_fields[mode] if path not in own)
            stages[mode] = stage = stage.with_values(own)
            for refusal in stage.refusals(own):
                if refusal.cases:
                    raise InputError(refusal.message(0))
            laws[mode] = self._laws[mode].copy()
            for edge, law in stage.laws(stage.touched_by(own)):
                laws[mode][edge] = tuple((LAW_DEFAULTS | law).values())
        return Timetable(stages, laws)

    def _values_in(self, stage: Stage, values: Mapping[str, float]) -> Iterator[tuple[str, np.float64]]:
        overridden = self.system.modes.get(stage.mode, {})
        for path in sorted(values, key=lambda path: self._split(path)[0] is not None):
            mode, field = self._split(path)
            if mode == stage.mode or (mode is None and field not in overridden and stage.measure(field)):
                yield field, np.float64(values[path])

    def _check_start(self, temperatures: list[float]) -> None:
        problems, sites = Problems(), next(iter(self.stages.values())).loop_sites()
        for index, (loop, site) in enumerate(zip(self.system.loops, sites, strict=True)):
            fluid, temperature = site.fluid, temperatures[index]
            if not fluid.min_temperature_k - 1e-6 <= temperature <= fluid.max_temperature_k + 1e-6:
                frozen = temperature < (fluid.freezing_k or -math.inf)
                own = join_path("loops", index, "initial_temperature")
                problems.add(
                    own if loop.initial_temperature else INITIAL_TEMPERATURE,
                    fluid.explain("freezing" if frozen else "out_of_range", temperature, loop.pressure.value),
                )
        problems.raise_if_any()


def _balance(course: Course, trace: Trace) -> EnergyBalance:
    """Heat between the two sides of an exchanger stays in the system, so any mismatch shows as error."""
    outside = course.model.laws["heat_law"] != EXCHANGE
    added, removed = (float(heat[outside].sum()) for heat in course.heat_moved_j)
    stored = float(trace.stored_j[-1] - trace.stored_j[0]) if len(trace.time_s) else 0.0
    error = abs(added - removed - stored) / max(added, removed, abs(stored), 1.0)
    return EnergyBalance(added_j=added, removed_j=removed, stored_j=stored, error_share=error)
