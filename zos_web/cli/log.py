"""`zos log`: reads a statistics log and prints its estimate, with no database."""

import argparse
import json
import sys
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from zos_web.engine.evidence.log_estimates import (
    FIGURES,
    MAX_COUNT,
    add_up,
    estimate,
    exceedances,
    is_much_higher,
    needs_trials,
)
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.syntax.numbers import parse_number, show_number
from zos_web.formats.journals.answers import flags_for
from zos_web.formats.journals.journal import (
    ESTIMATE_NAMES,
    EXPOSURE_NAMES,
    FACTOR_CHOICES,
    KIND_NAMES,
    LOGNORMAL_IS_HIGHER,
    ROW_CHOICES,
    ROW_OPTIONS,
    TRIALS_SHARED,
    Journal,
    ReadOptions,
    warning_text,
)
from zos_web.formats.journals.reader import read_journal
from zos_web.formats.tables.dates import DATE_ORDERS, EARLIEST, LATEST
from zos_web.formats.tables.numbers import DECIMAL_MARKS
from zos_web.formats.tables.table import MAX_BYTES
from zos_web.formats.text import ENCODINGS
from zos_web.i18n import N_, Translate
from zos_web.locale import translator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a table as text, XLSX, XLS, ODS, HTML, XML or DOCX; - for standard input")
    add("--json", action="store_true", help="print one line of JSON")
    add("--kind", choices=FIGURES, help="the kind of log, when its header does not tell")
    add("--trials", metavar="N", type=_amount, help="the person-years for incidents, or the plan for briefings")
    add("--hours", metavar="N", type=_amount, help="the operating time, where the file has none")
    add("--sheet", metavar="NAME", action="append", help="a sheet to read; several are read as one log")
    add(
        "--column",
        metavar="FIELD=COLUMN",
        type=_column,
        action="append",
        default=[],
        help="a field's column: its letter, its title or none; or rows, if each row is one",
    )
    add("--header-line", metavar="N", type=int, help="the line on which the header ends; 0 if there is none")
    add("--encoding", metavar="NAME", help=f"such as {', '.join(ENCODINGS)}")
    add("--date-order", choices=DATE_ORDERS, help="whether the day or the month comes first in 03/02/2025")
    add("--decimal", choices=DECIMAL_MARKS, help="the decimal mark, which settles 1,120 and 1.120")
    add(
        "--year", type=int, choices=range(EARLIEST.year, LATEST.year + 1), metavar="YEAR", help="for dates with no year"
    )
    add("--blank-as-zero", action="store_true", help="an empty count of events, failures or briefings held is 0")
    add("--fill-dates", action="store_true", help="an empty date repeats the one above")
    add("--where", metavar="COLUMN=VALUE", action="append", default=[], help="keep those rows; != leaves them out")
    add("--ignore", metavar="COLUMN", action="append", default=[], help="this column does not change the answer")
    add("--status", metavar="WORD=1|0", type=_status, action="append", default=[], help="what a status counts as")
    add("--distinct", metavar="COLUMN", help="rows with one value there are one entry")
    add("--split", metavar="COLUMN", help="give an estimate for each value of this column")
    for name, rows in ROW_OPTIONS.items():
        add(f"--{name.replace('_', '-')}", choices=ROW_CHOICES, help=f"what to do with {rows.lower()}")
    add("--readings", action=argparse.BooleanOptionalAction, help="the hours are a meter's readings")
    add("--running-totals", action=argparse.BooleanOptionalAction, help="each row's figures include those above it")
    add("--exposure", choices=EXPOSURE_NAMES, help="what the trials measure")
    add("--hours-per-year", metavar="N", type=_amount, help="that one person works; 2000 by default")
    add("--days-per-year", metavar="N", type=_amount, help="that one person works; 250 by default")
    add("--title-factor", choices=FACTOR_CHOICES, help="what to do with a factor in the title of measurements")
    add("--detection-limit", metavar="N", type=_positive, help="for values marked as not detected, with no limit")
    add("--limit", metavar="N", type=_positive, help="give the chance that a measured value is above this")


def run(options: argparse.Namespace) -> int:
    translate = translator(options.lang)
    answers = {field.name: getattr(options, field.name) for field in fields(ReadOptions) if field.name in options}
    try:
        journal = read_journal(_read(options.file), ReadOptions(columns=dict(options.column), **answers))
        if journal.problems:
            raise InputError(journal.refusal())
        results = {value: _result(part, options, translate) for value, part in (journal.parts or {"": journal}).items()}
    except InputError as error:
        raise InputError(_with_answer(problem, options.file, translate) for problem in error.problems) from None
    if options.json:
        text = json.dumps({"groups": results} if options.split else results[""], ensure_ascii=False, allow_nan=False)
    else:
        text = "\n\n".join(_report(result, value, options.lang) for value, result in results.items())
    # JSON is UTF-8 whatever the terminal's encoding is.
    sys.stdout.flush()
    sys.stdout.buffer.write(f"{text}\n".encode("utf-8" if options.json else sys.stdout.encoding, "replace"))
    return 0


