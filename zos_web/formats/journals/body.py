"""The rows under the header: each is an entry, a row to skip, or a fault."""

import sys
from collections.abc import Callable
from datetime import date
from typing import Any

from zos_web.engine.evidence.log_estimates import entry_fault
from zos_web.engine.problems import Problem
from zos_web.formats.journals import cell_words, column_words, title_words
from zos_web.formats.journals.entries import Entries
from zos_web.formats.journals.exposure import HEADCOUNT, MONTHS
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.journal import MAX_LISTED, Journal, ReadOptions
from zos_web.formats.journals.mapping import Layout
from zos_web.formats.journals.merged_cells import MergedCells
from zos_web.formats.journals.row_reader import RowReader
from zos_web.formats.journals.same_entries import SameEntries
from zos_web.formats.journals.selection import HEADING_COLUMN, conditions, find_column
from zos_web.formats.journals.series import MACHINE, MAY_BE_MACHINE
from zos_web.formats.journals.service_rows import (
    HEADING,
    MAY_BE_SIGNATURE,
    NO_FIGURES,
    SIGNATURE,
    TITLE,
    TOTALS,
    ServiceRows,
)
from zos_web.formats.journals.survey import Survey, is_id
from zos_web.formats.journals.suspect_rows import (
    COVERS_OTHERS,
    OTHER_QUANTITY,
    SUM_OF_BELOW,
    SUM_OF_DATE,
    SuspectRows,
    covering_periods,
)
from zos_web.formats.tables.dates import DateReader, is_date, months_in
from zos_web.formats.tables.table import MAX_ROWS, Cell, Sheet, too_many_cells, too_many_rows
from zos_web.i18n import N_, Phrase

Progress = Callable[[float], None]

_DOUBTFUL = N_("The row may be no entry: {reason}. Say whether to skip such rows or to count them")
_NOT_KEPT = N_("it is not among the rows that are kept")


