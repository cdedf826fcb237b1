"""Solve, simulate, study and consolidate with `tmscalc` alone.

uv run python examples/without_a_server.py

Every table here is a list of dicts, which `pandas.DataFrame` takes as it is.
"""

import tmscalc


def show(title: str, rows: list[dict], *columns: str) -> None:
    print(f"\n{title}\n" + "".join(f"{column:>20}" for column in columns))
    for row in rows:
        print(
            "".join(f"{row[c]:>20.5g}" if isinstance(row[c], float) else f"{row[c]!s:>20}" for c in columns)
        )


system = tmscalc.parse_system(tmscalc.example_text("three-pumps"))

steady = tmscalc.solve(system)
firing = [row for row in steady.rows() if row["mode"] == "fire"]
show(steady.verdict.summary, firing, "component", "flow_m3_s", "p_out_pa", "t_out_k")

run = tmscalc.simulate(system.with_fields({"buffer.volume": "100 L"}))
show(run.verdict.summary, run.rows()[::200], "time_s", "buffer.t_out_k", "chiller.heat_w")

study = {
    "mode": "fire",
    "vary": {"di_pump.speed": {"from": "6000 rpm", "to": "8500 rpm", "steps": 6}},
    "outputs": ["diodes.t_out_k"],
}
rows = tmscalc.run_study(system, study).to_pylist()
show("How slowly may the laser's pump run?", rows, "di_pump.speed", "diodes.t_out_k", "limits_hold")

report = tmscalc.consolidate(steady.duties, tmscalc.builtin_catalog().pump_models)
show(report.conclusion[0], [one.to_data() for one in report.assignments], "name", "model", "speed_rpm")