def _read(name: str) -> bytes:
    try:
        with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise refuse(N_("The log cannot be opened: {reason}"), reason=error.strerror) from None


def _result(journal: Journal, options: argparse.Namespace, translate: Translate) -> dict[str, Any]:
    assert journal.kind
    totals = add_up(journal.kind, journal.entries)
    given, other = (options.hours, options.trials) if journal.kind == "failures" else (options.trials, options.hours)
    if other is not None or (given is not None and not needs_trials(journal.kind, totals)):
        journal.warn("trials_unused", N_("The entries hold their own totals, so the number given apart is not used"))
    elif given is not None and options.split:
        journal.warn("trials_shared", TRIALS_SHARED)
    found = estimate(journal.kind, totals, given, journal.per_year)
    if options.limit and (chances := exceedances(found, options.limit)):
        found["exceedance"] = chances
        if is_much_higher(chances):
            shown = {name: show_number(value, options.lang, plain=True) for name, value in chances.items()}
            journal.warn("lognormal_is_higher", LOGNORMAL_IS_HIGHER, **shown)
    days = [entry[0] for entry in journal.entries if entry[0]]
    return {
        "kind": journal.kind,
        "rows": totals.rows,
        "first": min(days).isoformat() if days else None,
        "last": max(days).isoformat() if days else None,
        **found,
        **({"exposure": journal.exposure} if journal.exposure else {}),
        "columns": journal.sources(),
        "skipped_rows": journal.skipped_count,
        "skipped": [
            {"line": row.line, "reason": translate(row.reason), "text": row.text}
            | ({"sheet": row.sheet} if row.sheet else {})
            for row in journal.skipped
        ],
        "warnings": [{"code": code, "message": _message(warning, translate)} for code, warning in journal.warnings],
    }


def _message(warning: Problem, translate: Translate) -> str:
    flags = flags_for(warning.place)
    return warning_text(warning, translate) + (f" ({flags})" if flags else "")


def _report(result: dict[str, Any], group: str, language: str) -> str:
    translate = translator(language)

    def show(value: Any) -> str:
        if isinstance(value, list):
            return " … ".join(map(show, value))
        return show_number(value, language, 6, plain=True) if isinstance(value, float) else str(value)

    # Beside a frequency, n/N is a chance for one person-hour or the like, and would be taken for a yearly one.
    hidden: tuple[str, ...] = ("trials", "probability", "bounds") if "frequency" in result else ()
    hidden += tuple(key for key in ("days_lost", "deaths") if not result.get(key))
    rows = {translate(name): result.get(key) for key, name in ESTIMATE_NAMES.items() if key not in hidden}
    fit, chances = result.get("lognormal", {}), result.get("exceedance", {})
    rows[translate(N_("Lognormal fit: median"))], rows[translate(N_("Lognormal fit: σ"))] = (
        fit.get("median"),
        fit.get("sigma"),
    )
    rows[translate(N_("Above the limit, by the normal law"))] = chances.get("normal")
    rows[translate(N_("Above the limit, by the lognormal law"))] = chances.get("lognormal")
    rows = {name: show(value) for name, value in rows.items() if value is not None}
    width = max(map(len, rows))
    lines = [": ".join(filter(None, (translate(KIND_NAMES[result["kind"]]), group)))]
    lines += [f"  {name:{width}}  {value}" for name, value in rows.items()]
    if result["skipped"]:
        lines.append(translate(N_("Skipped rows: {count}")).format(count=result["skipped_rows"]))
        lines += [
            f"  {row.get('sheet', '')}{'!' * ('sheet' in row)}{row['line']}: {row['reason']}: {row['text']}"
            for row in result["skipped"]
        ]
    return "\n".join(lines + [f"! {warning['message']}" for warning in result["warnings"]])


def _with_answer(problem: Problem, file: str, translate: Translate) -> Problem:
    if not (answer := flags_for(problem.place)):
        return replace(problem, file=file)
    return Problem(
        "{cause} ({answer})", {"cause": problem.cause(translate), "answer": answer}, line=problem.line, file=file
    )


def _positive(text: str) -> float:
    try:
        value = parse_number(text, "en")
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if not 0 < value <= MAX_COUNT:
        raise argparse.ArgumentTypeError("must be above 0 and at most 1e9")
    return value


def _amount(text: str) -> float:
    if (value := _positive(text)) < 1e-6:
        raise argparse.ArgumentTypeError("must be at least 1e-6")
    return value


def _status(text: str) -> str:
    if not text.endswith(("=0", "=1")):
        raise argparse.ArgumentTypeError("write it as WORD=1 or WORD=0, such as seized=1")
    return text


def _column(text: str) -> tuple[str, str]:
    name, _, column = text.partition("=")
    if not column:
        raise argparse.ArgumentTypeError("write it as FIELD=COLUMN, such as events=C")
    return name.strip(), column.strip()
