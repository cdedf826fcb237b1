"""Who is calling the API, and the refusal of any operation that states no rule."""

from typing import TYPE_CHECKING

from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from accounts.access import ANYONE
from accounts.models import Token, User
from accounts.tokens import find_token, note_use

if TYPE_CHECKING:
    from rest_framework.views import APIView


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("token", "bearer"):
            return None
        token = find_token(secret.strip())
        if token is None or not token.user.is_active:
            raise AuthenticationFailed("This token is not known. Make one on the API tokens page.")
        if token.status != "active":
            raise AuthenticationFailed(
                f"This token is {token.status}. Make a new one on the API tokens page."
            )
        note_use(token)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Token"


class StatedRule(BasePermission):
    message = "This operation states no access rule, so nobody may call it."

    def has_permission(self, request: Request, view: "APIView") -> bool:
        method = (request.method or "").lower()
        if method == "options" or method not in view.http_method_names or not hasattr(view, method):
            return True  # the answer is 405
        rule = getattr(getattr(view, method), "rule", None)
        return rule == ANYONE or (rule is not None and request.user.is_authenticated)
