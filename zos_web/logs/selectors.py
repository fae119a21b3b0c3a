"""What an actor may see of logs: those of the actor's own organisation."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce
from django.shortcuts import get_object_or_404

from zos_web.logs.models import Entry, Import, Link, Log
from zos_web.web.actor import Actor, Right


def logs_of(actor: Actor) -> QuerySet[Log]:
    return Log.objects.filter(organisation_id=actor.organisation_id)


def imports_of(actor: Actor) -> QuerySet[Import]:
    return Import.objects.filter(organisation_id=actor.organisation_id).defer("repeats").order_by("-created_at")


def links_of(actor: Actor) -> QuerySet[Link]:
    links = Link.objects.filter(log__organisation_id=actor.organisation_id)
    return links.select_related("log", "precondition__system").order_by("precondition__name", "id")


def get_log(actor: Actor, log_id: UUID) -> Log:
    return get_object_or_404(logs_of(actor), id=log_id)


def lock_log(actor: Actor, log_id: UUID) -> Log:
    """The log as it is now, for a writer. Locks are taken in one order: the log, its systems, the audit chain."""
    actor.require(Right.BUILD)
    # A full lock would block the foreign-key check of a writer that holds the audit chain, and deadlock with it.
    return get_object_or_404(logs_of(actor).select_for_update(no_key=True), id=log_id)


def figures_of(names: Iterable[str]) -> list[Any]:
    """For `values_list`. An incident that gives no number of events is one."""
    return [Coalesce(name, 1) if name == "events" else name for name in names]


def newest_entries(log: Log) -> QuerySet[Entry]:
    return log.entries.order_by(F("date").desc(nulls_last=True), "-id")
