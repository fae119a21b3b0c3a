"""What a log, and an entry or a file that goes into it, must satisfy, whether they come by form or by API."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from zos_web.engine.evidence.log_estimates import FIGURES, MAX_COUNT, OPTIONAL, entry_fault, figure_fault, is_whole
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.formats.journals.exposure import HEADCOUNT, unit_in
from zos_web.formats.journals.journal import EXPOSURE_NAMES, TEMPLATE_TITLES, Journal
from zos_web.formats.tables.dates import EARLIEST, LATEST
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.table import cell_text
from zos_web.i18n import N_, Phrase
from zos_web.logs.models import Import, Log

MAX_NAME_LENGTH = 200
MAX_NOTE_LENGTH = 2000
TAKE_TRIALS = ("incidents", "compliance", "failures")
_REQUIRED = N_("The entry needs this value")


def check_log(log: Log) -> None:
    if not log.name.strip() or len(log.name) > MAX_NAME_LENGTH or not log.name.replace("\u00a0", " ").isprintable():
        raise refuse(N_("Give the log a name: one line of up to 200 characters"), "name")
    check_amount("trials", log.trials)
    if log.trials is not None and log.kind not in TAKE_TRIALS:
        raise refuse(N_("The entries of this log hold their own totals. Leave this empty"), "trials")
    if log.trials is not None and log.kind == "compliance" and log.trials != int(log.trials):
        raise refuse(N_("The plan must be a whole number"), "trials")
    check_amount("per_year", log.per_year)
    if log.exposure and log.kind != "observations":
        raise refuse(N_("Only a log of observations has trials that may be work done"), "exposure")


def is_optional(log: Log, name: str) -> bool:
    """With no hours, an entry is set against those of the whole log. With no events, it is one incident."""
    apart = name == "hours" and (log.trials is not None or log.totals.unclocked > 0)
    return name in OPTIONAL or apart or (name == "events" and log.kind == "incidents")


def check_amount(name: str, value: float | None) -> None:
    if value is not None and not 1e-6 <= value <= MAX_COUNT:
        raise refuse(N_("Give a number above 0 and up to a billion"), name)


def checked_entry(log: Log, values: Mapping[str, Any]) -> dict[str, Any]:
    """Every field of the log's kind, with counts as whole numbers."""
    template = N_("A log of this kind has only these fields: {names}")
    problems = [
        Problem(template, {"names": ", ".join(log.entry_fields)}, (name,))
        for name, value in values.items()
        if name not in log.entry_fields and value is not None
    ]
    entry = {name: values.get(name) for name in log.entry_fields}
    if entry["date"] and not EARLIEST <= entry["date"] <= LATEST:
        problems.append(
            Problem(N_("“{text}” is not a date between 1930 and 2099"), {"text": str(entry["date"])}, ("date",))
        )
    for name in log.entry_fields[1:]:
        value = entry[name]
        if value is None:
            problems += [] if is_optional(log, name) else [Problem(_REQUIRED, place=(name,))]
        elif fault := figure_fault(name, value, worked=log.is_of_work):
            problems.append(Problem(fault, {"text": cell_text(value)}, (name,)))
        elif is_whole(name, worked=log.is_of_work):
            entry[name] = int(value)
    figures = [entry[name] for name in FIGURES[log.kind]]
    if not problems and (clash := entry_fault(log.kind, figures, worked=log.is_of_work)):
        problems.append(clash)
    if problems:
        raise InputError(problems)
    return entry


def takes_unit_of(log: Log, journal: Journal) -> bool:
    """Whether the log knows what the file does not show, such as the period of one more month's headcount."""
    if not log.is_of_work or not any(code == "exposure" for code, _ in journal.warnings):
        return False
    return unit_in(_title_of_trials(journal)) != HEADCOUNT or log.exposure in ("person_months", "person_quarters")


def misfits(job: Import, log: Log, journal: Journal) -> list[Problem]:
    """Why a sound file cannot go into this log."""
    # Nobody chose the kind for this file, so it may well be the wrong file.
    chosen = job.options.get("columns")
    problems = [warning.under("columns") for code, warning in journal.warnings if code == "other_kind" and not chosen]
    if log.exposure and log.totals.rows and journal.entries:
        problems += _other_unit(log, journal, journal.exposure or job.options.get("exposure"))
    if job.options.get("hours") and log.trials not in (None, job.options["hours"]):
        problems.append(
            Problem(N_("The log has its operating hours already. Raise them in its settings"), place=("hours",))
        )
    if journal.running_totals and not job.options.get("add_repeats") and _begins_late(log, journal):
        template = N_(
            "The file holds running totals, so its first row includes entries that the log has already. "
            "Import a file with all the rows of that year"
        )
        problems.append(Problem(template))
    return problems


def _other_unit(log: Log, journal: Journal, exposure: str | None) -> list[Problem]:
    title, unit = _title_of_trials(journal), Phrase(EXPOSURE_NAMES[log.exposure])
    if exposure and exposure != log.exposure:
        template = N_("The file's trials are in another unit ({own}) than the log's ({other}). Import it as a new log")
        return [Problem(template, {"own": Phrase(EXPOSURE_NAMES[exposure]), "other": unit}, ("exposure",))]
    # A blank journal names no unit, and serves any log.
    blank = fold(title) in map(fold, TEMPLATE_TITLES["trials"])
    if exposure or not log.is_of_work or blank or unit_in(title) == log.exposure:
        return []
    template = N_("Column “{column}” may not be in the log's unit ({unit}). Say what its trials measure")
    return [Problem(template, {"column": title, "unit": unit}, ("exposure",))]


def _title_of_trials(journal: Journal) -> str:
    return journal.titles[journal.columns["trials"]] if "trials" in journal.columns else ""


def _begins_late(log: Log, journal: Journal) -> bool:
    first = min((entry[0] for entry in journal.entries if entry[0]), default=None)
    return first is not None and log.entries.filter(date__gte=date(first.year, 1, 1), date__lt=first).exists()
