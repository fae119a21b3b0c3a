"""A family of sets as the arrays of a zero-suppressed diagram, and the ways into and out of them."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from zos_web.engine.bdd.diagram import Diagram, Indices, max_of_mins

NO_SETS, ONE_EMPTY_SET = 0, 1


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


def unfolded(diagram: Diagram) -> Family:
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


class Levels:
    """Gives each test a level, so that the nodes can be built anew, and turns what was built back into a family."""

    def __init__(self, plain: Family) -> None:
        self._first = first = plain.first_decision
        layer_of = np.full(len(plain.test), -1)
        layer_of[2:first] = 0  # a variable that is a branch is a decision of its own, below all others
        layer_of[plain.test[first:]] = plain.layer[first:]
        tests = np.flatnonzero(layer_of >= 0)
        self._tests = tests[np.argsort(-layer_of[tests], kind="stable")]
        self._layers = layer_of[self._tests] + 1
        level_of = np.zeros(len(plain.test), np.intp)
        level_of[self._tests] = np.arange(len(tests))
        self.count = len(tests)
        self.of_variables = level_of[2:first].tolist()
        self._columns = [part[first:] for part in (level_of[plain.test], plain.high, plain.low)]
        self.roots = [plain.root, *self._tests[self._tests >= first].tolist()]

    def decisions(self, dual: bool = False) -> Iterator[tuple[int, int, int]]:
        """Each level with its high and low branch, from the bottom up. In the dual function they change places."""
        level, high, low = (column.data for column in self._columns)
        return zip(level, low, high, strict=True) if dual else zip(level, high, low, strict=True)

    def family(self, level: Any, high: Any, low: Any, roots: Any) -> Family:
        """From nodes that stand from the bottom level up. Ids 0 and 1 are the ends, and node i is i + 2."""
        high, low, roots = (np.where(ids > 1, ids + (self._first - 2), ids) for ids in (high, low, roots))
        tests = self._tests.copy()
        tests[tests >= self._first] = roots[1:]
        columns = (tests[level], high, low, self._layers[level])
        test, high, low, layer = (np.concatenate([np.zeros(self._first, np.intp), column]) for column in columns)
        return Family(self._first, test, high, low, layer, int(roots[0]))
