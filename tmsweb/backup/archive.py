"""A backup is a ZIP file with a manifest and one file of rows for each table.

The manifest names the migrations that the rows follow. A later release rebuilds that schema, loads the rows,
and then migrates them as it would a database that had been running all along.
"""

import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from pydantic import BaseModel

from accounts.models import User
from tmscalc.errors import InputError
from tmsweb.backup.tables import Table, read_rows, saved_tables, write_rows
from tmsweb.launcher.site import table_names

FORMAT = 1
_MANIFEST = "manifest.json"

Migration = tuple[str, str]


class Manifest(BaseModel):
    format: int
    release: str
    made_at: datetime
    migrations: list[Migration]
    rows: dict[str, int]


def back_up(path: Path) -> Manifest:
    """The service may be running. The file appears whole or not at all, and only its owner may read it."""
    if not _in_use():
        raise InputError("There is nothing to back up here. Check --data-dir, or DATABASE_URL.")
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".tms-backup-") as folder:
            draft = Path(folder) / path.name
            draft.touch(0o600)
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive, _one_moment():
                manifest = _fill(archive)
            draft.replace(path)
    except OSError as error:
        raise InputError(
            f"It cannot be written: {error.strerror}. Choose another place.", str(path)
        ) from None
    return manifest


def _fill(archive: zipfile.ZipFile) -> Manifest:
    migrations, rows = sorted(MigrationLoader(connection).applied_migrations), {}
    for label, table in _tables_at(migrations, "The database").items():
        with archive.open(f"{label}.jsonl", "w", force_zip64=True) as file:
            rows[label] = sum(bool(file.write(line)) for line in read_rows(table))
    release, now = version("tms-sizer"), timezone.now()
    manifest = Manifest(format=FORMAT, release=release, made_at=now, migrations=migrations, rows=rows)
    archive.writestr(_MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


@contextmanager
def _one_moment() -> Iterator[None]:
    """Every table is read as it stood at one instant, and nobody's writing is held up."""
    postgres = connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        cursor.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" if postgres else "BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def restore(path: Path) -> Manifest:
    """Into an empty database only, so that nothing can be overwritten. All rows are loaded, or none."""
    if _in_use():
        raise InputError(
            "This database is in use, and a restore overwrites nothing. "
            "Give a new --data-dir, or the DATABASE_URL of an empty database."
        )
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = Manifest.model_validate_json(archive.read(_MANIFEST))
            _load(archive, manifest)
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}. Check the path.", str(path)) from None
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, IntegrityError):
        message = "It is damaged, or is not a file of 'tms backup'. Nothing was restored. Try another copy."
        raise InputError(message, str(path)) from None
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    return manifest


def _load(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    subject = f"This backup, of release {manifest.release},"
    if manifest.format > FORMAT:
        raise _too_new(subject)
    tables = _tables_at(manifest.migrations, subject)
    executor = MigrationExecutor(connection)
    # In order, the last of an app's migrations is its newest.
    executor.migrate(list({app: (app, name) for app, name in sorted(manifest.migrations)}.values()))
    with transaction.atomic(), connection.cursor() as cursor:
        for label, table in tables.items():
            with archive.open(f"{label}.jsonl") as lines:
                if write_rows(table, lines) != manifest.rows[label]:
                    raise zipfile.BadZipFile
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)


def _tables_at(migrations: list[Migration], subject: str) -> dict[str, Table]:
    loader = MigrationLoader(None)
    if not set(migrations) <= loader.graph.nodes.keys():
        raise _too_new(subject)
    return saved_tables(loader.graph.make_state(migrations).apps)


def _too_new(subject: str) -> InputError:
    return InputError(f"{subject} is newer than release {version('tms-sizer')}. Upgrade TMS Sizer first.")


def _in_use() -> bool:
    return User._meta.db_table in table_names() and User.objects.exists()
