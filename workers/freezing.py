"""Copy a system, with the catalogue models it needs, into a job's inputs, and read it back."""

import json
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from pumps.catalog.services import catalog_for
from tmscalc.network.system import System, check_models

from accounts.access import find_named
from accounts.models import Role, User
from systems import models
from tmscalc.catalog import Catalog
from tmscalc.errors import InputError
from tmscalc.files.documents import check_nesting
from workers.contract import Frozen, Inputs, JobRequest, RowId


class SystemRequest(JobRequest):
    """Asks for a job on one stored system."""

    system: RowId
    """The system's id."""
    revision: RowId | None = None
    """A revision's number. The default is the current one."""


def freeze_system(
    user: User,
    request: SystemRequest,
    *,
    whole_catalog: bool = False,
    draft: dict[str, Any] | None = None,
    **more_inputs: Any,
) -> Frozen:
    """Inputs of `definition`, `catalog` and `more_inputs`. A `draft` stands in for the stored definition.

    The catalogue holds the models that the definition or `more_inputs` name, unless the whole is asked for.
    """
    system = find_named(
        models.System, user, request.system, "system", Role.EDITOR if draft is None else Role.VIEWER
    )
    revision = _revision(system, request.revision) if draft is None else None
    definition = revision.definition if revision else draft
    catalog = catalog_for(user)
    try:
        check_nesting(definition)
        check_models(System.parse(definition), catalog)
    except InputError as error:
        raise InputError(error.problems, "definition") from None
    if not whole_catalog:
        catalog = _named_in([definition, more_inputs], catalog)
    inputs = {"definition": definition, "catalog": catalog_data(catalog), **more_inputs}
    return Frozen(inputs, system.name, [system.project], system, revision, draft=revision is None)


def thaw_system(inputs: Inputs) -> tuple[System, Catalog]:
    return System.parse(inputs["definition"]), thaw_catalog(inputs["catalog"])


def catalog_data(catalog: Catalog) -> dict[str, Any]:
    return {
        "format": 1,
        "pump_models": [model.to_data() for model in catalog.pump_models],
        "chiller_models": [model.to_data() for model in catalog.chiller_models],
    }


def thaw_catalog(data: dict[str, Any]) -> Catalog:
    return _parse_catalog(json.dumps(data))


@lru_cache(maxsize=4)
def _parse_catalog(text: str) -> Catalog:
    """Job after job brings the same catalogue, and checking its curves costs more than a solve."""
    return Catalog.parse(json.loads(text))


def _revision(system: models.System, number: int | None) -> models.Revision:
    if number is None:
        return system.current
    if number > system.revision_number:
        raise InputError(f"There is no revision {number}. Give 1 to {system.revision_number}.", "revision")
    return system.revisions.get(number=number)


def _named_in(data: Any, catalog: Catalog) -> Catalog:
    words = set(_words(data))
    return Catalog().with_models(
        (model for model in catalog.pump_models if model.id in words),
        (model for model in catalog.chiller_models if model.id in words),
    )


def _words(data: Any) -> Iterator[str]:
    if isinstance(data, dict | list):
        for value in data.values() if isinstance(data, dict) else data:
            yield from _words(value)
    elif isinstance(data, str | int):
        yield str(data)
