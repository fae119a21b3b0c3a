"""Finding the header among title rows."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, takewhile

from zos_web.engine.problems import refuse
from zos_web.formats.journals import cell_words, title_words
from zos_web.formats.journals.column_roles import ColumnRoles
from zos_web.formats.tables.dates import date_in, is_date
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.table import MAX_COLUMNS, Cell, Row, Sheet, cell_text, column_letter
from zos_web.i18n import N_

# The header is looked for among these first rows, unless its line is given.
HEAD_ROWS = 100
MAX_HEADER_LINE = 10_000
_MAX_HEADER_ROWS = 5
# Over all the headers that are tried, so that a wide table of anything else is refused quickly.
_MAX_COLUMNS_TRIED = 1500
_FIGURE = re.compile(rf"(?i)(?:[<>≤≥] ?)?[-+−]?\d[\d\s.,]*(?:±.*|(?:{title_words.MEASURE_UNIT})\S{{0,4}})?")


@dataclass
class Header:
    rows: Sequence[Row]
    above: Sequence[Row]
    below: Sequence[Row]
    titles: list[str] = field(init=False)
    roles: ColumnRoles = field(init=False)

    def __post_init__(self) -> None:
        tiers = _tiers(self.rows or self.below[:1], named=bool(self.rows))
        self.titles = [" ".join(parts) for parts in tiers]
        caption = " ".join(fold(cell) for _, cells in self.above[-20:] for cell in cells[:50] if cell != "")
        self.roles = ColumnRoles(tiers, [cells for _, cells in self.below if _may_be_entry(cells)], caption)

    @property
    def last_line(self) -> int:
        return self.rows[-1][0] if self.rows else 0

    def year(self) -> int | None:
        """The year of a title such as «Журнал за 2025 год», for rows that name only a month."""
        return year_in(self.roles.caption)

    def name(self, column: int) -> str:
        """As a message quotes the column."""
        return cell_text(self.titles[column], 60) or column_letter(column)

    def listing(self, columns: Iterable[int] | None = None) -> str:
        columns = range(len(self.titles)) if columns is None else columns
        shown = [f"{column_letter(at)} “{cell_text(self.titles[at], 40)}”" for at in columns if self.titles[at]]
        return ", ".join(shown[:20]) or ", ".join(map(column_letter, range(min(20, len(self.titles)))))

    def named(self, choice: str) -> list[int]:
        """The columns that go by this letter, title or number."""
        columns = range(len(self.titles))
        # A capital letter is always the spreadsheet's own name for a column, whatever the titles are.
        found = (
            [column for column in columns if choice == column_letter(column)]
            or [column for column in columns if fold(choice) in (self.roles.titles[column], fold(self.name(column)))]
            or [column for column in columns if choice.upper() in (column_letter(column), str(column + 1))]
        )
        if not found:
            template = N_("There is no column “{column}” among {titles}")
            raise refuse(template, column=cell_text(choice), titles=self.listing())
        return found


def year_in(caption: str) -> int | None:
    # The day on which the report was printed or approved is not its year.
    caption = re.sub(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\bот \W?\d\d?\W{1,2}\w+ \d{4}", "", caption)
    years = set(re.findall(r"\b(?:19|20)\d\d\b", caption))
    # After a hyphen or a number sign it belongs to the name of a standard or an order.
    return int(min(years)) if len(years) == 1 and re.search(rf"(?<![^ ])(?<!# ){min(years)}\b", caption) else None


def find_header(head: Sequence[Row], last_line: int | None = None) -> Header | None:
    """The first header that names a kind of log; failing that, the likeliest one, for the user to map."""
    if last_line == 0:
        return Header([], [], head)
    if last_line and (far := sum(line < last_line for line, _ in head) - 2 * _MAX_HEADER_ROWS) > HEAD_ROWS // 2:
        header = find_header(head[far:], last_line)
        return header and Header(header.rows, [*head[:far], *header.above], header.below)
    best: tuple[tuple[int, ...], Header] | None = None
    textual = [_is_text(cells) for _, cells in head]
    columns_left = _MAX_COLUMNS_TRIED
    for start, end in _spans(head, textual, last_line):
        if columns_left < 0 or (best and best[0][0] and head[start][0] > best[1].last_line + 1):
            break
        has_data = not all(textual[end : end + 4]) or (end == len(head) < HEAD_ROWS)
        has_data = has_data or any(date_in(cell) for _, cells in head[end : end + 1] for cell in cells[:50])
        if best and not has_data:
            continue
        header = Header(head[start:end], head[:start], head[end:])
        columns_left -= len(header.titles)
        named = sum(map(bool, header.titles))
        # Among equals: more rows taken in below, more columns named, and fewer of the titles above.
        score = (bool(header.roles.kinds()) and has_data, header.roles.titled_fields, has_data, end, named, start)
        overlaps = best is not None and head[start][0] <= best[1].last_line + (not best[0][0])
        if best is None or score[:3] > best[0][:3] or (score > best[0] and overlaps):
            best = score, header
    return best[1] if best else None


def head_of(table: Sheet, last_line: int | None) -> list[Row]:
    """The rows in which the header may be, with enough below it to judge its columns by."""
    above = (
        sum(1 for _ in takewhile(lambda row: row[0] <= min(last_line, MAX_HEADER_LINE), table.rows()))
        if last_line
        else 0
    )
    return list(islice(table.rows(), above + HEAD_ROWS))


def is_numbering(cells: Sequence[Cell]) -> bool:
    """The row 1, 2, 3… that printed forms have under the header."""
    filled = [cell_text(cell).strip("().") for cell in cells[:MAX_COLUMNS] if cell != ""]
    numbers = filled[1:] if filled[:1] in (["А"], ["A"]) else filled
    return len(filled) > 1 and numbers == [str(number) for number in range(1, len(numbers) + 1)]


def _may_be_entry(cells: Sequence[Cell]) -> bool:
    texts = (cell.lower() for cell in cells[:20] if isinstance(cell, str))
    return not is_numbering(cells) and not any(map(cell_words.TOTAL.fullmatch, texts))


def _spans(head: Sequence[Row], textual: Sequence[bool], last_line: int | None) -> Iterator[tuple[int, int]]:
    one_column = all(len(_filled(cells)) == 1 for _, cells in head)
    for start, (line, cells) in enumerate(head):
        if line != last_line and not (textual[start] and (one_column or len(_filled(cells)) > 1)):
            continue
        for end in range(start + 1, min(start + _MAX_HEADER_ROWS, len(head)) + 1):
            if end > start + 1 and not (textual[end - 1] and _continues(head[start : end - 1], head[end - 1])):
                break
            if last_line in (None, head[end - 1][0]):
                yield start, end


def _continues(upper: Sequence[Row], row: Row) -> bool:
    """Whether the row is a lower tier of the header, or its units."""
    line, cells = row
    if line != upper[-1][0] + 1 and line - upper[-1][0] > 1 + sum(str(cell).count("\n") for cell in upper[-1][1]):
        return False
    top, here = _filled(upper[0][1]), _filled(cells)
    if all(title_words.UNIT.fullmatch(fold(cells[column])) for column in here):
        return True
    if any(date_in(cells[column]) for column in here):
        return False
    # An entry with no date is all text too, and must not vanish into the header.
    tiered, groups = min(here) > min(top), [upper[0][1][column] for column in top & here]
    if (here - top and top - here) or (tiered and len(set(groups)) < len(groups)):
        return True
    texts = [fold(cells[column]) for column in here]
    return (tiered or bool(here - top)) and any(
        pattern.search(text) for text in texts for *_, pattern in title_words.FIELD_PATTERNS
    )


def _tiers(rows: Sequence[Row], *, named: bool) -> list[list[str]]:
    """The parts of each column's title. A cell merged across columns holds its text in the first of them alone."""
    width = min(MAX_COLUMNS, max((max(_filled(cells)) + 1 for _, cells in rows), default=0))
    if not named:
        return [[] for _ in range(width)]
    tiers = [[str(cell) for cell in cells[:width]] + [""] * (width - len(cells)) for _, cells in rows]
    for depth, tier in enumerate(tiers[:-1]):
        lower = tiers[depth + 1]
        for column in range(1, width):
            same_group = all(higher[column] == higher[column - 1] for higher in tiers[:depth])
            if not tier[column] and lower[column] and lower[column - 1] and same_group:
                tier[column] = tier[column - 1]
    return [list(dict.fromkeys(filter(None, parts))) for parts in zip(*tiers, strict=True)]


def _is_text(cells: Sequence[Cell]) -> bool:
    return not any(
        not isinstance(cell, str) or _FIGURE.fullmatch(cell) or is_date(cell, periods=False)
        for cell in cells[:MAX_COLUMNS]
        if cell != ""
    )


def _filled(cells: Sequence[Cell]) -> set[int]:
    return {column for column, cell in enumerate(cells) if cell != ""}
