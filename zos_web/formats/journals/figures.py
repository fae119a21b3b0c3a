"""The figure in a cell, in the units of its column: a count, a status that stands for one, hours, or days lost."""

import re
from datetime import date, time, timedelta
from functools import lru_cache

from zos_web.engine.evidence.log_estimates import figure_fault, is_whole
from zos_web.engine.problems import InputError, refuse
from zos_web.formats.journals import cell_words, title_words
from zos_web.formats.journals.selection import value_key
from zos_web.formats.tables.dates import DateReader, date_in, is_date
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.numbers import NOT_A_NUMBER, NumberReader
from zos_web.formats.tables.table import Cell, cell_text
from zos_web.formats.tables.units import factor_in
from zos_web.i18n import N_

# 730:30, or PT730H30M00S as ODS keeps a day or more.
_HOURS_AND_MINUTES = re.compile(r"(?:pt)?(\d{1,9})[:h]([0-5]\d)(?:[:m]([0-5]\d)(?:(?:\.\d+)?s)?)?")
_SPELT_HOURS = re.compile(r"(\d{1,9}) ?(?:ч|час\w*|h|hrs?)\.? ?([0-5]?\d) ?(?:м|мин\w*|m|min)\.?()")
_MAX_REMEMBERED = 50_000


class FigureColumn:
    def __init__(self, name: str, column: int, title: str, numbers: NumberReader, *, worked: bool = False) -> None:
        self.name, self.column, self.numbers, self.worked = name, column, numbers, worked
        self.title = fold(title)
        self.scale = self._scale(title)
        self.known: dict[Cell, float | None] = {"": None}
        # In a column of statuses: what the user said each word counts as. None in any other column.
        self.statuses: dict[str, int] | None = None

    def read(self, cell: Cell) -> float | None:
        """None for an empty cell."""
        if cell in self.known:
            return self.known[cell]
        if self.statuses and (key := value_key(cell)) in self.statuses:
            return self.statuses[key]
        try:
            value = self._value(cell)
        except InputError:
            if self.statuses is None or not re.match(r"[^\W\d]|[^\w#=]+$", str(cell)):
                raise
            template = N_("“{text}” is not a known status. Say whether it counts as 1 or as 0")
            raise refuse(template, "status", cell_text(cell), text=cell_text(cell)) from None
        if len(self.known) < _MAX_REMEMBERED:
            self.known[cell] = value
        return value

    def _value(self, cell: Cell) -> float | None:
        if (value := self._number(cell)) is None:
            return None
        if self.scale != 1:
            value = float(f"{value * self.scale:.15g}")
        whole = is_whole(self.name, worked=self.worked)
        # A formula's 11.999999999999998 is the 12 that the sheet shows.
        if whole and isinstance(cell, float) and abs(value - round(value, 0)) < 1e-9:
            value = round(value, 0)
        if fault := figure_fault(self.name, value, worked=self.worked):
            raise refuse(fault, text=cell_text(cell))
        return int(value) if whole or (self.name == "trials" and value == int(value)) else value

    def _number(self, cell: Cell) -> float | None:
        timed = self.name == "hours" or self.worked
        if timed and isinstance(cell, timedelta | time):
            span = (
                cell if isinstance(cell, timedelta) else timedelta(0, 3600 * cell.hour + 60 * cell.minute + cell.second)
            )
            return span / timedelta(hours=1) / self.scale
        if not isinstance(cell, str) or (cell[-1] in "0123456789" and not re.search(r"[^-+\d\s.,eE]", cell)):
            return self.numbers.read(cell)
        text = fold(cell)
        if cell_words.NOTHING.fullmatch(text):
            return 0
        if self.name == "held" and any(
            word.fullmatch(text) for word in (cell_words.YES, cell_words.NO, cell_words.PENDING)
        ):
            return int(bool(cell_words.YES.fullmatch(text)))
        if timed and (clock := _HOURS_AND_MINUTES.fullmatch(text) or _SPELT_HOURS.fullmatch(text)):
            return (int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600) / self.scale
        if "%" in text:
            raise refuse(NOT_A_NUMBER, text=cell_text(cell))
        if self.scale == 1 and (unit := cell_words.SUFFIXES.get(self.name, cell_words.SUFFIXES["events"]).search(text)):
            cell = text[: unit.start()]
        return self.numbers.read(cell)

    def _scale(self, title: str) -> float:
        scale = factor_in(title).value
        if self.name != "hours":
            return scale
        never = title_words.NEVER_HOURS.search(self.title)
        if not never and re.search(r"\bч\b|час|\bh\b|hour", self.title):
            return scale
        if never or title_words.NOT_HOURS.search(self.title):
            template = N_("Column “{column}” is not in hours. Convert it to hours")
            raise refuse(template, column=cell_text(title))
        return scale * next((factor for pattern, factor in title_words.HOUR_SCALES if pattern.search(self.title)), 1.0)


