"""Rows that read as entries and may be none: unlabelled sums, parts of another row, annulled records."""

import math
import re
from bisect import bisect_left
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from zos_web.formats.journals import cell_words, column_words, title_words
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.journal import Journal
from zos_web.formats.journals.mapping import Layout
from zos_web.formats.tables.dates import is_date
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.table import Cell, cell_text
from zos_web.formats.tables.units import factor_in
from zos_web.i18n import N_

SUM_OF_ABOVE = N_("it equals the sum of rows above it")
SUM_OF_BELOW = N_("it equals the sum of rows below it")
SUM_OF_DATE = N_("it equals the sum of the other rows of its date")
CONTINUES = N_("it goes on with the entry above")
COVERS_OTHERS = N_("its period includes those of other rows")
PART = N_("it gives a part of another row")
NAMED_TOTAL = N_("it is named as a total")
NO_LABEL = N_("it has no name, unlike the rows above it")
STATISTIC = N_("it gives an average or a limit")
DID_NOT_HAPPEN = N_("it says that this did not take place, or is annulled")
NO_INCIDENT = N_("it tells of no incident")
OTHER_QUANTITY = N_("it names another quantity or unit")

# Smaller figures often add up by chance.
_TELLING_SUM = 20
_MAX_REMEMBERED = 50_000


