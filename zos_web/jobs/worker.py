"""A Celery worker: one process that takes one job at a time from one lane."""

import logging
import os
import signal
import warnings
from contextlib import suppress
from importlib import import_module

import psutil
from celery import signals
from celery.exceptions import SecurityWarning
from django.conf import settings
from django.db import Error, close_old_connections, connection
from django.utils import translation

from zos_web.jobs.attempts import Attempt
from zos_web.jobs.broker import TASK, app
from zos_web.jobs.models import Lane
from zos_web.jobs.watchdog import Watchdog
from zos_web.web.logging import request_id

logger = logging.getLogger(__name__)


def preload() -> None:
    """Imports what Celery would import late, so that a worker forked after this starts at once."""
    for module in ("celery.apps.worker", "celery.worker.consumer", "celery.worker.strategy", "kombu.transport.redis"):
        import_module(module)


def run_worker(lane: Lane) -> None:
    """Returns when the worker is stopped.

    The pool is `solo`, and `zos serve` replaces a worker that ends. Celery's prefork pool checks memory only between
    tasks, and on the filesystem broker it can hang for good when a child is killed.
    """
    watchdog = Watchdog(lane)

    @app.task(name=TASK)
    def take(kind: str, job_id: str) -> None:
        attempt = Attempt.at(kind, job_id)
        try:
            with watchdog.watching(attempt):
                _carry_out(attempt, watchdog)
        except BrokenPipeError:
            _retire("its watchdog is gone")
        if psutil.Process().memory_info().rss > settings.ZOS_MEMORY_LIMIT / 2:
            _retire("it holds much memory")  # Python seldom gives it back

    signals.setup_logging.connect(lambda **_: None, weak=False)  # Django has set it up
    # What Celery warns root of is pickled messages, which are not accepted; what it prints is its own farewell.
    warnings.simplefilter("ignore", SecurityWarning)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    translation.activate("en")
    app.Worker(
        hostname=f"{lane}-{os.getpid()}@zos",
        queues=[lane.value],
        pool_cls="solo",
        concurrency=1,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


def _carry_out(attempt: Attempt, watchdog: Watchdog) -> None:
    close_old_connections()
    try:
        if job := attempt.start():
            watchdog.watch(attempt, job.time_limit)
            request_id.set(job.actor.request_id)
            attempt.run(job)
    except Error as error:
        logger.warning("the database failed under a job", extra={"fields": {"job": attempt.job_id, "error": error}})
        connection.close()
        with suppress(Error):  # if it is still away, the lease runs out and the sweeper does this
            attempt.lose()
    finally:
        request_id.set("")


def _retire(reason: str) -> None:
    logger.info("a worker retires", extra={"fields": {"reason": reason}})
    signal.raise_signal(signal.SIGTERM)
