"""A worker: one process that takes one job at a time from one lane."""

import logging
import os
import signal
import time
import warnings
from contextlib import suppress
from functools import cache, partial
from importlib import import_module

import psutil
from celery import signals
from celery.exceptions import SecurityWarning
from django.conf import settings
from django.db import Error, close_old_connections, connection
from django.utils import translation

from zos_web.jobs.attempts import Attempt
from zos_web.jobs.broker import TASK, app
from zos_web.jobs.lines import EXPRESS, Lines, Post
from zos_web.jobs.watchdog import Watchdog
from zos_web.web.logging import request_id

_EXPRESS_STEP = 0.25  # seconds between the looks of an idle express worker
_LATE_IMPORTS = (
    *("celery.apps.worker", "celery.worker.consumer", "celery.worker.strategy", "kombu.transport.redis"),
    *("scipy.special", "zos_web.engine.optional_analyses", "zos_web.engine.bdd.order_race"),
)
logger = logging.getLogger(__name__)


def preload() -> None:
    """Imports what Celery and the engine would import late, so that a worker forked after this starts at once."""
    for module in _LATE_IMPORTS:
        import_module(module)


def run_worker(post: Post) -> None:
    """Returns when the worker is stopped.

    The pool is `solo`, and `zos serve` replaces a worker that ends. Celery's prefork pool checks memory only between
    tasks, and on the filesystem broker it can hang for good when a child is killed.
    """
    watchdog = Watchdog(post)
    translation.activate("en")
    if post == EXPRESS:
        _run_express(watchdog)
        return

    @app.task(name=TASK)
    def take(*_: str) -> None:
        _take_next(post, watchdog)

    signals.setup_logging.connect(lambda **_: None, weak=False)  # Django has set it up
    # What Celery warns root of is pickled messages, which are not accepted; what it prints is its own farewell.
    warnings.simplefilter("ignore", SecurityWarning)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    app.Worker(
        hostname=f"{post}-{os.getpid()}@zos",
        queues=[post.lane.value],
        pool_cls="solo",
        concurrency=1,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


def _run_express(watchdog: Watchdog) -> None:
    """It looks for itself: a message would bring it the jobs that an idle long worker should have."""
    stopped: list[int] = []
    signal.signal(signal.SIGTERM, lambda number, _: stopped.append(number))
    while not stopped:
        if not _take_next(EXPRESS, watchdog):
            time.sleep(_EXPRESS_STEP)


def _take_next(post: Post, watchdog: Watchdog) -> bool:
    """False if there was no job to do."""
    close_old_connections()
    try:
        while choices := Lines(post).call_next():
            if any(_carry_out(Attempt.at(kind, job_id), watchdog) for kind, job_id in choices):
                if _own_process().memory_info().rss > settings.ZOS_MEMORY_LIMIT / 2:
                    _retire("it holds much memory")  # Python seldom gives it back
                return True
    except BrokenPipeError:
        _retire("its watchdog is gone")
    except Error as error:  # the sweeper sends the message again
        logger.warning("the database failed under a worker", extra={"fields": {"error": error}})
        connection.close()
    return False


def _carry_out(attempt: Attempt, watchdog: Watchdog) -> bool:
    """False if another worker claimed the job first."""
    with watchdog.watching(attempt):
        try:
            if not (job := attempt.start()):
                return False
            watchdog.watch(attempt, job.time_limit, may_yield=True)
            request_id.set(job.actor.request_id)
            attempt.run(job, before_storing=partial(watchdog.watch, attempt, settings.ZOS_TIME_LIMIT))
        except Error as error:
            fields = {"job": attempt.job_id, "error": error}
            logger.warning("the database failed under a job", extra={"fields": fields})
            connection.close()
            with suppress(Error):  # if it is still away, the lease runs out and the sweeper does this
                attempt.lose()
        finally:
            request_id.set("")
    return True


@cache
def _own_process() -> psutil.Process:
    return psutil.Process()


def _retire(reason: str) -> None:
    logger.info("a worker retires", extra={"fields": {"reason": reason}})
    signal.raise_signal(signal.SIGTERM)
