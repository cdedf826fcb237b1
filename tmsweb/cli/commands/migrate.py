import typer

from tmsweb.launcher.options import DataDir
from tmsweb.launcher.site import migrate_and_seed, set_up_django


def command(data_dir: DataDir = None) -> None:
    """Bring the database up to date, and give an empty one its 'admin', catalogue and examples.

    'tms up' does this by itself. Run it before 'tms web' and 'tms worker'.
    """
    set_up_django(data_dir)
    migrate_and_seed(typer.echo)