class SuspectRows:
    """Is shown each entry in turn, before it is added to the journal."""

    def __init__(self, header: Header, layout: Layout, journal: Journal, *, summed: bool) -> None:
        self.journal, self.kind, self.listed = journal, layout.kind, layout.listed
        needed = {"events"} if layout.kind == "incidents" else set(layout.figures[:2])
        counted = needed <= layout.columns.keys() and layout.kind != "measurements"
        self.additive = summed and counted and not layout.one_case_a_row
        self.date_column = journal.columns.get("date")
        others = {at: fold(title) for at, title in enumerate(header.titles) if at not in journal.columns.values()}
        # Right of the figures, «в т. ч.» or «ПДК» begins a remark and is no label of the row.
        last_figure = max((at for name, at in journal.columns.items() if name != "date"), default=0)
        self.text_columns = [(at, at < last_figure and not self.listed) for at in others]
        self.unit_columns = [at for at, title in others.items() if title_words.UNIT_COLUMN.search(title)]
        self.quantity_columns = [at for at, title in others.items() if title_words.WHAT_IS_MEASURED.search(title)]
        self._descriptions = [at for at, title in others.items() if re.search(r"описани|обстоятельств|descri", title)]
        self._remarks = [at for at, title in others.items() if not column_words.SERIAL.fullmatch(title)]
        # Whether the latest entry equals a sum, with nothing else to speak against it.
        self.chance_sum = False
        self._first_names: dict[int, str] = {}
        self._after_totals: set[int] = set()
        self._serials = [at for at in others if at not in self._remarks and self.listed and header.roles.sample(at)]
        self._labelled = 0
        self._has_words = False
        # The texts that raised no doubt as remarks, and as labels.
        self._harmless: tuple[set[Cell], set[Cell]] = set(), set()
        self._previous: list[Cell] = []
        self._previous_first = 0.0
        self._rows, self._first_sum, self._second_sum = 0, 0.0, 0
        # Where a sum may count from: by the running first figure, the rows and the second figure up to there.
        self._starts: dict[float, tuple[int, int]] = {0: (0, 0)}

    def reason(self, cells: list[Cell], figures: Sequence[Any]) -> str | None:
        reason = self._by_words(cells) if self.text_columns else None
        if not reason and self.kind == "incidents" and self.listed and self._tells_nothing(cells, figures):
            reason = NO_INCIDENT
        if not reason and self._serials and self.date_column is not None and cells[self.date_column] == "":
            reason = CONTINUES if cells[self._serials[0]] == "" else None
        if not reason and (self.unit_columns or self.quantity_columns) and self._is_unlike(cells):
            reason = OTHER_QUANTITY
        if not reason and self.date_column is None and self._lacks_label(cells):
            reason = NO_LABEL
        if reason or not self.additive:
            return reason
        self.chance_sum = False
        if self.kind == "incidents":
            figures = figures[1], figures[0] or 0
        start = self._starts.get(round(self._first_sum - figures[0], 3))
        if start and figures[0] and start[1] == self._second_sum - figures[1]:
            if self._is_sum(self._rows - start[0], cells, figures):
                self.close_group()
                return SUM_OF_ABOVE
            # A few incidents add up by chance all the time.
            self.chance_sum = self._rows - start[0] > 1 and (
                self.kind != "incidents" or figures[0] > 4 or figures[1] > 0
            )
        self._rows += 1
        self._first_sum += figures[0]
        self._second_sum += figures[1]
        self._previous, self._previous_first = cells, figures[0]
        return None

    def close_group(self) -> None:
        """After a row of totals, the next subtotal counts from here."""
        self._starts[round(self._first_sum, 3)] = self._rows, self._second_sum
        self._after_totals.add(len(self.journal.entries))

    def leading_sums(self) -> list[int]:
        """The entries, by index, that head their groups with the groups' sums, as accounting programs print them."""
        entries = self.journal.entries
        if not self.additive or not entries:
            return []
        if self.kind == "incidents":
            entries = [(day, events, days_lost or 0) for day, days_lost, events, _ in entries]
        heads = _group_heads(entries, 1)
        if len(heads) > 1 and _rows_summed([entries[at] for at in (0, *heads)], 0) == len(heads):
            return [0, *heads]
        return _group_heads(entries, 0)

    def sums_of_dates(self) -> list[int]:
        """The entries, by index, that make a section of totals: each is the sum of the earlier rows of its date."""
        entries = self.journal.entries
        if not self.additive or self.date_column is None or self.kind == "incidents":
            return []
        # By date: its rows, the sums of their two figures, and the last of them.
        days: dict[Any, list[Any]] = {}
        for at, entry in enumerate(entries):
            rows, first, second, _ = days.get(entry[0]) or (0, 0, 0, 0)
            days[entry[0]] = [rows + 1, first + entry[1], second + entry[2], at]
        shared = [day for day in days.values() if day[0] > 2]
        found = [
            at
            for _, first, second, at in shared
            if entries[at][1] >= _TELLING_SUM
            and math.isclose(first, 2 * entries[at][1])
            and second == 2 * entries[at][2]
        ]
        # One such row may be chance, unless it stands right under a row of totals.
        telling = len(found) > max(1, len(shared) / 2)
        return sorted(at for at in found if telling or at in self._after_totals)

    def _by_words(self, cells: list[Cell]) -> str | None:
        for at, label in self.text_columns:
            if (cell := cells[at]) in (harmless := self._harmless[label]) or not isinstance(cell, str):
                continue
            if reason := _worded(cell[:200], self.kind, label=label, listed=self.listed):
                return reason
            if len(harmless) < _MAX_REMEMBERED:
                harmless.add(cell)
        if self.kind != "incidents":
            return None
        texts = [cell for at, _ in self.text_columns if isinstance(cell := cells[at], str) and cell]
        return DID_NOT_HAPPEN if len(texts) == 1 and cell_words.NO_CASE.fullmatch(texts[0].lower()) else None

    def _tells_nothing(self, cells: list[Cell], figures: Sequence[Any]) -> bool:
        """A list may have a row for a shift or a quarter in which nothing happened, or dates written in ahead."""
        if not any(figures) and self._descriptions and all(_is_nothing(cells[at]) for at in self._descriptions):
            return True
        texts = [cells[at] for at in self._remarks if cells[at] != ""]
        if not all(map(_is_nothing, texts)):
            self._has_words = True
            return False
        return not any(figures) and (self._has_words or bool(texts))

    def _lacks_label(self, cells: list[Cell]) -> bool:
        """Totals that were rounded or are out of date, and averages, are told only by this."""
        if any(cells[at] != "" for at, label in self.text_columns if label):
            self._labelled += 1
            return False
        return self._labelled > 2 and self._labelled >= len(self.journal.entries)

    def _is_unlike(self, cells: list[Cell]) -> bool:
        units = {at: fold(cells[at]) for at in self.unit_columns if not _is_plain_number(cells[at])}
        if self.kind == "failures":
            others = (title_words.NOT_HOURS, *(pattern for pattern, _ in title_words.HOUR_SCALES))
            return any(factor_in(unit).written or any(one.search(unit) for one in others) for unit in units.values())
        names = {at: unit for at, unit in units.items() if re.search(f"{title_words.MEASURE_UNIT}|%", unit)}
        names |= {at: fold(cells[at]) for at in self.quantity_columns if isinstance(cells[at], str)}
        return self.kind == "measurements" and any(
            self._first_names.setdefault(at, name) != name
            for at, name in names.items()
            if name[:1] not in "0123456789" and not cell_words.DITTO.fullmatch(name)
        )

    def _is_sum(self, rows: int, cells: list[Cell], figures: Sequence[Any]) -> bool:
        """Whether more than the figures says that the row is the sum of the last `rows` entries."""
        same_day = False
        if self.date_column is not None:
            day, before = cells[self.date_column], self._previous[self.date_column]
            if _length_of_period(day) > _length_of_period(before):
                return True
            same_day = day == before
        barer = cells.count("") > self._previous.count("")
        # Equal rows, too, add up by chance: 10, 10, 10, 30.
        varied = rows > 2 and figures[0] != rows * self._previous_first
        return rows > 1 and (figures[0] >= _TELLING_SUM) + varied + same_day + barer > 1


