"""A histogram of requests' times, in memory that the web processes share because they fork after this is imported.

prometheus_client's own way to share keeps a file for each process that ever ran, and crashes on a full disk.
"""

import fcntl
import mmap
import tempfile
import threading
from bisect import bisect_left
from collections.abc import Iterator
from itertools import product

BOUNDS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)  # seconds
LABELS = ("area", "kind", "status")
_SERIES = list(product(("api", "pages"), ("read", "write"), ("2xx", "3xx", "4xx", "5xx")))
_WIDTH = len(BOUNDS) + 2  # a count for each bucket and for the rest, then the sum
_cells = memoryview(mmap.mmap(-1, 8 * _WIDTH * len(_SERIES))).cast("d")
_between_threads = threading.Lock()
_between_processes = tempfile.TemporaryFile()  # noqa: SIM115 (unlike a semaphore, its lock ends with its holder)


def observe(is_api: bool, is_read: bool, status: int, seconds: float) -> None:
    series = ("api" if is_api else "pages", "read" if is_read else "write", f"{min(5, max(2, status // 100))}xx")
    start = _WIDTH * _SERIES.index(series)
    with _between_threads:
        fcntl.lockf(_between_processes, fcntl.LOCK_EX)
        _cells[start + bisect_left(BOUNDS, seconds)] += 1
        _cells[start + _WIDTH - 1] += seconds
        fcntl.lockf(_between_processes, fcntl.LOCK_UN)


def read() -> Iterator[tuple[tuple[str, ...], list[float], float]]:
    """The labels, the count in each bucket, and the sum of the seconds."""
    for place, series in enumerate(_SERIES):
        *counts, total = _cells[_WIDTH * place : _WIDTH * (place + 1)]
        yield series, counts, total
