"""What browsers and administrators rely on: headers, cookies, no inline script, and production settings."""

import json
import os
import stat
import subprocess
import sys

import pytest
from django.contrib.staticfiles import finders
from django.core.exceptions import ImproperlyConfigured

from tmsweb import environment

_IN_PRODUCTION = """
import json, django
django.setup()
from django.conf import settings
from django.core.management import call_command
from django.test import Client

call_command("check", deploy=True, fail_level="WARNING")
client = Client(headers={"Host": "tms.example.com"})
secure = client.get("/accounts/login/", headers={"X-Forwarded-Proto": "https"})
print(json.dumps({
    "debug": settings.DEBUG,
    "plain": client.get("/accounts/login/").url,
    "probe": client.get("/healthz").status_code,
    "other_host": client.get("/healthz", headers={"Host": "other.example.com"}).status_code,
    "hsts": "Strict-Transport-Security" in secure,
    "secure_cookies": [secure.cookies["csrftoken"]["secure"], settings.SESSION_COOKIE_SECURE],
}))
"""


def test_no_page_has_inline_script_or_loads_from_elsewhere(owners_pages):
    assert len(owners_pages) > 20
    assert {page.url: page.inline_scripts for page in owners_pages if page.inline_scripts} == {}
    loaded = {source for page in owners_pages for source in page.loaded if not source.startswith("data:")}
    assert [source for source in loaded if not source.startswith("/") or source.startswith("//")] == []
    assert [
        s for s in loaded if s.startswith("/static/") and not finders.find(s.removeprefix("/static/"))
    ] == []


def test_every_form_that_posts_carries_the_csrf_token(owners_pages):
    forms = [form for page in owners_pages for form in page.forms if form.method == "POST"]
    assert forms and [form.action for form in forms if "csrfmiddlewaretoken" not in form.values] == []


@pytest.mark.parametrize("url", ["/projects/", "/accounts/login/", "/nowhere/", "/api/v1/docs/"])
def test_the_policy_allows_only_the_services_own_scripts(world, url):
    answer = world.client("owner", for_api=False).get(url)
    policy = dict(part.strip().split(" ", 1) for part in answer["Content-Security-Policy"].split(";"))
    assert (policy["script-src"], policy["default-src"], policy["frame-ancestors"]) == (
        "'self'",
        "'self'",
        "'none'",
    )
    assert answer["X-Content-Type-Options"] == "nosniff"


def test_an_https_address_gives_settings_that_pass_the_deployment_check(tmp_path):
    inherited = {
        name: value for name, value in os.environ.items() if not name.startswith(("TMS_", "DATABASE_"))
    }
    given = {"TMS_DATA_DIR": str(tmp_path), "TMS_PUBLIC_URL": "https://tms.example.com"}
    run = subprocess.run(
        [sys.executable, "-c", _IN_PRODUCTION],
        env=inherited | given | {"DJANGO_SETTINGS_MODULE": "tmsweb.settings"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    assert json.loads(run.stdout.splitlines()[-1]) == {
        "debug": False,
        "plain": "https://tms.example.com/accounts/login/",
        "probe": 200,
        "other_host": 400,
        "hsts": True,
        "secure_cookies": [True, True],
    }


def test_each_installation_makes_a_secret_key_of_its_own(tmp_path_factory, monkeypatch):
    monkeypatch.delenv("TMS_SECRET_KEY", raising=False)
    one, other = (tmp_path_factory.mktemp("data") for _ in range(2))
    assert environment.secret_key(one) == environment.secret_key(one) != environment.secret_key(other)
    assert stat.S_IMODE((one / "secret-key").stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("name", "value", "read", "remedy"),
    [
        ("TMS_PUBLIC_URL", "tms.example.com", environment.public_url, "https://tms.example.com"),
        ("TMS_OIDC_ISSUER", "https://id.example.com", environment.oidc_provider, "TMS_OIDC_CLIENT_ID"),
    ],
)
def test_a_setting_that_cannot_work_stops_the_start_with_its_remedy(monkeypatch, name, value, read, remedy):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=remedy):
        read()
