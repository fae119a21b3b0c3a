"""What the worker does for an import: reads the file, reports on it, and adds its entries."""

from copy import copy
from dataclasses import fields, replace
from pathlib import PurePath
from typing import Any

from django.utils import timezone, translation

from zos_web.audit.services import record
from zos_web.engine.evidence.log_estimates import add_up, needs_trials
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.formats.journals.answers import fields_for
from zos_web.formats.journals.journal import (
    EXPOSURE_NAMES,
    OCCASIONS,
    TRIALS_SHARED,
    Journal,
    ReadOptions,
    warning_text,
)
from zos_web.formats.journals.reader import read_journal
from zos_web.formats.tables.table import column_letter
from zos_web.i18n import N_, Phrase, Translate
from zos_web.jobs.models import Progress, Status
from zos_web.locale import translator
from zos_web.logs import actions, bulk
from zos_web.logs.checks import MAX_NAME_LENGTH, check_log, misfits, takes_unit_of
from zos_web.logs.doubts import doubts_in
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
    options = _options(job)
    share = 1 if job.preview else _READ_SHARE
    journal = read_journal(bytes(content), options, lambda done: progress(_READ_STAGE, share * done))
    if job.log and takes_unit_of(job.log, journal):
        journal = read_journal(bytes(content), replace(options, exposure=job.log.exposure))
    if job.log:
        journal.problems += misfits(job, job.log, journal)
    elif journal.parts and _given_apart(job, journal):
        for one in (journal, *journal.parts.values()):
            one.warn("trials_shared", TRIALS_SHARED)
    translate = translator(job.language)
    if journal.problems and not job.preview:
        raise InputError(Problem("{cause}", {"cause": p.cause(translate)}, p.place, p.line) for p in journal.refusal())
    with translation.override(job.language):
        report = _report(job, journal)
        if job.preview and not journal.problems:
            report |= _counts(job, journal, _overlap(job, job.log, journal))
    return journal, report


def store(job: Import, journal: Journal, report: dict[str, Any]) -> None:
    journal = copy(journal)
    journal.warnings = list(journal.warnings)  # storing adds to them, and may be rolled back and done again
    job.report = report
    if not job.keeps_upload:
        job.discard()
    if job.preview:
        return
    if not journal.parts:
        _store_entries(job, journal, report)
        return
    # The import that was asked for becomes that of the first group, and each other group gets one of its own.
    shared = {name: getattr(job, name) for name in ("organisation_id", "asked_by", "file_name", "options", "language")}
    for about, (value, part) in zip(report["parts"], journal.parts.items(), strict=True):
        own = Import.objects.create(status=Status.DONE, finished_at=timezone.now(), **shared) if job.log_id else job
        own.report = _report(job, part) | ({"parts": report["parts"]} if own is job else {})
        _store_entries(own, part, own.report, group=value or "—")
        about["log"] = str(own.log_id)
        if own is not job:
            own.save()


def name_after(file_name: str) -> str:
    return PurePath(file_name).stem[:MAX_NAME_LENGTH].strip() or "—"


def _options(job: Import) -> ReadOptions:
    answers = {field.name: job.options[field.name] for field in fields(ReadOptions) if field.name in job.options}
    if log := job.log:
        known = {"kind": log.kind, "remembered": log.memory}
        known |= {"trials": log.trials or 1} if log.totals.briefings is not None else {}
        known |= {"hours": answers.get("hours") or log.trials or 1} if log.totals.unclocked else {}
        answers = ({"exposure": OCCASIONS} if log.exposure == OCCASIONS else {}) | answers | known
    return ReadOptions(today=timezone.localdate(), **answers)


def _given_apart(job: Import, journal: Journal) -> float | None:
    return (job.options.get("hours") if journal.kind == "failures" else None) or job.options.get("trials")


def _store_entries(job: Import, journal: Journal, report: dict[str, Any], group: str = "") -> None:
    actor, is_new = job.actor, job.log_id is None
    job.log = log = lock_log(actor, job.log_id) if job.log_id else _new_log(job, journal, group)
    with translation.override(job.language):
        overlap = _overlap(job, log, journal)
        report |= _counts(job, journal, overlap)
        _learn(log, job, journal)
        job.repeats, job.doubts = overlap.repeats, doubts_in(journal, translator(job.language))
        Import.objects.filter(id=job.id).update(log=log, doubts=job.doubts)
        bulk.insert(log, job, overlap.new)
        for entry, values in overlap.learnt.items():
            log.entries.filter(id=entry).update(**values)
        entries_changed(actor, log)
    if is_new:
        record(actor, actions.CREATED, log, after={"name": log.name, "kind": log.kind, "trials": log.trials})
    counts = {key: report[key] for key in ("added", "repeated", "skipped_rows")}
    record(actor, actions.IMPORTED, log, after={"import": job.id, "file": job.file_name, **counts})


