"""What the apps do with their jobs: submit, wait for and cancel them."""

from functools import partial
from typing import TypeVar

from django.conf import settings
from django.db import transaction
from django.http import Http404
from django.utils import timezone

from zos_web.audit.services import action, record
from zos_web.i18n import N_
from zos_web.jobs import broker, waiting
from zos_web.jobs.models import IS_UNFINISHED, UNFINISHED, Job, Status
from zos_web.web import plain_sql, submissions, turns
from zos_web.web.actor import Actor
from zos_web.web.errors import Conflict, TooMany

CANCELLED = action("job.cancelled", N_("Cancelled a computation"))

AnyJob = TypeVar("AnyJob", bound=Job)


def submit(*, actor: Actor, job: AnyJob) -> AnyJob:
    """Saves a new job. Call it inside the service's transaction: the message leaves on commit."""
    unfinished = f"SELECT COUNT(*) FROM {plain_sql.table(type(job))} WHERE organisation_id = %s AND {IS_UNFINISHED}"
    limit = settings.ZOS_QUEUE_LIMITS[job.default_lane]
    if plain_sql.fetch(unfinished, actor.organisation_id)[0][0] >= limit:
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
    if turns.idle():
        job.__dict__ = waiting.when_finished(job, seconds).__dict__
