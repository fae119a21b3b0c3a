"""Times a command, and watches the memory of it and its children together."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

ZOS = str(Path(sys.executable).with_name("zos"))
_PAGE = os.sysconf("SC_PAGE_SIZE")


class Line(NamedTuple):
    text: str
    seconds: float  # since the line before, or the start
    peak_mib: float  # in that time


def resident(pid: int) -> int:
    try:
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * _PAGE
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        return 0
    return own + sum(resident(int(child)) for child in children)


def run_watched(command: Sequence[str | Path], limit: float = float("inf")) -> list[Line]:
    """Each line of output, with the time and memory that it took. The time to exit counts to the last."""
    lines, peak = [], [0]
    started = time.perf_counter()
    deadline = started + limit
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:

        def watch() -> None:
            while process.returncode is None:
                peak[0] = max(peak[0], resident(process.pid))
                time.sleep(0.01)
                if time.perf_counter() > deadline:
                    process.kill()

        threading.Thread(target=watch, daemon=True).start()
        for text in process.stdout or ():
            now = time.perf_counter()
            lines.append(Line(text, now - started, max(peak[0], resident(process.pid)) / 2**20))
            started, peak[0] = now, 0
    if process.returncode and time.perf_counter() > deadline:
        raise TimeoutError
    if process.returncode:
        raise SystemExit(f"{command[0]} ended with status {process.returncode}")
    last = lines.pop() if lines else Line("", 0, peak[0] / 2**20)
    return [*lines, last._replace(seconds=last.seconds + time.perf_counter() - started)]
