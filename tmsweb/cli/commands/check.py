"""tms check"""

import typer

from tmsweb.cli.options import AsJson, CatalogFile, SystemFile, UsUnits, chosen_catalog, unit_system
from tmsweb.cli.output import EXIT_NOT_OK, print_json


def command(
    system_file: SystemFile,
    catalog: CatalogFile = None,
    as_json: AsJson = False,
    us: UsUnits = False,
) -> None:
    """Try each pump and chiller out, a hot day and a cold start, and size the expansion vessels."""
    from tmscalc.checks.check import check
    from tmscalc.files.systems import read_system
    from tmsweb.cli.design_tables import print_checks

    result = check(read_system(system_file), chosen_catalog(catalog) if catalog else None)
    if as_json:
        print_json(result.to_data())
    else:
        print_checks(result, unit_system(us))
    if not result.ok:
        raise typer.Exit(EXIT_NOT_OK)
