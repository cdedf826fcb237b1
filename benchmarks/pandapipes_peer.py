"""Time pandapipes on one loop, which `solver.py` describes on standard input.

It runs in an environment of its own, since pandapipes holds pandas and SciPy back. pandapipes has no
exchanger between two fluids and no chiller, so each heat flow is given, and the tank is opened.
"""

import json
import math
import statistics
import sys
import time

import pandapipes

BORE_M = 0.025  # a loss is stated as velocity heads, so any bore serves

loop = json.load(sys.stdin)
network = pandapipes.create_empty_network(fluid="water")
bar, kelvin = loop["pressure_pa"] / 1e5, loop["temperature_k"]
nodes = {name: pandapipes.create_junction(network, bar, kelvin) for name in loop["nodes"]}
for part in loop["components"]:
    ends = nodes[part["from"]], nodes[part["to"]]
    if part["type"] == "tank":
        pandapipes.create_ext_grid(network, ends[0], bar, type="p")
        pandapipes.create_ext_grid(network, ends[1], bar, kelvin, type="pt")
    elif part["type"] == "pump":
        pandapipes.create_pump_from_parameters(network, *ends, "curve", part["bar"], part["m3_h"], 2)
    elif part["type"] == "pipe":
        size = part["length"] / 1e3, part["diameter"] * 1e3
        pandapipes.create_pipe_from_parameters(network, *ends, *size, k_mm=part["roughness"] * 1e3)
    else:
        velocity = part["rated_flow"] / (math.pi * BORE_M**2 / 4)
        heads = 2 * part["rated_dp"] / loop["density"] / velocity**2
        pandapipes.create_heat_exchanger(network, *ends, -part["heat_w"], BORE_M * 1e3, heads)

times = []
for _ in range(20):
    start = time.process_time()
    pandapipes.pipeflow(network, mode="sequential", friction_model="colebrook", iter=100)
    times.append(time.process_time() - start)
mass_flow = float(network.res_pump.mdot_from_kg_per_s.iloc[0])
print(
    json.dumps(
        {"version": pandapipes.__version__, "seconds": statistics.median(times), "mass_flow": mass_flow}
    )
)
