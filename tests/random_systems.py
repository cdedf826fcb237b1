"""Random valid systems, each made from a seed."""

import random

FLUIDS = [
    "water",
    {"name": "ethylene-glycol", "mass_fraction": 0.5},
    {"name": "propylene-glycol", "mass_fraction": 0.4},
    "pao",
]


def _curve(heads):
    return {
        "speed": "3000 rpm",
        "units": {"flow": "L/min", "head": "m", "efficiency": "%"},
        "flow": [0, 40, 80, 120, 160],
        "head": heads,
        "efficiency": [0, 40, 58, 60, 45],
    }


PUMP_MODELS = [
    {"id": "falling", "kind": "centrifugal", "curve": _curve([40, 39, 35, 28, 18])},
    {"id": "rising", "kind": "centrifugal", "curve": _curve([33, 36, 35, 30, 20])},
]


def spread(rng, least, most):
    return least * (most / least) ** rng.random()


def _rated(rng):
    return {
        "rated_flow": f"{spread(rng, 20, 150):.1f} L/min",
        "rated_dp": f"{spread(rng, 0.05, 1.5):.3f} bar",
    }


def _pipe(rng):
    return {
        "type": "pipe",
        "length": f"{spread(rng, 0.3, 30):.2f} m",
        "diameter": f"{spread(rng, 10, 50):.1f} mm",
        "roughness": "0.015 mm",
        "k": rng.choice([0, 0, 2.5]),
    }


def _pump(rng):
    return {
        "type": "pump",
        "model": rng.choice(PUMP_MODELS)["id"],
        "speed": f"{rng.randint(1500, 3000)} rpm",
        "check_valve": rng.random() < 0.7,
    }


def _chiller(rng):
    duty = {"setpoint": f"{rng.randint(5, 30)} degC", "capacity": f"{spread(rng, 3, 80):.1f} kW", "cop": 3}
    return {"type": "chiller", **duty, **_rated(rng)}


def _load(rng):
    return {"type": "load", "heat": f"{spread(rng, 0.1, 10):.2f} kW", **_rated(rng)}


def _radiator(rng):
    return {"type": "radiator", "ua": f"{spread(rng, 0.2, 5):.2f} kW/K", "ambient": "25 degC", **_rated(rng)}


def _branch(rng):
    kv = round(spread(rng, 0.5, 20), 2)
    return rng.choice(
        [
            *(_pipe(rng) for _ in range(5)),
            *(_pump(rng), _pump(rng) | {"speed": "0 rpm"}, _load(rng), _chiller(rng), _radiator(rng)),
            {"type": "restriction", **_rated(rng), "exponent": rng.choice([1, 1.75, 2])},
            {"type": "valve", "kv": kv, "opening": rng.choice(["0 %", "5 %", "100 %"])},
            {"type": "check_valve", "kv": kv, "cracking_pressure": rng.choice(["0 bar", "0.1 bar"])},
            {"type": "relief_valve", "kv": kv, "set_pressure": f"{spread(rng, 0.3, 3):.2f} bar"},
            {"type": "flow_control_valve", "kv": kv, "flow": f"{spread(rng, 5, 60):.1f} L/min"},
            {"type": "heater", "setpoint": "15 degC", "capacity": "2 kW", **_rated(rng)},
        ]
    )


def _loop(rng, name, exchangers):
    """A ring that can carry heat away, with branches of any kind across it."""
    pump = _pump(rng) if rng.random() < 0.8 else {"type": "pump", "flow": f"{rng.randint(20, 80)} L/min"}
    ring = [_load(rng), rng.choice([_chiller, _radiator])(rng), *exchangers]
    ring += [_pipe(rng) for _ in range(rng.randint(1, 4))]
    rng.shuffle(ring)
    ring = [{"type": "tank", "volume": f"{spread(rng, 5, 200):.1f} L"}, pump, *ring]
    nodes = [f"n{index}" for index in range(len(ring))]
    parts = [part | {"from": nodes[at], "to": nodes[(at + 1) % len(ring)]} for at, part in enumerate(ring)]
    for _ in range(rng.randint(0, 5)):
        start, end = rng.sample(nodes, 2)
        if rng.random() < 0.4:
            nodes.append(f"n{len(nodes)}")
            parts.append(_branch(rng) | {"from": start, "to": nodes[-1]})
            start = nodes[-1]
        parts.append(_branch(rng) | {"from": start, "to": end})
    return {
        "name": name,
        "fluid": rng.choice(FLUIDS),
        "pressure": {"node": rng.choice(nodes), "value": "8 bar"},
        "elevations": {node: f"{rng.uniform(0, 3):.2f} m" for node in nodes if rng.random() < 0.2},
        "components": [{"id": f"{name}_{at}"} | part for at, part in enumerate(parts)],
    }


def random_system(seed):
    """Plain data for one to three loops, each joined to the next by an exchanger."""
    rng = random.Random(seed)
    sides = [[] for _ in range(rng.randint(1, 3))]
    for index in range(1, len(sides)):
        pairing = {"with": f"hx{index}", "ua": f"{spread(rng, 0.3, 20):.2f} kW/K"}
        pairing["arrangement"] = rng.choice(["counterflow", "parallel", "crossflow"])
        sides[index - 1].append({"type": "exchanger", **pairing, **_rated(rng)})
        sides[index].append({"id": f"hx{index}", "type": "exchanger", **_rated(rng)})
    loops = [_loop(rng, f"loop{index}", exchangers) for index, exchangers in enumerate(sides)]
    return {"format": 1, "name": f"random {seed}", "loops": loops, "pump_models": PUMP_MODELS}
