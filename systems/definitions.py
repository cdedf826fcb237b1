"""A system's definition, checked and in both of the forms that a revision keeps."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from accounts.models import User
from systems.models import Revision
from tmscalc.errors import InputError
from tmscalc.files.documents import check_nesting, parse_document, with_lines
from tmscalc.files.text import decode_text

if TYPE_CHECKING:
    from tmscalc.network.system import System as SystemDefinition

Given = dict[str, Any] | str | bytes


@dataclass(frozen=True)
class Checked:
    name: str
    data: dict[str, Any]
    source: str | None  # None where plain data was given


def check_definition(user: User, given: Given) -> Checked:
    """Plain data or YAML text, checked whole and against the user's catalogue. Text keeps its comments."""
    if not isinstance(given, str | bytes):
        check_nesting(given)
        return Checked(_name_of_valid(user, given), given, None)
    source = decode_text(given)
    data = parse_document(source)
    try:
        return Checked(_name_of_valid(user, data), data, source)
    except InputError as error:
        raise with_lines(error, source) from None


def _name_of_valid(user: User, data: Any) -> str:
    from pumps.catalog.services import catalog_for
    from tmscalc.network.system import System as SystemDefinition
    from tmscalc.network.system import check_models

    system = SystemDefinition.parse(data)
    check_models(system, catalog_for(user))
    return system.name


def parsed(revision: Revision) -> "SystemDefinition":
    """The revision as the engineering core takes it."""
    from tmscalc.network.system import System as SystemDefinition

    return SystemDefinition.parse(revision.definition)
