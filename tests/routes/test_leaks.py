"""Ids in filters, forms and bodies: outsiders learn nothing through them, and viewers change nothing."""

import json
from urllib.parse import urlsplit

import pytest
from django.urls import resolve

from accounts.models import Role
from pumps.models import Chiller, Pump
from systems import projects
from systems.models import DutyList, Membership, Project, Revision, System
from tests.jobs import run_job
from tests.routes.discovery import ROUTES, example_bodies, example_query, operation_of
from tests.routes.samples import SECRET, undone
from workers.models import Job

WITHOUT_ROW = [route for route in ROUTES if route.rule and not route.rule.model and route.name != "readiness"]


def project_state():
    """All that the project's members share, and the shared catalogue."""
    tables = [
        Project.objects.filter(pk=1),
        Membership.objects.filter(project=1).exclude(user__username="viewer"),  # who may leave
        System.objects.filter(project=1),
        Revision.objects.filter(system__project=1),
        DutyList.objects.filter(project=1),
        *(table.objects.filter(owner=None).values_list("pk", "updated_at") for table in (Pump, Chiller)),
    ]
    jobs = Job.objects.filter(revision__system__project=1).values_list("pk", "status")
    return [list(rows.values_list()) for rows in tables[:5]] + [list(rows) for rows in (*tables[5:], jobs)]


def reachable_by(user):
    rows = (
        Job.objects.filter(created_by=user).values_list("title", "inputs"),
        Revision.objects.filter(system__in=System.visible_to(user)).values_list("source"),
        DutyList.visible_to(user).values_list("data"),
        Pump.objects.filter(owner=user).values_list("definition"),
    )
    return str([list(each) for each in rows])


def send(world, who, method, url, data=None):
    """Send a request that does not itself hold the secret, and check what it gave and did."""
    url, data = json.loads(json.dumps([url, data]).replace(SECRET, "plain"))
    client = world.client(who, url.startswith("/api/"))
    with undone():
        before = project_state() if method != "GET" else None
        answer = getattr(client, method.lower())(url, data)
        assert answer.status_code < 500, url
        assert before is None or project_state() == before, f"{method} {url} changed the project"
        if who == "outsider":
            assert SECRET.encode() not in answer.getvalue(), f"{method} {url} shows the project"
            assert SECRET not in reachable_by(world.users[who]), f"{method} {url} copied from the project"
    return answer


@pytest.mark.parametrize("route", [route for route in WITHOUT_ROW if route.method == "GET"], ids=str)
def test_no_list_or_filter_shows_the_project_to_an_outsider(world, route):
    [url] = world.urls(route)
    send(world, "outsider", "GET", url)
    send(world, "outsider", "GET", url, {"deleted": "1"})
    if not route.is_api:
        for name in ("project", "system"):
            send(world, "outsider", "GET", url, {name: 1})
        return
    for parameter in operation_of(route).get("parameters", []):
        if parameter["in"] == "query" and parameter["schema"].get("type") in ("integer", "number"):
            send(world, "outsider", "GET", url, example_query(route) | {parameter["name"]: 1})


@pytest.mark.parametrize("who", ["outsider", "viewer"])
def test_the_owners_links_and_forms_give_no_one_else_the_owners_rights(world, owners_pages, who):
    requests = {("GET", link, "{}") for page in owners_pages for link in page.links if "?" in link}
    for form in (form for page in owners_pages for form in page.forms):
        for values in form.submissions():
            sent = {
                name: value for name, value in values.items() if name not in ("csrfmiddlewaretoken", "next")
            }
            requests.add((form.method, form.action, json.dumps(sent)))
    tried = set()
    for method, url, sent in sorted(requests):
        values, place = json.loads(sent), urlsplit(url)
        shape = (method, place.path, *values, *(pair.partition("=")[0] for pair in place.query.split("&")))
        # Signing out would end the session that the rest need, and a viewer may read it all.
        if (
            shape not in tried
            and resolve(place.path).url_name != "logout"
            and (who, method) != ("viewer", "GET")
        ):
            tried.add(shape)
            send(world, who, method, url, values)
    assert len(tried) > 10


@pytest.mark.parametrize("who", ["outsider", "viewer"])
@pytest.mark.parametrize("route", [r for r in WITHOUT_ROW if r.is_api and r.method != "GET"], ids=str)
def test_the_ids_in_a_body_are_checked(world, route, who):
    for body in example_bodies(route) or [None]:
        send(world, who, route.method, world.urls(route)[0], body)


def sources(world):
    [study] = [job for job in world.rows[Job] if job.kind == "study"]
    return {"projects": [1], "systems": [1], "duty_lists": [1], "studies": [{"job": study.pk}]}


@pytest.mark.parametrize("source", ["projects", "systems", "duty_lists", "studies"])
def test_consolidation_draws_only_on_what_the_user_may_see(world, source):
    body = {"kind": "consolidate", source: sources(world)[source]}
    assert send(world, "viewer", "POST", "/api/v1/jobs/", body).status_code == 202
    refused = send(world, "outsider", "POST", "/api/v1/jobs/", body)
    assert refused.status_code == 400 and refused.json()["errors"][0]["path"].startswith(source)


def test_a_hidden_row_and_a_missing_one_are_refused_in_the_same_words(world):
    def refusals(pk):
        asked = [
            ("POST", "/api/v1/jobs/", {"kind": "solve", "system": pk}),
            ("GET", f"/api/v1/systems/{pk}/"),
        ]
        return [send(world, "outsider", *each).text.replace(str(pk), "N") for each in asked]

    assert refusals(1) == refusals(987654)


def test_a_report_on_two_projects_is_only_for_members_of_both(world):
    owner, outsider = world.users["owner"], world.users["outsider"]
    elsewhere = Project.visible_to(outsider).get()
    projects.set_member(outsider, elsewhere, "owner", Role.EDITOR)
    run_job(owner, kind="solve", system=elsewhere.systems.get().pk)
    report = run_job(owner, kind="consolidate", projects=[1, elsewhere.pk])
    for who, status in {"owner": 200, "viewer": 404, "outsider": 404}.items():
        assert send(world, who, "GET", f"/api/v1/jobs/{report.pk}/result/").status_code == status
    assert not Job.visible_to(outsider).filter(kind="consolidate").exists()


def test_someone_who_is_removed_loses_even_the_jobs_that_they_ran(world):
    editor = world.users["editor"]
    run_job(editor, kind="solve", system=1)
    run_job(editor, kind="consolidate", projects=[1])
    projects.remove_member(world.users["owner"], world.rows[Project][0], "editor")
    for url in ("/api/v1/jobs/", "/api/v1/audit/", "/jobs/", "/"):
        assert SECRET not in send(world, "editor", "GET", url).text
    assert not Job.visible_to(editor).exists()
