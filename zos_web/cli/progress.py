"""One line on a terminal that says what a long computation is doing."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from zos_web.cli.tables import printable
from zos_web.engine.budget import Progress
from zos_web.locale import translator

_QUIET_SECONDS = 0.5
_CLEAR = "\r\x1b[K"


@contextmanager
def progress_line(title: str, language: str) -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()

    def show(stage: str, share: float) -> None:
        if (seconds := time.monotonic() - started) > _QUIET_SECONDS:
            line = f"{printable(title)[-30:]}: {translator(language)(stage)} {share:.0%} [{seconds:.0f} s]"
            print(_CLEAR + line, end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(_CLEAR, end="", file=sys.stderr, flush=True)
