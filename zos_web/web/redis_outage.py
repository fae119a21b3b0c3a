"""After Redis has failed once, this process leaves it alone for a while, so that each request need not wait for it."""

import time

_PAUSE = 3  # seconds
_until = 0.0


def note() -> None:
    global _until
    _until = time.monotonic() + _PAUSE


def is_on() -> bool:
    return time.monotonic() < _until
