"""Sign-in through an OpenID Connect provider: the code flow with PKCE, by Authlib."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

from django.conf import settings
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from accounts import audit
from accounts.models import User
from tmscalc.errors import InputError

logger = logging.getLogger(__name__)

_TIMEOUT_S = 10


def _provider() -> Any:
    from authlib.integrations.django_client import OAuth

    return OAuth().register(
        "provider",
        client_id=settings.OIDC["client_id"],
        client_secret=settings.OIDC["client_secret"],
        server_metadata_url=f"{settings.OIDC['issuer'].rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile email",
            "code_challenge_method": "S256",
            "default_timeout": _TIMEOUT_S,
        },
    )


@contextmanager
def _failures_explained() -> Iterator[None]:
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError
    from requests import RequestException

    try:
        yield
    except (RequestException, AuthlibBaseError, JoseError, LookupError, ValueError, RuntimeError) as error:
        logger.warning("OpenID Connect sign-in failed: %r", error)
        cause = "did not answer" if isinstance(error, RequestException) else "did not confirm who you are"
        raise InputError(
            f"The sign-in provider {cause}. Try again, or ask an administrator to read the log."
        ) from None


def to_provider(request: HttpRequest) -> HttpResponse:
    with _failures_explained():
        return _provider().authorize_redirect(request, request.build_absolute_uri(reverse("oidc-callback")))


def returning_user(request: HttpRequest) -> User:
    """The user whom the provider's signed answer names."""
    issuer = settings.OIDC["issuer"].rstrip("/")
    expected = {
        "iss": {"essential": True, "values": [issuer, f"{issuer}/"]},
        "sub": {"essential": True, "validate": lambda claims, subject: 0 < len(str(subject)) <= 255},
        "aud": {"essential": True, "value": settings.OIDC["client_id"]},
    }
    with _failures_explained():
        claims = _provider().authorize_access_token(request, claims_options=expected)["userinfo"]
        identity = f"{issuer} {claims['sub']}"
    # Never by name or email: at many providers people can choose those, and so take over an account here.
    user = User.objects.filter(oidc_identity=identity).first() or _new_user(identity, claims)
    if not user.is_active:
        raise InputError("Your account here is turned off. Ask an administrator.")
    return user


@transaction.atomic
def _new_user(identity: str, claims: dict[str, Any]) -> User:
    def claim(name: str) -> str:
        return "".join(filter(str.isprintable, str(claims.get(name) or "")))[:140]

    wanted = re.sub(r"[^\w.@+-]", "", claim("preferred_username") or claim("email")) or "user"
    names = (wanted if number == 1 else f"{wanted}-{number}" for number in count(1))
    user = User.objects.create_user(
        next(name for name in names if not User.objects.filter(username__iexact=name).exists()),
        claim("email"),
        first_name=claim("given_name"),
        last_name=claim("family_name"),
        oidc_identity=identity,
    )
    audit.record(user, "created", user, "At first sign-in through OpenID Connect.")
    return user