class StateColumn(FigureColumn):
    """Whether a unit failed: in words, by a tick, or as 1 and 0. Under “Censored”, a yes is a unit that did not."""

    # Whether failures are ticked, and the other cells left empty.
    ticked = False

    @property
    def is_neutral(self) -> bool:
        """Under «Состояние», a plus may be a unit that works as well as one that failed."""
        told = title_words.FAILURE.search(self.title) or title_words.CENSORED.search(self.title)
        return bool(title_words.STATUS.search(self.title)) and not told

    def _number(self, cell: Cell) -> float | None:
        text = value_key(cell)
        if self.is_neutral and (cell_words.YES_OR_NO.fullmatch(text) or not text.strip("-–—−")):
            raise refuse(NOT_A_NUMBER, text=cell_text(cell))
        if cell_words.FAILED.fullmatch(text) or cell_words.RUNNING.fullmatch(text):
            return int(bool(cell_words.FAILED.fullmatch(text)))
        value = 1 if cell_words.MARK.fullmatch(text) else 0 if text in ("false", "n") else super()._number(cell)
        return 1 - value if value is not None and title_words.CENSORED.search(self.title) else value


class DateCountColumn(FigureColumn):
    """In a schedule, a date counts as one thing planned, or one held."""

    today = date.max

    def _number(self, cell: Cell) -> float | None:
        text = fold(cell)
        if self.name == "held" and (
            cell_words.PENDING.match(text) or cell_words.NO.match(text) or self._is_ahead(cell)
        ):
            return 0
        return 1 if is_date(cell) or date_in(cell) or re.fullmatch(r"\d\d?/\d\d?", text) else super()._number(cell)

    def _is_ahead(self, cell: Cell) -> bool:
        """Whether the date is only intended, by its words or because it has not come."""
        if date_in(cell) and cell_words.INTENDED.match(fold(cell)):
            return True
        dates = DateReader(periods=False)
        try:
            return (dates.read(cell) - self.today).days > 1 and not dates.ambiguous
        except InputError:
            return False


class HarmColumn(FigureColumn):
    """Days lost, or deaths. The estimate does not rest on them, so a cell that cannot be read is only unknown."""

    def _value(self, cell: Cell) -> float | None:
        text = fold(cell)
        if self.name == "deaths" and (cell_words.MARK.fullmatch(text) or cell_words.FATAL.search(text)):
            return deaths_in(cell) or 1
        try:
            value = super()._value(cell)
        except InputError:
            days = cell_words.DAYS_IN_TEXT.findall(text) if self.name == "days_lost" else ()
            value = int(days[0]) if len(days) == 1 and not cell_words.LONGER_THAN_DAYS.search(text) else None
        return None if value in (999, 9999, 99999) else value


@lru_cache(maxsize=4096)
def deaths_in(cell: Cell) -> int:
    """Those that the cell tells of in words."""
    if not isinstance(cell, str) or not cell_words.FATAL.search(text := fold(cell)):
        return 0
    return int(found[1] or found[2]) if (found := cell_words.DEATHS_IN_TEXT.search(text)) else 1
