"""What the worker does for an import: reads the file, reports on it, and adds its entries."""

from dataclasses import fields
from pathlib import PurePath
from typing import Any

from django.utils import translation

from zos_web.audit.services import record
from zos_web.engine.evidence.log_estimates import add_up, needs_trials
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.formats.journals.journal import Journal, ReadOptions
from zos_web.formats.journals.reader import read_journal
from zos_web.formats.tables.table import column_letter
from zos_web.i18n import N_
from zos_web.jobs.models import Progress
from zos_web.locale import translator
from zos_web.logs import actions, bulk
from zos_web.logs.checks import MAX_NAME_LENGTH, check_log
from zos_web.logs.estimates import Summary
from zos_web.logs.links import entries_changed
from zos_web.logs.models import Import, Log, Upload
from zos_web.logs.selectors import lock_log
from zos_web.web.problem_documents import error_list

_READ_STAGE = N_("Reading the file")
FILE_GONE = N_("The file is no longer kept. Upload it again")
_READ_SHARE = 0.7


def read(job: Import, progress: Progress) -> tuple[Journal, dict[str, Any]]:
    content = Upload.objects.filter(imports=job).values_list("content", flat=True).first()
    if content is None:
        raise refuse(FILE_GONE)
    answers = {field.name: job.options[field.name] for field in fields(ReadOptions) if field.name in job.options}
    options = ReadOptions(**(answers | {"kind": job.log.kind} if job.log else answers))
    share = 1 if job.preview else _READ_SHARE
    journal = read_journal(bytes(content), options, lambda done: progress(_READ_STAGE, share * done))
    if job.log and not options.columns:
        # Nobody chose the kind for this file, so it may well be the wrong file.
        journal.problems += [warning.under("columns") for code, warning in journal.warnings if code == "other_kind"]
    translate = translator(job.language)
    if journal.problems and not job.preview:
        raise InputError(Problem("{cause}", {"cause": p.cause(translate)}, p.place, p.line) for p in journal.problems)
    with translation.override(job.language):
        report = _report(job, journal)
        if job.preview and not journal.problems:
            report |= _counts(job, journal, _overlap(job, job.log, journal))
    return journal, report


def store(job: Import, journal: Journal, report: dict[str, Any]) -> None:
    job.report = report
    if not job.keeps_upload:
        job.discard()
    if job.preview:
        return
    actor, is_new = job.actor, job.log_id is None
    job.log = log = lock_log(actor, job.log_id) if job.log_id else _new_log(job, journal)
    with translation.override(job.language):
        overlap = _overlap(job, log, journal)
        report |= _counts(job, journal, overlap)
        job.repeats = overlap.repeats
        bulk.insert(log, job, overlap.new)
        entries_changed(actor, log)
    if is_new:
        record(actor, actions.CREATED, log, after={"name": log.name, "kind": log.kind, "trials": log.trials})
    counts = {key: report[key] for key in ("added", "repeated", "skipped_rows")}
    record(actor, actions.IMPORTED, log, after={"import": job.id, "file": job.file_name, **counts})


def name_after(file_name: str) -> str:
    return PurePath(file_name).stem[:MAX_NAME_LENGTH].strip() or "—"


def _new_log(job: Import, journal: Journal) -> Log:
    name = job.options.get("name") or name_after(job.file_name)
    log = Log(organisation_id=job.organisation_id, name=name, kind=journal.kind or "", trials=job.options.get("trials"))
    check_log(log)
    log.save()
    return log


def _overlap(job: Import, log: Log | None, journal: Journal) -> bulk.Overlap:
    return bulk.compare(None if job.options.get("add_repeats") else log, journal.entries)


def _counts(job: Import, journal: Journal, overlap: bulk.Overlap) -> dict[str, Any]:
    if overlap.changed_days and journal.kind != "measurements":
        template = N_(
            "Days that get new entries and already have different ones: {count}. "
            "If the file corrects them, delete the old entries or undo their import"
        )
        journal.warn("same_days", template, count=overlap.changed_days)
    translate = translator(job.language)
    return {
        "added": len(overlap.new),
        "repeated": len(journal.entries) - len(overlap.new),
        "warnings": [{"code": code, "message": warning.text(translate)} for code, warning in journal.warnings],
    }


def _report(job: Import, journal: Journal) -> dict[str, Any]:
    translate = translator(job.language)
    kind, entries = journal.kind or "", journal.entries
    totals = add_up(kind, entries) if entries else None
    days = sorted({entry[0] for entry in entries} - {None})
    trials = job.options.get("trials")
    return {
        "kind": journal.kind,
        "sheets": journal.sheets,
        "sheet": journal.sheet or None,
        "header": [{"column": column_letter(at), "title": title} for at, title in enumerate(journal.titles)],
        "columns": {name: column_letter(at) for name, at in journal.columns.items()},
        "rows": len(entries),
        "first": str(days[0]) if days else None,
        "last": str(days[-1]) if days else None,
        "needs_trials": bool(totals and needs_trials(kind, totals)),
        "estimate": Summary(kind, totals, None, None, trials).outcome()[0] if totals else None,
        "sample": [
            [line, day and str(day), *rest] for line, (day, *rest) in zip(journal.first_lines, entries, strict=False)
        ],
        "added": 0,
        "repeated": 0,
        "skipped_rows": journal.skipped_count,
        # A skipped row may be a signature, so its text is quoted only in a preview, which is not kept.
        "skipped": [
            {"line": row.line, "reason": translate(row.reason), "text": row.text if job.preview else ""}
            for row in journal.skipped
        ],
        "warnings": [],
        "problems": error_list(journal.problems),
    }
