from typing import Annotated

import typer

from tmscalc.errors import InputError, quoted, suggest
from tmsweb.cli.options import AsJson
from tmsweb.cli.output import EXIT_NOT_OK, print_json, print_table

_VERDICTS = {True: "agrees", False: "DISAGREES", None: ""}


def command(
    sections: Annotated[
        list[str] | None, typer.Argument(help="rista, mcconnell, sudar or loops. Default: all of them.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Set our figures beside those of the source papers and of other solvers, differences included."""
    from tmscalc.validation.report import SECTIONS, validation

    for name in sections or ():
        if name not in SECTIONS:
            remedy = "To check a system file, use 'tms solve'." if "." in name else suggest(name, SECTIONS)
            raise InputError(f"There is no section {quoted(name)}. {remedy}")
    found = validation(*sections or ())
    if as_json:
        print_json(found.to_data())
    for section in () if as_json else found.sections:
        typer.echo(f"\n{section.title}\n{section.source}\n{section.summary}\n")
        for table in section.tables:
            rows = [
                [
                    c.case,
                    c.heading,
                    *c.texts(),
                    f"{c.tolerance:.3g}" if c.tolerance else "",
                    _VERDICTS[c.agrees],
                ]
                for c in table.comparisons
            ]
            header = ["Case", "Quantity", "Theirs", "Ours", "Difference", "Tolerance", ""]
            print_table(table.title, header, rows, text_columns=2)
            notes = [table.note, *(f"{c.case}, {c.quantity}: {c.note}" for c in table.comparisons if c.note)]
            typer.echo("".join(f"  {note}\n" for note in notes if note))
        held = len(section.held())
        typer.echo(f"{held - len(section.failures())} of {held} figures are within their tolerance.")
    if not found.agrees:
        raise typer.Exit(EXIT_NOT_OK)
