"""Choosing, grouping and adding up the register's rows. The page, the API and the risk card all do it here."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext

from zos_web.i18n import N_
from zos_web.presentation.formatting import money
from zos_web.register.bands import CELLS, Bands, Cell
from zos_web.register.rows import Listed, Row

SHOWN: dict[str, tuple[str, Callable[[Row], bool]]] = {
    "above": (N_("Above the norm"), lambda row: row.standing == "above"),
    "undecided": (N_("Norm undecided"), lambda row: row.standing == "undecided"),
    "met": (N_("Norm met"), lambda row: row.standing == "met"),
    "no_norm": (N_("No norm is set"), lambda row: row.standing == "no_norm"),
    "not_current": (N_("With no current result"), lambda row: row.state != "current"),
    "outside": (N_("Outside the matrix"), lambda row: row.cell is None),
}
GROUPINGS = {"site": N_("By site"), "workshop": N_("By workshop")}
CELL_CODES = sorted(cell.code for line in CELLS for cell in line)


@dataclass(frozen=True)
class Selection:
    """An empty value chooses all."""

    q: str = ""
    site: str = ""
    workshop: str = ""
    show: str = ""
    cell: str = ""
    group: str = ""

    def has_place(self, system: Listed) -> bool:
        return self.site in ("", system.site) and self.workshop in ("", system.workshop)

    def has_words(self, *texts: str) -> bool:
        return not self.q or _folded(self.q) in _folded("\n".join(texts))

    def scope(self, rows: Sequence[Row]) -> list[Row]:
        """The rows that the totals and the matrix speak of."""
        return [
            row
            for row in rows
            if self.has_place(row.system) and self.has_words(row.system.name, row.label, row.outcome or "")
        ]

    def narrowed(self, rows: Sequence[Row]) -> list[Row]:
        chosen = filter(SHOWN[self.show][1], rows) if self.show else rows
        return [row for row in chosen if not self.cell or (row.cell and row.cell.code == self.cell)]

    def groups(self, rows: Sequence[Row]) -> dict[tuple[str, ...], list[Row]]:
        """The group with the worst row comes first. Workshops of one name at two sites are two groups."""
        depth, groups = {"": 0, "site": 1, "workshop": 2}[self.group], defaultdict(list)
        for row in rows:
            groups[(row.system.site, row.system.workshop)[:depth]].append(row)
        return groups

    def chosen(self, rows: Sequence[Row]) -> list[Row]:
        return [row for group in self.groups(self.narrowed(self.scope(rows))).values() for row in group]


def _folded(text: str) -> str:
    return text.casefold().replace("ё", "е")


def group_title(place: tuple[str, ...]) -> str:
    blanks = (gettext("No site is given"), gettext("No workshop is given"))
    return " · ".join(name or blank for name, blank in zip(place, blanks, strict=False))


class Totals(NamedTuple):
    count: int  # type: ignore[assignment]
    above: int
    undecided: int
    not_current: int
    losses: list[str]  # a sum for each currency
    summed: int
    summed_stale: int

    @property
    def loss_note(self) -> str:
        note = gettext("Rows in the sum: {summed} of {count}.").format(summed=self.summed, count=self.count)
        if self.summed_stale:
            note += " " + gettext("Out of date among them: {count}.").format(count=self.summed_stale)
        return note


def totals(rows: Sequence[Row]) -> Totals:
    standings, losses, stale = Counter(row.standing for row in rows), defaultdict(list), 0
    for row in rows:
        if row.yearly_loss is not None:
            losses[row.currency].append(row.yearly_loss)
            stale += row.stale
    return Totals(
        len(rows),
        standings["above"],
        standings["undecided"],
        sum(row.state != "current" for row in rows),
        [f"{money(math.fsum(parts))}\u00a0{currency}" for currency, parts in sorted(losses.items())],
        sum(map(len, losses.values())),
        stale,
    )


def matrix(rows: Sequence[Row], bands: Bands) -> list[tuple[str, list[tuple[Cell, int]]]]:
    """From the most frequent band down: its title, and its cells with their numbers of rows."""
    counts, titles = Counter(row.cell for row in rows), bands.frequency_titles
    return [(titles[line[0].frequency - 1], [(cell, counts[cell]) for cell in line]) for line in CELLS]
