import typer

from tmsweb.launcher.options import DataDir, Port, Processes
from tmsweb.launcher.site import set_up_django


def command(port: Port = 8000, data_dir: DataDir = None, processes: Processes = None) -> None:
    """Start the whole service on this machine: database, broker, workers and web server.

    The first start creates the user 'admin', with TMS_ADMIN_PASSWORD or a random password.
    DATABASE_URL and REDIS_URL switch to PostgreSQL and Redis.
    """
    set_up_django(data_dir)
    from tmsweb.launcher.service import run_everything

    run_everything(port, processes, typer.echo)
