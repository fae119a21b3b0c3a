"""Finding the header among title rows, and the field that each column holds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from zos_web.engine.evidence.log_estimates import FIGURES
from zos_web.formats.journals import cell_words, title_words
from zos_web.formats.tables.dates import is_date
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.table import MAX_COLUMNS, Cell, Row, cell_text

HEAD_ROWS = 100
_MAX_HEADER_ROWS = 4
_SAMPLE_ROWS = 20
# Over all the headers that are tried, so that a wide table of anything else is refused quickly.
_MAX_COLUMNS_TRIED = 1500
_NUMERIC = re.compile(r"[-+−<>≤≥~]?\s*[.,]?\d[\d\s.,:'’eE+-]*(?:\D.{0,20})?")
# A column that a kind lacks may go by another kind's word: demands and failures are trials and events.
_STAND_INS = {"events": "failures", "failures": "events"}


@dataclass
class Header:
    rows: Sequence[Row]
    above: Sequence[Row]
    below: Sequence[Row]
    titles: list[str] = field(init=False)
    # For each field, the columns that fit it best.
    fits: dict[str, list[int]] = field(init=False)

    def __post_init__(self) -> None:
        self._sample_rows = [cells for _, cells in self.below[:_SAMPLE_ROWS] if not is_numbering(cells)]
        self.titles = _titles(self.rows or self.below[:1], named=bool(self.rows))
        ranked: dict[str, list[tuple[int, int]]] = {}
        for column, title in enumerate(self.titles):
            if title and (found := _field(fold(title), self.sample(column))):
                ranked.setdefault(found[0], []).append((found[1], column))
        self.fits = {name: [at for rank, at in fit if rank == min(fit)[0]] for name, fit in ranked.items()}
        self.titled_fields = len(self.fits)
        if "date" not in self.fits and (dated := self._dated_columns() or self.fits.pop("year", [])):
            self.fits["date"] = dated

    @property
    def last_line(self) -> int:
        return self.rows[-1][0] if self.rows else 0

    def year(self) -> int | None:
        """The year of a title such as «Журнал за 2025 год», for rows that name only a month."""
        title = " ".join(fold(cell) for _, cells in self.above for cell in cells)
        named = re.search(r"\b(?:за|в|на|for|in) ((?:19|20)\d\d)\b", title)
        return int(named[1]) if named and len(set(re.findall(r"\b(?:19|20)\d\d\b", title))) == 1 else None

    def sample(self, column: int) -> list[Cell]:
        return [cells[column] for cells in self._sample_rows if column < len(cells) and cells[column] != ""]

    def candidates(self, name: str) -> list[int]:
        return self.fits.get(name) or self.fits.get(_STAND_INS.get(name, ""), [])

    def numeric_columns(self) -> list[int]:
        """Columns of numbers that no field has claimed."""
        taken = {column for columns in self.fits.values() for column in columns}
        return [
            column
            for column, title in enumerate(self.titles)
            if column not in taken
            and not title_words.NOT_A_FIGURE.search(fold(title))
            and any(map(_is_number, self.sample(column)))
        ]

    def kinds(self) -> list[str]:
        """The kinds of log that these columns could be."""
        for has in (self.fits.get, self.candidates):
            if paired := [kind for kind, names in FIGURES.items() if len(names) == 2 and all(map(has, names))]:
                return paired
        if "days_lost" in self.fits:
            return ["incidents"]
        if "value" in self.fits and not self._listed(self.titles):
            return ["measurements"]
        title = [cell for _, cells in self.above for cell in cells]
        listed = (self._listed(self.titles) or self._listed(title)) if "date" in self.fits else []
        return listed + (["measurements"] if "value" in self.fits else [])

    @staticmethod
    def _listed(cells: Sequence[Cell]) -> list[str]:
        text = title_words.OPPOSITE.sub("", " ".join(map(fold, cells)))
        cues = (("compliance", title_words.BRIEFINGS), ("incidents", title_words.INCIDENTS))
        return [kind for kind, cue in cues if cue.search(text)]

    def _dated_columns(self) -> list[int]:
        def dated(column: int) -> bool:
            cells = self.sample(column)
            written = [cell for cell in cells if not re.fullmatch(r"\d+(?:[.,]\d+)?", str(cell))]
            return 2 * sum(map(is_date, written)) > len(cells)

        return [
            at for at, title in enumerate(self.titles) if not title_words.OTHER_DATE.search(fold(title)) and dated(at)
        ]


def find_header(head: Sequence[Row], last_line: int | None = None) -> Header | None:
    """The first header that names a kind of log; failing that, the likeliest one, for the user to map."""
    if last_line == 0:
        return Header([], [], head)
    best: tuple[tuple[int, ...], Header] | None = None
    textual = [_is_text(cells) for _, cells in head]
    columns_left = _MAX_COLUMNS_TRIED
    for start, end in _spans(head, textual, last_line):
        if columns_left < 0 or (best and best[0][0] and head[start][0] > best[1].last_line + 1):
            break
        has_data = not all(textual[end : end + 4]) or (end == len(head) < HEAD_ROWS)
        if best and not has_data:
            continue
        header = Header(head[start:end], head[:start], head[end:])
        columns_left -= len(header.titles)
        named = sum(map(bool, header.titles))
        # Among equals: more rows taken in below, more columns named, and fewer of the titles above.
        score = (bool(header.kinds()) and has_data, header.titled_fields, has_data, end, named, start)
        overlaps = best is not None and head[start][0] <= best[1].last_line + (not best[0][0])
        if best is None or score[:3] > best[0][:3] or (score > best[0] and overlaps):
            best = score, header
    return best[1] if best else None


def is_numbering(cells: Sequence[Cell]) -> bool:
    """The row 1, 2, 3… that printed forms have under the header."""
    filled = [cell_text(cell).strip("().") for cell in cells[:MAX_COLUMNS] if cell != ""]
    numbers = filled[1:] if filled[:1] in (["А"], ["A"]) else filled
    return len(filled) > 1 and numbers == [str(number) for number in range(1, len(numbers) + 1)]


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
    # An entry with no date is all text too, and must not vanish into the header.
    tiered, groups = min(here) > min(top), [upper[0][1][column] for column in top & here]
    if (here - top and top - here) or (tiered and len(set(groups)) < len(groups)):
        return True
    texts = [fold(cells[column]) for column in here]
    return (tiered or bool(here - top)) and any(
        pattern.search(text) for text in texts for *_, pattern in title_words.FIELD_PATTERNS
    )


def _titles(rows: Sequence[Row], *, named: bool) -> list[str]:
    """Each column's tiers, joined. A cell merged across columns holds its text in the first of them alone."""
    width = min(MAX_COLUMNS, max((max(_filled(cells)) + 1 for _, cells in rows), default=0))
    if not named:
        return [""] * width
    tiers = [[str(cell) for cell in cells[:width]] + [""] * (width - len(cells)) for _, cells in rows]
    for depth, tier in enumerate(tiers[:-1]):
        lower = tiers[depth + 1]
        for column in range(1, width):
            same_group = all(higher[column] == higher[column - 1] for higher in tiers[:depth])
            if not tier[column] and lower[column] and lower[column - 1] and same_group:
                tier[column] = tier[column - 1]
    return [" ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*tiers, strict=True)]


def _field(title: str, sample: Sequence[Cell]) -> tuple[str, int] | None:
    for name, rank, pattern in title_words.FIELD_PATTERNS:
        if not pattern.search(title):
            continue
        if name in ("date", "year"):
            return None if title_words.OTHER_DATE.search(title) else (name, rank)
        if title_words.NOT_A_FIGURE.search(title) or (name != "value" and title_words.SHARE.search(title)):
            continue
        if name == "days_lost" and title_words.NOT_DAYS.search(title):
            return None
        if not sample or name == "days_lost" or any(_is_figure(cell, name) for cell in sample):
            return name, rank
    return None


def _is_figure(cell: Cell, name: str) -> bool:
    text = fold(cell)
    if name == "held" and (cell_words.YES.fullmatch(text) or cell_words.NO.fullmatch(text)):
        return True
    return _is_number(cell) or (name != "value" and bool(cell_words.NOTHING.fullmatch(text)))


def _is_number(cell: Cell) -> bool:
    text = fold(cell)
    return bool(_NUMERIC.fullmatch(text) or " day" in text[:12]) and not re.match(
        r"\d+[-./]\d+[-./]\d\d(?:\d\d)?\b", text
    )


def _is_text(cells: Sequence[Cell]) -> bool:
    return not any(
        not isinstance(cell, str) or re.fullmatch(r"[-+−]?\d[\d\s.,]*", cell) or is_date(cell, periods=False)
        for cell in cells[:MAX_COLUMNS]
        if cell != ""
    )


def _filled(cells: Sequence[Cell]) -> set[int]:
    return {column for column, cell in enumerate(cells) if cell != ""}
