"""Save a small data set with one of everything, for later releases to be tested against.

uv run python -m tests.operations.save_a_release
"""

import hashlib
import json
import tempfile
from importlib.metadata import version
from pathlib import Path

from tests.service import PASSWORD, running_service
from tests.tmscalc.pumps.catalogs import model
from tmscalc import example_text

RESULT_PAGES = {
    "solve": "solves",
    "simulate": "simulations",
    "check": "checks",
    "size": "sizings",
    "match": "matches",
    "study": "studies",
    "consolidate": "family-reports",
}
STUDY = {"mode": "fire", "vary": {"laser.heat": {"from": "5 kW", "to": "30 kW", "steps": 6}}}


def fill(service):
    system = service.add_system(example_text("one-pump"))
    project = service.get(f"systems/{system}/")["project"]
    service.post("users/", {"username": "editor", "password": PASSWORD})
    service.call("PUT", f"projects/{project}/members/editor/", {"role": "editor"}).raise_for_status()
    service.post("catalog/pumps/", {"definition": model("own", synthetic=True).to_data()}, user="editor")
    service.finished(1)  # the demo's report
    extras = {"study": {"study": STUDY}, "size": {"auto": ["tank.volume"]}}
    pages, paths = [f"/systems/{system}/", f"/systems/{system}/history/", "/duty-lists/1/", "/audit/"], []
    for kind, folder in RESULT_PAGES.items():
        request = {"projects": [project]} if kind == "consolidate" else {"system": system}
        job = service.finished(service.post("jobs/", {"kind": kind, **request, **extras.get(kind, {})})["id"])
        assert job["status"] == "succeeded", job
        pages.append(f"/{folder}/{job['id']}/")
        paths += [f"jobs/{job['id']}/result/"] + [f"jobs/{job['id']}/result.csv"] * (kind == "study")
    busy = [service.post("jobs/", {"kind": "size", "system": 1})["id"] for _ in range(4)]
    cancelled = service.post("jobs/", {"kind": "study", "system": system, "study": STUDY})["id"]
    for job in (cancelled, *busy):  # it waits behind the others, so it cannot finish first
        service.post(f"jobs/{job}/cancel/")
    flow = service.run(kind="solve", system=system)["modes"]["fire"]["components"]["pump"]["flow_m3_s"]
    digests = {path: hashlib.sha256(service.call("GET", path).content).hexdigest() for path in paths}
    return {"pages": pages, "digests": digests, "flows_m3_s": {system: flow}, "cancelled": cancelled}


if __name__ == "__main__":
    stem = Path(__file__).with_name("releases") / version("tms-sizer")
    stem.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, running_service(Path(folder)) as running:
        expected = fill(running)
        saved = running.tms("backup", f"{stem.resolve()}.zip")
    if saved.returncode:
        raise SystemExit(saved.stderr)
    Path(f"{stem}.json").write_text(json.dumps(expected, indent=1) + "\n")
