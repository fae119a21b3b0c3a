"""Keeps the service's processes running, and stops them together."""

import logging
import multiprocessing
import multiprocessing.connection
import os
import signal
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from django.db import connections

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_PATIENCE = 8  # seconds between asking a process to stop and killing it
_SHORTEST_LIFE = 0.5  # a part that dies at once is started again no faster than this
logger = logging.getLogger(__name__)


def supervise(parts: Mapping[str, Callable[[], None]]) -> None:
    """Runs each part in a forked process, which so starts with everything imported. Returns after a stop signal."""
    asked: list[int] = []
    for number in _STOP_SIGNALS:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # respect nohup
            signal.signal(number, lambda number, _: asked.append(number))
    connections.close_all()
    running: dict[str, tuple[Any, float]] = {}
    try:
        while not asked:
            for name, part in parts.items():
                if name in running:
                    process, started = running[name]
                    if process.is_alive() or time.monotonic() - started < _SHORTEST_LIFE:
                        continue
                    logger.warning("restarting", extra={"fields": {"part": name, "exit": process.exitcode}})
                    _signal(process, signal.SIGTERM)  # whatever it left behind
                process = multiprocessing.get_context("fork").Process(target=_run, args=(name, part, os.getpid()))
                process.start()
                running[name] = (process, time.monotonic())
            time.sleep(0.05)
    finally:
        _stop([process for process, _ in running.values()])


def _run(name: str, part: Callable[[], None], supervisor: int) -> None:
    os.setpgid(0, 0)  # a group of its own: Ctrl-C reaches only the supervisor, which then stops each group
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    logger.info("started", extra={"fields": {"part": name, "pid": os.getpid()}})
    threading.Thread(target=_follow, args=(supervisor,), daemon=True).start()
    part()


def _follow(supervisor: int) -> None:
    """A supervisor that is killed outright leaves no orphans."""
    while os.getppid() == supervisor:
        time.sleep(0.5)
    os.killpg(0, signal.SIGTERM)
    time.sleep(_PATIENCE)
    os.killpg(0, signal.SIGKILL)


def _stop(processes: list[Any]) -> None:
    for process in processes:
        _signal(process, signal.SIGTERM)
    deadline = time.monotonic() + _PATIENCE
    for process in processes:
        # The sentinel is inherited, so this waits for the part's own children too.
        multiprocessing.connection.wait([process.sentinel], max(0, deadline - time.monotonic()))
        _signal(process, signal.SIGKILL)
        process.kill()
        process.join()


def _signal(process: Any, number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, number)
