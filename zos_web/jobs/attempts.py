"""One attempt at a job, from its claim to its end. Only the claim's holder can make a step."""

import logging
import time
import uuid
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import Any, Self

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from zos_web.audit.services import action, record
from zos_web.engine.problems import InputError, refuse
from zos_web.i18n import N_
from zos_web.jobs import broker
from zos_web.jobs.models import Failure, Job, Lane, Status, job_models, problems_as_text
from zos_web.jobs.tallies import tally
from zos_web.web import plain_sql
from zos_web.web.transactions import brief

FAILED = action("job.failed", N_("A computation failed"))

MAX_ATTEMPTS = 3
_PROGRESS_STEP = 0.5  # seconds
logger = logging.getLogger(__name__)


class ClaimLost(BaseException):
    """The job was cancelled or given to another worker. Not an Exception, so that no computation swallows it."""


def _new_lease() -> datetime:
    return timezone.now() + timedelta(seconds=settings.ZOS_LEASE_SECONDS)


@dataclass(frozen=True)
class Attempt:
    kind: str
    job_id: str
    claim: str

    @classmethod
    def at(cls, kind: str, job_id: Any) -> Self:
        return cls(kind, str(job_id), str(uuid.uuid4()))

    @property
    def row(self) -> QuerySet[Job]:
        return job_models()[self.kind]._base_manager.filter(pk=self.job_id)

    @property
    def _held(self) -> QuerySet[Job]:
        return self.row.filter(status=Status.RUNNING, claim=self.claim)

    def start(self) -> Job | None:
        """Claims the job; None if it is not waiting, as when its message has come twice."""
        model, key = job_models()[self.kind], uuid.UUID(self.job_id)
        claiming = (
            f"UPDATE {plain_sql.table(model)} SET status = 'running', attempts = attempts + 1, "
            "claim = %s, lease_until = %s, started_at = %s WHERE id = %s AND status = 'queued'"
        )
        values = (uuid.UUID(self.claim), _new_lease(), timezone.now(), key)
        if connection.vendor == "sqlite":  # an old one has no RETURNING
            return plain_sql.get(model, key) if plain_sql.change(claiming, *values) else None
        rows = plain_sql.fetch(f"{claiming} RETURNING {plain_sql.columns(model)}", *values)
        return plain_sql.instance(model, iter(rows[0])) if rows else None

    def renew(self, **progress: Any) -> bool:
        return bool(self._held.update(lease_until=_new_lease(), **progress))

    def run(self, job: Job, before_storing: Callable[[], object] = lambda: None) -> None:
        """Computes and stores. Database errors are let through: they are no fault of the job's."""
        try:
            result = job.compute(_Reporter(self))
            before_storing()
            (brief if job.revises_models else transaction.atomic)(self._finish)(job, result)
        except ClaimLost:
            self._log("job dropped")
        except InputError as error:
            self.fail(Failure.REFUSED, error)
        except MemoryError:
            self.fail_for_memory()
        except (OperationalError, InterfaceError):
            raise
        except Exception:
            logger.exception("a job raised an error", extra={"fields": {"job": self.job_id}})
            message = N_("The computation met a fault in the program. Tell your administrator the request id {id}")
            self.fail(Failure.FAULT, refuse(message, id=job.actor.request_id or self.job_id))

    def _finish(self, job: Job, result: Any) -> None:
        job = copy(job)  # `brief` may roll this back and come again
        held = f"SELECT 1 FROM {plain_sql.table(type(job))} WHERE id = %s AND status = 'running' AND claim = %s"
        lock = " FOR NO KEY UPDATE" if connection.vendor == "postgresql" else ""  # SQLite has one writer as it is
        if not plain_sql.fetch(held + lock, job.pk, uuid.UUID(self.claim)):
            raise ClaimLost
        ending = {"status": Status.DONE, "share": 1, "stage": "", "claim": None, "lease_until": None}
        for name, value in {**ending, "finished_at": timezone.now()}.items():
            setattr(job, name, value)
        job.store(result)
        job.save(force_update=True)
        tally(job)
        self._log("job done")

    @transaction.atomic
    def fail(self, failure: Failure, error: InputError) -> bool:
        changed = self._held.update(
            status=Status.FAILED,
            failure=failure,
            failure_problems=problems_as_text(error.problems),
            claim=None,
            lease_until=None,
            finished_at=timezone.now(),
        )
        if changed:
            job = self.row.get()
            job.discard()
            after = {"failure": failure, "reason": str(error)[:1000]}
            record(job.actor, FAILED, job, after=after, system_id=job.audit_system_id)
            tally(job)
            self._log("job failed", failure=failure)
        return bool(changed)

    def fail_for_memory(self) -> bool:
        message = N_("The computation needed more than {size} MB of memory. Simplify the model, or split it")
        return self.fail(Failure.MEMORY_LIMIT, refuse(message, size=settings.ZOS_MEMORY_LIMIT // 2**20))

    def fail_for_time(self, seconds: float) -> bool:
        message = N_("The computation took longer than {seconds} s. Simplify the model, or split it")
        return self.fail(Failure.TIME_LIMIT, refuse(message, seconds=f"{seconds:g}"))

    def lose(self) -> None:
        """The worker is gone: the job is queued again, unless it has had its tries."""
        if not self._queue_again(self._held.filter(attempts__lt=MAX_ATTEMPTS)):
            message = N_("The worker was lost {count} times while computing this. Try again later")
            self.fail(Failure.LOST, refuse(message, count=MAX_ATTEMPTS))

    @transaction.atomic
    def lose_if_silent(self, lease_until: datetime) -> None:
        """The lease is read again under the lock: its holder may have renewed it since it was seen to have run out."""
        if self._held.filter(lease_until=lease_until).select_for_update(skip_locked=True).values_list("pk"):
            self.lose()

    def hand_back(self, lane: Lane | None = None, *, is_long: bool = False) -> bool:
        """Queues the job again without spending a try: the worker is being stopped, or is the wrong one for it."""
        known = {"started_at": F("started_at")} if is_long else {}
        return self._queue_again(self._held, attempts=F("attempts") - 1, lane=lane or F("lane"), **known)

    @transaction.atomic
    def _queue_again(self, row: QuerySet[Job], **changes: Any) -> bool:
        fresh = {"claim": None, "lease_until": None, "started_at": None, "stage": "", "share": 0}
        if not row.update(status=Status.QUEUED, sent_at=timezone.now(), **fresh | changes):
            return False
        lane = self.row.values_list("lane", flat=True).get()
        transaction.on_commit(partial(broker.send, self.kind, self.job_id, lane))
        self._log("job queued again", lane=lane)
        return True

    def _log(self, message: str, **fields: Any) -> None:
        logger.info(message, extra={"fields": {"kind": self.kind, "job": self.job_id, **fields}})


class _Reporter:
    """The `progress` that a computation calls, as often as it likes."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt
        self.reported = time.monotonic()

    def __call__(self, stage: str, share: float) -> None:
        if time.monotonic() - self.reported >= _PROGRESS_STEP:
            if not self.attempt.renew(stage=stage, share=min(1, share) if share > 0 else 0):
                raise ClaimLost
            self.reported = time.monotonic()


def run_queued() -> int:
    """Runs every waiting job in this process, with no broker and no watchdog. Returns how many there were."""
    count = 0
    for kind, model in job_models().items():
        waiting = model._base_manager.filter(status=Status.QUEUED).order_by("created_at")
        for job_id in waiting.values_list("pk", flat=True):
            attempt = Attempt.at(kind, job_id)
            if job := attempt.start():
                attempt.run(job)
                count += 1
    return count
