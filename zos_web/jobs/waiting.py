"""Requests that wait for their jobs. One of them asks the database for all that wait in its process."""

import threading
import time
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from zos_web.jobs.models import IS_UNFINISHED, Job
from zos_web.web import plain_sql, turns

_STEP, _MAX_STEP = 0.008, 0.25  # seconds


@dataclass(eq=False)
class _Waiter:
    key: UUID
    called: threading.Event = field(default_factory=threading.Event)
    row: list[Any] | None = None  # of the finished job


@dataclass
class _Room:
    """For one kind of job."""

    waiters: set[_Waiter] = field(default_factory=set)
    asked_at: float = 0


_rooms: defaultdict[type[Job], _Room] = defaultdict(_Room)


def when_finished(job: Job, seconds: float) -> Job:
    """The job as it is stored when it has finished, or when the time is up."""
    model, waiter, started = type(job), _Waiter(job.pk), time.monotonic()
    room = _rooms[model]
    room.waiters.add(waiter)
    try:
        while not waiter.called.is_set() and (elapsed := time.monotonic() - started) < seconds:
            turns.release_connection()
            # The more threads wait, and the longer, the further off the answer is, and the less often each asks.
            pause = min(max(elapsed / 5, _STEP * len(room.waiters)), _MAX_STEP, seconds - elapsed)
            if not waiter.called.wait(pause) and time.monotonic() - room.asked_at >= pause / 2:
                room.asked_at = time.monotonic()
                _call_finished(model, room.waiters.copy())
    finally:
        room.waiters.remove(waiter)
    return plain_sql.instance(model, iter(waiter.row)) if waiter.row else plain_sql.get(model, job.pk)


def _call_finished(model: type[Job], waiters: set[_Waiter]) -> None:
    """A row can be megabytes, so it is read only once it is finished. The waiter for a deleted one is called too."""
    table = plain_sql.table(model)
    question = (
        f"SELECT asked.id, {plain_sql.columns(model)} FROM {table} AS asked "
        f"LEFT JOIN {table} ON {table}.id = asked.id AND NOT asked.{IS_UNFINISHED} "
        f"WHERE asked.id IN ({', '.join(['%s'] * len(waiters))})"
    )
    rows = {UUID(str(key)): row for key, *row in plain_sql.fetch(question, *(one.key for one in waiters))}
    for waiter in waiters:
        row = rows.get(waiter.key)
        if row is None or any(row):
            waiter.row = row
            waiter.called.set()
