"""`zos log`: reads a statistics log and prints its estimate, with no database."""

import argparse
import json
import sys
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from zos_web.engine.evidence.log_estimates import FIGURES, MAX_COUNT, add_up, estimate, needs_trials
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.syntax.numbers import parse_number, show_number
from zos_web.formats.journals.journal import ESTIMATE_NAMES, KIND_NAMES, ROW_CHOICES, Journal, ReadOptions
from zos_web.formats.journals.reader import read_journal
from zos_web.formats.tables.dates import DATE_ORDERS, EARLIEST, LATEST
from zos_web.formats.tables.numbers import DECIMAL_MARKS
from zos_web.formats.tables.table import MAX_BYTES, column_letter
from zos_web.formats.text import ENCODINGS
from zos_web.i18n import N_, Translate
from zos_web.locale import translator

# The option that answers each question.
_ANSWERS = {
    "kind": f"--kind {'|'.join(FIGURES)}",
    "trials": "--trials N",
    "sheet": "--sheet NAME",
    "encoding": "--encoding NAME",
    "header_line": "--header-line N",
    "columns": "--column {}=LETTER",
    "date_order": "--date-order dmy|mdy",
    "decimal": "--decimal comma|point",
    "year": "--year YEAR",
    "blank_as_zero": "--blank-as-zero",
    "fill_dates": "--fill-dates",
    "doubtful_rows": "--doubtful-rows skip|count",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a CSV, TSV, XLSX, XLS or ODS file; - for standard input")
    add("--json", action="store_true", help="print one line of JSON")
    add("--kind", choices=FIGURES, help="the kind of log, when its header does not tell")
    add("--trials", metavar="N", type=_trials, help="the person-years for incidents, or the plan for briefings")
    add("--sheet", metavar="NAME", help="the sheet to read")
    add(
        "--column",
        metavar="FIELD=COLUMN",
        type=_column,
        action="append",
        default=[],
        help="a field's column: its letter, its title or none",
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
    add("--doubtful-rows", choices=ROW_CHOICES, help="what to do with rows that may be no entries, such as bare sums")


def run(options: argparse.Namespace) -> int:
    translate = translator(options.lang)
    answers = {field.name: getattr(options, field.name) for field in fields(ReadOptions) if field.name != "columns"}
    try:
        journal = read_journal(_read(options.file), ReadOptions(columns=dict(options.column), **answers))
        result = _result(journal, options.trials, translate)
    except InputError as error:
        raise InputError(_with_answer(problem, options.file, translate) for problem in error.problems) from None
    text = json.dumps(result, ensure_ascii=False, allow_nan=False) if options.json else _report(result, options.lang)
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


def _result(journal: Journal, trials: float | None, translate: Translate) -> dict[str, Any]:
    if journal.problems or not journal.kind:
        raise InputError(journal.problems)
    totals = add_up(journal.kind, journal.entries)
    if trials is not None and not needs_trials(journal.kind, totals):
        journal.warn(
            "trials_unused", N_("The entries hold their own totals, so the number of trials given is not used")
        )
    days = [entry[0] for entry in journal.entries if entry[0]]
    return {
        "kind": journal.kind,
        "rows": totals.rows,
        "first": min(days).isoformat() if days else None,
        "last": max(days).isoformat() if days else None,
        **estimate(journal.kind, totals, trials),
        "columns": {name: column_letter(column) for name, column in journal.columns.items()},
        "skipped_rows": journal.skipped_count,
        "skipped": [{"line": row.line, "reason": translate(row.reason), "text": row.text} for row in journal.skipped],
        "warnings": [{"code": code, "message": warning.text(translate)} for code, warning in journal.warnings],
    }


def _report(result: dict[str, Any], language: str) -> str:
    translate = translator(language)

    def show(value: Any) -> str:
        if isinstance(value, list):
            return " … ".join(map(show, value))
        return show_number(value, language, 6, plain=True) if isinstance(value, float) else str(value)

    rows = {translate(name): show(result[key]) for key, name in ESTIMATE_NAMES.items() if result.get(key) is not None}
    width = max(map(len, rows))
    lines = [translate(KIND_NAMES[result["kind"]]), *(f"  {name:{width}}  {value}" for name, value in rows.items())]
    if result["skipped"]:
        lines.append(translate(N_("Skipped rows: {count}")).format(count=result["skipped_rows"]))
        lines += [f"  {row['line']}: {row['reason']}: {row['text']}" for row in result["skipped"]]
    return "\n".join(lines + [f"! {warning['message']}" for warning in result["warnings"]])


def _with_answer(problem: Problem, file: str, translate: Translate) -> Problem:
    answer = _ANSWERS.get(str(problem.place[0])) if problem.place else None
    if not answer:
        return replace(problem, file=file)
    values = {"cause": problem.cause(translate), "answer": answer.format(*problem.place[1:])}
    return Problem("{cause} ({answer})", values, line=problem.line, file=file)


def _trials(text: str) -> float:
    try:
        value = parse_number(text, "en")
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if not 0 < value <= MAX_COUNT:
        raise argparse.ArgumentTypeError("must be above 0 and at most 1e9")
    return value


def _column(text: str) -> tuple[str, str]:
    name, _, column = text.partition("=")
    if not column:
        raise argparse.ArgumentTypeError("write it as FIELD=COLUMN, such as events=C")
    return name.strip(), column.strip()
