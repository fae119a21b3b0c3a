"""The entry point. A subcommand's module is imported only when it is called, so `zos calc` starts without Django."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from zos_web.cli import quick_start
from zos_web.cli.tables import printable
from zos_web.engine.problems import InputError, refuse
from zos_web.i18n import N_
from zos_web.locale import terminal_language, translator

# Each module has `add_arguments(parser)` and `run(options) -> int`.
COMMANDS = {
    "calc": "compute model, cluster or Open-PSA files",
    "convert": "turn a model file into Open-PSA, or Open-PSA into a model file",
    "log": "read a statistics log and print its estimate",
    "serve": "migrate, then run the web server and a worker",
    "user": "manage users",
    "token": "manage API tokens",
    "audit": "check the audit history",
    "backup": "write the whole installation to one file",
    "restore": "fill an empty installation from a backup",
}
BAD_INPUT = 2
INTERRUPTED = 130
_NO_ROOM = "failed to map segment"  # how a library fails to load when the address space is limited


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        status = _run(list(sys.argv[1:] if arguments is None else arguments))
    except (MemoryError, ImportError) as error:
        if isinstance(error, ImportError) and _NO_ROOM not in str(error):
            raise
        report(refuse(N_("the memory ran out. Allow the process more")), terminal_language())
        status = BAD_INPUT
    if arguments is None and sys.argv[1:2] == ["calc"]:
        # Its output is written and its files are closed. Taking NumPy and the model apart would only add to the wait.
        with suppress(BrokenPipeError):
            sys.stdout.flush()
        os._exit(status)
    return status


def _run(words: list[str]) -> int:
    # Our arrays gain nothing from more threads, and starting them is a good part of a short run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # looking for them reads every installed package
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal in a legacy code page lacks some signs
    if words[:1] == ["calc"]:
        quick_start.prepare()
    parser = argparse.ArgumentParser(prog="zos", description="Risk analysis and insurance pricing.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name in words[:1] if words and words[0] in COMMANDS else COMMANDS:
        command = commands.add_parser(name, help=COMMANDS[name], description=COMMANDS[name])
        if words[:1] == [name]:
            module = importlib.import_module(f"zos_web.cli.{name}")
            module.add_arguments(command)
            command.add_argument(
                "--lang", choices=("en", "ru"), default=terminal_language(), help="language to answer in"
            )
    options = parser.parse_args(words)
    try:
        return module.run(options)
    except InputError as error:
        report(error, options.lang)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has gone; without this Python fails again while flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def report(error: InputError, language: str) -> None:
    for problem in error.problems:
        print(printable(f"zos: {problem.text(translator(language))}"), file=sys.stderr)
