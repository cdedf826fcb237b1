"""Jobs over the API and in the pages, with their tasks run in this process."""

from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from pumps.catalog.services import change_entry, save_pump
from systems.services import save_revision
from tests.jobs import run_job, run_queued
from workers import services
from workers.contract import job_kinds
from workers.models import Job

CURVE = {
    "speed": "6000 rpm",
    "units": {"flow": "L/min", "head": "m", "efficiency": "%"},
    "flow": [0, 35, 70, 105],
    "head": [40, 38, 32, 22],
    "efficiency": [0, 45, 60, 45],
}


def solve(system):
    return {"kind": "solve", "system": system.pk}


def fits(job):
    return [fit["model"] for fit in job.result["matches"]["duties"]["pump"]["fits"]]


def test_a_job_goes_from_queued_to_its_result(api, owner, system):
    client = api(owner)
    posted = client.post("/api/v1/jobs/", solve(system))
    url = posted["Location"]
    assert (posted.status_code, posted.data["status"], posted.data["progress"]) == (202, "queued", 0)
    assert client.get(f"{url}result/").status_code == 409
    run_queued()
    assert (client.get(url).data["status"], client.get(url).data["progress"]) == ("succeeded", 1)
    result = client.get(f"{url}result/").data
    assert result["modes"]["fire"]["components"]["laser"]["heat_w"] == pytest.approx(22e3)
    assert [mode["name"] for mode in result["duties"][0]["modes"]] == ["idle", "fire"]
    system.refresh_from_db()
    assert system.status != system.Status.UNSOLVED


def test_later_edits_of_the_system_or_a_pump_do_not_reach_a_queued_job(owner, manager, system, definition):
    pump = save_pump(manager, {"id": "fitting", "curve": CURVE}, shared=True)
    job = services.submit(owner, solve(system))
    save_revision(owner, system, definition | {"modes": {"fire": {"laser.heat": "5 kW"}}})
    change_entry(pump, manager, {"id": "fitting", "curve": CURVE | {"head": [4, 3.8, 3.2, 2.2]}}, shared=True)
    run_queued()
    job = Job.objects.get(pk=job.pk)
    assert job.result["modes"]["fire"]["components"]["laser"]["heat_w"] == pytest.approx(22e3)
    assert fits(job) == ["fitting"]
    assert fits(run_job(owner, **solve(system))) == []


def test_a_users_own_pump_is_matched_in_their_draft_but_hidden_from_the_team(
    api, owner, editor, system, definition
):
    save_pump(owner, {"id": "secret", "curve": CURVE})
    draft = run_job(owner, **solve(system), draft=definition)
    assert fits(draft) == ["secret"]
    assert api(editor).get(f"/api/v1/jobs/{draft.pk}/result/").status_code == 404
    assert "secret" not in str(run_job(owner, **solve(system)).result)
    assert api(owner).get("/api/v1/jobs/").data["count"] == 1


@pytest.mark.parametrize(
    ("body", "path"),
    [
        ({"system": 1}, "kind"),
        ({"kind": "slove"}, "kind"),
        ({"kind": "solve"}, "system"),
        ({"kind": "solve", "system": 2**40}, "system"),
        ({"kind": "solve", "system": True}, "system"),
    ],
)
def test_a_bad_request_names_its_fault(api, owner, body, path):
    response = api(owner).post("/api/v1/jobs/", body)
    assert (response.status_code, response.data["errors"][0]["path"]) == (400, path)


def test_a_viewer_cannot_submit_and_an_outsider_learns_nothing(api, viewer, outsider, system):
    assert api(viewer).post("/api/v1/jobs/", solve(system)).status_code == 403
    assert api(outsider).post("/api/v1/jobs/", solve(system)).status_code == 400
    assert not Job.objects.exists()


def test_an_idempotency_key_gives_the_same_job_and_only_for_the_same_request(api, owner, editor, system):
    def post(user, body):
        return api(user).post("/api/v1/jobs/", body, headers={"Idempotency-Key": "one"})

    first = post(owner, solve(system)).data["id"]
    assert post(owner, solve(system)).data["id"] == first
    assert post(owner, solve(system) | {"revision": 1}).status_code == 409
    assert post(editor, solve(system)).data["id"] != first


def test_waiting_is_bounded(api, owner, system, monkeypatch):
    monkeypatch.setattr(services, "MAX_WAIT_SECONDS", 0.02)
    url = api(owner).post("/api/v1/jobs/", solve(system))["Location"]
    assert api(owner).get(url, {"wait": "1e9"}).data["status"] == "queued"
    for wait in ("-1", "nan", "soon"):
        assert api(owner).get(url, {"wait": wait}).data["errors"][0]["path"] == "wait"


def test_a_cancelled_job_does_not_run_until_it_is_retried(pages, api, owner, system):
    client, job = pages(owner), services.submit(owner, solve(system))
    assert "Cancel" in client.get("/jobs/").text
    client.post(f"/jobs/{job.pk}/cancel/")
    run_queued()
    assert Job.objects.get().status == "cancelled"
    assert "Retry" in client.get(f"/jobs/{job.pk}/").text
    client.post(f"/jobs/{job.pk}/retry/")
    run_queued()
    assert client.get(f"/jobs/{job.pk}/")["Location"] == job.result_url
    for verb in ("cancel", "retry"):
        assert api(owner).post(f"/api/v1/jobs/{job.pk}/{verb}/").status_code == 409


def test_the_status_fragment_reloads_the_page_once_the_job_ends(pages, owner, system):
    job = run_job(owner, **solve(system))
    assert pages(owner).get(f"/jobs/{job.pk}/status/", headers={"HX-Request": "true"})["HX-Refresh"] == "true"


def test_a_fault_in_the_code_fails_the_job_and_shows_no_details(owner, system, monkeypatch):
    def broken(inputs, progress):
        raise KeyError("private detail")

    monkeypatch.setitem(job_kinds(), "solve", replace(job_kinds()["solve"], run=broken))
    job = run_job(owner, **solve(system))
    assert job.status == "failed"
    assert f"under job {job.pk}" in job.errors[0]["message"]
    assert "private detail" not in job.errors[0]["message"]


@pytest.mark.parametrize("url", ["/jobs/", "/api/v1/jobs/"])
def test_a_list_makes_as_many_queries_for_ten_jobs_as_for_a_thousand(pages, owner, system, url):
    client, counts = pages(owner), []
    for count in (10, 990):
        Job.objects.bulk_create(
            Job(kind="solve", created_by=owner, system=system, revision=system.current) for _ in range(count)
        )
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
