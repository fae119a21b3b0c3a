"""`zos convert`: Open-PSA to a model file, a model file to Open-PSA, and failure to success."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from zos_web.cli.files import read_file
from zos_web.cli.tables import printable
from zos_web.engine import warning_codes
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.syntax.numbers import parse_number
from zos_web.engine.validation import validate
from zos_web.engine.views.turning import turn
from zos_web.formats.model_file import parse_model_file, write_json
from zos_web.formats.openpsa import is_xml, read_openpsa
from zos_web.formats.openpsa.writer import write_openpsa
from zos_web.i18n import N_
from zos_web.locale import translator

_SUFFIXES = {".json": "json", ".xml": "openpsa", ".opsa": "openpsa"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", help="a model file, or the Open-PSA files of one model")
    add("-o", "--output", metavar="FILE", type=Path, help="where to write; standard output by default")
    add("--to", choices=("json", "openpsa"), help="the format to write; by default that of the output's suffix")
    add("--turn", action="store_true", help="turn a model of failure into one of success, or back")
    add("--mission-time", metavar="HOURS", type=_hours, help="the mission time of Open-PSA files; 8760 by default")


def run(options: argparse.Namespace) -> int:
    translate = translator(options.lang)
    files = [(name, read_file(name)) for name in options.files]
    from_xml = all(is_xml(data) for _, data in files)
    target = options.to or _SUFFIXES.get(options.output.suffix.lower() if options.output else "")
    to_xml = target == "openpsa" if target else not (from_xml or options.turn)
    inputs = (name for name in options.files if name != "-")
    if options.output and options.output.exists() and any(map(options.output.samefile, inputs)):
        raise refuse(N_("the output would overwrite an input file. Choose another name"))
    said = []
    try:
        if from_xml:
            imported = read_openpsa(files, mission_time=options.mission_time)
            imported.validate(draft=True)
            document = imported.document
            said += [warning_codes.describe(warning, translate, options.lang) for warning in imported.warnings]
        else:
            document = _model_file(files, options.mission_time)
        if options.turn:
            document = turn(document)
            validate(document, draft=True)  # its negations may take a formula past the limit of nesting
        text, omitted = write_openpsa(document) if to_xml else (write_json(document), [])
    except InputError as error:
        raise InputError(replace(problem, file=problem.file or files[0][0]) for problem in error.problems) from None
    _write(text.encode(), options.output)
    for line in said + [problem.text(translate) for problem in omitted]:
        print(printable(f"! {line}"), file=sys.stderr)
    return 0


def _model_file(files: list[tuple[str, bytes]], mission_time: float | None) -> Any:
    if len(files) > 1:
        raise refuse(N_("give one model file, or only Open-PSA files"))
    if mission_time is not None:
        raise refuse(N_("--mission-time is for Open-PSA files. A model file has its own parameters"))
    document = parse_model_file(files[0][1])
    validate(document, draft=True)
    return document


def _write(data: bytes, path: Path | None) -> None:
    if path is None:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        return
    try:
        path.write_bytes(data)
    except OSError as error:
        problem = Problem(N_("the file cannot be written: {reason}"), {"reason": error.strerror}, file=str(path))
        raise InputError([problem]) from None


def _hours(text: str) -> float:
    try:
        hours = parse_number(text, "en")
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if hours < 0:
        raise argparse.ArgumentTypeError("cannot be negative")
    return hours
