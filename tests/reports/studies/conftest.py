import pytest

from tmscalc.studies import plan
from workers import services

GRID = {
    "mode": "fire",
    "vary": {
        "pump.flow": {"from": "40 L/min", "to": "90 L/min", "steps": 6},
        "laser.heat": {"from": "10 kW", "to": "50 kW", "steps": 5},
        "laser.limits.max_outlet_temperature": "25 degC",
    },
    "outputs": ["laser.t_out_k", "pump.head_m"],
}


@pytest.fixture
def queued(owner, system, monkeypatch):
    """A study of 30 cases, in chunks of 7. The chiller is too small for the last two heats."""
    monkeypatch.setattr(plan.StudyPlan, "_chunk_size", lambda *_: 7)
    return services.submit(owner, {"kind": "study", "system": system.pk, "study": GRID})


@pytest.fixture
def study(queued):
    from tests.jobs import run_queued

    run_queued()
    queued.refresh_from_db()
    return queued
