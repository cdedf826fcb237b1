import re
from pathlib import Path

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

import tmsweb
from systems.models import System
from tmsui.templatetags.ui import SYSTEM_TABS
from workers.models import Job


def test_a_newcomer_is_told_where_to_start(pages, outsider, system):
    page = pages(outsider).get("/").text
    assert "No systems yet" in page and system.name not in page


def test_the_home_page_makes_as_many_queries_for_1000_rows_as_for_10(pages, owner, project):
    client, counts = pages(owner), []
    for more in (10, 990):
        systems = System.objects.bulk_create(System(project=project, name="Loop") for _ in range(more))
        Job.objects.bulk_create(
            Job(kind="simulate", title="Warm-up", created_by=owner, system=system, status=status)
            for system, status in zip(systems, ["running", "succeeded"] * more, strict=False)
        )
        with CaptureQueriesContext(connection) as queries:
            assert "Warm-up" in client.get("/").text
        counts.append(len(queries))
    assert counts[0] == counts[1]


NAVIGATION = (Path(tmsweb.__file__).parent / "templates" / "navigation.html").read_text()


@pytest.mark.parametrize("route", re.findall(r'nav_link "([\w-]+)"', NAVIGATION))
def test_every_entry_of_the_menu_leads_to_a_page(pages, administrator, route):
    assert pages(administrator).get(reverse(route)).status_code == 200


@pytest.mark.parametrize("route", SYSTEM_TABS)
def test_every_tab_of_a_system_leads_to_a_page(pages, owner, system, route):
    assert pages(owner).get(reverse(route, args=[system.pk]), follow=True).status_code == 200
