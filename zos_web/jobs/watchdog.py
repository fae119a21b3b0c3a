"""A worker's watchdog: a second process that renews its lease, holds it to the limits, and makes it give way.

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
from django.core.exceptions import ObjectDoesNotExist
from django.db import Error, connection
from django.utils import timezone

from zos_web.jobs import pulse
from zos_web.jobs.attempts import Attempt
from zos_web.jobs.lines import EXPRESS, LONG, HeldUp, Lines, Post
from zos_web.jobs.models import Lane, Worker

_POLL_INTERVAL = 0.05  # seconds between checks of a busy worker
_CHILD_SEARCH_DELAY = 0.5  # seconds; finding children is costly, and a shorter job has none to speak of
_GRACE = 2  # seconds for a worker to stop by itself, with a better message than the watchdog's
_LOOK_INTERVAL = 0.1  # seconds between looks at who is waiting
# A quick job yields after so many seconds of the processor: by the clock, a busy machine would make every job slow.
_YIELD_TO_SMALLER, _YIELD_TO_OTHERS = 0.2, 0.6
_EXPRESS_TRY = 2  # seconds by the clock
logger = logging.getLogger(__name__)


class Watchdog:
    """The worker's end. Make it before the worker has threads or connections: it forks."""

    def __init__(self, post: Post) -> None:
        news, self._pipe = Pipe(duplex=False)
        worker = psutil.Process()
        if os.fork() == 0:
            self._pipe.close()
            try:
                _Watch(worker, post, news).run()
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

    def watch(self, attempt: Attempt | None, time_limit: float, *, may_yield: bool = False) -> None:
        """A job may be made to yield only while it computes, not while it waits for the database or stores."""
        self._pipe.send((attempt, time_limit, may_yield))


class _Watch:
    def __init__(self, worker: psutil.Process, post: Post, news: Any) -> None:
        self.worker, self.post, self.news = worker, post, news
        self.sign = Worker(id=uuid.uuid4(), lane=post.lane)
        self.attempt: Attempt | None = None
        self.began = self.time_limit = 0.0
        self.may_yield = False
        self.spent_before: float | None = None  # seconds of the processor, when this job was first looked at
        self.last_look: Lines | None = None
        self.in_the_way: Attempt | None = None
        self.unclaimed: tuple[Attempt, float] | None = None
        self.stop_asked: float | None = None
        self.ended = threading.Event()

    def run(self) -> None:
        signal.signal(signal.SIGTERM, self._note_stop)
        # The database can keep a thread waiting, and memory must be watched meanwhile.
        heartbeat = threading.Thread(target=self._beat, daemon=True)
        heartbeat.start()
        while self._listen(0 if self.attempt else 1):
            if (attempt := self.attempt) and (verdict := self._verdict(attempt)):
                with suppress(psutil.NoSuchProcess):
                    self.worker.kill()
                while self._listen(1):
                    pass
                verdict()
                if self.attempt:  # it may have gone on to another job just before the signal
                    self.attempt.hand_back()
                break
            time.sleep(_POLL_INTERVAL)  # not woken by each piece of news: quotes bring hundreds a second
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
                attempt, self.time_limit, self.may_yield = self.news.recv()
                self.spent_before = self.last_look = None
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
        if self.may_yield and self.post != LONG:
            if now - self.began > settings.ZOS_QUICK_SECONDS:
                return partial(attempt.hand_back, Lane.LONG, is_long=True)
            if self.in_the_way == attempt:
                return partial(attempt.hand_back, Lane.LONG, is_long=self.post == EXPRESS)
        if self.stop_asked and now - self.stop_asked > _GRACE:
            return attempt.hand_back
        if self.unclaimed and self.unclaimed[0] == attempt and now - self.unclaimed[1] > _GRACE:
            return attempt.hand_back  # changes nothing: it was cancelled, or is another worker's by now
        return None

    def _resident_memory(self, with_children: bool) -> int:
        """Resident, as OxiDD reserves far more than it touches. Large diagrams and workbooks get child processes."""
        children = self.worker.children() if with_children else []
        return sum(process.memory_info().rss for process in (self.worker, *children) if process.pid != os.getpid())

    def _processor_seconds(self) -> float:
        family = (self.worker, *self.worker.children())
        return sum(sum(process.cpu_times()[:4]) for process in family if process.pid != os.getpid())

    def _is_in_the_way(self, attempt: Attempt) -> bool:
        spent = self._processor_seconds()
        before = self.spent_before = self.spent_before or spent
        earlier, now = self.last_look, Lines(self.post)
        self.last_look = now
        if not earlier:
            return False
        held_up = HeldUp(attempt.row, earlier, now)
        if self.post == EXPRESS:
            tried = time.monotonic() - self.began > _EXPRESS_TRY
            return tried and (held_up.another_organisation() or held_up.a_newer_job())
        if spent - before > _YIELD_TO_OTHERS and held_up.another_organisation():
            return True
        return spent - before > _YIELD_TO_SMALLER and held_up.a_smaller_job()

    def _beat(self) -> None:
        step = min(1, settings.ZOS_LEASE_SECONDS / 6)
        next_sign = next_renewal = 0.0
        while True:
            try:
                attempt, now = self.attempt, time.monotonic()
                if attempt and now - self.began > step and now >= next_renewal:
                    next_renewal = now + step
                    self._renew(attempt)
                if now >= next_sign:
                    next_sign = now + step  # if this fails
                    self._sign()
                    next_sign = now + settings.ZOS_LEASE_SECONDS / 3
                is_slow = self.post != LONG and self.may_yield and now - self.began > _LOOK_INTERVAL
                if attempt and is_slow and self._is_in_the_way(attempt):
                    self.in_the_way = attempt
            except (Error, OSError):
                connection.close()  # the next beat connects anew
            except (psutil.Error, ObjectDoesNotExist):
                pass  # the worker's child, or the job, has just gone
            if self.ended.wait(_LOOK_INTERVAL):
                return

    def _renew(self, attempt: Attempt) -> None:
        if attempt.renew():
            self.unclaimed = None
        elif not self.unclaimed or self.unclaimed[0] != attempt:
            self.unclaimed = (attempt, time.monotonic())

    def _sign(self) -> None:
        if self.post != EXPRESS:  # the service is not ready with an express worker alone
            self.sign.seen_at = timezone.now()
            self.sign.save()
        pulse.beat(settings.ZOS_DATA, "worker")
