"""`zos serve`: the whole service on one machine, or one part of it in a container."""

import argparse
import errno
import gc
import os
import socket
from collections.abc import Callable
from functools import partial
from importlib import import_module

from zos_web.cli.installation import open_installation, setup_lock
from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.locale import translator

PARTS = ("web", "worker", "sweeper")
_ANY_ADDRESS = ("0.0.0.0", "::")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="port to listen on (default: %(default)s)")
    parser.add_argument("--only", action="append", choices=PARTS, help="run this part alone; may be repeated")


def run(options: argparse.Namespace) -> int:
    wanted = options.only or PARTS
    say = translator(options.lang)
    listener = _listen(options.host, options.port) if "web" in wanted else None
    if not os.environ.get("ZOS_URL"):
        os.environ.setdefault("ZOS_HOSTS", "*" if options.host in _ANY_ADDRESS else options.host)
    # Jobs run side by side in processes; NumPy's own threads would only fight them for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    open_installation(options.lang, create=True)

    from zos_web.site.first_start import set_up_if_new
    from zos_web.site.supervisor import supervise

    import_module("zos_web.site.urls")  # once, here, rather than in each process at its first request
    if listener:
        with setup_lock():
            if made := set_up_if_new():
                note = N_("The installation's administrator is made. The password is shown only this once.")
                print(
                    f"\n{say(note)}\n  {say(N_('User name'))}: {made[0]}\n  {say(N_('Password'))}: {made[1]}\n",
                    flush=True,
                )
    parts = _parts(wanted, listener)
    if listener:
        host = "localhost" if options.host in _ANY_ADDRESS else options.host
        url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
        print(say(N_("ZOS is at {url} Press Ctrl-C to stop it.")).format(url=url), flush=True)
    gc.freeze()  # or the collector would touch, and so copy, every page that the processes share
    gc.set_threshold(50_000)  # a request makes thousands of objects that die with it
    supervise(parts)
    return 0


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, OverflowError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            message = N_("Port {port} is taken by another program. Stop it, or choose another port with --port")
            raise refuse(message, port=port) from error
        message = N_("Cannot listen on {host}, port {port}: {reason}")
        raise refuse(message, host=host, port=port, reason=str(error)) from error


def _parts(wanted: tuple[str, ...], listener: socket.socket | None) -> dict[str, Callable[[], None]]:
    from django.conf import settings
    from django.db import connection

    from zos_web.jobs.lines import EXPRESS, LONG, QUICK
    from zos_web.jobs.sweeper import run_sweeper
    from zos_web.jobs.worker import preload, run_worker
    from zos_web.site.web_server import WebServer
    from zos_web.site.wsgi import application

    def start(part: Callable[[], None], statement_seconds: float, *, listens: bool = False) -> None:
        if listener and not listens:
            listener.close()
        if use_pool := getattr(connection, "use_pool", None):
            use_pool(statement_seconds)
        part()

    usual = settings.ZOS_DATABASE_TIMEOUT
    parts: dict[str, Callable[[], None]] = {}
    if listener:
        parts["web"] = partial(start, lambda: WebServer(application, listener).run(), usual, listens=True)
    if "worker" in wanted:
        preload()
        for post in (QUICK, LONG, EXPRESS):
            for number in range(1, settings.ZOS_WORKERS[str(post)] + 1):
                # Storing a large import is one statement, and a part of its job.
                worker = partial(start, partial(run_worker, post), max(usual, settings.ZOS_TIME_LIMIT))
                parts[f"{post}-worker-{number}"] = worker
    if "sweeper" in wanted:
        parts["sweeper"] = partial(start, run_sweeper, usual)
    return parts
