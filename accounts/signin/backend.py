"""Password sign-in with a limit on failures."""

from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from accounts import rates


def client_address(request: HttpRequest) -> str:
    """Each trusted proxy adds the address it saw to X-Forwarded-For. A client can write those before them."""
    forwarded = [
        part.strip() for part in request.headers.get("X-Forwarded-For", "").split(",") if part.strip()
    ]
    if 0 < settings.PROXY_COUNT <= len(forwarded):
        return forwarded[-settings.PROXY_COUNT]
    return request.META.get("REMOTE_ADDR", "")


class LimitedPasswordBackend(ModelBackend):
    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **more: Any,
    ) -> Any:
        address = client_address(request) if request else ""
        # The count is for a name at an address, so a stranger's guesses cannot lock its owner out.
        limits = {"sign-in-address": address, "sign-in": f"{address} {username}"}
        # Count first and refund a success, or guesses sent together would all get through.
        for limit, who in limits.items():
            rates.spend(limit, who)
        user = super().authenticate(request, username, password, **more)
        if user:
            for limit, who in limits.items():
                rates.refund(limit, who)
        return user
