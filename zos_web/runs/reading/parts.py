"""The pieces of a reading. They keep raw figures, which a spreadsheet needs, beside the way to show each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext

from zos_web.web.templatetags.zos import number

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
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]

    def cells(self, start: int = 0, stop: int | None = None) -> list[list[Cell]]:
        return [list(map(_cell, self.columns, row)) for row in self.rows[start:stop]]

    def filled(self) -> "Table":
        """Without the columns that no row has a value for."""
        kept = [at for at in range(len(self.columns)) if any(row[at] not in (None, "") for row in self.rows)]
        return Table([self.columns[at] for at in kept], [[row[at] for at in kept] for row in self.rows])

    def cut_note(self, limit: int) -> str:
        template = gettext("The first {shown} rows of {count}.")
        return template.format(shown=limit, count=number(len(self.rows))) if len(self.rows) > limit else ""


@dataclass
class Panel:
    """One topic. `finding` says what came out, and `about` what the figures mean."""

    key: str
    title: str
    about: str = ""
    finding: str = ""
    facts: Sequence[Fact] = ()
    table: Table | None = None
    draw: Callable[[], str] | None = None
    outcome: str = ""

    @cached_property
    def svg(self) -> str:
        return self.draw() if self.draw else ""


@dataclass
class Section:
    key: str
    title: str
    panels: list[Panel] = field(default_factory=list)


def _cell(column: Column, value: Value) -> Cell:
    if column.show is None or isinstance(value, str):
        return Cell("" if value is None else str(value), column.numeric, column.title)
    return Cell(column.show(value), True, column.title)
