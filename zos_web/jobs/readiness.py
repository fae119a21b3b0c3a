"""Whether the parts that a job passes through are up. A part that does not answer in time is down."""

import logging
import shutil
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.utils import timezone

from zos_web.jobs import broker
from zos_web.jobs.models import Lane, Worker

_PATIENCE = 3  # seconds
_LEAST_ROOM = 16 * 2**20  # bytes
_asked: dict[Callable[[], bool], Future[bool | None]] = {}
_lock = threading.Lock()
logger = logging.getLogger(__name__)


def check_parts() -> dict[str, bool]:
    answers = [_ask(check) for check in (_workers_are_alive, _broker_answers, _folder_has_room)]
    wait(answers, _PATIENCE)
    workers, messages, room = (answer.result() if answer.done() else None for answer in answers)
    return {"database": workers is not None, "broker": bool(messages), "worker": bool(workers), "storage": bool(room)}


def _ask(check: Callable[[], bool]) -> Future[bool | None]:
    """Probes share a check that is under way, so a part that hangs holds one thread. None if the check fails."""

    def run(answer: Future[bool | None]) -> None:
        try:
            answer.set_result(check())
        except Exception as error:
            logger.warning("a part is down", extra={"fields": {"error": repr(error)}})
            answer.set_result(None)
        finally:
            connection.close()

    with _lock:
        if check not in _asked or _asked[check].done():
            _asked[check] = Future()
            threading.Thread(target=run, args=(_asked[check],), daemon=True).start()
        return _asked[check]


def _workers_are_alive() -> bool:
    recently = timezone.now() - timedelta(seconds=settings.ZOS_LEASE_SECONDS)
    return set(Worker.objects.filter(seen_at__gte=recently).values_list("lane", flat=True)) == set(Lane.values)


def _broker_answers() -> bool:
    return broker.waiting(Lane.QUICK) is not None


def _folder_has_room() -> bool:
    """It also writes, since a quota or a read-only disk does not show in the free space."""
    with tempfile.TemporaryFile(dir=settings.ZOS_DATA, buffering=0) as file:
        file.write(bytes(4096))
    return shutil.disk_usage(settings.ZOS_DATA).free >= _LEAST_ROOM
