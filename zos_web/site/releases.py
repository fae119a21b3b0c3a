"""Which release the database comes from."""

from django.db import connection
from django.db.migrations.loader import MigrationLoader

from zos_web.engine.problems import refuse
from zos_web.i18n import N_

NEWER = N_("This data comes from a newer release of ZOS. Upgrade ZOS first")
BORROWED_APPS = ("auth", "axes", "contenttypes", "sessions")  # their migrations follow their own versions


def refuse_newer_database() -> None:
    loader = MigrationLoader(connection)
    if any(app not in BORROWED_APPS for app, _ in loader.applied_migrations.keys() - loader.graph.nodes.keys()):
        raise refuse(NEWER)
