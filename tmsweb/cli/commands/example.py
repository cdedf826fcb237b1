from typing import Annotated

import typer

from tmscalc.examples import example_names, example_summary, example_text
from tmsweb.cli.output import print_table


def command(
    name: Annotated[
        str | None, typer.Argument(help="The example to print. Leave it out to list them.")
    ] = None,
) -> None:
    """Print a commented system file to start from: tms example one-pump > laser.yaml"""
    if name is None:
        print_table("", ["Example", "What it shows"], [[n, example_summary(n)] for n in example_names()], 2)
    else:
        typer.echo(example_text(name), nl=False)
