import typer

from tmsweb.launcher.options import DataDir, Processes
from tmsweb.launcher.site import set_up_django


def command(data_dir: DataDir = None, processes: Processes = None) -> None:
    """Run workers alone, for the service that DATABASE_URL and REDIS_URL name."""
    set_up_django(data_dir)
    from tmsweb.launcher.service import run_workers

    run_workers(processes, typer.echo)
