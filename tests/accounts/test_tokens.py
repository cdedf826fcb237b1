from datetime import timedelta

import pytest
from django.forms import model_to_dict
from django.utils import timezone
from rest_framework.test import APIClient

from accounts.models import Token
from accounts.tokens import create_token


def read_me(secret, scheme="Token"):
    return APIClient().get("/api/v1/me/", headers={"Authorization": f"{scheme} {secret}"})


def test_a_token_is_shown_once_and_stored_only_as_a_hash(api, owner):
    made = api(owner).post("/api/v1/tokens/", {"name": "Nightly"})
    secret = made.json()["token"]
    assert made["Cache-Control"] == "no-store"
    assert read_me(secret).json()["username"] == "owner"
    assert secret[12:] not in str(model_to_dict(Token.objects.get(name="Nightly")))
    assert secret[12:] not in api(owner).get("/api/v1/tokens/").text + api(owner).get("/api/v1/audit/").text


def test_the_stored_hash_is_no_token(owner):
    token, secret = create_token(owner, "Nightly")
    assert read_me(token.digest).status_code == 401
    assert read_me(secret, "Bearer").status_code == 200


def test_an_expired_token_is_refused_with_the_reason(owner):
    _, secret = create_token(owner, "Old", timezone.now() - timedelta(seconds=1))
    refused = read_me(secret)
    assert (refused.status_code, refused["WWW-Authenticate"]) == (401, "Token")
    assert "expired" in refused.json()["errors"][0]["message"]


def test_a_revoked_token_stops_at_once(api, owner):
    token, secret = create_token(owner, "Lost")
    assert api(owner).delete(f"/api/v1/tokens/{token.pk}/").status_code == 204
    assert "revoked" in read_me(secret).json()["errors"][0]["message"]


def test_the_tokens_of_a_user_who_is_turned_off_stop(api, owner, administrator):
    _, secret = create_token(owner, "Nightly")
    api(administrator).patch(f"/api/v1/users/{owner.pk}/", {"is_active": False})
    assert read_me(secret).status_code == 401


def test_a_token_cannot_make_one_that_outlives_it(owner):
    end = timezone.now() + timedelta(days=1)
    client = APIClient(headers={"Authorization": f"Token {create_token(owner, 'Short', end)[1]}"})
    later = client.post("/api/v1/tokens/", {"name": "Long", "expires_at": end + timedelta(days=1)})
    assert [error["path"] for error in later.json()["errors"]] == ["expires_at"]
    client.post("/api/v1/tokens/", {"name": "Unstated"})
    assert Token.objects.get(name="Unstated").expires_at == end


@pytest.mark.parametrize(
    "time", ["2001-01-01T00:00:00Z", "9999-12-31T23:59:59-23:00", "2040-01-01T00:00", "soon"]
)
def test_an_unusable_expiry_is_refused(api, owner, time):
    refused = api(owner).post("/api/v1/tokens/", {"name": "Odd", "expires_at": time})
    assert (refused.status_code, refused.json()["errors"][0]["path"]) == (400, "expires_at")


def test_the_page_makes_shows_and_revokes_a_token(pages, owner):
    browser = pages(owner)
    shown = browser.post("/accounts/tokens/", {"name": "Nightly", "days": 30})
    secret, token = shown.context["secret"], Token.objects.get()
    assert secret in shown.text and "no-store" in shown["Cache-Control"]
    assert (token.expires_at - timezone.now()).days == 29
    assert read_me(secret).status_code == 200
    assert secret not in browser.get("/accounts/tokens/").text
    browser.post(f"/accounts/tokens/{token.pk}/revoke/")
    assert read_me(secret).status_code == 401
