"""Each pump's curve at its operating speed, and the curve of the system that it works against."""

import numpy as np

from tmscalc.network.batch import Batch, known
from tmscalc.network.components.pump import Pump
from tmscalc.network.model import Network
from tmscalc.network.results import PumpCurves
from tmscalc.pumps.rules import MatchRules

_POINTS = 41
_SYSTEM_POINTS = 21  # each is a solve, and the curve is nearly a parabola
_MOST_PUMPS = 24
_PAST_THE_DUTY = 1.4


def curves_of(batch: Batch, rules: MatchRules) -> dict[str, PumpCurves]:
    """For the first case of a batch. A stopped pump has none."""
    pumps = [part for part in batch.stage.parts.values() if isinstance(part, Pump)]
    found = {}
    for pump in pumps[:_MOST_PUMPS] if batch.status[0] != "no_solution" else ():
        curves = _own_curve(batch, pump, rules)
        reach = max(_PAST_THE_DUTY * batch.outputs(pump.id)["flow_m3_s"][0], *curves.flow_m3_s[-1:], 0.0)
        if reach > 0:
            _add_system_curve(curves, batch, pump, reach)
            found[pump.id] = curves
    return found


def _own_curve(batch: Batch, pump: Pump, rules: MatchRules) -> PumpCurves:
    its_map, edge = pump.map(batch.stage.sites[pump.id]), batch.edges_of(pump.id)[0, 0]
    if its_map is None or not edge["speed"] > 0:
        return PumpCurves(model=pump.model)
    state = [edge[name] for name in ("speed", "density", "viscosity", "resistivity")]
    marks = its_map.evaluate(its_map.best_flow(edge["speed"]), *state)
    best = float(its_map.best_flow(edge["speed"]) / marks.bep_share)
    flows = np.linspace(marks.first_flow_m3_s, marks.last_flow_m3_s, _POINTS)
    points = its_map.evaluate(flows, *state)
    return PumpCurves(
        model=pump.model,
        speed_rpm=edge["speed"],
        flow_m3_s=flows.tolist(),
        head_m=points.head_m.tolist(),
        efficiency=points.efficiency.tolist(),
        npshr_m=[known(value) for value in points.npshr_m.tolist()],
        preferred_flow_m3_s=(rules.min_bep_share * best, rules.max_bep_share * best),
    )


def _add_system_curve(curves: PumpCurves, batch: Batch, pump: Pump, reach: float) -> None:
    """Hold the pump at one flow after another. The flows that the system cannot pass are left out."""
    stage, own = batch.stage, batch.outputs(pump.id)
    efficiency = own["efficiency"][0] or pump.efficiency
    held = pump.model_copy(update={"model": None, "speed": None, "flow": reach, "efficiency": efficiency})
    loops = [
        loop.model_copy(update={"components": [held if part is pump else part for part in loop.components]})
        for loop in stage.system.loops
    ]
    system, catalog = stage.system.model_copy(update={"loops": loops}), stage.sites[pump.id].catalog
    flows = np.union1d(np.linspace(0, reach, _SYSTEM_POINTS), own["flow_m3_s"][:1])
    flows = flows[flows > 0]
    network = Network(system, stage.mode, catalog, topology=stage.topology)
    heads = network.solve({f"{pump.id}.flow": flows}).output(f"{pump.id}.head_m")
    solved = np.isfinite(heads)
    curves.system_flow_m3_s, curves.system_head_m = flows[solved].tolist(), heads[solved].tolist()
