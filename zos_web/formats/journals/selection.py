"""The rows that the user keeps, by the values of a column."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from zos_web.engine.problems import InputError, refuse
from zos_web.formats.journals import cell_words
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.journal import HEADINGS
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.table import Cell, cell_text, column_letter
from zos_web.i18n import N_

# The index of the headings, which are put at the end of each row as if they were a column.
HEADING_COLUMN = -1
_CONDITION = re.compile(r"(.+?)(!?)=(.*)", re.DOTALL)
_MAX_COUNTED = 2000


class Seen(NamedTuple):
    """The values that a column had in a log's earlier files."""

    values: Sequence[str] = ()
    # An answer that is given for this file is about every value that it has.
    answered_again: bool = False


def parse_condition(text: str) -> tuple[str, bool, str]:
    """The column, whether the value is one to keep, and the value."""
    if not (found := _CONDITION.fullmatch(text)):
        raise refuse(N_("“{text}” is not written as COLUMN=VALUE"), "where", text=cell_text(text))
    return found[1].strip(), not found[2], found[3].strip()


def find_column(header: Header, choice: str, option: str) -> int:
    if choice == HEADINGS:
        return HEADING_COLUMN
    try:
        found = header.named(choice)
    except InputError as error:
        raise error.under(option) from None
    if len(found) > 1:
        raise refuse(N_("Several columns are called “{column}”. Give its letter"), option, column=cell_text(choice))
    return found[0]


def letter_of(column: int) -> str:
    return HEADINGS if column == HEADING_COLUMN else column_letter(column)


def value_key(cell: Cell) -> str:
    """The same for the same value however it was typed or saved."""
    return fold(cell_text(cell)).strip(" .")


@dataclass
class Condition:
    """On one column."""

    kept: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    counts: Counter[Cell] = field(default_factory=Counter)
    uncounted: int = 0
    _verdicts: dict[Cell, bool] = field(default_factory=dict)
    _above: Cell = ""

    def keeps(self, cell: Cell) -> bool:
        if cell not in self._verdicts and cell_words.DITTO.fullmatch(str(cell).lower()):
            cell = self._above
        self._above = cell
        if (verdict := self._verdicts.get(cell)) is None:
            key = value_key(cell)
            verdict = key not in self.left_out and (not self.kept or key in self.kept)
            if len(self._verdicts) >= _MAX_COUNTED and key not in self.kept and key not in self.left_out:
                self.uncounted += 1
                return verdict
            self._verdicts[cell] = verdict
        self.counts[cell] += 1
        return verdict


def conditions(header: Header, where: Iterable[str]) -> dict[int, Condition]:
    found: dict[int, Condition] = {}
    for text in where:
        column, keep, value = parse_condition(text)
        condition = found.setdefault(find_column(header, column, "where"), Condition())
        (condition.kept if keep else condition.left_out)[value_key(value)] = value
    return found
