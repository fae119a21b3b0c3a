"""The family of a diagram's minimal sets, as a zero-suppressed diagram (Rauzy's method)."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from oxidd.bdd import BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.diagrams.apart import INLINE_CAPACITY, INLINE_LEVELS, run_apart
from zos_web.engine.diagrams.diagram import Diagram, Indices, max_of_mins
from zos_web.engine.diagrams.dump import dump, new_manager

NO_SETS, ONE_EMPTY_SET = 0, 1
_INLINE_NODES = 20_000
_closures: "WeakKeyDictionary[Diagram, Family]" = WeakKeyDictionary()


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
    if diagram not in _closures:
        plain = _unfolded(diagram)
        _closures[diagram] = plain if np.all(diagram.signs > 0) else _within(budget, plain, "closure")
    return _within(budget, _closures[diagram], "barriers" if barriers else "paths")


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


def _within(budget: Budget, plain: Family, goal: str) -> Family:
    budget.check()
    levels = len(np.unique(plain.test)) + plain.first_decision
    found = None
    if len(plain.test) <= _INLINE_NODES and levels <= INLINE_LEVELS:
        found = _rebuilt(plain, goal, min(budget.nodes, INLINE_CAPACITY, 1000 * len(plain.test)))
    if found is None and budget.nodes > len(plain.test):
        found = run_apart(budget, levels, _rebuilt, plain, goal, budget.nodes)
    if found is None:
        raise OverBudget
    return found


def _rebuilt(plain: Family, goal: str, capacity: int) -> Family | None:
    """Rebuilds every node in OxiDD, with a level for each test, and reads the result back."""
    first = plain.first_decision
    layer_of = np.full(len(plain.test), -1)
    layer_of[2:first] = 0  # a variable that is a branch is a decision of its own, below all others
    layer_of[plain.test[first:]] = plain.layer[first:]
    tests = np.flatnonzero(layer_of >= 0)
    tests = tests[np.argsort(-layer_of[tests], kind="stable")]
    if capacity <= 4 * len(tests):
        return None
    try:
        manager = new_manager(BDDManager if goal == "closure" else ZBDDManager, capacity, len(tests))
        functions = _functions(manager, plain, goal, tests.tolist())
    except DDMemoryError:
        return None
    modules = tests[tests >= first]
    level, high, low, roots = dump(manager, [functions[node] for node in (plain.root, *modules.tolist())])

    def renumbered(ids: Any) -> Any:
        return np.where(ids > 1, ids + (first - 2), ids)

    test_of = tests.copy()
    test_of[tests >= first] = renumbered(roots[1:])
    columns = (test_of[level], renumbered(high), renumbered(low), layer_of[tests][level] + 1)
    test, high_ids, low_ids, layer = (np.concatenate([np.zeros(first, np.intp), column]) for column in columns)
    return Family(first, test, high_ids, low_ids, layer, int(renumbered(roots)[0]))


def _functions(manager: Any, plain: Family, goal: str, tests: list[int]) -> list[Any]:
    first = plain.first_decision
    make = manager.var if goal == "closure" else manager.singleton
    top = {node: make(level) for level, node in enumerate(tests)}
    ends = [manager.false(), manager.true()] if goal == "closure" else [manager.empty(), manager.base()]
    done = [*(ends[::-1] if goal == "barriers" else ends), *(top[node] for node in range(2, first))]
    test, high, low = (column[first:].tolist() for column in (plain.test, plain.high, plain.low))
    if goal == "closure":  # what holds without a variable is taken to hold with it too
        for node, then, otherwise in zip(test, high, low, strict=True):
            done.append(top[node].ite(done[then] | done[otherwise], done[otherwise]))
        return done
    if goal == "barriers":
        high, low = low, high
    for node, then, otherwise in zip(test, high, low, strict=True):
        done.append(top[node].make_node(done[then] - done[otherwise], done[otherwise]))
    return done
