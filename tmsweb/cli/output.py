"""How commands print: JSON for programs, tables for people."""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import typer

from tmscalc.units import UnitSystem

EXIT_NOT_OK = 1
EXIT_BAD_INPUT = 2

_UNWRAPPED_WIDTH = 200


def print_json(data: Any) -> None:
    typer.echo(json.dumps(data, allow_nan=False, indent=1))


def answer(
    result: Any, as_json: bool, print_tables: Callable[[Any, UnitSystem], None], units: UnitSystem
) -> None:
    """Print a result for a program or for people, and end with the status that its `ok` calls for."""
    if as_json:
        print_json(result.to_data())
    else:
        print_tables(result, units)
    if not result.ok:
        raise typer.Exit(EXIT_NOT_OK)


def print_table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """The first `text_columns` are set left and the rest right. Cells are plain text, never markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(title=Text(title, "bold") if title else None, title_justify="left", box=box.SIMPLE_HEAD)
    for index, name in enumerate(header):
        table.add_column(Text(name), justify="left" if index < text_columns else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console()
    if not console.is_terminal:
        console.width = _UNWRAPPED_WIDTH
    console.print(table)
