"""With no container engine: the file is validated, and its commands are run as processes with its environment."""

import re
import subprocess
import sys

import pytest
import yaml

from tests.conftest import need
from tests.support.installation import ROOT, Installation, until
from tests.support.samples import MODEL, NET_PREMIUM, post
from tests.support.services import missing_services

FILE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(FILE.read_text())["services"]


def with_defaults(text):
    return re.sub(r"\$\{\w+:-([^}]*)\}", r"\1", text)


def test_the_file_follows_the_compose_specification():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", FILE]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_every_service_has_a_health_check_and_none_has_a_secret_or_root():
    assert [name for name, service in SERVICES.items() if "test" not in service["healthcheck"]] == []
    assert SERVICES["postgres"]["environment"]["POSTGRES_PASSWORD"].startswith("${POSTGRES_PASSWORD:?")
    assert "zos:${POSTGRES_PASSWORD:?" in SERVICES["web"]["environment"]["DATABASE_URL"]
    assert re.findall(r"^USER (\S+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["10001"]


def test_every_service_has_a_memory_limit_and_a_log_that_rotates():
    assert all(service["mem_limit"] and service["logging"]["options"]["max-size"] for service in SERVICES.values())


def test_its_commands_started_all_at_once_make_a_working_service():
    need(missing_services())
    ours = ("DATABASE_URL", "CELERY_BROKER_URL")
    environment = {
        key: with_defaults(value) for key, value in SERVICES["web"]["environment"].items() if key not in ours
    }
    site = Installation("postgres", {**environment, "ZOS_LOG_FORMAT": "json"})

    def here(words):
        return [word.replace("8000", str(site.port)).replace("0.0.0.0", "127.0.0.1") for word in words]

    def is_healthy(name):
        kind, program, *arguments = here(SERVICES[name]["healthcheck"]["test"])
        assert (kind, program) == ("CMD", "python")
        return subprocess.run([sys.executable, *arguments], env=site.env, capture_output=True).returncode == 0

    try:
        assert not any(map(is_healthy, ("web", "worker", "sweeper")))
        for name in ("web", "worker", "sweeper"):
            program, *arguments = here(SERVICES[name]["command"])
            assert program == "zos"
            for _ in range(int(with_defaults(SERVICES[name].get("deploy", {}).get("replicas", "1")))):
                site.spawn(*arguments)
        site.wait_for("/readyz", site.processes[0])
        until(lambda: all(map(is_healthy, ("web", "worker", "sweeper"))), what="the health checks")
        quote = post(site.api(site.account("insurer")), "quotes/", {"model": MODEL})
        assert quote["result"]["premium"]["net"] == pytest.approx(NET_PREMIUM)
        assert [process.poll() for process in site.processes] == [None] * 4
        until(lambda: '"message": "job done"' in site.log(), what="a log line in JSON")
    finally:
        site.remove()
