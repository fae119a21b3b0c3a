"""The figure in a cell, in the units of its column."""

import re
from datetime import time, timedelta

from zos_web.engine.evidence.log_estimates import FRACTIONAL, figure_fault
from zos_web.engine.problems import refuse
from zos_web.formats.journals import cell_words, title_words
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.numbers import NOT_A_NUMBER, NumberReader
from zos_web.formats.tables.table import Cell, cell_text
from zos_web.i18n import N_

# 730:30, or PT730H30M00S as ODS keeps a day or more.
_HOURS_AND_MINUTES = re.compile(r"(?:pt)?(\d{1,9})[:h]([0-5]\d)(?:[:m]([0-5]\d)(?:(?:\.\d+)?s)?)?")
_WITH_UNIT = re.compile(r"(.*?\d) ?([^\d\s.,].*)")
_MAX_REMEMBERED = 50_000


class FigureColumn:
    def __init__(self, name: str, column: int, title: str, numbers: NumberReader, delimiter: str) -> None:
        self.name, self.column, self.numbers = name, column, numbers
        self.title = fold(title)
        self.scale = self._scale(title)
        # A measured 1,475 in a file of semicolons is a fraction; for hours or counts that is no safe guess.
        self.usual_mark = {";": ",", ",": "."}.get(delimiter, "") if name == "value" else ""
        self.known: dict[Cell, float | None] = {"": None}

    def read(self, cell: Cell) -> float | None:
        """None for an empty cell."""
        if cell in self.known:
            return self.known[cell]
        value = self._number(cell)
        if value is not None:
            if self.scale != 1:
                value = float(f"{value * self.scale:.15g}")
            # A formula's 11.999999999999998 is the 12 that the sheet shows.
            if self.name not in FRACTIONAL and isinstance(cell, float) and abs(value - round(value, 0)) < 1e-9:
                value = round(value, 0)
            if fault := figure_fault(self.name, value):
                raise refuse(fault, text=cell_text(cell))
            value = value if self.name in FRACTIONAL else int(value)
        if len(self.known) < _MAX_REMEMBERED:
            self.known[cell] = value
        return value

    def _number(self, cell: Cell) -> float | None:
        if self.name == "hours" and isinstance(cell, timedelta | time):
            span = (
                cell if isinstance(cell, timedelta) else timedelta(0, 3600 * cell.hour + 60 * cell.minute + cell.second)
            )
            return span / timedelta(hours=1) / self.scale
        if not isinstance(cell, str) or (cell[-1] in "0123456789" and not re.search(r"[^-+\d\s.,eE]", cell)):
            return self.numbers.read(cell, self.usual_mark)
        text = fold(cell)
        if cell_words.NOTHING.fullmatch(text):
            if self.name != "value":
                return 0
            if not text.strip("-–—−"):
                return None
        if self.name == "held" and (cell_words.YES.fullmatch(text) or cell_words.NO.fullmatch(text)):
            return int(bool(cell_words.YES.fullmatch(text)))
        if self.name == "hours" and (clock := _HOURS_AND_MINUTES.fullmatch(text)):
            return (int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600) / self.scale
        if self.name == "value":
            found = _WITH_UNIT.fullmatch(text)
            # 0,5 % is 0.5 in per cent, like the bare figures beside it.
            if found and (found[2] == "%" or re.search(rf"(?<![\w/]){re.escape(found[2])}(?![\w/])", self.title)):
                cell = found[1]
        elif "%" in text:
            raise refuse(NOT_A_NUMBER, text=cell_text(cell))
        elif self.scale == 1 and (unit := cell_words.SUFFIXES[self.name].search(text)):
            cell = text[: unit.start()]
        return self.numbers.read(cell, self.usual_mark)

    def _scale(self, title: str) -> float:
        if self.name == "value":
            return 1
        scale = next((factor for pattern, factor in title_words.SCALES if pattern.search(self.title)), 1.0)
        if self.name != "hours":
            return scale
        clock = title_words.CLOCK_WITH_POINT.search(self.title)
        if not clock and re.search(r"\bч\b|час|\bh\b|hour", self.title):
            return scale
        if clock or title_words.NOT_HOURS.search(self.title):
            template = N_("Column “{column}” is not in hours. Convert it to hours")
            raise refuse(template, column=cell_text(title))
        return scale * next((factor for pattern, factor in title_words.HOUR_SCALES if pattern.search(self.title)), 1.0)
