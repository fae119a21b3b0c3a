"""A table whose periods run across its columns, turned into one with a row for each period."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import count, pairwise

from zos_web.engine.problems import InputError, refuse
from zos_web.formats.journals import cell_words, column_words, title_words
from zos_web.formats.journals.column_roles import ColumnRoles, is_number
from zos_web.formats.journals.header import is_numbering
from zos_web.formats.journals.service_rows import TOTALS
from zos_web.formats.tables.dates import DateReader, is_date, months_in
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.table import MAX_CELLS, MAX_COLUMNS, Cell, Row, Sheet, cell_text
from zos_web.i18n import N_, Phrase

MAX_TURNED_CELLS = 200_000
PERIOD = Phrase(N_("Period"))
_TOO_LARGE = N_("A table with its periods across the columns may have 200,000 figures at most, under 1,000 names")
_LOOKED_AT = 20


@dataclass
class Turned:
    table: Sheet
    # For each line of the new table, the line and the column of the file from which it came.
    origins: dict[int, tuple[int, int]] = field(default_factory=dict)
    skipped: list[tuple[int, str, list[Cell]]] = field(default_factory=list)
    # The titles of the columns of numbers that belong to no period, and were left out.
    unread: list[str] = field(default_factory=list)


def periods_across(head: Sequence[Row]) -> tuple[int, dict[int, Cell]] | None:
    """The place in `head` of the first row of periods that follow one another, and each period by its column."""
    for place, (_, cells) in enumerate(head[:_LOOKED_AT]):
        found = {at: cell for at, cell in enumerate(cells) if cell != "" and _may_be_period(cell)}
        if len(found) < 2 or place + 1 == len(head):
            continue
        # Quarters and the year, among months, are totals. A lone half-year after whole years is not their part.
        lengths = {at: months_in(cell) or 0 for at, cell in found.items()}
        counts = Counter(lengths.values())
        shortest = min(counts, key=lambda length: (counts[length] < 2, length))
        found = {at: cell for at, cell in found.items() if lengths[at] == shortest}
        days = (
            [DateReader("dmy", 2000).read(cell) for cell in found.values()]
            if all(map(_is_readable, found.values()))
            else []
        )
        days = days[::-1] if days[1:2] < days[:1] and days[-1:] < days[-2:-1] else days
        steps = {(12 * (after.year - before.year) + after.month - before.month) for before, after in pairwise(days)}
        if (
            shortest
            and len(days) > 1 + (shortest == 12 and place > 0 and not _is_label(cells[0]))
            and steps <= {shortest, shortest - 12} - {0}
        ):
            return place, found
        if len(days) > 2 and len(steps) == 1 and steps <= {1, 3} and all(day.day == 1 or day.day > 27 for day in days):
            return place, found
        if len(days) > 4 and days == sorted(set(days)):
            return place, found
    return None


def turn(table: Sheet, head: Sequence[Row], place: int, periods: dict[int, Cell]) -> Turned:
    line, top = head[place]
    cells_of, start = _cells_of_periods(head, place, periods)
    rows = [row for row in table.rows() if row[0] > start and not is_numbering(row[1])]
    if len(rows) * len(cells_of) > MAX_TURNED_CELLS:
        raise refuse(_TOO_LARGE)
    upper = (
        head[place - 1][1]
        if place and head[place - 1][0] == line - 1 and sum(cell != "" for cell in head[place - 1][1]) > 1
        else []
    )
    titles = {at: cell_text(_at(top, at) or _at(upper, at), 300) for at in range(max(len(top), len(upper)))}
    filled = [at for at in titles if at not in cells_of and any(_at(cells, at) != "" for _, cells in rows)]
    # The labels stand on the left, or else on the right.
    left = [at for at in filled if at < min(periods) and not cell_words.TOTAL_START.match(fold(titles[at]))] or filled
    numeric = [
        at for at in titles if at not in cells_of and any(is_number(_at(cells, at)) for _, cells in rows[:_LOOKED_AT])
    ]
    labels = [
        at
        for at in left
        if not all(is_number(_at(cells, at)) or _at(cells, at) == "" for _, cells in rows)
        or column_words.PLACE.search(fold(titles[at]))
    ]
    turned = Turned(
        table, unread=[titles[at] for at in numeric if at not in labels and not _is_accounted_for(titles[at], periods)]
    )
    rows = _with_labels_filled(rows, labels, cells_of, turned)
    named_by = None if start > line else _column_of_names(rows, labels)
    caption = next(
        (cell_text(cell, 300) for _, cells in reversed(head[:place]) for cell in cells if _field(str(cell))), ""
    )
    groups = [
        at
        for at in labels
        if at != named_by and not (named_by is not None and title_words.UNIT_COLUMN.search(fold(titles[at])))
    ]
    units = [at for at in labels if at != named_by and at not in groups]
    # By a row's labels and a period's first column: where it began, and its figures by name.
    records: dict[tuple[tuple[Cell, ...], int, int], tuple[int, dict[str, Cell]]] = {}
    # Rows with the same labels each make a record of their own.
    copies: dict[tuple[tuple[Cell, ...], int, str], Iterator[int]] = defaultdict(count)
    for number, cells in rows:
        own = ", ".join(filter(None, (cell_text(_at(cells, at), 300) for at in (named_by, *units) if at is not None)))
        for at, (first, lower) in cells_of.items():
            name, label = lower or own or _name_in(caption) or "?", tuple(_at(cells, one) for one in groups)
            copy = next(copies[label, first, name])
            records.setdefault((label, copy, first), (number, {}))[1][name] = _at(cells, at)
    names = list(dict.fromkeys(name for _, figures in records.values() for name in figures))
    if len(names) > MAX_COLUMNS - len(groups) - 1 or len(names) * len(records) > MAX_CELLS:
        raise refuse(_TOO_LARGE)
    years = _years(upper, periods)
    new: list[Row] = [*head[:place], (line, [PERIOD, *(titles[at] for at in groups), *names])]
    for number, ((label, _, first), (origin, figures)) in enumerate(records.items(), table.last_line + 1):
        period = f"{periods[first]} {years[first]}" if first in years else periods[first]
        new.append((number, [period, *label, *(figures.get(name, "") for name in names)]))
        turned.origins[number] = origin, first
    came = {number: origin for number, (origin, _) in turned.origins.items()}
    turned.table = replace(
        table,
        rows=lambda: iter(new),
        last_line=new[-1][0],
        merges=(),
        hidden_lines={number for number, origin in came.items() if origin in table.hidden_lines},
        struck={
            number: range(len(new[place][1]))
            for number, origin in came.items()
            if turned.origins[number][1] in table.struck.get(origin, ())
        },
    )
    return turned


def _cells_of_periods(
    head: Sequence[Row], place: int, periods: dict[int, Cell]
) -> tuple[dict[int, tuple[int, str]], int]:
    """For each column of figures, its period's first column and its own title, if any; and where the header ends."""
    (line, top), (below, lower) = head[place], head[place + 1]
    if not all(_is_label(_at(lower, at)) and len(str(_at(lower, at))) > 1 for at in periods) or not any(
        _field(str(cell)) for cell in lower
    ):
        return {at: (at, "") for at in periods}, line
    found, first = {}, None
    for at, title in enumerate(lower):
        first = at if at in periods else first if _at(top, at) == "" else None
        if first is not None and title != "":
            found[at] = first, cell_text(title, 300)
    return found, below