class Body:
    """One pass over a table."""

    def __init__(self, table: Sheet, header: Header, layout: Layout, journal: Journal, options: ReadOptions) -> None:
        self.table, self.header, self.layout, self.journal, self.options = table, header, layout, journal, options
        self.kind, self.listed, self.worked = layout.kind, layout.listed, bool(journal.exposure)
        self.reader = RowReader(header, layout, options, table.delimiter, worked=self.worked)
        self.entries = Entries(journal, options)
        self.width = max((len(cells) for _, cells in header.rows), default=len(header.titles))
        self.merges = MergedCells(table.merges, header.last_line)
        self.conditions = conditions(header, options.where)
        distinct = find_column(header, options.distinct, "distinct") if options.distinct else None
        answered = [find_column(header, choice, "ignore") for choice in options.ignore]
        self.survey = Survey(header, layout, answered + ([] if distinct is None else [distinct]))
        self.service = ServiceRows(header, layout, self.entries)
        titles = (header.roles.titles[at] for at in layout.columns.values())
        self._running = options.running_totals or any(map(title_words.RUNNING_TOTAL.search, titles))
        self.suspects = SuspectRows(header, layout, journal, summed=not (options.readings or self._running))
        self.ambiguous_lines: dict[str, int] = {}
        self.bad_rows = 0
        # How many of the last entries have a dash for their count; None once an earlier one had it.
        self.dashes: int | None = 0 if layout.figures[1:2] and layout.figures[1] in layout.columns else None
        # The lines of the rows that were taken to report no failure.
        self.uneventful: list[int] = []
        # In a list of briefings: the column of those who were briefed, and the lines on which it names several.
        self.briefed = (
            self.survey.people[0] if self.kind == "compliance" and self.listed and self.survey.people else None
        )
        self.crowded: list[int] = []
        self._noted = self._columns_to_note()
        self.same = SameEntries(self.reader, self.entries, self.survey, distinct)
        marked = table.merges or table.hidden_lines or table.struck
        summary = self.same.by_work or MONTHS in self._noted
        self._selects = bool(marked or self.conditions or options.distinct or self.listed or summary)
        self._heading: Cell = ""
        # Faulty rows that are signatures if no entry follows them.
        self._tail: list[tuple[int, list[Cell], list[Problem]]] = []

    def read(self, progress: Progress | None) -> None:
        journal, start = self.journal, self.header.last_line
        numbers, dates = self.reader.numbers, self.reader.dates
        for line, cells in self.header.above:
            self.entries.skip(line, TITLE, cells)
        for count, (line, cells) in enumerate(self.table.rows()):
            if line > start:
                self._row(line, cells)
                if numbers.ambiguous or dates.ambiguous:
                    for text in (*numbers.ambiguous.values(), dates.ambiguous or ""):
                        self.ambiguous_lines.setdefault(text, line)
            if self.bad_rows >= MAX_LISTED:
                self._report([Problem(N_("Reading stopped here, after 10,000 bad rows"), line=line)])
                break
            if progress and count % 10_000 == 0:
                progress(line / max(line, self.table.last_line))
        if len(journal.entries) > MAX_ROWS:
            raise too_many_rows()
        self._settle_sums()
        for line, cells, _ in self._tail:
            self.entries.skip(line, SIGNATURE, cells)
        journal.problems.sort(key=lambda problem: problem.line or 0)

    def _row(self, line: int, cells: list[Cell]) -> None:
        reader = self.reader
        if len(cells) < self.width:
            cells = cells + [""] * (self.width - len(cells))
        merged = self.merges.fill(line, cells := list(cells)) if self.merges else None
        problems: list[Problem] = []
        day = reader.day(line, cells, problems)
        figures = reader.read(line, cells, problems)
        written = tuple(figures)
        if reader.qualifies and self.kind == "measurements":
            reader.qualify(line, cells, figures, problems)
        empty = not self.listed and not problems and figures.count(None) == len(figures)
        # Where each row is a failure, one that has lost its hours is still a failure.
        empty = empty and not (self.layout.by_rows and len(cells) - cells.count("") > 1)
        if None in figures:
            reader.fill_blanks(line, figures, problems)
        if len(cells) > self.width and self.table.delimiter and any(cells[self.width :]):
            problems.append(too_many_cells(self.table, line))
        dated = reader.above is not None and reader.above[0] == line
        reason = self.service.reason(cells, written, dated=dated, sound=not problems)
        if reason == MAY_BE_SIGNATURE:
            if self.options.doubtful_rows != "count":
                self._skip_or_ask(line, reason, cells)
                return
        elif reason := reason or (NO_FIGURES if empty else None):
            self._skip_service_row(line, reason, cells, written)
            return
        if problems and len(self._tail) < 20 and self.service.may_be_signature(cells):
            self._tail.append((line, cells, problems))
            return
        if reader.qualifies and self.kind != "measurements":
            reader.qualify(line, cells, figures, problems)
        row = [*cells, self._heading]
        if self._selects and (self._is_left_out(line, row) or self.same.joins(line, row, written, merged)):
            return
        if problems:
            self.survey.add(line, row, day, [None])
            self._report(problems)
        elif fault := entry_fault(self.kind, figures, worked=self.worked):
            self.survey.add(line, row, day, figures)
            self._report([Problem(fault.template, fault.values, line=line)])
        elif self.options.doubtful_rows != "count" and (suspicion := self.suspects.reason(cells, figures)):
            if suspicion == OTHER_QUANTITY and not self.options.doubtful_rows:
                self.survey.add(line, row, day, figures)
            self._skip_or_ask(line, suspicion, cells)
        else:
            self._add(line, row, day, figures, written)

    def _add(self, line: int, row: list[Cell], day: date | None, figures: list[Any], written: tuple[Any, ...]) -> None:
        entries = self.entries
        while self._tail:
            self._report(self._tail.pop()[2])
        if self._selects:
            self.same.begin(row, written)
        entries.rows.append((day, *figures))
        entries.lines.append(line)
        self.survey.add(line, row, day, figures)
        for name, at in self._noted.items():
            cell = row[at] if at is not None else ""
            note = (
                self.reader.months_in(cell) if name == MONTHS else sys.intern(cell) if isinstance(cell, str) else cell
            )
            entries.notes[name].append(note)
        if self.dashes is not None and (self.dashes or not figures[1]):
            cell = row[self.layout.columns[self.reader.names[1]]]
            is_dash = isinstance(cell, str) and not cell.strip("-–—−")
            self.dashes = self.dashes + 1 if is_dash else None if self.dashes else 0
        if self.layout.witnesses and not figures[1]:
            self.uneventful.append(line)
        if self.briefed is not None and cell_words.SEVERAL_NAMES.match(str(row[self.briefed])):
            self.crowded.append(line)

    def _skip_service_row(self, line: int, reason: str, cells: list[Cell], written: tuple[Any, ...]) -> None:
        self.entries.skip(line, reason, cells)
        if reason == TOTALS:
            self.service.note_totals(line, written)
            self.suspects.close_group()
        elif reason == HEADING:
            self.service.note_boundary(line)
            text = next(cell for cell in cells if cell != "")
            self._heading = self._heading if is_date(text) else text

    def _is_left_out(self, line: int, row: list[Cell]) -> bool:
        table, entries = self.table, self.entries
        # Each condition counts every row's value, so none is cut short.
        if self.conditions and not all([condition.keeps(row[at]) for at, condition in self.conditions.items()]):  # noqa: C419
            entries.skip(line, _NOT_KEPT, row[:-1])
            entries.thinned = True
        elif not (
            (line in table.struck and self._is_struck(line, row) and entries.leaves_out("struck_rows", line, row[:-1]))
            or (line in table.hidden_lines and entries.leaves_out("hidden_rows", line, row[:-1]))
        ):
            return False
        self.same.latest = None
        return True

    def _is_struck(self, line: int, row: list[Cell]) -> bool:
        struck = {at for at in self.table.struck[line] if at < len(row) - 1 and row[at] != ""}
        return 2 * len(struck) > len(row) - 1 - row[:-1].count("") or not struck.isdisjoint(
            self.layout.columns.values()
        )

    def _columns_to_note(self) -> dict[str, int | None]:
        """Those whose value for each entry is needed when all have been read."""
        dates = self.reader.date_column
        sample = self.header.roles.sample(dates) if dates is not None and not self.layout.one_case_a_row else []
        by_period = any(months_in(cell, DateReader("dmy", 2000)) for cell in sample)
        noted: dict[str, int | None] = {MONTHS: dates} if by_period or self.journal.exposure == HEADCOUNT else {}
        if not self.listed and self.kind != "measurements":
            titles = {at: column.title for at, column in self.survey.columns.items() if at != HEADING_COLUMN}
            plain = [at for at, title in titles.items() if not (column_words.FREE_TEXT.search(title) or is_id(title))]
            machines = [at for at in plain if column_words.EQUIPMENT.search(titles[at]) and self.kind == "failures"]
            noted |= {MACHINE: machines[0]} if machines else {}
            if self.kind == "failures" or self._running:
                others = [at for at in plain if at not in machines[:1]][:3]
                noted |= {f"{MAY_BE_MACHINE}{at}": at for at in (*others, HEADING_COLUMN)}
        self.entries.notes = {name: [] for name in noted}
        return noted

    def _skip_or_ask(self, line: int, reason: str, cells: list[Cell]) -> None:
        if self.options.doubtful_rows == "skip":
            self.entries.skip(line, reason, cells)
            self.service.note_boundary(line)
        else:
            self._report([Problem(_DOUBTFUL, {"reason": Phrase(reason)}, ("doubtful_rows",), line)])

    def _settle_sums(self) -> None:
        """Those that show only when all the rows are read."""
        if self.options.doubtful_rows == "count":
            return
        self._set_aside(self.suspects.leading_sums(), SUM_OF_BELOW)
        self._set_aside(self.suspects.sums_of_dates(), SUM_OF_DATE)
        if MONTHS in self._noted and not (self._running or self.options.readings):
            self._set_aside(covering_periods(self.entries.rows, self.entries.notes[MONTHS]), COVERS_OTHERS)

    def _set_aside(self, places: list[int], reason: str) -> None:
        for at in places[:MAX_LISTED] if self.options.doubtful_rows is None else places:
            self._skip_or_ask(self.entries.lines[at], reason, list(self.entries.rows[at]))
        self.entries.drop(places)

    def _report(self, problems: list[Problem]) -> None:
        self.bad_rows += 1
        self.same.latest = None
        self.journal.problems += problems
