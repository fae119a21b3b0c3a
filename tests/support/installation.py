"""A real installation in processes of its own, for tests and benchmarks."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import textwrap
import time
import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urljoin

import psutil
import redis
import requests

from tests.support.services import REDIS, ask_postgres, postgres_url

ROOT = Path(__file__).resolve().parents[2]
_MAKE_ACCOUNT = """
    import json, sys
    from zos_web.accounts.services import organisations, tokens, users
    from zos_web.web.actor import Actor
    name, role, organisation = sys.argv[1:]
    actor = Actor.system()
    organisation = organisations.organisation_named(actor=actor, name=organisation)
    user, password = users.create_user(actor=actor, organisation=organisation, username=name, role=role)
    print(json.dumps([password, tokens.create_token(actor=actor, user=user, name="tests")[1]]))
"""


def until(condition, seconds=60, what="the condition"):
    """Waits for a true value and returns it. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.05)
    return value


def living(processes):
    """Those that have not ended. One whose parent has gone may stay listed for a while as a zombie."""
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@dataclass(frozen=True)
class Account:
    name: str
    password: str
    token: str
    organisation: str


class Api(requests.Session):
    """Takes paths relative to /api/v1/, and the absolute ones of Location headers."""

    def __init__(self, url, token):
        super().__init__()
        self.base, self.trust_env = f"{url}/api/v1/", False
        self.headers.update({"Authorization": f"Bearer {token}", "Accept-Language": "en"})

    def request(self, method, url, **options):
        return super().request(method, urljoin(self.base, url), **{"timeout": 120, **options})


class Installation:
    """`backend` is "sqlite", with the filesystem broker, or "postgres", with Redis. `with` starts and removes it."""

    def __init__(self, backend="sqlite", env=None, python=sys.executable, cwd=ROOT):
        self.backend, self.interpreter, self.cwd = backend, python, cwd
        self.name = f"zos_test_{uuid.uuid4().hex[:12]}"
        self.folder = Path(tempfile.mkdtemp(prefix="zos-site-"))
        self.data = self.folder / "data"
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.processes = []
        inherited = {key: value for key, value in os.environ.items() if not key.startswith(("ZOS_", "LC_", "DJANGO_"))}
        self.env = {
            **inherited,
            "DJANGO_SETTINGS_MODULE": "zos_web.site.settings",
            "LANG": "C.UTF-8",
            "ZOS_DATA": str(self.data),
            "ZOS_REDIS_PREFIX": f"{self.name}:",
            "DATABASE_URL": postgres_url(self.name) if backend == "postgres" else "",
            "CELERY_BROKER_URL": REDIS if backend == "postgres" else "",
            **{key: str(value) for key, value in (env or {}).items()},
        }
        if backend == "postgres":
            ask_postgres(f"CREATE DATABASE {self.name} ENCODING 'UTF8' TEMPLATE template0")

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.remove()
            raise
        return self

    def __exit__(self, *_):
        self.remove()

    def start(self, *arguments):
        """Starts `zos serve` and waits until it is ready; with `--only`, until its web server, if any, answers."""
        process = self.spawn("serve", "--port", str(self.port), *arguments)
        if "--only" not in arguments or "web" in arguments:
            self.wait_for("/healthz" if "--only" in arguments else "/readyz", process)
        return process

    def spawn(self, *arguments, env=None):
        with (self.folder / "log").open("ab") as log:
            process = subprocess.Popen(
                [self.interpreter, "-m", "zos_web.cli", *arguments],
                env={**self.env, **(env or {})},
                cwd=self.cwd,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self.processes.append(process)
        return process

    def wait_for(self, path, process=None):
        def answers():
            if process and process.poll() is not None:
                raise RuntimeError(f"zos serve ended with status {process.returncode}:\n{self.log()}")
            with suppress(requests.RequestException), Api(self.url, "") as session:
                return session.get(path, timeout=5).ok

        until(answers, 180, f"{path} of {self.folder}")

    def stop(self):
        for process in self.processes:
            process.terminate()
        for process in self.processes:
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()
        self.processes.clear()

    def remove(self):
        self.stop()
        if self.backend == "postgres":
            ask_postgres(f"DROP DATABASE IF EXISTS {self.name} WITH (FORCE)")
            with redis.Redis.from_url(REDIS) as server:
                for key in server.scan_iter(f"{self.name}:*"):
                    server.delete(key)
        shutil.rmtree(self.folder, ignore_errors=True)

    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def parts(self, prefix=""):
        """The living processes of this installation whose part is named so: web, quick-worker, long-worker, sweeper."""
        ours = {}
        for process in self.processes:
            with suppress(psutil.NoSuchProcess):
                ours |= {child.pid: child for child in psutil.Process(process.pid).children()}
        started = re.findall(r'started part="([\w-]+)" pid=(\d+)', self.log())
        return [ours[int(pid)] for part, pid in started if part.startswith(prefix) and int(pid) in ours]

    def zos(self, *arguments):
        return self._run("-m", "zos_web.cli", *arguments)

    def python(self, code, *arguments):
        """Runs code with Django set up on this installation, and returns what it printed."""
        done = self._run("-c", f"import django; django.setup()\n{textwrap.dedent(code)}", *arguments)
        if done.returncode:
            raise RuntimeError(done.stderr)
        return done.stdout

    def account(self, role="expert", organisation=None):
        name = f"{role}-{uuid.uuid4().hex[:6]}"
        organisation = organisation or f"Organisation of {name}"
        return Account(name, *json.loads(self.python(_MAKE_ACCOUNT, name, role, organisation)), organisation)

    def api(self, account):
        return Api(self.url, account.token)

    def pages(self, account):
        """A session that is signed in, for paths that start with a slash."""
        session = Api(self.url, "")
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', session.get("/sign-in/").text)[1]
        form = {"username": account.name, "password": account.password, "csrfmiddlewaretoken": token}
        session.post("/sign-in/", form).raise_for_status()
        return session

    def _run(self, *arguments):
        command = [self.interpreter, *map(str, arguments)]
        return subprocess.run(command, env=self.env, cwd=self.cwd, capture_output=True, text=True, timeout=1800)
