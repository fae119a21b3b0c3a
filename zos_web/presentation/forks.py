"""An event tree's sequences as forks: their rows and columns, and the chance of each branch given the way to it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from zos_web.engine.syntax.formulas import Formula
from zos_web.presentation.barriers import Barriers, signed

Question = frozenset[Formula]  # the barriers that a fork asks about


@dataclass(eq=False)
class Way:
    """A common beginning of sequences, whose last step is `step`. One with a `sequence` is that sequence's end."""

    step: Formula | None = None
    sequence: int | None = None
    onward: list["Way"] = field(default_factory=list)
    row: int = 0
    last: int = 0
    column: int = -1  # of the fork that follows it
    figure: float | None = None  # the sum of its sequences
    closed: bool = False  # every fork after it is on a barrier and its negation
    chance: float | None = None

    @property
    def is_pair(self) -> bool:
        return len(self.barriers) == 1 and len(self.onward) == 2 and all(one.step is not None for one in self.onward)

    @property
    def excludes(self) -> bool:
        """Whether its branches exclude each other by their shape."""
        return len(self.onward) == 1 or self.is_pair

    @property
    def barriers(self) -> list[Formula]:
        return list(dict.fromkeys(signed(one.step)[0] for one in self.onward if one.step is not None))


class Forks:
    def __init__(self, barriers: Barriers, name: str) -> None:
        self._barriers, result = barriers, barriers.assessment.result
        self._tree, self._figures = barriers.model.event_trees[name], result["event_trees"][name]
        self.overlap, self.incomplete = (
            warned(barriers, f"sequences_{one}", name) for one in ("overlap", "incomplete")
        )
        self.order: list[int] = []  # the sequences, row by row
        self.root = self._grow(None, list(range(len(self._tree.sequences))), 0)
        self.columns = self._lay_out()
        self._add_up(self.root)
        start = self._figures["start"]
        total, is_partition = start["frequency"] if start else None, not (self.overlap or self.incomplete)
        if is_partition and total and self.root.figure and not math.isclose(total, self.root.figure, rel_tol=1e-6):
            for way in self.ways():  # beside a yearly cause, frequencies need not add up
                way.figure = None
        causes = frozenset() if self._tree.start is None else barriers.causes(self._tree.start)
        self._divide(self.root, causes, self.root.closed or is_partition)

    def ways(self) -> Iterator[Way]:
        pending = [self.root]
        while pending:
            yield (way := pending.pop())
            pending += reversed(way.onward)

    def _grow(self, step: Formula | None, sequences: list[int], depth: int) -> Way:
        way = Way(step, row=len(self.order))
        groups: dict[object, list[int]] = defaultdict(list)
        for index in sequences:
            path = self._tree.sequences[index].path
            groups[signed(path[depth]) if depth < len(path) else index].append(index)
        for key, alike in groups.items():
            if isinstance(key, int):
                way.onward.append(Way(None, key, row=len(self.order), last=len(self.order)))
                self.order.append(key)
            else:
                way.onward.append(self._grow(self._tree.sequences[alike[0]].path[depth], alike, depth + 1))
        way.last = len(self.order) - 1
        return way

    def _lay_out(self) -> list[list[Formula]]:
        """Forks that ask the same share a column, unless the sequences ask in different orders."""
        later: dict[Way, set[Question]] = {}
        for way in reversed(list(self.ways())):
            later[way] = set().union(*(later[one] | {frozenset(one.barriers)} for one in way.onward))
        columns: list[list[Formula]] = []
        waiting = [self.root]
        while waiting := [way for way in waiting if way.barriers]:
            asked = [frozenset(way.barriers) for way in waiting]
            coming = set().union(*(later[way] for way in waiting))
            first = next((at for at, question in enumerate(asked) if question not in coming), 0)
            placed = [way for way, question in zip(waiting, asked, strict=True) if question == asked[first]]
            for way in placed:
                way.column = len(columns)
            columns.append(waiting[first].barriers)
            waiting = [one for way in waiting for one in (way.onward if way.column >= 0 else [way])]
        return columns

    def _add_up(self, way: Way) -> None:
        if way.sequence is not None:
            way.figure, way.closed = self._figures["sequences"][way.sequence]["frequency"], True
            return
        for one in way.onward:
            self._add_up(one)
        figures = [one.figure for one in way.onward if one.figure is not None]
        if len(figures) == len(way.onward) and not any(map(self._barriers.initiators, way.barriers)):
            way.figure = math.fsum(figures)
        way.closed = (
            (way.is_pair or way.onward[0].step is None) and way.excludes and all(one.closed for one in way.onward)
        )

    def _divide(self, way: Way, causes: frozenset[str], whole: bool) -> None:
        """A way is `whole` if its sequences divide it among them, so that their sum is its own figure."""
        for one in way.onward:
            if one.step is None:
                continue
            own, also_whole = self._barriers.causes(one.step), one.closed or (whole and way.excludes)
            if whole and also_whole and way.figure and one.figure is not None:
                one.chance = min(1.0, one.figure / way.figure)
            elif causes.isdisjoint(own):
                one.chance = self._barriers.chance(one.step)
            self._divide(one, causes | own, also_whole)


def warned(barriers: Barriers, code: str, name: str) -> bool:
    """True also where the warning has too many trees to name them all."""
    listed = (str(one["values"]["names"]) for one in barriers.assessment.result["warnings"] if one["code"] == code)
    return any(f", {name}, " in f", {names}, " or ", … (+" in names for names in listed)
