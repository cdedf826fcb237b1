"""Your own account and tokens."""

from datetime import timedelta

from django.utils import timezone
from pydantic import AwareDatetime
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import SIGNED_IN, Rule
from accounts.api.versions import ETAG, IF_MATCH, versioned
from accounts.api.views import ApiView, operation
from accounts.models import Token
from accounts.tokens import create_token, revoke_token
from accounts.users.api import Password, ProfileRequest, UserSerializer, edit_if_current
from accounts.users.services import change_own_password
from tmscalc.errors import InputError
from tmscalc.schema import Definition, Name

OWN_TOKEN = Rule("the token's owner", Token)
LONGEST_LIFE = timedelta(days=36_500)


class PasswordRequest(Definition):
    current_password: Password
    password: Password


class TokenRequest(Definition):
    name: Name
    expires_at: AwareDatetime | None = None
    """With none, it lasts as long as the token that asks for it, or until it is revoked."""


class TokenSerializer(serializers.ModelSerializer):
    status = serializers.ChoiceField(["active", "expired", "revoked"])

    class Meta:
        model = Token
        fields = ["id", "name", "prefix", "status", "created_at", "expires_at", "last_used_at", "revoked_at"]
        read_only_fields = fields


class NewTokenSerializer(TokenSerializer):
    token = serializers.CharField(help_text="The secret. It is given only this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "token"]


class Profile(ApiView):
    @operation(SIGNED_IN, "Read your account", parameters=[ETAG], responses=UserSerializer)
    def get(self, request: Request) -> Response:
        return versioned(UserSerializer(self.user).data)

    @operation(
        SIGNED_IN,
        "Change your name or units",
        request=ProfileRequest,
        example={"units": "us"},
        parameters=[IF_MATCH, ETAG],
        responses=UserSerializer,
    )
    def patch(self, request: Request) -> Response:
        return edit_if_current(request, self.user, self.user, ProfileRequest)


class PasswordChange(ApiView):
    @operation(
        SIGNED_IN,
        "Change your password",
        request=PasswordRequest,
        example={"current_password": "the old password", "password": "a new and longer password"},
        responses={204: None},
    )
    def post(self, request: Request) -> Response:
        """Your other sessions end. Your tokens keep working."""
        asked = PasswordRequest.parse(request.data)
        change_own_password(request, self.user, asked.current_password, asked.password)
        return Response(status=204)


class TokenApi(ApiView):
    queryset = Token.objects.none()
    serializer_class = TokenSerializer


class TokenList(TokenApi):
    filterset_fields = ["name"]
    ordering_fields = ["id", "name", "expires_at", "last_used_at"]

    @operation(SIGNED_IN, "List your tokens", responses=TokenSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.paged(Token.visible_to(self.user))

    @operation(
        SIGNED_IN,
        "Create a token",
        request=TokenRequest,
        example={"name": "Nightly sizing", "expires_at": "2040-01-01T00:00:00Z"},
        responses={201: NewTokenSerializer},
    )
    def post(self, request: Request) -> Response:
        asked, now = TokenRequest.parse(request.data), timezone.now()
        # Otherwise a token that is about to expire could make one that never does.
        own_end = request.auth.expires_at if isinstance(request.auth, Token) else None
        latest = own_end or now + LONGEST_LIFE
        if asked.expires_at and not now < asked.expires_at <= latest:
            why = ", when the token you are using expires" if own_end else ""
            raise InputError(f"Give a time between now and {latest:%Y-%m-%d %H:%M} UTC{why}.", "expires_at")
        token, secret = create_token(self.user, asked.name, asked.expires_at or own_end)
        return Response(
            TokenSerializer(token).data | {"token": secret}, 201, headers={"Cache-Control": "no-store"}
        )


class TokenDetail(TokenApi):
    @operation(OWN_TOKEN, "Revoke a token", responses={204: None})
    def delete(self, request: Request, token: Token) -> Response:
        revoke_token(token)
        return Response(status=204)
