"""Brings the links that an earlier release made up to date. A migration cannot, since that takes a new revision."""

import logging
from typing import Any

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from zos_web.engine.problems import InputError
from zos_web.logs.links import entries_changed
from zos_web.logs.models import Log
from zos_web.web.actor import Actor

logger = logging.getLogger(__name__)


def upgrade_links(**_: Any) -> None:
    """Each keeps its figure, and gains what that figure counts. Logs of measurements gain their lognormal fit."""
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    measured = Log.objects.filter(kind="measurements").exclude(sums__has_key="positives").exclude(entries=None)
    linked = Log.objects.filter(links__marked=False)
    for log_id in {*measured.values_list("id", flat=True), *linked.values_list("id", flat=True)}:
        try:
            with transaction.atomic():
                log = Log.objects.select_for_update(no_key=True).get(id=log_id)
                updated_at = log.updated_at
                entries_changed(Actor.system(log.organisation_id), log)
                Log.objects.filter(id=log_id).update(updated_at=updated_at)
        except InputError as error:
            logger.warning("The links of log %s are left as they were: %s", log_id, error)
