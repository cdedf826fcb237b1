import pytest
from django.core.exceptions import ImproperlyConfigured
from django.utils import timezone

from accounts.models import RateCount
from accounts.rates import read_rate
from tests.conftest import PASSWORD


def sign_in(client, password=PASSWORD, username="owner", next="", **request):
    return client.post(
        "/accounts/login/", {"username": username, "password": password, "next": next}, **request
    )


@pytest.fixture
def strict(settings):
    settings.RATE_LIMITS = {"sign-in": "3/5m", "sign-in-address": "5/5m", "jobs": "2/1m"}


def test_signing_in_leads_to_the_page_that_was_asked_for(client, owner):
    assert client.get("/projects/").url == "/accounts/login/?next=/projects/"
    assert sign_in(client, next="/projects/").url == "/projects/"
    assert client.get("/projects/").status_code == 200
    client.post("/accounts/logout/")
    assert client.get("/projects/").status_code == 302


@pytest.mark.parametrize(
    "elsewhere", ["https://other.example/", "//other.example", "javascript:x", "/\\other"]
)
def test_signing_in_never_leads_off_the_site(client, owner, elsewhere):
    assert sign_in(client, next=elsewhere).url == "/"


def test_a_wrong_name_and_a_wrong_password_read_alike(client, owner):
    wrong = [sign_in(client, "wrong"), sign_in(client, username="nobody")]
    assert wrong[0].context["form"].errors == wrong[1].context["form"].errors != {}


def test_failures_are_limited_until_the_window_ends(client, owner, strict):
    assert [sign_in(client, "wrong").status_code for _ in range(4)] == [200, 200, 200, 429]
    refused = sign_in(client)
    assert refused.status_code == 429 and 0 < int(refused["Retry-After"]) <= 300
    assert "too many attempts" in refused.text
    RateCount.objects.update(ends_at=timezone.now())
    assert sign_in(client).status_code == 302


def test_good_sign_ins_are_not_counted(client, owner, strict):
    assert {sign_in(client).status_code for _ in range(7)} == {302}


def test_failures_from_elsewhere_do_not_lock_a_user_out(client, owner, strict):
    for _ in range(4):
        sign_in(client, "wrong", REMOTE_ADDR="192.0.2.7")
    assert sign_in(client).status_code == 302


@pytest.mark.parametrize("proxies", [0, 1])
def test_one_address_is_limited_whatever_names_and_headers_it_sends(client, db, strict, settings, proxies):
    settings.PROXY_COUNT = proxies
    statuses = [
        sign_in(client, username=f"user{n}", HTTP_X_FORWARDED_FOR=f"198.51.100.{n}, 192.0.2.7").status_code
        for n in range(6)
    ]
    assert statuses == [200] * 5 + [429]
    neighbour = sign_in(client, HTTP_X_FORWARDED_FOR="192.0.2.8")
    assert neighbour.status_code == (200 if proxies else 429)


def test_job_submission_is_limited_for_each_user(api, owner, editor, system, strict):
    client, solve = api(owner), {"kind": "solve", "system": system.pk}
    answers = [client.post("/api/v1/jobs/", solve) for _ in range(3)]
    assert [answer.status_code for answer in answers] == [202, 202, 429]
    assert int(answers[-1]["Retry-After"]) <= 60 and answers[-1].json()["errors"]
    assert api(editor).post("/api/v1/jobs/", solve).status_code == 202


def test_a_rate_is_read_or_refused():
    assert [(n, window.seconds) for n, window in map(read_rate, ["10/5m", "3/s"])] == [(10, 300), (3, 1)]
    assert read_rate("off") is None
    with pytest.raises(ImproperlyConfigured, match="10/5m"):
        read_rate("ten a minute")
