"""Finds the jobs that a lost worker or a lost message left behind. Any number of sweepers may run."""

import logging
import time
from collections.abc import Set
from datetime import datetime, timedelta
from itertools import count

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db import Error, connection, transaction
from django.utils import timezone

from zos_web.jobs import broker, pulse
from zos_web.jobs.attempts import Attempt
from zos_web.jobs.folder_broker import clear_drafts
from zos_web.jobs.models import Lane, Status, Worker, job_models

Lease = tuple[Attempt, datetime]
_STEP = 1.5  # seconds
_TURNS_TO_TIDY = 40
_IN_FLIGHT = timedelta(seconds=2)  # a message this young may just be on its way
logger = logging.getLogger(__name__)


def run_sweeper() -> None:
    silent: set[Lease] = set()
    for turn in count():
        try:
            silent = sweep(silent)
            if turn % _TURNS_TO_TIDY == 0:
                tidy()
            pulse.beat(settings.ZOS_DATA, "sweeper")
        except (Error, OSError) as error:
            logger.warning("the sweeper met a fault", extra={"fields": {"error": error}})
            silent = set()
            connection.close()
        time.sleep(_STEP)


def sweep(silent: Set[Lease] = frozenset()) -> set[Lease]:
    """Returns the leases that have run out, for the next sweep to take back unless they are renewed by then.

    A database that was locked or away kept healthy workers from renewing too, so they get that time to do it.
    """
    for lane in Lane:
        _send_again(lane)
    expired = _expired()
    if expired and not _is_writable():
        return set()
    for attempt, lease_until in expired & silent:
        attempt.lose_if_silent(lease_until)
    return expired - silent


def tidy() -> None:
    Worker.objects.filter(seen_at__lt=timezone.now() - timedelta(days=1)).delete()
    clear_drafts(broker.FOLDER)
    SessionStore.clear_expired()
    for model in job_models().values():
        model.tidy()


def _expired() -> set[Lease]:
    return {
        (Attempt(kind, str(job_id), str(claim)), lease_until)
        for kind, model in job_models().items()
        for job_id, claim, lease_until in model._base_manager.filter(
            status=Status.RUNNING, lease_until__lt=timezone.now()
        ).values_list("pk", "claim", "lease_until")
        if lease_until
    }


def _is_writable() -> bool:
    """Whether a transaction begins without much waiting. On SQLite that takes the one write lock."""
    asked = time.monotonic()
    with transaction.atomic():
        return time.monotonic() - asked < _STEP


def _send_again(lane: Lane) -> None:
    """Sends only as many messages as the broker lacks, so a long queue breeds no copies."""
    overdue = [
        (kind, job_id)
        for kind, model in job_models().items()
        for job_id in model._base_manager.filter(status=Status.QUEUED, lane=lane)
        .exclude(sent_at__gte=timezone.now() - _IN_FLIGHT)
        .order_by()
        .values_list("pk", flat=True)
    ]
    if overdue and (messages := broker.waiting(lane)) is not None:
        for kind, job_id in overdue[messages:]:
            if not broker.send(kind, job_id, lane):
                return
