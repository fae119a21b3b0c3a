"""A worker's watchdog: a second process that renews its lease and holds it to the limits.

A computation can sit in native code and keep the interpreter's lock for minutes, so no thread or signal handler of
the worker's own could do this.
"""

import logging
import os
import signal
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import Pipe
from typing import Any

import psutil
from django.conf import settings
from django.db import Error, connection
from django.utils import timezone

from zos_web.jobs import pulse
from zos_web.jobs.attempts import Attempt
from zos_web.jobs.models import Lane, Worker

_POLL_INTERVAL = 0.05  # seconds between checks of a busy worker
_CHILD_SEARCH_DELAY = 0.5  # seconds; finding children is costly, and a shorter job has none to speak of
_GRACE = 2  # seconds for a worker to stop by itself, with a better message than the watchdog's
logger = logging.getLogger(__name__)


class Watchdog:
    """The worker's end. Make it before the worker has threads or connections: it forks."""

    def __init__(self, lane: Lane) -> None:
        news, self._pipe = Pipe(duplex=False)
        worker = psutil.Process()
        if os.fork() == 0:
            self._pipe.close()
            try:
                _Watch(worker, lane, news).run()
            except Exception:
                logger.exception("a worker's watchdog failed")
            finally:
                os._exit(0)
        news.close()

    @contextmanager
    def watching(self, attempt: Attempt) -> Iterator[None]:
        self.watch(attempt, settings.ZOS_TIME_LIMIT)
        try:
            yield
        finally:
            self.watch(None, 0)

    def watch(self, attempt: Attempt | None, time_limit: float) -> None:
        self._pipe.send((attempt, time_limit))


class _Watch:
    def __init__(self, worker: psutil.Process, lane: Lane, news: Any) -> None:
        self.worker, self.lane, self.news = worker, lane, news
        self.sign = Worker(id=uuid.uuid4(), lane=lane)
        self.attempt: Attempt | None = None
        self.began = self.time_limit = 0.0
        self.unclaimed: tuple[Attempt, float] | None = None
        self.stop_asked: float | None = None
        self.ended = threading.Event()

    def run(self) -> None:
        signal.signal(signal.SIGTERM, self._note_stop)
        # The database can keep a thread waiting, and memory must be watched meanwhile.
        heartbeat = threading.Thread(target=self._beat, daemon=True)
        heartbeat.start()
        while self._listen(_POLL_INTERVAL if self.attempt else 1):
            if (attempt := self.attempt) and (verdict := self._verdict(attempt)):
                with suppress(psutil.NoSuchProcess):
                    self.worker.kill()
                while self._listen(1):
                    pass
                verdict()
                if self.attempt:  # it may have gone on to another job just before the signal
                    self.attempt.hand_back()
                break
        else:
            if self.attempt:
                self.attempt.lose()
        self.ended.set()
        heartbeat.join(_GRACE)
        Worker.objects.filter(pk=self.sign.pk).delete()

    def _note_stop(self, *_: object) -> None:
        self.stop_asked = self.stop_asked or time.monotonic()

    def _listen(self, seconds: float) -> bool:
        """Takes in what the worker has said. False once it is dead."""
        try:
            while self.news.poll(seconds):
                attempt, self.time_limit = self.news.recv()
                self.began, self.attempt, seconds = time.monotonic(), attempt, 0
        except EOFError:
            return False
        return True

    def _verdict(self, attempt: Attempt) -> Callable[[], object] | None:
        """What to do with the job once its worker is killed; None lets it go on."""
        now = time.monotonic()
        with suppress(psutil.NoSuchProcess):
            if self._resident_memory(now - self.began > _CHILD_SEARCH_DELAY) > settings.ZOS_MEMORY_LIMIT:
                return attempt.fail_for_memory
        if now - self.began > self.time_limit + max(_GRACE, self.time_limit / 10):
            return partial(attempt.fail_for_time, self.time_limit)
        if self.lane == Lane.QUICK and now - self.began > settings.ZOS_QUICK_SECONDS:
            return partial(attempt.hand_back, Lane.LONG)
        if self.stop_asked and now - self.stop_asked > _GRACE:
            return attempt.hand_back
        if self.unclaimed and self.unclaimed[0] == attempt and now - self.unclaimed[1] > _GRACE:
            return attempt.hand_back  # changes nothing: it was cancelled, or is another worker's by now
        return None

    def _resident_memory(self, with_children: bool) -> int:
        """Resident, as OxiDD reserves far more than it touches. Large diagrams and workbooks get child processes."""
        children = self.worker.children() if with_children else []
        return sum(process.memory_info().rss for process in (self.worker, *children) if process.pid != os.getpid())

    def _beat(self) -> None:
        step = min(1, settings.ZOS_LEASE_SECONDS / 6)
        next_sign = 0.0
        while True:
            try:
                if time.monotonic() >= next_sign:
                    self.sign.seen_at = timezone.now()
                    self.sign.save()
                    pulse.beat(settings.ZOS_DATA, "worker")
                    next_sign = time.monotonic() + settings.ZOS_LEASE_SECONDS / 3
                attempt = self.attempt
                if attempt and time.monotonic() - self.began > step:
                    if attempt.renew():
                        self.unclaimed = None
                    elif not self.unclaimed or self.unclaimed[0] != attempt:
                        self.unclaimed = (attempt, time.monotonic())
            except (Error, OSError):
                connection.close()  # the next beat connects anew
            if self.ended.wait(step):
                return
