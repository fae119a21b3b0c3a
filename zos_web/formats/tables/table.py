"""A sheet of cells, and the limits on one."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta

from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.i18n import N_, Translate

MAX_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 400 * 2**20
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 12_000_000
# Titles, headers and signatures do not count towards MAX_ROWS.
SPARE_ROWS = 200

Cell = str | int | float | date | time | timedelta
# The line or row number that the user's editor shows, and the cells.
Row = tuple[int, list[Cell]]
# First row, last row and column of cells merged downwards.
Merge = tuple[int, int, int]


@dataclass(frozen=True)
class Sheet:
    """`rows()` gives the rows that are not empty, with their text trimmed, as often as it is called."""

    name: str
    rows: Callable[[], Iterator[Row]]
    last_line: int
    delimiter: str = ""
    hidden: bool = False
    merges: Sequence[Merge] = ()
    hidden_lines: Collection[int] = ()
    # By line, the columns whose cells are struck out.
    struck: Mapping[int, Collection[int]] = field(default_factory=dict)
    # False when the file's formatting could not be read, so that hidden and struck-out rows cannot be told.
    looks_known: bool = True


@dataclass(frozen=True)
class CellProblem(Problem):
    column: str = ""

    def cause(self, translate: Translate = str) -> str:
        return translate(N_("Column “{column}”: {cause}")).format(column=self.column, cause=super().cause(translate))


def too_many_cells(table: Sheet, line: int) -> Problem:
    template = N_("The row has more cells than the header. Put quotation marks round a cell that holds “{mark}”")
    return Problem(template, {"mark": table.delimiter}, line=line)


def too_many_rows() -> InputError:
    return refuse(N_("The table has more than 1,000,000 rows. Split it into several files"))


def too_large() -> InputError:
    return refuse(N_("The file is larger than 50 MB. Split it into several files"))


def column_letter(index: int) -> str:
    """A for 0, as a spreadsheet names its columns."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_number(letters: str) -> int:
    """0 for A."""
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def cell_text(cell: Cell, longest: int = 80) -> str:
    """A cell as a message quotes it."""
    text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else str(cell)
    text = " ".join("".join(sign if sign.isprintable() else " " for sign in text[: 4 * longest]).split())
    return text if len(text) <= longest else text[: longest - 1] + "…"
