"""What the commands that work on an installation share."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import translation

from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.site.releases import refuse_newer_database

_SETUP_LOCK = 0x5A4F53_02


def open_installation(language: str, *, create: bool = False, migrate: bool = True) -> None:
    """Starts Django on an up-to-date database. Without `create` a missing installation is refused, not made."""
    start_django(language)
    with setup_lock():
        executor = MigrationExecutor(connection)
        if not create and not executor.loader.applied_migrations:
            raise refuse(
                N_("There is no installation in {place}. Check ZOS_DATA and DATABASE_URL"),
                place=str(connection.settings_dict["NAME"]),
            )
        refuse_newer_database()
        if migrate and executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False)


def start_django(language: str) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "zos_web.site.settings")
    try:
        django.setup()
    except OSError as error:
        raise refuse(N_("The data folder cannot be used: {reason}. Check ZOS_DATA"), reason=str(error)) from error
    except (ImproperlyConfigured, ValueError) as error:
        raise refuse(N_("A setting in the environment is wrong: {reason}"), reason=str(error)) from error
    translation.activate(language)


@contextmanager
def setup_lock() -> Iterator[None]:
    """Lets one process at a time migrate, or make the first administrator."""
    with (settings.ZOS_DATA / "cache" / "setup.lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        try:
            connection.ensure_connection()
        except OperationalError as error:
            raise refuse(N_("The database cannot be reached: {reason}"), reason=str(error).strip()) from error
        if connection.vendor == "postgresql":  # its clients may be on several machines
            connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_SETUP_LOCK])
        try:
            yield
        finally:
            connection.close()
