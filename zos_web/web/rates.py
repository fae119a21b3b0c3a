"""Rate limits that hold across processes: counted in Redis where there is one, else in the data folder.

The main database is kept out of it, so that a reader never queues for its write lock.
"""

import hashlib
import shutil
import time
from collections import Counter
from functools import cache, lru_cache
from typing import Any

import redis
from django.conf import settings

from zos_web.i18n import N_
from zos_web.web import redis_outage
from zos_web.web.errors import TooMany

WINDOW = 60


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
    if settings.ZOS_BROKER_URL.startswith(("redis://", "rediss://")) and not redis_outage.is_on():
        name = f"{settings.ZOS_REDIS_PREFIX}rate:{key}:{window}"
        try:
            return _redis(settings.ZOS_BROKER_URL).pipeline().incrby(name, cost).expire(name, 2 * WINDOW).execute()[0]
        except redis.RedisError:
            redis_outage.note()  # while Redis is away each machine counts for itself
    try:
        return _count_in_file(key, window, cost)
    except OSError:  # and while the disk is full, each process
        counts = _counts_in_memory(window)
        counts[key] += cost
        return counts[key]


@lru_cache(maxsize=1)
def _counts_in_memory(window: int) -> Counter[str]:
    return Counter()


@cache
def _redis(url: str) -> Any:
    return redis.Redis.from_url(url, socket_timeout=1, socket_connect_timeout=1, retry=None)


def _count_in_file(key: str, window: int, cost: int) -> int:
    """A byte for each request: an append is atomic, and tells where it landed, with no lock to wait for."""
    folder = settings.ZOS_DATA / "cache" / "rates" / str(window)
    if not folder.exists():
        folder.mkdir(parents=True, exist_ok=True)
        for other in folder.parent.iterdir():
            if other.name.isdigit() and int(other.name) < window - 1:
                shutil.rmtree(other, ignore_errors=True)
    with (folder / hashlib.sha256(key.encode()).hexdigest()).open("ab", buffering=0) as file:
        file.write(b"." * cost)
        return file.tell()
