"""The entries of one sheet beside their lines, and the rows among them that only the user can vouch for."""

from array import array
from collections.abc import Iterable, Sequence
from typing import Any

from zos_web.formats.journals.journal import MAX_LISTED, Journal, ReadOptions, some_lines
from zos_web.formats.tables.table import Cell, cell_text
from zos_web.i18n import N_

# By a doubt's code: the option that settles it, what is done until then, why a row is skipped, and the warning.
_ROW_DOUBTS = {
    "hidden_rows": (
        "hidden_rows",
        "count",
        N_("it is hidden"),
        N_("Some rows are hidden, perhaps by a filter, and were counted like the rest. Lines {lines}"),
    ),
    "struck_rows": (
        "struck_rows",
        "skip",
        N_("it is struck out"),
        N_("Some rows are struck out, and were not counted. Lines {lines}"),
    ),
    "merged_rows": (
        "merged_rows",
        "skip",
        N_("it goes on with the entry above"),
        N_("Some rows share merged cells with the row above, and were taken for the same entry. Lines {lines}"),
    ),
    "merged_rows_counted": (
        "merged_rows",
        "count",
        N_("it goes on with the entry above"),
        N_("Some rows share a merged number with the row above, and each was counted by itself. Lines {lines}"),
    ),
    "same_work": (
        "merged_rows",
        "count",
        N_("it goes on with the entry above"),
        N_(
            "Column “{column}” gives the same figure again for another kind of event, and it was added each time. "
            "If it is the same work, such rows are one entry. Lines {lines}"
        ),
    ),
    "repeated_rows": (
        "repeated_rows",
        "count",
        N_("it repeats the row above"),
        N_("Some rows repeat the row above word for word, and each was counted. Lines {lines}"),
    ),
    "trailing_rows": (
        "trailing_rows",
        "count",
        N_("it is not filled in yet"),
        N_(
            "Column “{column}” ends with a dash or a zero in each row, as if those periods had not come yet. "
            "They were counted as zero. Lines {lines}"
        ),
    ),
    "future_rows": (
        "future_rows",
        "count",
        N_("its date has not come"),
        N_("Some rows are dated in the future, and were counted. Column “{column}”, lines {lines}"),
    ),
    "unfinished": (
        "future_rows",
        "count",
        N_("its period is not over"),
        N_("The headcount in column “{column}” was counted for the whole of a period that is not over. Lines {lines}"),
    ),
    "not_due": (
        "future_rows",
        "skip",
        N_("its date has not come"),
        N_("What is not due yet was not counted as missed. Column “{column}”, lines {lines}"),
    ),
    "placeholders": (
        "placeholders",
        "skip",
        N_("it holds a placeholder"),
        N_("In column “{column}”, {text} looks like a mark for missing data, and was not counted. Lines {lines}"),
    ),
    "outliers": (
        "placeholders",
        "count",
        N_("it holds a placeholder"),
        N_("In column “{column}”, {text} is unlike all the other figures, and was counted. Lines {lines}"),
    ),
}


class Entries:
    def __init__(self, journal: Journal, options: ReadOptions) -> None:
        self.journal, self.options = journal, options
        self.rows = journal.entries
        self.lines = array("I")
        # For each entry, what else is noted of it, by name.
        self.notes: dict[str, list[Any]] = {}
        # Whether any sound row was left out, after which the file's totals say nothing.
        self.thinned = False
        self._doubted: dict[str, tuple[list[int], dict[str, Any]]] = {}

    def lines_of(self, places: Iterable[int]) -> str:
        return some_lines([self.lines[at] for at in places])

    def skip(self, line: int, reason: str, cells: Sequence[Cell | None]) -> None:
        listed = len(self.journal.skipped) < MAX_LISTED
        texts = (cell_text(cell) for cell in cells[:50] if cell is not None and cell != "")
        self.journal.skip(line, reason, cell_text("; ".join(texts)) if listed else "")

    def leaves_out(self, code: str, line: int, cells: Sequence[Cell | None], **values: Any) -> bool:
        """Whether a row in doubt is skipped, as the user said or else as is usual for that doubt."""
        option, usual, reason, _ = _ROW_DOUBTS[code]
        if (answer := getattr(self.options, option)) is None:
            self._doubted.setdefault(code, ([], values))[0].append(line)
        if (answer or usual) == "skip":
            self.skip(line, reason, cells)
            self.thinned = True
        return (answer or usual) == "skip"

    def doubt(self, code: str, places: Iterable[int], **values: Any) -> None:
        """The same for entries that were read already."""
        self.drop([at for at in places if self.leaves_out(code, self.lines[at], self.rows[at], **values)])

    def drop(self, places: Iterable[int]) -> None:
        if gone := set(places):
            for column in (self.rows, *self.notes.values()):
                column[:] = [value for at, value in enumerate(column) if at not in gone]
            self.lines = array("I", (line for at, line in enumerate(self.lines) if at not in gone))

    def report(self) -> None:
        for code, (lines, values) in self._doubted.items():
            option, *_, template = _ROW_DOUBTS[code]
            self.journal.doubt(code, (option,), template, lines=some_lines(lines), **values)
