"""The rows under the header: each is an entry, a service row to skip, or a fault."""

import math
import re
from array import array
from bisect import bisect_right
from collections.abc import Callable
from datetime import date
from typing import Any

from zos_web.engine.evidence.log_estimates import FIGURES, OPTIONAL, entry_fault
from zos_web.engine.problems import InputError, Problem
from zos_web.formats.journals import cell_words
from zos_web.formats.journals.figures import FigureColumn
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.journal import MAX_LISTED, Journal, ReadOptions
from zos_web.formats.journals.mapping import column_name, lists_cases
from zos_web.formats.journals.service_rows import NO_FIGURES, SIGNATURE, TITLE, TOTALS, ServiceRows
from zos_web.formats.journals.suspect_rows import SUM_OF_BELOW, SuspectRows
from zos_web.formats.tables.dates import NO_YEAR, DateReader
from zos_web.formats.tables.numbers import DECIMAL_MARKS, NumberReader
from zos_web.formats.tables.table import MAX_ROWS, Cell, CellProblem, Sheet, cell_text, too_many_cells, too_many_rows
from zos_web.i18n import N_, Phrase

Progress = Callable[[float], None]

_EMPTY_DATE = N_("The date is empty. Fill it in, or say that an empty date repeats the one above")
_EMPTY_COUNT = N_("The cell is empty. Fill it in, or say that an empty count means zero")
_DOUBTFUL = N_("The row may be no entry: {reason}. Say whether to skip such rows or to count them")
_FIRST_LINES = 20


