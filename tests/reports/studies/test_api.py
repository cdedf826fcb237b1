"""A study's rows over the API."""

import base64
import csv
import io

import pyarrow.parquet as pq
import pytest

from tests.jobs import run_job, run_queued
from tmscalc.errors import InputError
from workers import studies


def read_csv(response):
    return list(csv.DictReader(io.StringIO(b"".join(response.streaming_content).decode())))


@pytest.fixture
def get(api, viewer):
    client = api(viewer)
    return lambda job, path, **query: client.get(f"/api/v1/jobs/{job.pk}/{path}", query)


def test_the_result_sums_up_the_rows_that_the_files_hold(get, study):
    rows, result = read_csv(get(study, "result.csv")), get(study, "result/").data
    parquet = pq.read_table(io.BytesIO(b"".join(get(study, "result.parquet").streaming_content)))
    assert [int(row["case"]) for row in rows] == parquet["case"].to_pylist() == list(range(1, 31))
    assert result["statuses"] == {"ok": 18, "no_steady_state": 12}
    assert result["limits_hold"] == sum(row["limits_hold"] == "true" for row in rows)
    assert result["outputs"]["pump.head_m"]["sensitivity"][0]["input"] == "pump.flow"


def test_partial_rows_must_be_asked_for(get, queued):
    run_queued(most=2)
    assert get(queued, "result.csv").status_code == 409
    assert len(read_csv(get(queued, "result.csv", partial="true"))) == 14
    assert get(queued, "summary/", partial="true").data["cases"] == 14
    assert get(queued, "").data["progress"] == 14 / 30


def test_pages_of_rows_run_across_chunks(get, study):
    pages = [get(study, "rows/", page=page, page_size=9).data for page in range(1, 6)]
    assert [row["case"] for page in pages for row in page["results"]] == list(range(1, 31))
    assert [bool(page["next"]) for page in pages] == [True, True, True, False, False]


def test_rows_can_be_filtered_and_ordered(get, study):
    found = get(
        study, "rows/", where=["laser.heat = 20 kW", "pump.flow > 1 L/s"], ordering="-pump.head_m"
    ).data
    assert [row["case"] for row in found["results"]] == [27, 22, 17]


def test_the_grid_gives_the_region_where_limits_hold(get, study):
    """The limit allows a rise of 5 K, which takes 29 L/min for each 10 kW."""
    found = get(study, "grid/", by=["laser.heat", "pump.flow"]).data
    assert found["bins"]["laser.heat"][:3] == [10e3, 20e3, 30e3]
    assert found["mean"][:18] == [1] * 6 + [0, 0, 1, 1, 1, 1] + [0, 0, 0, 0, 0, 1]


def test_a_row_opens_as_a_system_that_gives_the_same_answer(api, get, owner, project, study):
    definition = get(study, "system/", case=12).data["definition"]
    made = api(owner).post("/api/v1/systems/", {"project": project.pk, "definition": definition})
    solved = run_job(owner, kind="solve", system=made.data["id"]).result["modes"]["fire"]["components"]
    [row] = get(study, "rows/", where="case = 12").data["results"]
    assert solved["laser"]["t_out_k"] == pytest.approx(row["laser.t_out_k"])


@pytest.mark.parametrize(
    ("path", "query", "place"),
    [
        ("rows/", {"where": "heat < 1"}, "where[0]"),
        ("rows/", {"ordering": "nothing"}, "ordering"),
        ("rows/", {"page": "0"}, "page"),
        ("grid/", {}, "by"),
        ("grid/", {"by": "laser.heat", "output": "status"}, "output"),
        ("system/", {"case": 31}, "case"),
        ("result.csv", {"units": "cgs"}, "units"),
    ],
)
def test_a_bad_parameter_is_named(get, study, path, query, place):
    response = get(study, path, **query)
    assert (response.status_code, response.data["errors"][0]["path"]) == (400, place)


def test_a_study_that_is_too_large_is_refused_at_once(api, owner, system):
    vary = {"laser.heat": {"from": "1 kW", "to": "2 kW", "steps": 6_000_000}}
    response = api(owner).post(
        "/api/v1/jobs/", {"kind": "study", "system": system.pk, "study": {"vary": vary}}
    )
    assert (response.status_code, response.data["errors"][0]["path"]) == (400, "study.vary")
    assert "12,000,000 cases" in response.data["errors"][0]["message"]


def test_a_table_may_name_models_of_the_catalogue(get, owner, system):
    from pumps.catalog.services import load_builtin_catalog

    load_builtin_catalog()
    table = base64.b64encode(b"name,pump.model\nRista's,411000c-6\n").decode()
    job = run_job(owner, kind="study", system=system.pk, study={"mode": "fire"}, table_base64=table)
    [row] = read_csv(get(job, "result.csv"))
    assert (row["name"], row["status"]) == ("Rista's", "ok")


def test_only_a_study_has_rows(get, owner, system):
    assert get(run_job(owner, kind="solve", system=system.pk), "result.csv").status_code == 404


def test_chosen_rows_become_duties_with_all_their_modes(owner, outsider, study):
    frozen, _ = studies.freeze_rows(owner, study.pk, ["laser.heat = 30 kW", "limits_hold = true"])
    [duty] = studies.duties_of(frozen)
    assert duty.name == f"Study {study.pk}, case 28: pump"
    assert {mode.name: mode.flow_m3_s for mode in duty.modes} == pytest.approx(
        {"idle": 1.5e-3, "fire": 1.5e-3}
    )
    with pytest.raises(InputError, match="that you may see"):
        studies.freeze_rows(outsider, study.pk, [])
    with pytest.raises(InputError, match="No row"):
        studies.freeze_rows(owner, study.pk, ["laser.heat > 45 kW"])
