import multiprocessing
import uuid
from types import SimpleNamespace

import pytest

from tests.conftest import need
from tests.support.installation import free_port
from tests.support.services import REDIS, missing_services
from zos_web.web import rates
from zos_web.web.errors import TooMany


def spend_twenty(key, allowed):
    for _ in range(20):
        try:
            rates.spend(key, 25)
        except TooMany:
            continue
        with allowed.get_lock():
            allowed.value += 1


@pytest.mark.parametrize("store", ["file", "redis", "redis that is down"])
def test_a_rate_limit_holds_across_processes(store, settings, monkeypatch):
    if store == "redis":
        need(missing_services())
        settings.ZOS_BROKER_URL, settings.ZOS_REDIS_PREFIX = REDIS, "zos_test:"  # its keys expire by themselves
    elif store != "file":
        settings.ZOS_BROKER_URL = f"redis://127.0.0.1:{free_port()}/0"
    monkeypatch.setattr(rates, "time", SimpleNamespace(time=lambda: 60 * 10**10))
    forks, key = multiprocessing.get_context("fork"), uuid.uuid4().hex
    allowed = forks.Value("i", 0)
    processes = [forks.Process(target=spend_twenty, args=(key, allowed)) for _ in range(3)]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
    assert ([process.exitcode for process in processes], allowed.value) == ([0, 0, 0], 25)
