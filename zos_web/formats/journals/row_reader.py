"""The date and the figures of one row."""

import math
import re
from contextlib import suppress
from datetime import date
from functools import lru_cache, partial
from typing import Any

from zos_web.engine.evidence.log_estimates import MAX_COUNT, OPTIONAL
from zos_web.engine.problems import InputError, Problem
from zos_web.formats.journals import cell_words, column_words, title_words
from zos_web.formats.journals.figures import DateCountColumn, FigureColumn, HarmColumn, StateColumn, deaths_in
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.journal import ReadOptions
from zos_web.formats.journals.mapping import Layout
from zos_web.formats.journals.measured_values import Bounded, MeasuredColumn
from zos_web.formats.journals.selection import value_key
from zos_web.formats.tables.dates import NO_YEAR, DateReader, date_in, months_in
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.numbers import DECIMAL_MARKS, NumberReader
from zos_web.formats.tables.table import Cell, CellProblem, cell_text
from zos_web.i18n import N_

_EMPTY_DATE = N_("The date is empty. Fill it in, or say that an empty date repeats the one above")
_EMPTY_COUNT = N_("The cell is empty. Fill it in, or say that an empty count means zero")


class RowReader:
    def __init__(self, header: Header, layout: Layout, options: ReadOptions, delimiter: str, *, worked: bool) -> None:
        self.header, self.layout, self.options = header, layout, options
        self.numbers = NumberReader(DECIMAL_MARKS.get(options.decimal or ""))
        self.date_column = layout.columns.get("date")
        title = header.roles.titles[self.date_column] if self.date_column is not None else ""
        stated = (
            "mdy" if title_words.MONTH_FIRST.search(title) else "dmy" if title_words.DAY_FIRST.search(title) else None
        )
        self.dates = DateReader(
            options.date_order or stated, options.year, periods=bool(layout.dated) or not layout.listed
        )
        self.months_in = lru_cache(maxsize=4096)(partial(months_in, dates=self.dates))
        self.year_column = header.roles.fits["year"][0] if "year" in header.roles.fits else None
        self.names = layout.figures
        self.figures = [self._column(name, delimiter, worked=worked) for name in self.names]
        for column in self.figures:
            if column and (isinstance(column, StateColumn) or column.name == "held"):
                column.statuses = {
                    value_key(word): int(value) for word, _, value in (text.rpartition("=") for text in options.status)
                }
        self.quantity = self._column("quantity", delimiter, worked=False)
        self.known_dates: dict[Cell, date] = {}
        self.year: int | None = None
        # The line of the latest row that had a date of its own, and that date.
        self.above: tuple[int, date] | None = None
        # Where a death may be told in words.
        titles = header.roles.titles if "deaths" in self.names and layout.listed else ()
        self._consequences = [
            at
            for at, title in enumerate(titles)
            if column_words.CONSEQUENCE.search(title) or at == layout.columns.get("days_lost")
        ]
        # Beside a plan of five, «выполнено» is all five.
        self._marks_plan = layout.columns.get("held") if "planned" in layout.columns and not layout.dated else None
        self.qualifies = bool(self._consequences or self.quantity or layout.by_rows or "qualifier" in layout.columns)
        self.qualifies |= self._marks_plan is not None

    def day(self, line: int, cells: list[Cell], problems: list[Problem]) -> date | None:
        if self.date_column is None:
            return None
        cell = cells[self.date_column]
        if self.year_column is not None and re.match(r"(19|20)\d\d\b", year := cell_text(cells[self.year_column])):
            self.known_dates = self.known_dates if self.year == int(year[:4]) else {}
            self.year = int(year[:4])
        if (day := self.known_dates.get(cell)) is None:
            if self.above and cell_words.DITTO.fullmatch(str(cell).lower()):
                day = self.above[1]
            elif self.above and cell == "" and self.options.fill_dates:
                return self.above[1]
            elif (day := self._new_date(line, cells, problems)) is None:
                return None
        self.above = line, day
        return day

    def read(self, line: int, cells: list[Cell], problems: list[Problem]) -> list[Any]:
        """The figures as they are written: None for an empty cell, and NaN for a bad one."""
        return [self._figure(column, line, cells, problems) if column else None for column in self.figures]

    def fill_blanks(self, line: int, figures: list[Any], problems: list[Problem]) -> None:
        layout = self.layout
        for at, (name, column) in enumerate(zip(self.names, self.figures, strict=True)):
            if figures[at] is not None:
                continue
            if column is None:
                figures[at] = 1 if name == "held" or (name in layout.by_rows and layout.kind != "incidents") else None
            elif name in OPTIONAL and name != "planned":
                continue
            elif at == 1 and (
                self._blank_is_zero()
                and (figures[0] is not None or self.figures[0] is None or layout.kind == "incidents")
            ):
                figures[at] = int(name == "failures" and bool(title_words.CENSORED.search(column.title)))
            else:
                fault = Problem(_EMPTY_COUNT, place=("blank_as_zero",)) if at == 1 else Problem(N_("The cell is empty"))
                problems.append(self._in_column(column.column, line, fault))

    def qualify(self, line: int, cells: list[Cell], figures: list[Any], problems: list[Problem]) -> None:
        """What the row's other cells say of its figures."""
        layout = self.layout
        if self._consequences and (deaths := max(deaths_in(cells[at]) for at in self._consequences)):
            figures[-1] = figures[-1] or deaths
        if self._marks_plan is not None and figures[1] == 1 and not re.search(r"\d", str(cells[self._marks_plan])):
            figures[1] = figures[0] or 1
        if "failures" in layout.by_rows and "failures" not in self.options.columns:
            told = [fold(cell_text(cells[at])) for at in layout.witnesses]
            none = told and all(text in ("", "0") or cell_words.NOTHING.fullmatch(text) for text in told)
            if none or any(_denies_failure(cell) for cell in cells):
                figures[1] = 0
        if self.quantity and (times := self._figure(self.quantity, line, cells, problems)) is not None:
            figures[:] = [None if figure is None else figure * times for figure in figures]
            if any(figure and figure > MAX_COUNT for figure in figures):
                fault = Problem(N_("{text} is too large for a log"), {"text": cell_text(times)})
                problems.append(self._in_column(self.quantity.column, line, fault))
        if (at := layout.columns.get("qualifier")) is not None and (flag := fold(cell_text(cells[at]))):
            under = flag == "1" or bool(cell_words.UNDER_FLAG.fullmatch(flag))
            if (under or flag in (">", "≥")) and figures[0] == figures[0]:
                figures[0] = Bounded.of(figures[0] or 0, under=under)

    def _blank_is_zero(self) -> bool:
        """An empty cell beside a due date is a thing not done, and one among ticks is no tick."""
        if self.options.blank_as_zero or self.layout.dated:
            return True
        column = self.figures[1]
        return isinstance(column, StateColumn) and column.ticked

    def _column(self, name: str, delimiter: str, *, worked: bool) -> FigureColumn | None:
        if (at := self.layout.columns.get(name)) is None:
            return None
        title = self.header.titles[at]
        if name == "value":
            return MeasuredColumn(at, title, self.numbers, delimiter, scaled=self.options.title_factor != "ignore")
        if name in ("events", "failures") and self.layout.states:
            column = StateColumn(name, at, title, self.numbers)
            ticks = all(cell_words.MARK.fullmatch(fold(cell)) for cell in self.header.roles.sample(at))
            column.ticked = ticks and not column.is_neutral
            return column
        if name in self.layout.dated:
            dated = DateCountColumn(name, at, title, self.numbers)
            dated.today = self.options.today
            return dated
        reader = HarmColumn if name in ("days_lost", "deaths") else FigureColumn
        return reader(name, at, title, self.numbers, worked=worked and name == "trials")

    def _new_date(self, line: int, cells: list[Cell], problems: list[Problem]) -> Any:
        assert self.date_column is not None
        cell = cells[self.date_column]
        if cell == "":
            problems.append(self._in_column(self.date_column, line, Problem(_EMPTY_DATE, place=("fill_dates",))))
            return None
        try:
            day = self.dates.read(cell, self.year)
        except InputError as error:
            fault = error.problems[0]
            # A title or a signature may hold a date too, but it stands alone or says what it is.
            text = fold(cell)
            remark = (
                cell_words.TOTAL_START.match(text)
                or cell_words.SIGNATURE.match(text)
                or cells.count("") > len(cells) - 2
            )
            if not remark and (inner := date_in(cell)) and inner != text:
                with suppress(InputError):
                    return self.dates.read(inner)
            problems.append(
                self._in_column(self.date_column, line, fault.under("year") if fault.template == NO_YEAR else fault)
            )
            return None
        if len(self.known_dates) < 50_000:
            self.known_dates[cell] = day
        return day

    def _figure(self, column: FigureColumn, line: int, cells: list[Cell], problems: list[Problem]) -> Any:
        try:
            return column.read(cells[column.column])
        except InputError as error:
            problems.append(self._in_column(column.column, line, error.problems[0]))
            return math.nan

    def _in_column(self, column: int, line: int, fault: Problem) -> Problem:
        return CellProblem(fault.template, fault.values, fault.place, line, column=self.header.name(column))


@lru_cache(maxsize=4096)
def _denies_failure(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(cell_words.NO_FAILURE.search(cell.lower()))
