"""Real processes fail in real ways; each accepted job must end, and be stored once."""

import shutil
import sqlite3
import time
from contextlib import contextmanager

import psutil
import pytest
import requests

from tests.conftest import need
from tests.support.installation import Installation, living, until
from tests.support.own_servers import OwnRedis
from tests.support.services import ask_postgres, missing_services

SETTINGS = {
    "DJANGO_SETTINGS_MODULE": "tests.jobs.probe.settings",
    "ZOS_LEASE_SECONDS": 3,
    "ZOS_QUICK_SECONDS": 2,
    "ZOS_MEMORY_LIMIT": 600,
    "ZOS_QUICK_WORKERS": 1,
    "ZOS_LONG_WORKERS": 1,
    "ZOS_EXPRESS_WORKERS": 0,
}


class Service:
    def __init__(self, site, own_redis):
        self.site, self.redis = site, own_redis
        self.api = site.api(site.account())

    def submit(self, **orders):
        response = self.api.post("probes/", json=orders)
        assert response.status_code == 202, response.text
        return response.headers["Location"]

    def submit_and_see_it_begin(self, folder, **orders):
        """Returns the job, and the process that has it."""
        mark = folder / "mark"
        job = self.submit(mark=str(mark), **orders)
        return job, psutil.Process(int(until(lambda: mark.exists() and mark.read_text().strip())))

    def state(self, job):
        return self.api.get(job).json()

    def end_of(self, job):
        def ended():
            state = self.state(job)
            return state["status"] in ("done", "failed", "cancelled") and state

        return until(ended, what=f"the end of {job}")

    def check_done_once(self, *jobs):
        states = [self.end_of(job) for job in jobs]
        assert [(state["status"], state["times_stored"]) for state in states] == [("done", 1)] * len(jobs)

    def check_still_working(self):
        self.check_done_once(self.submit(), self.submit(lane="quick"))

    def readiness(self):
        return self.api.get("/readyz").json()["checks"]

    @contextmanager
    def broker_down(self):
        """It comes back empty."""
        folder = self.site.data / "queue"
        self.redis.stop() if self.redis else shutil.rmtree(folder)
        try:
            yield
        finally:
            self.redis.start() if self.redis else folder.mkdir(exist_ok=True)


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def service(request):
    own_redis = None
    if request.param == "postgres":
        need(missing_services() or (not shutil.which("redis-server") and "`apt-get install redis-server`"))
        own_redis = OwnRedis()
        own_redis.start()
        request.addfinalizer(own_redis.stop)  # noqa: PT021 (it must run if the installation fails to start, too)
    with Installation(request.param, SETTINGS | ({"CELERY_BROKER_URL": own_redis.url} if own_redis else {})) as site:
        yield Service(site, own_redis)
        assert site.zos("audit", "verify").returncode == 0


def test_a_worker_is_killed_mid_run(service, tmp_path):
    job, worker = service.submit_and_see_it_begin(tmp_path, gate=str(tmp_path / "gate"))
    worker.kill()
    (tmp_path / "gate").touch()
    service.check_done_once(job)
    assert service.state(job)["attempts"] >= 2


def test_a_worker_is_lost_with_its_watchdog_as_when_its_machine_goes_down(service, tmp_path):
    job, worker = service.submit_and_see_it_begin(tmp_path, gate=str(tmp_path / "gate"))
    for process in (*worker.children(), worker):
        process.kill()
    (tmp_path / "gate").touch()
    service.check_done_once(job)


def test_a_job_that_kills_every_worker_fails_after_three_tries(service):
    state = service.end_of(service.submit(die=True))
    assert (state["error"]["code"], state["attempts"], state["times_stored"]) == ("lost", 3, 0)
    service.check_still_working()


def test_a_message_arrives_several_times(service, tmp_path):
    job = service.submit(copies=3, mark=str(tmp_path / "mark"))
    service.check_done_once(job, service.submit())
    assert len((tmp_path / "mark").read_text().split()) == service.state(job)["attempts"] == 1