def _new_log(job: Import, journal: Journal, group: str) -> Log:
    name = job.options.get("name") or name_after(job.file_name)
    name = f"{name[: MAX_NAME_LENGTH - len(group) - 2]}: {group}" if group else name
    log = Log(
        organisation_id=job.organisation_id, name=name, kind=journal.kind or "", trials=_given_apart(job, journal)
    )
    check_log(log)
    log.save()
    return log


def _learn(log: Log, job: Import, journal: Journal) -> None:
    """What the log keeps of the file besides its entries."""
    log.memory = journal.memory or log.memory
    if log.kind == "failures":
        log.trials = log.trials or job.options.get("hours")
    exposure = journal.exposure or (OCCASIONS if log.kind == "observations" and job.options.get("exposure") else "")
    if exposure and (exposure != log.exposure or job.options.keys() & {"hours_per_year", "days_per_year"}):
        log.exposure, log.per_year = exposure, journal.per_year


def _overlap(job: Import, log: Log | None, journal: Journal) -> bulk.Overlap:
    return bulk.compare(None if job.options.get("add_repeats") else log, journal.entries)


def _counts(job: Import, journal: Journal, overlap: bulk.Overlap) -> dict[str, Any]:
    if overlap.changed_days and journal.kind != "measurements":
        template = N_(
            "Days that get new entries and already have different ones: {count}. "
            "If the file corrects them, delete the old entries or undo their import"
        )
        journal.warn("same_days", template, count=overlap.changed_days)
    if (log := job.log) and log.totals.rows:
        years = {entry[0].year for entry in overlap.new if entry[0]} if needs_trials(log.kind, log.totals) else ()
        if log.trials and log.first and log.last and any(not log.first.year <= year <= log.last.year for year in years):
            template = N_(
                "The file adds another year. Raise the person-years, the plan or the hours in the log's settings"
            )
            journal.warn("longer_period", template)
        if journal.exposure and not log.exposure:
            template = N_("The log's earlier entries are taken to be in the same unit as this file: {unit}")
            journal.warn("unit_adopted", template, unit=Phrase(EXPOSURE_NAMES[journal.exposure]))
    return {
        "added": len(overlap.new),
        "repeated": len(journal.entries) - len(overlap.new),
        "warnings": _warnings(journal, translator(job.language)),
    }


def _warnings(journal: Journal, translate: Translate) -> list[dict[str, str]]:
    return [
        {"code": code, "message": warning_text(warning, translate)}
        | ({"pointer": warning.pointer, "answer": fields_for(warning.place)} if warning.place else {})
        for code, warning in journal.warnings
    ]


def _summed(job: Import, journal: Journal) -> dict[str, Any]:
    kind, entries = journal.kind or "", journal.entries
    totals = add_up(kind, entries) if entries and not journal.parts else None
    per_year = journal.per_year
    if job.log and job.log.is_of_work and not job.options.keys() & {"hours_per_year", "days_per_year"}:
        per_year = job.log.per_year
    summary = totals and Summary(kind, totals, None, None, _given_apart(job, journal), per_year)
    return {
        "rows": len(entries),
        "needs_trials": bool(totals and needs_trials(kind, totals)),
        "estimate": summary.outcome()[0] if summary else None,
    }


def _report(job: Import, journal: Journal) -> dict[str, Any]:
    translate = translator(job.language)

    def shown(title: str) -> str:
        return translate(title) if isinstance(title, Phrase) else title

    days = sorted({entry[0] for entry in journal.entries} - {None})
    lines = () if journal.parts else journal.first_lines
    return {
        "kind": journal.kind,
        "sheets": journal.sheets,
        "sheet": journal.sheet or None,
        "read_sheets": journal.read_sheets,
        "header": [{"column": column_letter(at), "title": shown(title)} for at, title in enumerate(journal.titles)],
        "columns": journal.sources(),
        "exposure": journal.exposure,
        "answers": journal.answers,
        # The values of other columns may be names, so they too are shown only in a preview.
        "groups": [
            {
                "column": one.column,
                "title": shown(one.title),
                "values": [{"value": value, "rows": rows} for value, rows in one.counts],
                "other_rows": one.others,
            }
            for one in journal.groups
            if job.preview
        ],
        "parts": [{"value": value, "log": None, **_summed(job, part)} for value, part in journal.parts.items()],
        **_summed(job, journal),
        "first": str(days[0]) if days else None,
        "last": str(days[-1]) if days else None,
        "sample": [[line, day and str(day), *rest] for line, (day, *rest) in zip(lines, journal.entries, strict=False)],
        "added": 0,
        "repeated": 0,
        "skipped_rows": 0 if journal.parts else journal.skipped_count,
        # A skipped row may be a signature, so its text is quoted only in a preview, which is not kept.
        "skipped": [
            {"line": row.line, "reason": translate(row.reason), "text": row.text if job.preview else ""}
            | ({"sheet": row.sheet} if row.sheet else {})
            for row in journal.skipped
            if not journal.parts
        ],
        "warnings": _warnings(journal, translate),
        "problems": error_list(journal.problems),
    }
