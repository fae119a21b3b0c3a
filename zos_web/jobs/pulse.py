"""A part's sign of life on its own machine: `python -m zos_web.jobs.pulse worker` is a container's health check."""

import os
import socket
import sys
import time
from pathlib import Path

_MAX_SILENCE = 60  # seconds


def _file(data: Path, part: str) -> Path:
    return data / "cache" / f"pulse-{part}-{socket.gethostname()}"


def beat(data: Path, part: str) -> None:
    _file(data, part).touch()


def is_alive(data: Path, part: str) -> bool:
    file = _file(data, part)
    return file.exists() and time.time() - file.stat().st_mtime < _MAX_SILENCE


if __name__ == "__main__":
    sys.exit(0 if is_alive(Path(os.environ.get("ZOS_DATA") or "data"), sys.argv[1]) else 1)
