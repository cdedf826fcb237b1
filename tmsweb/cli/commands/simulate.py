"""tms simulate"""

import typer

from tmsweb.cli.options import AsJson, CatalogFile, SystemFile, UsUnits, chosen_catalog, unit_system
from tmsweb.cli.output import EXIT_NOT_OK, print_json


def command(
    system_file: SystemFile,
    catalog: CatalogFile = None,
    as_json: AsJson = False,
    us: UsUnits = False,
) -> None:
    """Run the system's firing profile in time."""
    from tmscalc.files.systems import read_system
    from tmscalc.transient.simulate import simulate
    from tmsweb.cli.system_tables import print_simulation

    result = simulate(read_system(system_file), chosen_catalog(catalog) if catalog else None)
    if as_json:
        print_json(result.to_data())
    else:
        print_simulation(result, unit_system(us))
    if not result.ok:
        raise typer.Exit(EXIT_NOT_OK)
