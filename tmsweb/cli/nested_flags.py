"""Flags that fill the fields of a definition at any depth."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from tmscalc.errors import InputError, Problem


@contextmanager
def nested_flags(flags: Mapping[str, tuple[str, Any]]) -> Iterator[dict[str, Any]]:
    """From `{flag: (dotted path, value)}`, the plain data. A fault in the block is named by its flag."""
    from tmsui.schema_fields import put_at

    data: dict[str, Any] = {}
    for path, value in flags.values():
        put_at(data, path, value)

    def named(problem: Problem) -> Problem:
        related = (
            flag
            for flag, (path, _) in flags.items()
            if f"{path}.".startswith(f"{problem.path}.") or problem.path.startswith(f"{path}.")
        )
        return Problem(next(related, problem.path), problem.message)

    try:
        yield data
    except InputError as error:
        raise InputError(map(named, error.problems)) from None


def same_names(parent: str = "", **values: Any) -> dict[str, tuple[str, Any]]:
    """Flags that are named as their fields are."""
    return {f"--{key.replace('_', '-')}": (f"{parent}.{key}".lstrip("."), v) for key, v in values.items()}
