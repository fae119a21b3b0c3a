"""What the apps do with their jobs: submit, wait for and cancel them."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from django.conf import settings
from django.db import connection, transaction
from django.http import Http404
from django.utils import timezone

from zos_web.audit.services import action, record
from zos_web.i18n import N_
from zos_web.jobs import broker
from zos_web.jobs.models import UNFINISHED, Job, Status
from zos_web.web import submissions, turns
from zos_web.web.actor import Actor
from zos_web.web.errors import Conflict, TooMany

CANCELLED = action("job.cancelled", N_("Cancelled a computation"))

AnyJob = TypeVar("AnyJob", bound=Job)
_POLL_STEP, _MAX_POLL_STEP = 0.008, 0.25  # seconds
_waiting: set[int] = set()


def submit(*, actor: Actor, job: AnyJob) -> AnyJob:
    """Saves a new job. Call it inside the service's transaction: the message leaves on commit."""
    rows = type(job)._base_manager
    limit = settings.ZOS_QUEUE_LIMITS[job.default_lane]
    if rows.filter(status__in=UNFINISHED, organisation_id=actor.organisation_id).count() >= limit:
        raise TooMany.of(
            N_("Your organisation already has {count} computations waiting. Wait for them, or cancel some"), count=limit
        )
    job.organisation_id, job.asked_by = actor.organisation_id, actor.as_json()
    job.status, job.lane, job.sent_at = Status.QUEUED, job.default_lane, timezone.now()
    job.save()
    submissions.note_queued()
    transaction.on_commit(partial(broker.send, job.job_kind, job.pk, job.lane))
    return job


@transaction.atomic
def cancel(*, actor: Actor, job: Job) -> None:
    """A running job's worker is stopped by its watchdog, which finds the claim gone."""
    if job.organisation_id != actor.organisation_id:
        raise Http404
    actor.require(job.cancel_right)
    unfinished = type(job)._base_manager.filter(pk=job.pk, status__in=UNFINISHED)
    changed = unfinished.update(status=Status.CANCELLED, claim=None, lease_until=None, finished_at=timezone.now())
    job.refresh_from_db()
    if changed:
        job.discard()
        record(actor, CANCELLED, job, system_id=job.audit_system_id)
    elif job.status != Status.CANCELLED:
        raise Conflict.of(N_("The computation has already ended"))


def wait(job: Job, seconds: float) -> None:
    """Returns, with `job` refreshed, when it has finished or the time is up; at once if too many already wait."""
    if not turns.idle():
        return
    started = time.monotonic()
    # Plain SQL: a busy server asks this hundreds of times a second, and the ORM would cost more than the jobs.
    question = f"SELECT status FROM {connection.ops.quote_name(job._meta.db_table)} WHERE id = %s"
    key = job._meta.pk.get_db_prep_value(job.pk, connection)
    with _counted_as_waiting():
        while not job.is_finished and (elapsed := time.monotonic() - started) < seconds:
            turns.release_connection()
            # The more threads wait, and the longer, the further off the answer is, and the less often each asks.
            time.sleep(min(max(elapsed / 5, _POLL_STEP * len(_waiting)), _MAX_POLL_STEP, seconds - elapsed))
            with connection.cursor() as cursor:
                cursor.execute(question, [key])
                if not any(status in UNFINISHED for (status,) in cursor.fetchall()):
                    break
    job.refresh_from_db()


@contextmanager
def _counted_as_waiting() -> Iterator[None]:
    _waiting.add(threading.get_ident())
    try:
        yield
    finally:
        _waiting.remove(threading.get_ident())