def test_the_broker_is_down_at_submission_and_restarts_empty(service, tmp_path):
    running, _ = service.submit_and_see_it_begin(tmp_path, gate=str(tmp_path / "gate"))
    waiting = service.submit()
    with service.broker_down():
        unsent = [service.submit(), service.submit(lane="quick")]
        assert service.readiness()["broker"] == "down"
    (tmp_path / "gate").touch()
    service.check_done_once(running, waiting, *unsent)
    service.site.wait_for("/readyz")


def test_the_database_drops_its_connections(service, tmp_path):
    """SQLite has no server to drop them; its like is a writer that keeps the lock for longer than a lease."""
    running, _ = service.submit_and_see_it_begin(tmp_path, gate=str(tmp_path / "gate"))
    waiting = service.submit()
    if service.site.backend == "postgres":
        drop = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s"
        assert ask_postgres(drop, [service.site.name])
    else:
        with sqlite3.connect(service.site.data / "zos.sqlite3", timeout=60) as database:
            database.execute("BEGIN IMMEDIATE")
            time.sleep(SETTINGS["ZOS_LEASE_SECONDS"] + 0.5)
            assert service.state(waiting)["status"] == "queued"  # readers are not held up
            time.sleep(2)  # the sweeper comes by, and finds the lease run out
        time.sleep(2)
        assert (service.state(running)["status"], service.state(running)["attempts"]) == ("running", 1)
    (tmp_path / "gate").touch()
    service.check_done_once(running, waiting)
    service.check_still_working()


def test_the_server_is_stopped_and_started(service, tmp_path):
    running, _ = service.submit_and_see_it_begin(tmp_path, gate=str(tmp_path / "gate"))
    waiting = service.submit()
    processes = psutil.Process(service.site.processes[0].pid).children(recursive=True)
    service.site.stop()
    assert not living(processes)
    with pytest.raises(requests.ConnectionError):
        service.state(running)
    (tmp_path / "gate").touch()
    service.site.start()
    service.check_done_once(running, waiting)
    assert service.state(running)["attempts"] == 1  # a stop spends no try


def test_a_job_in_native_code_keeps_its_lease_and_is_ended_by_its_time_limit(service):
    state = service.end_of(service.submit(hold_interpreter=600, time_limit=2.5))
    assert (state["error"]["code"], state["attempts"]) == ("time_limit", 1)
    assert "longer than 2.5 s" in state["error"]["detail"]
    service.check_still_working()


@pytest.mark.parametrize("who", ["eat", "child_eats"])
def test_a_job_is_ended_by_its_memory_limit(service, who):
    error = service.end_of(service.submit(**{who: 700}))["error"]
    assert (error["code"], "more than 600 MB" in error["detail"]) == ("memory_limit", True)
    service.check_still_working()


def test_quotes_do_not_wait_behind_an_analysis_and_cancelling_it_frees_its_worker(service, tmp_path):
    analysis, _ = service.submit_and_see_it_begin(tmp_path, hold_interpreter=600)
    following = service.submit()
    quote = service.api.post("probes/", json={"lane": "quick"}, headers={"Prefer": "wait=60"})
    assert (quote.status_code, quote.json()["status"]) == (201, "done")
    assert [service.state(job)["status"] for job in (analysis, following)] == ["running", "queued"]
    service.api.delete(analysis)
    service.check_done_once(following)
    assert service.state(analysis)["status"] == "cancelled"


def test_a_quote_that_turns_out_long_moves_over_for_the_others(service, tmp_path):
    slow, _ = service.submit_and_see_it_begin(tmp_path, lane="quick", gate=str(tmp_path / "gate"))
    service.check_done_once(service.submit(lane="quick"))
    (tmp_path / "gate").touch()
    service.check_done_once(slow)
    assert service.state(slow)["lane"] == "long"
