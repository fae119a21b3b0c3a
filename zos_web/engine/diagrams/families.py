"""The family of a diagram's minimal sets, as a zero-suppressed diagram (Rauzy's method)."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.diagrams.apart import run_apart
from zos_web.engine.diagrams.diagram import Diagram, Indices, max_of_mins
from zos_web.engine.diagrams.set_table import NO_SETS, ONE_EMPTY_SET, SetTable, TableFull

_NODES_PER_ENTRY = 2  # an entry of the set table takes more memory than a node of OxiDD
_INLINE_ENTRIES, _INLINE_LEVELS = 200_000, 300  # the table recurses once a level


class Family(NamedTuple):
    """Nodes without negation: 0, 1, the variables, then decisions in layers. A test is a variable or a module.

    As a family, a node is each set of `test` joined to each of `high`, and the sets of `low`.
    On the way there the same arrays hold a plain decision diagram.
    """

    first_decision: int
    test: Indices
    high: Indices
    low: Indices
    layer: Indices
    root: int

    @property
    def runs(self) -> list[slice]:
        starts = np.flatnonzero(np.diff(self.layer)) + 1
        return [slice(*ends) for ends in pairwise([*starts.tolist(), len(self.layer)])]

    def fold(self, empty: Any, unit: Any, variables: Any, step: Callable[..., Any], kind: type = float) -> Any:
        values: Any = np.empty(len(self.test), kind)
        values[NO_SETS], values[ONE_EMPTY_SET], values[2 : self.first_decision] = empty, unit, variables
        for run in self.runs:
            values[run] = step(values[self.test[run]], values[self.high[run]], values[self.low[run]])
        return values


def minimal_family(diagram: Diagram, budget: Budget, barriers: bool) -> Family:
    budget.check()
    plain = _unfolded(diagram)
    method = "paths" if not barriers else "dual" if np.all(diagram.signs > 0) else "hitting"
    capacity = budget.nodes // _NODES_PER_ENTRY
    levels = len(np.unique(plain.test)) + plain.first_decision
    found = None
    if len(plain.test) <= _INLINE_ENTRIES and levels <= _INLINE_LEVELS:
        found = _minimised(plain, method, min(capacity, _INLINE_ENTRIES))
    if found is None and (capacity > _INLINE_ENTRIES or levels > _INLINE_LEVELS):
        found = run_apart(budget, levels, _minimised, plain, method, capacity)
    if found is None:
        raise OverBudget
    return found


def _unfolded(diagram: Diagram) -> Family:
    """Turns each test so that it is false when no variable holds. What holds then is true after dropping NOT."""
    none = np.zeros((diagram.variables.max(initial=0) + 1, 1))
    holds = diagram.values(none, none + 1, max_of_mins)[:, 0] > 0
    turned = holds[diagram.test]
    test = diagram.test ^ turned
    high, low = np.where(turned, diagram.low, diagram.high), np.where(turned, diagram.high, diagram.low)
    # Of a node's two literals only one is false at the start, so a node is kept once or not at all.
    sign = holds[::2].astype(np.intp)
    high, low = high ^ sign, low ^ sign
    kept = np.zeros(diagram.size, bool)
    kept[: diagram.first_decision] = True
    kept[diagram.root >> 1] |= not holds[diagram.root]
    layer = np.zeros(diagram.size, np.intp)
    for number, run in reversed(list(enumerate(diagram.runs(), 1))):
        layer[run] = number
        for column in (test, high, low):
            used = column[run][kept[run]]
            kept[used[~holds[used]] >> 1] = True
    ids = np.where(holds, 1, np.repeat(np.cumsum(kept), 2))
    ids[0] = 0
    columns = [np.concatenate([[0], column[kept]]) for column in (ids[test], ids[high], ids[low], layer)]
    return Family(diagram.first_decision + 1, columns[0], columns[1], columns[2], columns[3], int(ids[diagram.root]))


def _minimised(plain: Family, method: str, capacity: int) -> Family | None:
    """Barriers are the minimal sets of the dual function; with NOT, the sets that meet every path."""
    first = plain.first_decision
    layer_of = np.full(len(plain.test), -1)
    layer_of[2:first] = 0  # a variable that is a branch is a decision of its own, below all others
    layer_of[plain.test[first:]] = plain.layer[first:]
    tests = np.flatnonzero(layer_of >= 0)
    tests = tests[np.argsort(-layer_of[tests], kind="stable")]
    level_of = np.zeros(len(plain.test), np.intp)
    level_of[tests] = np.arange(len(tests))

    table = SetTable(capacity)
    done = [ONE_EMPTY_SET, NO_SETS] if method == "dual" else [NO_SETS, ONE_EMPTY_SET]
    done += [table.node(level, ONE_EMPTY_SET, NO_SETS) for level in level_of[2:first].tolist()]
    branches = (plain.low, plain.high) if method == "dual" else (plain.high, plain.low)
    try:
        for level, high, low in zip(
            *(column[first:].tolist() for column in (level_of[plain.test], *branches)), strict=True
        ):
            done.append(table.minimal(level, done[high], done[low]))
        roots = [done[node] for node in (plain.root, *tests[tests >= first].tolist())]
        if method == "hitting":
            roots = [table.hitting(root) for root in roots]
    except TableFull:
        return None

    nodes = np.array(table.below(roots), np.intp)
    ids = np.zeros(len(table.level), np.intp)
    ids[ONE_EMPTY_SET], ids[nodes] = ONE_EMPTY_SET, np.arange(first, first + len(nodes))
    level, high, low = (np.array(column)[nodes] for column in (table.level, table.high, table.low))
    test_of = tests.copy()
    test_of[tests >= first] = ids[roots[1:]]
    columns = (test_of[level], ids[high], ids[low], layer_of[tests][level] + 1)
    test, high, low, layer = (np.concatenate([np.zeros(first, np.intp), column]) for column in columns)
    return Family(first, test, high, low, layer, int(ids[roots[0]]))
