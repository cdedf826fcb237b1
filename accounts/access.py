"""Access rules. A view states one for each method, and stating it is what enforces it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, Protocol, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase, HttpResponseNotAllowed
from django_htmx.http import HttpResponseClientRedirect
from django_htmx.middleware import HtmxDetails

from accounts.models import Role, User
from tmscalc.errors import InputError

View = Callable[..., HttpResponseBase]


class UserRequest(HttpRequest):
    """The request that a view gets once its rule has let a signed-in user through."""

    user: User
    htmx: HtmxDetails


class Guarded(Protocol):
    """A model whose rows only some users may reach."""

    @classmethod
    def visible_to(cls, user: User) -> QuerySet[Any]: ...

    def role_of(self, user: User) -> Role | None:
        """The user's role, asked only of a row that is visible to them."""


Subject = TypeVar("Subject", bound=Guarded)


@dataclass(frozen=True)
class Rule:
    """Who may call a route. With a model, it is those who hold `role` on the row that `pk` names."""

    who: str
    model: type[Guarded] | None = None
    role: Role = Role.VIEWER

    def admit(self, user: User, url_arguments: dict[str, Any]) -> list[Any]:
        """Raise unless the signed-in user may pass. Gives the row, if any, and takes `pk` out."""
        if self.model:
            return [find(self.model, user, url_arguments.pop("pk"), self.role)]
        if self == ADMINISTRATOR and not user.is_superuser:
            raise PermissionDenied("Only administrators may do this.")
        if self == CATALOG_MANAGER and not user.manages_catalog:
            raise PermissionDenied(
                "Only catalogue managers may change the shared catalogue. Ask an administrator."
            )
        return []


ANYONE = Rule("anyone")
SIGNED_IN = Rule("any signed-in user")
CATALOG_MANAGER = Rule("catalogue managers")
ADMINISTRATOR = Rule("administrators")


def viewers_of(model: type[Guarded]) -> Rule:
    return Rule("viewers, editors and owners", model, Role.VIEWER)


def editors_of(model: type[Guarded]) -> Rule:
    return Rule("editors and owners", model, Role.EDITOR)


def owners_of(model: type[Guarded]) -> Rule:
    return Rule("owners", model, Role.OWNER)


def find(model: type[Subject], user: User, pk: int, role: Role = Role.VIEWER) -> Subject:
    """The row, if the user holds the role on it. One that they may not see is as good as missing."""
    row = model.visible_to(user).filter(pk=pk).first()
    if row is None:
        raise Http404("It does not exist, or you are not a member of its project.")
    if role != Role.VIEWER:
        require_role(user, row, role)
    return row


def find_named(model: type[Subject], user: User, pk: int, path: str, role: Role = Role.VIEWER) -> Subject:
    """As `find`, for an id in a request's body, where a missing row is bad input at `path`."""
    try:
        return find(model, user, pk, role)
    except Http404:
        raise InputError(
            f"There is no {model._meta.verbose_name} {pk} that you may see. "  # type: ignore[attr-defined]
            "Check the id, or ask an owner to add you to its project.",
            path,
        ) from None


def has_role(user: User, row: Guarded, role: Role) -> bool:
    held = row.role_of(user)
    return held is not None and Role(held).covers(role)


def require_role(user: User, row: Guarded, role: Role) -> None:
    if not has_role(user, row, role):
        raise PermissionDenied(
            f"This needs the {role.value} role in the project. Ask one of its owners for it."
        )


def allow(*, get: Rule | None = None, post: Rule | None = None) -> Callable[[View], View]:
    """State who may call a page. A rule on a model hands the view its row in place of `pk`."""
    rules = {method: rule for method, rule in {"GET": get, "HEAD": get, "POST": post}.items() if rule}

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: UserRequest, **url_arguments: Any) -> HttpResponseBase:
            rule = rules.get(request.method or "")
            if rule is None:
                return HttpResponseNotAllowed(rules)
            if rule != ANYONE and not request.user.is_authenticated:
                return _to_sign_in(request)
            subject = rule.admit(request.user, url_arguments)
            return view(request, *subject, **url_arguments)

        guarded.__dict__.update(rules=rules, login_required=False)
        return guarded

    return guard


def _to_sign_in(request: UserRequest) -> HttpResponseBase:
    if request.htmx:
        # A plain redirect would put the sign-in page inside the part that was being refreshed.
        return HttpResponseClientRedirect(redirect_to_login(request.htmx.current_url_abs_path or "/").url)
    return redirect_to_login(request.get_full_path())