def covering_periods(entries: Sequence[tuple[Any, ...]], months: Sequence[float | None]) -> list[int]:
    """The entries, by index, within whose period a shorter one begins. A quarter's headcount or mean is no sum."""
    periods = sorted({(entry[0], length or 0) for entry, length in zip(entries, months, strict=True) if entry[0]})
    covering = set()
    for day, length in periods:
        start, end = bisect_left(periods, (day,)), day + timedelta(30.4 * length - 4)
        if length and any(other < end and shorter < length for other, shorter in periods[start : start + 20]):
            covering.add((day, length))
    return [
        at for at, (entry, length) in enumerate(zip(entries, months, strict=True)) if (entry[0], length) in covering
    ]


def _is_nothing(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 20 and bool(cell_words.NOTHING.fullmatch(cell.lower()))


def _worded(text: str, kind: str, *, label: bool, listed: bool) -> str | None:
    text = text.lower()
    denial = cell_words.NO_INCIDENTS if kind == "incidents" else cell_words.NOT_HELD
    if cell_words.ANNULLED.search(text) or (listed and denial.search(text)):
        return DID_NOT_HAPPEN
    if not label:
        return None
    if kind == "measurements":
        return STATISTIC if cell_words.STATISTIC.fullmatch(text) else None
    return PART if cell_words.PART.match(text) else NAMED_TOTAL if cell_words.NAMED_TOTAL.fullmatch(text) else None


def _is_plain_number(cell: Cell) -> bool:
    """Under “Unit” it is a machine's number, and no unit of measure."""
    return not isinstance(cell, str) or bool(re.fullmatch(r"[\d.,eE+-]+", cell))


def _group_heads(entries: Sequence[tuple[Any, ...]], head: int) -> list[int]:
    heads: list[int] = []
    while head < len(entries) and (rows := _rows_summed(entries, head)):
        day, total, *_ = entries[head]
        # The first group must be telling. The rest only have to go on in the same way.
        if not heads and (total < _TELLING_SUM or rows + (day == entries[head + 1][0]) < 3):
            break
        heads.append(head)
        head += rows + 1
    return heads


def _rows_summed(entries: Sequence[tuple[Any, ...]], head: int) -> int:
    """How many of the entries after `head` add up to it; 0 if no run of them does."""
    first_sum = second_sum = 0
    for at in range(head + 1, len(entries)):
        first_sum, second_sum = first_sum + entries[at][1], second_sum + entries[at][2]
        if math.isclose(first_sum, entries[head][1]):
            return at - head if second_sum == entries[head][2] else 0
        if first_sum > entries[head][1]:
            break
    return 0


def _length_of_period(cell: Cell) -> int:
    """Ranks a day, a month, a quarter and a year."""
    text = cell_text(cell).lower()
    if not text or is_date(cell, periods=False):
        return 0
    if re.fullmatch(r"(?:за )?\d{4}(?: ?г\w*\.?)?", text):
        return 3
    return 2 if re.search(r"кв|q\d", text) else 1
