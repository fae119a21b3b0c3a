"""Finds the jobs that a lost worker or a lost message left behind. Any number of sweepers may run."""

import logging
import time
from datetime import timedelta
from itertools import count

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db import Error, connection
from django.utils import timezone

from zos_web.jobs import broker, pulse
from zos_web.jobs.attempts import Attempt
from zos_web.jobs.models import Lane, Status, Worker, job_models

_STEP = 1.5  # seconds
_TURNS_TO_TIDY = 40
_IN_FLIGHT = timedelta(seconds=2)  # a message this young may just be on its way
logger = logging.getLogger(__name__)


def run_sweeper() -> None:
    for turn in count():
        try:
            sweep()
            if turn % _TURNS_TO_TIDY == 0:
                tidy()
            pulse.beat(settings.ZOS_DATA, "sweeper")
        except Error as error:
            logger.warning("the database failed under the sweeper", extra={"fields": {"error": error}})
            connection.close()
        time.sleep(_STEP)


def sweep() -> None:
    _take_back_expired()
    for lane in Lane:
        _send_again(lane)


def tidy() -> None:
    Worker.objects.filter(seen_at__lt=timezone.now() - timedelta(days=1)).delete()
    SessionStore.clear_expired()
    for model in job_models().values():
        model.tidy()


def _take_back_expired() -> None:
    for kind, model in job_models().items():
        expired = model._base_manager.filter(status=Status.RUNNING, lease_until__lt=timezone.now())
        for job_id, claim in expired.values_list("pk", "claim"):
            Attempt(kind, str(job_id), str(claim)).lose()


def _send_again(lane: Lane) -> None:
    """Sends only when the broker holds fewer messages than there are jobs, so a long queue breeds no copies."""
    queued = {kind: model._base_manager.filter(status=Status.QUEUED, lane=lane) for kind, model in job_models().items()}
    jobs = sum(rows.count() for rows in queued.values())
    if not jobs or (messages := broker.waiting(lane)) is None or messages >= jobs:
        return
    for kind, rows in queued.items():
        overdue = rows.exclude(sent_at__gte=timezone.now() - _IN_FLIGHT).order_by("created_at")
        for job_id in overdue.values_list("pk", flat=True):
            if not broker.send(kind, job_id, lane):
                return
            rows.filter(pk=job_id).update(sent_at=timezone.now())
