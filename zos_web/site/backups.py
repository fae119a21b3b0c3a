"""A backup is a zip file: a manifest, and for each table one JSON line a row. It belongs to neither database.

Tables are read and written as the applied migrations define them, not as today's models do. So a new release can back
up an old database before it migrates it, and can restore an old backup.
"""

import base64
import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from django.utils.duration import duration_iso_string

from zos_web.audit.services import Target, action, record
from zos_web.engine.problems import InputError, refuse
from zos_web.i18n import N_
from zos_web.site.data_folder import whole_file
from zos_web.site.releases import BORROWED_APPS, NEWER, refuse_newer_database
from zos_web.web.actor import Actor

BACKED_UP = action("installation.backed_up", N_("Made a backup"))
RESTORED = action("installation.restored", N_("Restored a backup"))

FORMAT = "zos-backup/1"
_MANIFEST = "manifest.json"
# Made again by migrating, or of worth only to the running service.
_LEFT_OUT = (*(f"{app}." for app in BORROWED_APPS), "jobs.worker", "jobs.turn", "jobs.tally", "insurance.keptlaws")
_BATCH = 200
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, ValidationError)


def write_backup(path: Path) -> int:
    """Returns the number of rows."""
    if path.exists():
        raise refuse(N_("{file} already exists. Choose another name"), file=str(path))
    try:
        with whole_file(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive, _snapshot():
            count = _write_tables(archive)
    except OSError as error:
        raise refuse(N_("{file} cannot be written: {reason}"), file=str(path), reason=error.strerror) from error
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        record(Actor.system(), BACKED_UP, Target("installation", "", path.name), after={"rows": count})
    return count


def restore_backup(path: Path) -> int:
    """Returns the number of rows. They go in all together or not at all, and only into an empty installation."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read(_MANIFEST))
            _prepare_tables(manifest)
            count = _read_tables(archive, manifest)
    except InputError:
        raise
    except OSError as error:
        raise refuse(N_("{file} cannot be read: {reason}"), file=str(path), reason=error.strerror) from error
    except (*_DAMAGE, DataError, IntegrityError) as error:
        message = N_("{file} is not a ZOS backup, or is damaged: {reason}")
        raise refuse(message, file=str(path), reason=str(error)) from error
    call_command("migrate", verbosity=0, interactive=False)
    record(Actor.system(), RESTORED, Target("installation", "", path.name), after={"rows": count})
    return count


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every table as it stood at one moment, with no writer held up."""
    if connection.vendor == "postgresql":
        with transaction.atomic():
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    connection.cursor().execute("BEGIN DEFERRED")  # `atomic` would begin IMMEDIATE, and take the write lock
    try:
        yield
    finally:
        connection.cursor().execute("ROLLBACK")


def _applied() -> set[tuple[str, str]]:
    """Without a dependency's migrations that its installed version lacks: its tables are not copied anyway."""
    loader = MigrationExecutor(connection).loader
    return {key for key in loader.applied_migrations if key in loader.graph.nodes or not _is_left_out(key)}


def _is_left_out(migration: tuple[str, str]) -> bool:
    return f"{migration[0]}.".startswith(_LEFT_OUT)


def _tables() -> dict[str, Any]:
    loader, applied = MigrationExecutor(connection).loader, _applied()
    refuse_newer_database()
    found = loader.project_state(list(applied)).apps.get_models(include_auto_created=True) if applied else []
    return {
        model._meta.label_lower: model
        for model in found
        if not model._meta.proxy and not model._meta.label_lower.startswith(_LEFT_OUT)
    }


def _write_tables(archive: zipfile.ZipFile) -> int:
    tables: dict[str, dict[str, Any]] = {}
    for label, model in _tables().items():
        columns = [field.attname for field in model._meta.local_concrete_fields if not field.generated]
        count = 0
        with io.TextIOWrapper(archive.open(f"{label}.jsonl", "w", force_zip64=True), encoding="utf-8") as lines:
            for row in model._base_manager.order_by("pk").values_list(*columns).iterator(_BATCH):
                lines.write(json.dumps(row, ensure_ascii=False, default=_as_text) + "\n")
                count += 1
        tables[label] = {"columns": columns, "rows": count}
    manifest = {
        "format": FORMAT,
        "release": settings.ZOS_VERSION,
        "made": timezone.now().isoformat(),
        "migrations": sorted(key for key in _applied() if not f"{key[0]}.".startswith(_LEFT_OUT)),
        "tables": tables,
    }
    archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))
    return sum(table["rows"] for table in tables.values())


def _as_text(value: Any) -> str:
    """What a field's `to_python` reads back exactly. Django's own encoder drops the microseconds of a time."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _prepare_tables(manifest: dict[str, Any]) -> None:
    executor = MigrationExecutor(connection)
    wanted = {(app, name) for app, name in manifest["migrations"]}
    wanted -= {key for key in wanted if _is_left_out(key) and key not in executor.loader.graph.nodes}
    if manifest["format"] != FORMAT or wanted - executor.loader.graph.nodes.keys():
        raise refuse(NEWER)
    applied = {key for key in _applied() if not _is_left_out(key)}
    if applied - wanted or any(model._base_manager.exists() for model in _tables().values()):
        raise refuse(N_("This installation is not empty. Restore into a new data folder or a new database"))
    executor.migrate([leaf for leaf in wanted - applied if not _has_successor(executor, leaf, wanted)])


def _has_successor(executor: MigrationExecutor, key: tuple[str, str], among: set[tuple[str, str]]) -> bool:
    return any(child.key in among for child in executor.loader.graph.node_map[key].children)


@transaction.atomic
def _read_tables(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> int:
    """Plain INSERTs: saving through the models would stamp rows with today's time. References are checked at commit."""
    tables, quote = _tables(), connection.ops.quote_name
    with connection.cursor() as cursor:
        for label, model in tables.items():
            fields = [model._meta.get_field(column) for column in manifest["tables"][label]["columns"]]
            columns, marks = ", ".join(quote(field.column) for field in fields), ", ".join(["%s"] * len(fields))
            with archive.open(f"{label}.jsonl") as member:
                lines = io.TextIOWrapper(member, encoding="utf-8", newline="\n")
                while batch := [_row(fields, json.loads(line)) for line in islice(lines, _BATCH)]:
                    cursor.executemany(f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({marks})", batch)
            if model._base_manager.count() != manifest["tables"][label]["rows"]:
                raise ValueError(label)
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
    return sum(table["rows"] for table in manifest["tables"].values())


def _row(fields: list[Any], values: list[Any]) -> list[Any]:
    database = transaction.get_connection()  # the proxy would be resolved again for each value
    return [
        field.get_db_prep_value(value, database)  # a JSON null, where the column cannot be NULL
        if isinstance(field, models.JSONField) and not field.null
        else field.get_db_prep_save(field.to_python(value), database)
        for field, value in zip(fields, values, strict=True)
    ]
