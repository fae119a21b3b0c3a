"""The family of a diagram's minimal sets, as a zero-suppressed diagram (Rauzy's method)."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from oxidd.util import DDMemoryError

from zos_web.engine.bdd.child_process import run_in_child
from zos_web.engine.bdd.diagram import Diagram, Indices, max_of_mins
from zos_web.engine.bdd.oxidd_export import dump, new_manager
from zos_web.engine.bdd.zbdd.set_table import NO_SETS, ONE_EMPTY_SET, SetTable, TableFull
from zos_web.engine.budget import Budget, OverBudget

_NODES_PER_ENTRY = 2  # an entry of the set table takes more memory than a node of OxiDD
_INLINE_NODES, _INLINE_ENTRIES, _INLINE_LEVELS = 50_000, 200_000, 300  # the table recurses once a level
_CLOSURE_SHARE = 0.15  # of the time; a closure that takes longer seldom ends at all
_paths: "WeakKeyDictionary[Diagram, Family]" = WeakKeyDictionary()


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
    """Barriers are the minimal sets of the dual function. With NOT, that function is "some path holds"."""
    if not barriers:
        if diagram not in _paths:
            _paths[diagram] = _within(budget, _unfolded(diagram), partial(_minimised, dual=False))
        return _paths[diagram]
    if np.all(diagram.signs > 0):
        monotone = _unfolded(diagram)
    else:
        monotone = _within(budget.part(_CLOSURE_SHARE), minimal_family(diagram, budget, False), _closure)
    return _within(budget, monotone, partial(_minimised, dual=True))


def _within(budget: Budget, plain: Family, rebuild: Callable[[Family, int], Family | None]) -> Family:
    budget.check()
    capacity = budget.nodes // _NODES_PER_ENTRY
    levels = len(np.unique(plain.test)) + plain.first_decision
    small = len(plain.test) <= _INLINE_NODES and levels <= _INLINE_LEVELS
    found = rebuild(plain, min(capacity, _INLINE_ENTRIES)) if small else None
    if found is None and (capacity > _INLINE_ENTRIES or not small):
        found = run_in_child(budget, levels, rebuild, plain, capacity)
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


class _Levels:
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
        self.decisions = zip(
            *(part[first:].tolist() for part in (level_of[plain.test], plain.high, plain.low)), strict=True
        )
        self.roots = [plain.root, *self._tests[self._tests >= first].tolist()]

    def family(self, level: Any, high: Any, low: Any, roots: Any) -> Family:
        """From nodes that stand from the bottom level up. Ids 0 and 1 are the ends, and node i is i + 2."""
        high, low, roots = (np.where(ids > 1, ids + (self._first - 2), ids) for ids in (high, low, roots))
        tests = self._tests.copy()
        tests[tests >= self._first] = roots[1:]
        columns = (tests[level], high, low, self._layers[level])
        test, high, low, layer = (np.concatenate([np.zeros(self._first, np.intp), column]) for column in columns)
        return Family(self._first, test, high, low, layer, int(roots[0]))


def _minimised(plain: Family, capacity: int, dual: bool) -> Family | None:
    levels, table = _Levels(plain), SetTable(capacity)
    done = [ONE_EMPTY_SET, NO_SETS] if dual else [NO_SETS, ONE_EMPTY_SET]
    done += [table.node(level, ONE_EMPTY_SET, NO_SETS) for level in levels.of_variables]
    try:
        for level, high, low in levels.decisions:
            done.append(
                table.minimal(level, done[low], done[high]) if dual else table.minimal(level, done[high], done[low])
            )
    except TableFull:
        return None
    roots = [done[node] for node in levels.roots]
    nodes = np.array(table.below(roots), np.intp)
    ids = np.zeros(len(table.level), np.intp)
    ids[ONE_EMPTY_SET], ids[nodes] = ONE_EMPTY_SET, np.arange(2, 2 + len(nodes))
    level, high_ids, low_ids = (np.array(column)[nodes] for column in (table.level, table.high, table.low))
    return levels.family(level, ids[high_ids], ids[low_ids], ids[roots])


def _closure(sets: Family, capacity: int) -> Family | None:
    """The plain diagram of "one of these sets holds"."""
    levels = _Levels(sets)
    try:
        manager = new_manager(capacity // 2, levels.count)  # a larger one could not be minimised afterwards
        done = [manager.false(), manager.true(), *map(manager.var, levels.of_variables)]
        for level, high, low in levels.decisions:
            done.append(manager.var(level).ite(done[high] | done[low], done[low]))
    except DDMemoryError:
        return None
    level, high, low, roots = dump(manager, [done[node] for node in levels.roots])
    # A node of the dump is false when all variables hold, so every function here but false is a negated one.
    return levels.family(level, *((literals >> 1) + (literals & 1) for literals in (high ^ 1, low ^ 1, roots)))
