"""Rows that are no entries: column numbers, headings, totals and signatures."""

import math
import re
from array import array
from bisect import bisect_left, insort
from collections.abc import Sequence
from itertools import accumulate, islice
from typing import Any

from zos_web.formats.journals import cell_words
from zos_web.formats.journals.entries import Entries
from zos_web.formats.journals.header import Header, is_numbering
from zos_web.formats.journals.journal import MAX_LISTED
from zos_web.formats.journals.mapping import Layout
from zos_web.formats.tables.dates import is_date
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.table import Cell, cell_text
from zos_web.i18n import N_

TITLE = N_("above the header")
NUMBERING = N_("column numbers")
REPEATED_HEADER = N_("the header again")
TOTALS = N_("totals")
SIGNATURE = N_("a signature or a remark")
MAY_BE_SIGNATURE = N_("it may be a signature")
HEADING = N_("a heading or a remark")
NO_FIGURES = N_("no figures")
_TELLING_ENTRIES = 100


class ServiceRows:
    def __init__(self, header: Header, layout: Layout, entries: Entries) -> None:
        self.entries, self.journal, self.kind, self.listed = entries, entries.journal, layout.kind, layout.listed
        self.adds_up = not (
            layout.kind == "measurements" or layout.dated or layout.states or "quantity" in layout.columns
        )
        self.date_column = layout.columns.get("date")
        self.figure_columns = [column for name, column in layout.columns.items() if name != "date"]
        self.header_rows = [[fold(cell) for cell in cells if cell != ""] for _, cells in header.rows]
        # How many entries there were at the latest signature.
        self._signed_after = -1
        # The cells of rows that proved to be entries. A row made of such cells needs no second look.
        self._plain: set[Cell] = set()
        # In a list: the columns, other than the date's, that each of its first entries fills.
        self._always_filled: set[int] | None = None
        self._totals: list[tuple[int, Sequence[Any]]] = []
        # The lines from which a subtotal may count.
        self._boundaries = [0]
        # For each figure, its sum over the entries before each place.
        self._sums = [array("d", [0]) for _ in layout.figures]

    def reason(self, cells: list[Cell], figures: Sequence[Any], *, dated: bool, sound: bool) -> str | None:
        """Why the row is no entry, if it is none. `dated`: it has a date of its own. `sound`: it reads as an entry."""
        first_row = not self.journal.entries
        if first_row and ((is_numbering(cells) and (not sound or len(cells) > 2)) or self._is_renumbered(cells)):
            return NUMBERING
        if dated and sound and not self.listed and self._plain.issuperset(cells) and self._signed_after < 0:
            return None
        texts = [cell for cell in cells if isinstance(cell, str) and cell and not cell[0].isdigit()]
        if dated and sound:
            reason = self._among_dated(cells, texts) if texts or self.listed else None
            if not reason and len(self._plain) < 50_000:
                self._plain.update(cells)
            if not reason and self.listed and len(self.journal.entries) < _TELLING_ENTRIES:
                own = self._filled(cells)
                self._always_filled = own if self._always_filled is None else own & self._always_filled
            return reason
        texts = [fold(text) for text in texts[:20]]
        first = texts[0] if texts else ""
        # Right of a sound figure, «норма» is a verdict on it and no label.
        labelled = not sound or any(
            isinstance(cell, str) and fold(cell) == first for cell in cells[: max(self.figure_columns, default=0)]
        )
        if any(map(cell_words.TOTAL.fullmatch, texts)) or (
            not dated and labelled and cell_words.TOTAL_START.match(first)
        ):
            return TOTALS
        if sound and self.date_column is None:
            return None
        filled = [cell for cell in cells if cell != ""]
        if any(len(row) == len(filled) and row == list(map(fold, filled)) for row in self.header_rows):
            return REPEATED_HEADER
        has_figures = self._has_figures(cells)
        if self._names_position(cells) and self._is_like_entries(cells, columns=2):
            return MAY_BE_SIGNATURE
        if (cell_words.SIGNATURE.match(first) and not has_figures) or (
            sound and self.listed and self._names_position(cells)
        ):
            self._signed_after = len(self.journal.entries)
            return SIGNATURE
        if not sound and len(filled) > 2 and is_numbering(cells):
            return NUMBERING
        if has_figures:
            return TOTALS if self._is_bare_total(cells, figures) else None
        return HEADING if len(filled) == 1 and not dated and not self._is_spoilt_entry(cells) else None

    def may_be_signature(self, cells: list[Cell]) -> bool:
        """Whether a faulty row is a signature, should no entry follow it."""
        signed = self._signed_after == len(self.journal.entries)
        named = self._names_position(cells) and not self._is_like_entries(cells, columns=2)
        return bool(self.journal.entries) and not self._has_figures(cells) and (signed or named)

    def note_totals(self, line: int, figures: Sequence[Any]) -> None:
        self.note_boundary(line)
        if self.adds_up and len(self._totals) < MAX_LISTED and all(figure == figure for figure in figures):
            self._totals.append((line, figures))

    def note_boundary(self, line: int) -> None:
        insort(self._boundaries, line)

    def check_totals(self) -> None:
        """When it is known which rows are entries, since a subtotal may be found out only after its rows."""
        if self.entries.thinned or self.journal.problems or not self.entries.rows:
            return
        self._sums = [array("d", [0]) for _ in self._sums]
        for line in islice((line for line, figures in self._totals if not self._is_sum(line, figures)), 20):
            template = N_("These totals differ from the sum of the entries. The entries are used")
            self.journal.warn("totals_differ", template, line)

    def _is_sum(self, line: int, figures: Sequence[Any]) -> bool:
        """Whether the figures add up all the entries, or those between this line and a boundary near it."""
        rows, lines = self.entries.rows, self.entries.lines
        for at, sums in enumerate(self._sums, 1):
            sums.extend(islice(accumulate((row[at] or 0 for row in rows[len(sums) - 1 :]), initial=sums[-1]), 1, None))
        here, near = bisect_left(lines, line), bisect_left(self._boundaries, line)
        others = [bisect_left(lines, other) for other in self._boundaries[max(0, near - 40) : near + 40]]
        return any(
            all(
                figure is None or math.isclose(figure, abs(sums[one] - sums[other]), rel_tol=1e-9, abs_tol=0.051)
                for figure, sums in zip(figures, self._sums, strict=True)
            )
            for one, other in [(0, len(rows)), (here, 0), (here, len(rows)), *((here, other) for other in others)]
        )

    def _among_dated(self, cells: list[Cell], texts: list[str]) -> str | None:
        if any(len(text) < 60 and cell_words.TOTAL.fullmatch(text.lower()) for text in texts):
            return TOTALS
        if self.listed and texts and cell_words.SIGNATURE.match(texts[0][:60].lower()):
            # «Составитель поездов» is a trade, and «Проверил напряжение рукой» tells what happened.
            if self._has_figures(cells):
                return None
            if self._is_like_entries(cells, columns=1):
                return MAY_BE_SIGNATURE
            self._signed_after = len(self.journal.entries)
            return SIGNATURE
        # The date of signing, alone under the signature.
        if self._signed_after == len(self.journal.entries) and cells.count("") == len(cells) - 1:
            return SIGNATURE
        return None

    def _filled(self, cells: list[Cell]) -> set[int]:
        return {at for at, cell in enumerate(cells) if cell != "" and at != self.date_column}

    def _is_like_entries(self, cells: list[Cell], *, columns: int) -> bool:
        """Whether the row fills all that the entries of a list do, and that is at least so many columns."""
        usual = self._filled(cells) if self._always_filled is None and columns == 1 else self._always_filled or set()
        signed = any(isinstance(cell, str) and re.search(r"___|^\D{1,30}:", cell) for cell in cells)
        return len(usual) >= columns and usual <= self._filled(cells) and not signed

    def _is_renumbered(self, cells: list[Cell]) -> bool:
        """Column numbers that have lost their order since columns were moved, added or taken out."""
        texts = [cell_text(cell) for cell in cells if cell != ""]
        numbers = {text for text in texts if re.fullmatch(r"[1-9]\d?", text)}
        if self.date_column is None or cell_text(cells[self.date_column]) not in numbers:
            return False
        return len(numbers) >= max(2, len(texts) - 1) and max(map(int, numbers)) <= len(cells) + 5

    def _has_figures(self, cells: list[Cell]) -> bool:
        texts = (cell_text(cells[column]) for column in self.figure_columns)
        return any(
            re.match(r"[^\w«\"]?\d", text) and (text.isdigit() or not is_date(text, periods=False)) for text in texts
        )

    @staticmethod
    def _names_position(cells: list[Cell]) -> bool:
        return bool(cell_words.POSITION.search(next(fold(cell) for cell in cells if cell != "")))

    def _is_spoilt_entry(self, cells: list[Cell]) -> bool:
        """Whether a row's only cell is a mistyped date or figure rather than a heading."""
        if self.date_column is None:
            texts = [fold(cells[column]) for column in self.figure_columns]
            return any(0 < len(text) < 8 or text[:1] == "#" or cell_words.BELOW_DETECTION.match(text) for text in texts)
        cell = cells[self.date_column]
        return self.listed and bool(re.match(r"\W?\d+\W*\d|#", str(cell))) and not is_date(cell)

    def _is_bare_total(self, cells: list[Cell], figures: Sequence[Any]) -> bool:
        """Sums under the entries, with no word to say so."""
        if self.date_column is None or cells[self.date_column] != "" or len(self.journal.entries) < 2:
            return False
        worded = any(isinstance(cell, str) and re.search(r"[^\W\d]", cell) for cell in cells)
        if worded or self.kind == "measurements" or figures.count(None) == len(figures):
            return False
        return self._is_sum(self.entries.lines[-1] + 1, figures)
