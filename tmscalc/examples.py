"""The commented example systems that come with the program."""

from importlib.resources import files

from tmscalc.errors import InputError, quoted, suggest

_NAMES = ("one-pump", "two-pumps", "three-pumps", "to-size")


def example_names() -> list[str]:
    """The examples, simplest first."""
    return list(_NAMES)


def example_text(name: str) -> str:
    """An example's system file, with its comments."""
    if name not in _NAMES:
        raise InputError(f"There is no example {quoted(name)}. {suggest(name, _NAMES)}")
    return (files("tmscalc") / "data" / "examples" / f"{name}.yaml").read_text(encoding="utf-8")


def example_summary(name: str) -> str:
    """The comment on an example's first line."""
    return example_text(name).partition("\n")[0].removeprefix("# ")