class Body:
    """One pass over a table."""

    def __init__(self, table: Sheet, header: Header, journal: Journal, options: ReadOptions) -> None:
        assert journal.kind
        self.table, self.header, self.journal, self.options, self.kind = table, header, journal, options, journal.kind
        self.listed = lists_cases(self.kind, journal.columns)
        self.numbers = NumberReader(DECIMAL_MARKS.get(options.decimal or ""))
        self.dates = DateReader(options.date_order, options.year, periods=not self.listed)
        self.date_column = journal.columns.get("date")
        self.year_column = header.fits["year"][0] if "year" in header.fits else None
        self.figures = [
            FigureColumn(name, at, header.titles[at], self.numbers, table.delimiter)
            if (at := journal.columns.get(name)) is not None
            else None
            for name in FIGURES[self.kind]
        ]
        self.width = max((len(cells) for _, cells in header.rows), default=len(header.titles))
        self.merges = sorted((top, bottom) for top, bottom, column in table.merges if column == self.date_column)
        self.known_dates: dict[Cell, date] = {}
        self.year: int | None = None
        # The line of the latest row that had a date of its own, and that date.
        self.above: tuple[int, date] | None = None
        self.ambiguous_lines: dict[str, int] = {}
        self.bad_rows = 0
        self.service = ServiceRows(header, journal, self.kind)
        self.suspects = SuspectRows(header, journal, self.kind)
        self.entry_lines = array("I")
        # Faulty rows that are signatures if no entry follows them.
        self.tail: list[tuple[int, list[Cell], list[Problem]]] = []

    def read(self, progress: Progress | None) -> None:
        journal, start = self.journal, self.header.last_line
        for line, cells in self.header.above:
            self._skip(line, TITLE, cells)
        for count, (line, cells) in enumerate(self.table.rows()):
            if line > start:
                self._row(line, cells)
                if self.numbers.ambiguous or self.dates.ambiguous:
                    for text in (*self.numbers.ambiguous.values(), self.dates.ambiguous or ""):
                        self.ambiguous_lines.setdefault(text, line)
            if self.bad_rows >= MAX_LISTED:
                self._report([Problem(N_("Reading stopped here, after 10,000 bad rows"), line=line)])
                break
            if progress and count % 10_000 == 0:
                progress(line / max(line, self.table.last_line))
        if len(journal.entries) > MAX_ROWS:
            raise too_many_rows()
        self._settle_leading_sums()
        journal.first_lines = list(self.entry_lines[:_FIRST_LINES])
        for line, cells, _ in self.tail:
            self._skip(line, SIGNATURE, cells)
        journal.skipped.sort()
        journal.problems.sort(key=lambda problem: problem.line or 0)

    def _row(self, line: int, cells: list[Cell]) -> None:
        if len(cells) < self.width:
            cells = cells + [""] * (self.width - len(cells))
        problems: list[Problem] = []
        day = self._date(line, cells, problems)
        figures = [self._figure(column, line, cells, problems) if column else None for column in self.figures]
        empty = not self.listed and not problems and not any(figure is not None for figure in figures)
        written = tuple(figures)
        if None in figures:
            self._fill_blanks(line, figures, problems)
        if len(cells) > self.width and self.table.delimiter and any(cells[self.width :]):
            problems.append(too_many_cells(self.table, line))
        dated = self.above is not None and self.above[0] == line
        if reason := self.service.reason(cells, written, dated=dated, sound=not problems) or (empty and NO_FIGURES):
            self._skip(line, reason, cells)
            if reason == TOTALS:
                self._check_totals(line, written)
                self.suspects.close_group()
        elif problems and len(self.tail) < 20 and self.service.may_be_signature(cells):
            self.tail.append((line, cells, problems))
        elif problems:
            self._report(problems)
        elif fault := entry_fault(self.kind, figures):
            self._report([Problem(fault.template, fault.values, line=line)])
        elif self.options.doubtful_rows != "count" and (suspicion := self.suspects.reason(cells, figures)):
            self._skip_or_ask(line, suspicion, cells)
        else:
            while self.tail:
                self._report(self.tail.pop()[2])
            self.journal.entries.append((day, *figures))
            self.entry_lines.append(line)

    def _skip_or_ask(self, line: int, reason: str, cells: list[Cell]) -> None:
        if self.options.doubtful_rows == "skip":
            self._skip(line, reason, cells)
        else:
            self._report([Problem(_DOUBTFUL, {"reason": Phrase(reason)}, ("doubtful_rows",), line)])

    def _settle_leading_sums(self) -> None:
        if self.options.doubtful_rows == "count" or not (heads := set(self.suspects.leading_sums())):
            return
        entries = self.journal.entries
        for at in sorted(heads):
            self._skip_or_ask(self.entry_lines[at], SUM_OF_BELOW, [cell for cell in entries[at] if cell is not None])
        entries[:] = [entry for at, entry in enumerate(entries) if at not in heads]
        self.entry_lines = array("I", (line for at, line in enumerate(self.entry_lines) if at not in heads))

    def _date(self, line: int, cells: list[Cell], problems: list[Problem]) -> date | None:
        if self.date_column is None:
            return None
        cell = cells[self.date_column]
        if self.year_column is not None and re.match(r"(19|20)\d\d\b", year := cell_text(cells[self.year_column])):
            self.known_dates = self.known_dates if self.year == int(year[:4]) else {}
            self.year = int(year[:4])
        if (day := self.known_dates.get(cell)) is None:
            if self.above and self._repeats(cell, line):
                self.above = line, self.above[1]
                return self.above[1]
            if self.above and cell == "" and self.options.fill_dates:
                return self.above[1]
            if cell == "":
                problems.append(self._in_column(self.date_column, line, Problem(_EMPTY_DATE, place=("fill_dates",))))
                return None
            try:
                day = self.dates.read(cell, self.year)
            except InputError as error:
                fault = error.problems[0]
                problems.append(
                    self._in_column(self.date_column, line, fault.under("year") if fault.template == NO_YEAR else fault)
                )
                return None
            if len(self.known_dates) < 50_000:
                self.known_dates[cell] = day
        self.above = line, day
        return day

    def _repeats(self, cell: Cell, line: int) -> bool:
        if cell != "":
            return bool(cell_words.DITTO.fullmatch(str(cell).lower()))
        at = bisect_right(self.merges, (line, 0))
        return bool(at and self.above and self.merges[at - 1][0] <= self.above[0] and line <= self.merges[at - 1][1])

    def _figure(self, column: FigureColumn, line: int, cells: list[Cell], problems: list[Problem]) -> Any:
        try:
            return column.read(cells[column.column])
        except InputError as error:
            problems.append(self._in_column(column.column, line, error.problems[0]))
            return math.nan

    def _fill_blanks(self, line: int, figures: list[Any], problems: list[Problem]) -> None:
        for at, (name, column) in enumerate(zip(FIGURES[self.kind], self.figures, strict=True)):
            if figures[at] is not None or (name in OPTIONAL and (column is None or name == "days_lost")):
                continue
            if column is None:
                figures[at] = 1
            elif at == 1 and self.options.blank_as_zero and (figures[0] is not None or self.figures[0] is None):
                figures[at] = 0
            else:
                fault = Problem(_EMPTY_COUNT, place=("blank_as_zero",)) if at == 1 else Problem(N_("The cell is empty"))
                problems.append(self._in_column(column.column, line, fault))

    def _check_totals(self, line: int, figures: tuple[Any, ...]) -> None:
        if self.kind == "measurements" or self.bad_rows or math.nan in figures or len(self.journal.warnings) > 20:
            return
        if self.journal.entries and not self.service.adds_up(figures):
            template = N_("These totals differ from the sum of the entries. The entries are used")
            self.journal.warn("totals_differ", template, line)

    def _report(self, problems: list[Problem]) -> None:
        self.bad_rows += 1
        self.journal.problems += problems

    def _skip(self, line: int, reason: str, cells: list[Cell]) -> None:
        self.journal.skip(line, reason, cell_text("; ".join(cell_text(cell) for cell in cells[:50] if cell != "")))

    def _in_column(self, column: int, line: int, fault: Problem) -> Problem:
        return CellProblem(fault.template, fault.values, fault.place, line, column=column_name(self.header, column))
