"""Builds a module's last and largest gates in a level table, from where OxiDD stopped."""

from collections.abc import Callable, Sequence

import numpy as np

from zos_web.engine.bdd.breadth_first.batches import Ands
from zos_web.engine.bdd.breadth_first.level_table import LevelTable, TableTooLarge
from zos_web.engine.bdd.oxidd_builder import OxiddBuild
from zos_web.engine.bdd.task import Dump, Order

_LAPS = (1 << 20, 1 << 22)  # pairs that one batch may open before the next order has its turn
_STEADY_GROWTH = 4  # or this many times the work so far: a bad order shows itself by a sudden leap


def finish(
    ands: Ands, attempts: Sequence[OxiddBuild], capacity: int, check: Callable[[], None]
) -> tuple[Order, Dump] | None:
    """The first order that gets through, and its diagram."""
    builds = [_Build(ands, attempt) for attempt in attempts]
    for lap in (*_LAPS, capacity):
        for build in list(builds):
            if sum(other.size for other in builds) > capacity // 2:
                for other in builds:
                    if other is not build:
                        other.forget()
            try:
                return build.order, build.run(lap, capacity, check)
            except TableTooLarge:
                if build.hopeless:
                    builds.remove(build)
    return None


class _Build:
    def __init__(self, ands: Ands, attempt: OxiddBuild) -> None:
        self._ands, self._attempt = ands, attempt
        self.order = attempt.order
        self.hopeless = False
        self.forget()

    @property
    def size(self) -> int:
        return self._table.size

    def forget(self) -> None:
        self._table = LevelTable(len(self.order))
        self._batches: list[list[int]] = []
        self._held: dict[int, int] = {}  # the table's literal for each node that is still needed
        self._live = 0

    def run(self, lap: int, capacity: int, check: Callable[[], None]) -> Dump:
        """Goes on from the batch at which it last gave up."""
        table, operands = self._table, self._ands.operands
        self.hopeless = True
        if not self._held:
            given, self._batches = self._ands.plan(self._attempt.done)
            self._hold(list(given), self._attempt.dump(list(given.values())))
        while self._batches:
            if table.size > capacity // 2 or (table.size > 2 * self._live and len(self._batches) > 8):
                self._collect()
            room = capacity - table.size
            most = min(room, max(lap, _STEADY_GROWTH * (self._attempt.spent + table.opened)))
            self.hopeless = most == room
            batch = self._batches[0]
            first, second = self._literals([literal for node in batch for literal in operands[node]]).reshape(-1, 2).T
            self._held.update(zip(batch, table.conjoin(first, second, most, check).tolist(), strict=True))
            del self._batches[0]
        return table.dump(self._literals([self._ands.root]))

    def _literals(self, literals: list[int]) -> np.ndarray:
        return np.array([self._held[literal >> 1] ^ literal & 1 for literal in literals], np.uint32)

    def _hold(self, nodes: list[int], dump: Dump) -> None:
        self._held = dict(zip(nodes, self._table.load(dump).tolist(), strict=True))
        self._live = self._table.size

    def _collect(self) -> None:
        wanted = {literal >> 1 for batch in self._batches for node in batch for literal in self._ands.operands[node]}
        nodes = [node for node in self._held if node in wanted]
        self._hold(nodes, self._table.dump(self._literals([2 * node for node in nodes])))
