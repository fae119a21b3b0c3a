"""What a result is shown with. Facts and tables keep raw figures, for a spreadsheet, beside the way to show each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from zos_web.locale import gettext
from zos_web.presentation.formatting import number

Show = Callable[[Any], str]
Value = str | float | None


class Column(NamedTuple):
    """With no `show`, a column of text."""

    title: str
    show: Show | None = None

    @property
    def numeric(self) -> bool:
        return self.show is not None


class Cell(NamedTuple):
    text: str
    numeric: bool
    column: str = ""


class Fact(NamedTuple):
    label: str
    value: Value
    show: Show = number
    note: str = ""

    @property
    def text(self) -> str:
        return self.value if isinstance(self.value, str) else self.show(self.value)


@dataclass
class ResultTable:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]

    @property
    def header(self) -> list[str]:
        return [column.title for column in self.columns]

    def cells(self, start: int = 0, stop: int | None = None) -> list[list[Cell]]:
        return [list(map(_cell, self.columns, row)) for row in self.rows[start:stop]]

    def filled(self) -> "ResultTable":
        """Without the columns that no row has a value for."""
        kept = [at for at in range(len(self.columns)) if any(row[at] not in (None, "") for row in self.rows)]
        return ResultTable([self.columns[at] for at in kept], [[row[at] for at in kept] for row in self.rows])

    def cut_note(self, limit: int) -> str:
        template = gettext("The first {shown} rows of {count}.")
        return template.format(shown=limit, count=number(len(self.rows))) if len(self.rows) > limit else ""


@dataclass
class Panel:
    """One topic: its sentences, facts, table and picture.

    `finding` says what came out, `about` what the figures mean, and `given` what they were computed with. `term` is
    the field's standard word for the title. `draw` makes the picture, and is called only where that is shown.
    `draw_sheets` cuts a long one into pages, for a document.
    """

    key: str
    title: str
    about: str = ""
    finding: str = ""
    facts: Sequence[Fact] = ()
    table: ResultTable | None = None
    draw: Callable[[], str] | None = None
    outcome: str = ""
    given: str = ""
    term: str = ""
    draw_sheets: Callable[[], list[str]] | None = None

    @property
    def heading(self) -> str:
        return with_term(self.title, self.term)

    @property
    def explanation(self) -> str:
        return f"{self.about} {self.given}".strip()

    @cached_property
    def svg(self) -> str:
        return self.draw() if self.draw else ""


@dataclass
class Chapter:
    key: str
    title: str
    panels: list[Panel]
    term: str = ""

    @property
    def heading(self) -> str:
        return with_term(self.title, self.term)

    @property
    def topics(self) -> str:
        """What a folded chapter holds."""
        return " · ".join(list(dict.fromkeys(one.title for one in self.panels if one.title != self.title))[:4])


def with_term(title: str, term: str) -> str:
    return f"{title} ({term})" if term else title


def _cell(column: Column, value: Value) -> Cell:
    if column.show is None or isinstance(value, str):
        return Cell("" if value is None else str(value), column.numeric, column.title)
    return Cell(column.show(value), True, column.title)
