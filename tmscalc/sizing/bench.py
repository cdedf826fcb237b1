"""Try a design: a steady solve of each mode that lasts, and a simulation of the profile."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tmscalc.catalog import Catalog
from tmscalc.network.model import Network
from tmscalc.network.structure import Groups
from tmscalc.network.system import System
from tmscalc.network.topology import Topology
from tmscalc.sizing.fields import Place, with_places
from tmscalc.sizing.reading import HEAT_BALANCE, LimitKey, Reading
from tmscalc.sizing.space import Value
from tmscalc.sizing.survey import heat_by_mode, lasting_modes, loop_of
from tmscalc.transient.simulator import Run, Simulator

_RIGS_KEPT = 16


@dataclass(frozen=True)
class _Rig:
    """The system compiled for one choice of models and nominal sizes. Numbers vary without compiling."""

    networks: dict[str, Network]
    simulator: Simulator | None


class Bench:
    def __init__(self, system: System, catalog: Catalog, heat_scale_w: float) -> None:
        self.system, self.catalog, self._heat_scale_w = system, catalog, heat_scale_w
        self._topology, self._heats = Topology(system), heat_by_mode(system)
        self._chillers = [part.id for part in system.components.values() if part.type == "chiller"]
        self._teams = list(_chiller_teams(system))
        self._rig = lru_cache(_RIGS_KEPT)(self._compile)

    def _compile(self, named: tuple[tuple[Place, Value], ...]) -> _Rig:
        system = with_places(self.system, dict(named)) if named else self.system
        return _Rig(
            {
                mode: Network(system, mode, self.catalog, topology=self._topology)
                for mode in lasting_modes(system)
            },
            Simulator(system, self.catalog) if system.profile else None,
        )

    def read(self, values: Mapping[Place, Value]) -> Reading:
        rig = self._rig(tuple(sorted(entry for entry in values.items() if isinstance(entry[1], str))))
        numbers = {place: value for place, value in values.items() if not isinstance(value, str)}
        reading = Reading()
        for mode, network in rig.networks.items():
            self._read_steady(reading, mode, network, numbers)
        if rig.simulator:
            given = {
                str(place): value for place, value in numbers.items() if rig.simulator.varies(str(place))
            }
            self._read_run(reading, rig.simulator.run(given, self.system.sizing.repeating))
        return reading

    def _read_steady(
        self, reading: Reading, mode: str, network: Network, numbers: Mapping[Place, float]
    ) -> None:
        overridden = self.system.modes.get(mode, {})
        own = {
            place.path: value
            for place, value in numbers.items()
            if place.mode == mode
            or (place.mode is None and place.path not in overridden and network.varies(place.path))
        }
        batch = network.solve(own, residuals=False)
        if batch.status[0] == "no_solution":
            reading.add_gap(f"Mode {mode}: {batch.cause(0)}")
            return
        reading.take(batch, "steady")
        surplus = abs(float(batch.surplus_heat_w[0])) if batch.status[0] != "ok" else None
        found = {id_: batch.outputs(id_) for id_ in self._chillers}
        spare = {id_: float(own["capacity_w"][0] + own["heat_w"][0]) for id_, own in found.items()}
        self._balance(reading, LimitKey("", HEAT_BALANCE, mode, "steady"), surplus, spare)

    def _read_run(self, reading: Reading, run: Run) -> None:
        if run.cause:
            reading.add_gap(run.cause)
            return
        cycle = run.cycle
        for during, trace in (("profile", run.trace), ("cycle", cycle and cycle.trace)):
            for places, batch in trace.batches if trace else ():
                starts = np.flatnonzero(np.diff(places, prepend=-2) > 1)
                reading.take(batch, during, int(starts[-1]))
        self._take_means(reading, run)
        if cycle and cycle.failure:
            reading.add_gap(f"No repeating cycle was found. {cycle.failure}")
        elif cycle:
            spare = {id_: reading.mean_capacity_w[id_] - reading.mean_duty_w[id_] for id_ in self._chillers}
            surplus = None if cycle.exists else cycle.surplus_heat_w
            self._balance(reading, LimitKey("", HEAT_BALANCE, "", "cycle"), surplus, spare)

    def _take_means(self, reading: Reading, run: Run) -> None:
        profile, cycle = self.system.profile, run.cycle
        assert profile
        trace = (cycle and cycle.trace) or run.trace
        seconds = trace.time_s[-1] - trace.time_s[0]

        def mean(path: str) -> float:
            return float(np.trapezoid(trace.output(path), trace.time_s) / seconds)

        reading.mean_load_w = (
            sum(self._heats[step.mode] * step.duration for step in profile.steps) / profile.cycle_s
        )
        reading.mean_capacity_w = {id_: mean(f"{id_}.capacity_w") for id_ in self._chillers}
        if cycle and cycle.mean_cooling_w is not None:
            edges = self._topology.edges
            reading.mean_duty_w = {
                id_: float(cycle.mean_cooling_w[edges[id_].start]) for id_ in self._chillers
            }
            reading.surplus_w = cycle.surplus_heat_w
        else:
            reading.mean_duty_w = {id_: -mean(f"{id_}.heat_w") for id_ in self._chillers}
            reading.surplus_w = run.energy.stored_j / seconds

    def _balance(
        self, reading: Reading, key: LimitKey, surplus_w: float | None, spare_w: Mapping[str, float]
    ) -> None:
        """Spare capacity carries the margin on past zero, so the search sees the limit before it breaks."""
        if surplus_w is not None:
            reading.surpluses_w[key] = surplus_w
            reading.margins[key] = -max(surplus_w, 1e-3) / self._heat_scale_w
        elif self._teams:
            least = min(sum(spare_w[id_] for id_ in team) for team in self._teams)
            reading.margins[key] = max(least, 0.0) / self._heat_scale_w


def _chiller_teams(system: System) -> Iterator[list[str]]:
    """Chillers that share a load and must carry all of it, as nothing near them cools more when warmer."""
    parts = system.components.values()
    loops = {part.id: system.loops.index(loop_of(system, part.id)) for part in parts if part.type != "pipe"}
    pairs = [(part.id, part.partner()) for part in parts if part.type == "exchanger"]
    groups = Groups((loops[one], loops[other]) for one, other in pairs if other)
    joined: dict[object, list] = {}
    for index, loop in enumerate(system.loops):
        joined.setdefault(groups.of(index), []).extend(loop.components)
    for members in joined.values():
        chillers = [part for part in members if part.type == "chiller"]
        helped = any(part.type == "radiator" or getattr(part, "wall_ua", None) for part in members)
        if chillers and not helped and not any(part.model for part in chillers):
            yield [part.id for part in chillers]
