"""Rate limits that hold across processes: counted in Redis where there is one, else in a file of the data folder.

The main database is kept out of it, so that a reader never queues for its write lock.
"""

import sqlite3
import threading
import time
from functools import cache
from typing import Any

import redis
from django.conf import settings

from zos_web.engine.problems import N_
from zos_web.web.errors import TooMany

WINDOW = 60
_local = threading.local()


def spend(key: str, limit: int, cost: int = 1) -> None:
    """Counts a request in this minute, and refuses it past `limit`. A cost of 0 only looks; a limit of 0 is none."""
    if not limit:
        return
    window, elapsed = divmod(int(time.time()), WINDOW)
    if _count(key, window, cost) + (0 if cost else 1) > limit:
        seconds = WINDOW - elapsed
        error = TooMany.of(N_("Too many requests. Try again in {seconds} s."), seconds=seconds)
        error.retry_after = seconds
        raise error


def _count(key: str, window: int, cost: int) -> int:
    if settings.ZOS_BROKER_URL.startswith(("redis://", "rediss://")):
        name = f"{settings.ZOS_REDIS_PREFIX}rate:{key}:{window}"
        try:
            return _redis(settings.ZOS_BROKER_URL).pipeline().incrby(name, cost).expire(name, 2 * WINDOW).execute()[0]
        except redis.RedisError:
            pass  # while Redis is away each machine counts for itself
    return _count_in_file(key, window, cost)


@cache
def _redis(url: str) -> Any:
    return redis.Redis.from_url(url, socket_timeout=1, socket_connect_timeout=1, retry=None)


def _count_in_file(key: str, window: int, cost: int) -> int:
    if getattr(_local, "window", None) != window:
        _local.file = _open(window)
        _local.window = window
    add = "INSERT INTO counts VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count RETURNING count"
    return _local.file.execute(add, (window, key, cost)).fetchall()[0][0]


def _open(window: int) -> sqlite3.Connection:
    file = sqlite3.connect(settings.ZOS_DATA / "cache" / "rates.sqlite3", timeout=30, isolation_level=None)
    file.execute("PRAGMA synchronous=OFF")
    file.execute("PRAGMA journal_mode=MEMORY")
    file.execute(
        "CREATE TABLE IF NOT EXISTS counts (minute INTEGER, key TEXT, count INTEGER, PRIMARY KEY (minute, key))"
    )
    file.execute("DELETE FROM counts WHERE minute < ?", (window - 1,))
    return file
