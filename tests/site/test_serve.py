import re
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import psutil
import pytest
from django.core.management import call_command

from tests.support.installation import Account, Api, Installation, living, until
from tests.support.samples import MODEL, NET_PREMIUM, post


@pytest.fixture
def new():
    installation = Installation(env={"ZOS_QUICK_WORKERS": 1, "ZOS_LONG_WORKERS": 1})
    yield installation
    installation.remove()


def test_the_first_start_shows_a_password_once_and_ctrl_c_stops_everything(new):
    first = new.start()
    [password] = re.findall(r"User name: admin\n +Password: (\w{16})", new.log())
    with new.pages(Account("admin", password, "", "")) as visitor:
        home = visitor.get("/")
        assert len(set(re.findall(r'href="(/systems/[0-9a-f-]{36})/', home.text))) == 2  # the samples

        processes = psutil.Process(first.pid).children(recursive=True)
        first.send_signal(signal.SIGINT)
        assert (first.wait(30), living(processes)) == (0, [])

        second = new.start()
        assert visitor.get("/people/").url == f"{new.url}/people/"  # the same secret key, so still signed in
    assert new.log().count("Password:") == 1
    assert "Traceback" not in new.log()

    processes = psutil.Process(second.pid).children(recursive=True)
    second.kill()
    until(lambda: not living(processes), what="the orphans to end")


def test_a_taken_port_is_named(site, new):
    refused = new.zos("serve", "--port", site.port)
    assert (refused.returncode, f"Port {site.port} is taken" in refused.stderr) == (2, True)


def test_commands_make_a_user_and_a_token_that_get_a_premium(each_site):
    assert each_site.zos("user", "add", "андеррайтер", "--role", "insurer", "--org", "Страховая").returncode == 0
    [token] = each_site.zos("token", "add", "Андеррайтер").stdout.splitlines()
    api = Api(each_site.url, token)
    api.headers["X-Request-ID"] = "the-insurers-own-id"
    assert post(api, "quotes/", {"model": MODEL})["result"]["premium"]["net"] == pytest.approx(NET_PREMIUM)
    until(lambda: re.search(r'job done .*request_id="the-insurers-own-id"', each_site.log()), what="the worker's line")
    checks = dict.fromkeys(("database", "broker", "worker", "storage"), "ok")
    assert api.get("/readyz").json() == {"status": "ok", "checks": checks}


def test_an_upload_past_the_limit_gets_its_refusal_and_not_a_broken_connection(site):
    with Api(site.url, "") as api:
        response = api.post("logs/imports/", files={"file": b"x" * 60 * 2**20})
    assert (response.status_code, response.json()["detail"]) == (413, "The request is larger than 52 MB.")


def test_a_command_refuses_a_folder_that_holds_no_installation(new):
    refused = new.zos("audit", "verify")
    assert (refused.returncode, "There is no installation" in refused.stderr) == (2, True)


def test_an_installation_with_no_worker_is_not_ready(client, db):
    response = client.get("/readyz")
    assert (response.status_code, response.json()["checks"]["worker"]) == (503, "down")
    assert client.get("/healthz").status_code == 200


def test_production_settings_pass_djangos_deployment_check(new):
    new.env["ZOS_URL"] = "https://zos.example.org"
    command = [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(command, env=new.env, cwd=new.cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_migrations_match_the_models(db):
    call_command("makemigrations", check=True, dry_run=True)


def test_the_server_refuses_the_database_of_a_newer_release(site, new):
    new.data.mkdir()
    with closing(sqlite3.connect(new.data / "zos.sqlite3")) as copy:
        with closing(sqlite3.connect(site.data / "zos.sqlite3")) as original:
            original.backup(copy)
        copy.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('jobs', '9999_later', '2030-01-01')")
        copy.commit()
    assert new.spawn("serve", "--port", str(new.port)).wait(30) == 2
    assert "newer release" in new.log()
