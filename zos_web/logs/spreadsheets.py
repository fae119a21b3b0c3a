"""Files out and in, other than journals: a log's entries, blank journals, and a system's table of preconditions."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext

from zos_web.audit.services import record
from zos_web.engine.evidence.log_estimates import FIGURES
from zos_web.engine.problems import InputError, Problem
from zos_web.engine.validation import validate
from zos_web.formats import precondition_table
from zos_web.formats.journals.journal import KIND_NAMES, TEMPLATE_TITLES
from zos_web.formats.spreadsheet import CSV_TYPE, XLSX_TYPE, Worksheet, write_csv, write_xlsx
from zos_web.formats.tables.table import CellProblem
from zos_web.logs import actions
from zos_web.logs.models import Log
from zos_web.logs.selectors import figures_of, links_of
from zos_web.systems import services as systems
from zos_web.systems.models import Revision, System
from zos_web.web.actor import Actor
from zos_web.web.forms import language

CONTENT_TYPES = {"xlsx": XLSX_TYPE, "csv": CSV_TYPE}


@dataclass(frozen=True)
class TableChanges:
    """What a table would do to revision `base`. `records` holds the new and the changed preconditions."""

    base: int
    records: dict[str, Any]
    before: dict[str, Any]
    unchanged: int
    unlinked: list[str]
    skipped_lines: list[int]
    unknown_titles: list[str]

    @property
    def added(self) -> list[str]:
        return [name for name in self.records if name not in self.before]

    @property
    def changed(self) -> list[str]:
        return list(self.before)


def blank_journal(kind: str, extension: str) -> bytes:
    return _write(gettext(KIND_NAMES[kind]), _titles(("date", *FIGURES[kind])), [], extension)


def export_entries(*, actor: Actor, log: Log) -> bytes:
    """A CSV file that imports as the same entries."""
    names = [name for name in log.entry_fields if log.entries.exclude(**{name: None}).exists()] or log.entry_fields
    rows = log.entries.order_by("date", "id").values_list(*figures_of(names)).iterator(10_000)
    titled = {"trials": log.exposure, "events": "incidents"} if log.gives_frequency else {}
    whole = (
        [int(cell) if isinstance(cell, float) and cell % 1 == 0 and abs(cell) < 1e15 else cell for cell in row]
        for row in rows
    )
    content = write_csv(_titles(titled.get(name, name) for name in names), whole, language())
    record(actor, actions.EXPORTED, log, after={"rows": log.totals.rows})
    return content


def export_preconditions(*, actor: Actor, system: System, extension: str) -> bytes:
    rows = precondition_table.table_rows(system.head.document.get("preconditions", {}), language())
    content = _write(gettext("Preconditions"), precondition_table.header(language()), rows, extension)
    record(actor, actions.TABLE_EXPORTED, system, after={"revision": system.head.number}, system_id=system.id)
    return content


def compare_table(
    *, actor: Actor, system: System, content: bytes, sheet: str | None, decimal: str | None
) -> TableChanges:
    """Refuses, by line and column, whatever would make the model invalid."""
    document = system.head.document
    old = document.get("preconditions", {})
    filled = precondition_table.read_table(content, sheet=sheet, decimal=decimal, known=old)
    rows = {name: precondition_table.apply_row(old.get(name, {}), values) for name, (_, values) in filled.rows.items()}
    records = {name: row for name, row in rows.items() if row != old.get(name)}
    unlinked = []
    for link in links_of(actor).filter(precondition__system=system):
        name = link.precondition.name
        if name in records and link.is_followed and link.figure_in(records[name]) != link.figure:
            unlinked.append(name)
            if records[name].get("source") == link.source:
                del records[name]["source"]
    try:
        validate({**document, "preconditions": old | records}, draft=True)
    except InputError as error:
        raise InputError(_at_line(problem, filled) for problem in error.problems) from None
    before = {name: old[name] for name in records if name in old}
    unchanged = len(rows) - len(records)
    return TableChanges(
        system.head.number, records, before, unchanged, unlinked, filled.skipped_lines, filled.unknown_titles
    )


def save_table(*, actor: Actor, system: System, records: dict[str, Any], base: int) -> Revision:
    def change(document: dict[str, Any]) -> None:
        if records:
            document.setdefault("preconditions", {}).update(records)

    return systems.change_document(actor=actor, system=system, change=change, base=base)


def _at_line(problem: Problem, filled: precondition_table.Filled) -> Problem:
    if len(problem.place) < 2 or problem.place[0] != "preconditions" or problem.place[1] not in filled.rows:
        return problem
    line = filled.rows[str(problem.place[1])][0]
    if title := precondition_table.title_for(problem.place[2:], language()):
        return CellProblem(problem.template, problem.values, line=line, column=title)
    return Problem(problem.template, problem.values, problem.place[1:], line)


def _titles(names: Any) -> list[str]:
    return [TEMPLATE_TITLES[name][language() == "ru"] for name in names]


def _write(title: str, header: list[str], rows: Any, extension: str) -> bytes:
    return write_xlsx([Worksheet(title, header, rows)]) if extension == "xlsx" else write_csv(header, rows, language())
