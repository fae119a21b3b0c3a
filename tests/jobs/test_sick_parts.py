"""A part that hangs, fills up or is an impostor. A client's time limit here only tells an answer from a hang."""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.conftest import need
from tests.support.installation import ROOT, Installation, free_port, until
from tests.support.own_servers import OwnRedis, Relay
from tests.support.samples import MODEL
from tests.support.services import missing_services

HANG = 20
SETTINGS = {"ZOS_QUICK_WORKERS": 1, "ZOS_LONG_WORKERS": 1, "ZOS_WEB_WORKERS": 1, "ZOS_DATABASE_TIMEOUT": 3}


@pytest.fixture(scope="module")
def site():
    need(missing_services() or (not shutil.which("redis-server") and "`apt-get install redis-server`"))
    site = Installation("postgres", SETTINGS)
    with OwnRedis() as site.redis, Relay(site.env["DATABASE_URL"]) as site.relay:
        site.env |= {"CELERY_BROKER_URL": site.redis.url, "DATABASE_URL": site.relay.url}
        with site:
            site.user = site.account("insurer")
            yield site


def ask(site, **headers):
    return site.api(site.user).post("quotes/", json={"model": MODEL}, headers=headers, timeout=HANG)


def check_answered(site, quote):
    until(lambda: site.api(site.user).get(quote.headers["Location"]).json().get("status") == "done")


def down(site):
    answer = site.api(site.user).get("/readyz", timeout=HANG)
    assert answer.status_code == 503
    return {part for part, state in answer.json()["checks"].items() if state == "down"}


def test_many_requests_share_a_few_connections(site):
    with ThreadPoolExecutor(24) as pool:
        assert all(answer.ok for answer in pool.map(lambda _: ask(site, Prefer="wait=10"), range(48)))
    assert len(site.relay.clients) <= 10 + 3 * 2 + 1  # the web process, three workers with watchdogs, the sweeper


def test_redis_is_frozen(site):
    with ThreadPoolExecutor(60) as pool, site.redis.frozen():
        quote = ask(site)
        assert quote.status_code == 202
        assert list(pool.map(lambda _: down(site), range(60))) == [{"broker"}] * 60
        assert site.api(site.user).get("/healthz", timeout=HANG).ok
    check_answered(site, quote)


def test_the_database_is_frozen(site):
    with ThreadPoolExecutor() as pool, site.relay.frozen():
        quote = pool.submit(ask, site)
        assert down(site) == {"database", "worker"}
        assert quote.result().status_code == 503
    site.wait_for("/readyz")
    check_answered(site, ask(site))


def test_the_first_request_after_every_connection_was_cut_is_served(site):
    site.relay.cut()
    assert ask(site).status_code == 202


def test_the_data_folder_is_full():
    """To a process that may write no byte to a file, every folder is full. Its broker is the folder."""
    need(missing_services())
    site = Installation("postgres", SETTINGS | {"CELERY_BROKER_URL": ""})
    with site:
        site.user = site.account("insurer")
        [web] = site.parts("web")[0].children()
        usual = web.rlimit(resource.RLIMIT_FSIZE)
        web.rlimit(resource.RLIMIT_FSIZE, (0, usual[1]))
        quote = ask(site)
        assert (quote.status_code, down(site)) == (202, {"storage"})
        assert list(site.data.glob("queue/*.draft")) == []
        web.rlimit(resource.RLIMIT_FSIZE, usual)
        check_answered(site, quote)
        site.wait_for("/readyz")


_READ_TOGETHER = """
import multiprocessing, queue, sys
from kombu import Connection

def channel():
    options = {"data_folder_in": sys.argv[1], "data_folder_out": sys.argv[1]}
    return Connection(transport="zos_web.jobs.folder_broker:Transport", transport_options=options).channel()

def read(_):
    own, taken = channel(), []
    while own._size("quick"):
        try:
            taken.append(own._get("quick")[0])
        except queue.Empty:
            pass
    return taken

writer = channel()
for number in range(200):
    writer._put("quick", [number, "long, so that copying it takes a while " * 10_000])
with multiprocessing.get_context("fork").Pool(6) as pool:
    assert sorted(sum(pool.map(read, range(6), 1), [])) == list(range(200))
"""


def test_the_folder_broker_gives_each_message_once_with_the_temporary_folder_on_another_file_system(tmp_path):
    with tempfile.TemporaryDirectory(dir="/dev/shm") as other:
        made = Path(other).stat().st_mtime_ns
        command, env = [sys.executable, "-c", _READ_TOGETHER, tmp_path], os.environ | {"TMPDIR": other}
        done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr[-1000:]
        assert Path(other).stat().st_mtime_ns == made, "a message passed through the temporary folder"


def test_redis_over_tls_must_show_a_trusted_certificate_for_its_name(tmp_path):
    need(not (shutil.which("redis-server") and shutil.which("openssl")) and "`apt-get install redis-server openssl`")
    key, certificate, port = tmp_path / "key", tmp_path / "certificate", free_port()
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=zos -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    expected = {
        f"127.0.0.1:{port}/0": "None",
        f"127.0.0.1:{port}/0?ssl_ca_certs={certificate}": "0",
        f"localhost:{port}/0?ssl_ca_certs={certificate}": "None",
        f"127.0.0.1:{port}/0?ssl_cert_reqs=CERT_NONE": "0",
    }

    def waiting(address):
        site = Installation(env={"CELERY_BROKER_URL": f"rediss://{address}"})
        try:
            return site.python("from zos_web.jobs import broker; print(broker.waiting('quick'))").strip()
        finally:
            site.remove()

    tls = ("--tls-port", str(port), "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no")
    with OwnRedis(*tls), ThreadPoolExecutor() as pool:
        assert dict(zip(expected, pool.map(waiting, expected), strict=True)) == expected
