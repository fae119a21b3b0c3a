"""Requests that wait for their jobs. One of them asks the database for all that wait in its process."""

import threading
import time
from collections import defaultdict
from dataclasses import dataclass, field
from uuid import UUID

from zos_web.jobs.models import UNFINISHED, Job
from zos_web.web import plain_sql, turns

_STEP, _MAX_STEP = 0.008, 0.25  # seconds


@dataclass
class _Room:
    """For one kind of job."""

    waiting: dict[threading.Event, UUID] = field(default_factory=dict)
    asked_at: float = 0


_rooms: defaultdict[type[Job], _Room] = defaultdict(_Room)


def until_finished(job: Job, seconds: float) -> None:
    """Returns too when the time is up, or the job is deleted."""
    room, ended, started = _rooms[type(job)], threading.Event(), time.monotonic()
    room.waiting[ended] = job.pk
    try:
        while not ended.is_set() and (elapsed := time.monotonic() - started) < seconds:
            turns.release_connection()
            # The more threads wait, and the longer, the further off the answer is, and the less often each asks.
            pause = min(max(elapsed / 5, _STEP * len(room.waiting)), _MAX_STEP, seconds - elapsed)
            if not ended.wait(pause) and time.monotonic() - room.asked_at >= pause / 2:
                room.asked_at = time.monotonic()
                _call_finished(type(job), room.waiting.copy())
    finally:
        del room.waiting[ended]


def _call_finished(model: type[Job], waiting: dict[threading.Event, UUID]) -> None:
    question = f"SELECT id, status FROM {plain_sql.table(model)} WHERE id IN ({', '.join(['%s'] * len(waiting))})"
    rows = plain_sql.fetch(question, *waiting.values())
    unfinished = {UUID(str(key)) for key, status in rows if status in UNFINISHED}
    for ended, key in waiting.items():
        if key not in unfinished:
            ended.set()