def _with_labels_filled(
    rows: list[Row], labels: list[int], figures: dict[int, tuple[int, str]], turned: Turned
) -> list[Row]:
    """The rows that hold figures. An empty label repeats the one above, if the row has a label further right."""
    kept: list[Row] = []
    above: dict[int, Cell] = {}
    for line, cells in rows:
        cells = cells + [""] * (max(labels, default=0) + 1 - len(cells))
        for at in labels[:-1]:
            cells[at] = above[at] = cells[at] or above.get(at, "")
        if not any(_is_figure(_at(cells, at)) for at in figures):
            turned.skipped.append((line, N_("no figures"), cells))
        elif any(cell_words.TOTAL.fullmatch(fold(cells[at])) for at in labels):
            turned.skipped.append((line, TOTALS, cells))
        else:
            kept.append((line, cells))
    return kept


def _column_of_names(rows: list[Row], labels: list[int]) -> int | None:
    """The column that says what each row's figures are, such as «План» and «Факт»."""
    known = {at: sum(_field(str(cells[at])) for _, cells in rows[:_LOOKED_AT]) for at in labels}
    return max(known, key=known.__getitem__) if any(known.values()) else None


def _name_in(caption: str) -> str:
    """A table's title as a column's: «Число несчастных случаев по цехам за 2025 год» says what the figures are."""
    return re.split(r" (?:по|за|by|for) ", caption)[0]


def _years(upper: Sequence[Cell], periods: dict[int, Cell]) -> dict[int, int]:
    """The years that stand above months which have none."""
    years, year = {}, None
    for at in range(max(periods) + 1):
        year = int(found[0]) if (found := re.match(r"(?:19|20)\d\d\b", cell_text(_at(upper, at)))) else year
        if year and at in periods and not re.search(r"\d{4}|\D[.-]?\d\d$", cell_text(periods[at])):
            years[at] = year
    return years


def _field(title: str) -> bool:
    return bool(set(ColumnRoles([[_name_in(title)]], [], "").field_of.values()) - {"date", "year"})


def _is_accounted_for(title: str, periods: dict[int, Cell]) -> bool:
    text = fold(title)
    if is_date(title):
        # It is a total only of the periods of its own year.
        own, read = (set(re.findall(r"\d{4}", one)) for one in (text, " ".join(map(cell_text, periods.values()))))
        return not read or own <= read
    known = (
        cell_words.TOTAL_START.match(text)
        or cell_words.NAMED_TOTAL.fullmatch(text)
        or column_words.SERIAL.fullmatch(text)
    )
    return bool(known or column_words.SIDE_FIGURE.search(text))


def _may_be_period(cell: Cell) -> bool:
    return isinstance(cell, date) or (is_date(cell) and not re.fullmatch(r"\d{5}(?:[.,]\d+)?", cell_text(cell)))


def _is_readable(cell: Cell) -> bool:
    try:
        DateReader("dmy", 2000).read(cell)
    except InputError:
        return False
    return True


def _is_figure(cell: Cell) -> bool:
    words = (cell_words.NOTHING, cell_words.NOT_DETECTED, cell_words.YES, cell_words.NO)
    return is_number(cell) or any(one.fullmatch(fold(cell)) for one in words)


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.match(r"[^\W\d]", cell)) and not cell_words.NOTHING.fullmatch(fold(cell))


def _at(cells: Sequence[Cell], at: int) -> Cell:
    return cells[at] if at < len(cells) else ""
