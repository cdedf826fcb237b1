from pathlib import Path
from typing import Annotated

import typer

from tmscalc.errors import InputError
from tmsweb.launcher.options import DataDir
from tmsweb.launcher.site import set_up_django


def command(
    file: Annotated[Path, typer.Argument(help="The ZIP file to write.")],
    data_dir: DataDir = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
) -> None:
    """Save users, catalogue, systems, jobs and results to one file. The service may be running."""
    if file.exists() and not overwrite:
        raise InputError("It exists already. Choose another name, or add --overwrite.", str(file))
    set_up_django(data_dir)
    from tmsweb.backup.archive import back_up

    typer.echo(f"Saved {sum(back_up(file).rows.values()):,} rows to {file}.")
