"""Finds a diagram's minimal sets within the budget: by which method, and in which process."""

from collections.abc import Callable
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from zos_web.engine.bdd.child_process import run_in_child
from zos_web.engine.bdd.diagram import Diagram
from zos_web.engine.bdd.zbdd import set_table
from zos_web.engine.bdd.zbdd.family import Family, unfolded
from zos_web.engine.budget import Budget, OverBudget

_NODES_PER_ENTRY = 2  # an entry of the set table takes more memory than a node of OxiDD
_INLINE_NODES, _INLINE_ENTRIES = 50_000, 200_000
_TABLE_LEVELS, _OXIDD_LEVELS = 300, 1000  # that fit the caller's stack, since both recurse once a level
_FEW_NODES = 1000  # up to here the set table is done before OxiDD is loaded and set up
_CLOSURE_SHARES = (0.03, 0.15)  # of the time left, at least and at most
_paths: "WeakKeyDictionary[Diagram, Family]" = WeakKeyDictionary()


def minimal_family(diagram: Diagram, budget: Budget, barriers: bool) -> Family:
    """Barriers are the minimal sets of the dual function. With NOT, that function is "some path holds"."""
    monotone = bool(np.all(diagram.signs > 0))
    if barriers:
        plain = unfolded(diagram) if monotone else _closure(minimal_family(diagram, budget, False), budget)
        return _minimised(plain, budget, monotone=True, dual=True)
    if diagram not in _paths:
        _paths[diagram] = _minimised(unfolded(diagram), budget, monotone, dual=False)
    return _paths[diagram]


def _minimised(plain: Family, budget: Budget, monotone: bool, dual: bool) -> Family:
    if not monotone or len(plain.test) <= _FEW_NODES:
        return _within(budget, plain, partial(set_table.minimal_sets, dual=dual), _TABLE_LEVELS)
    from zos_web.engine.bdd.zbdd.monotone import minimal_sets  # imports OxiDD

    return _within(budget, plain, partial(minimal_sets, dual=dual), _OXIDD_LEVELS)


def _closure(paths: Family, budget: Budget) -> Family:
    """It gets as long as the run has taken, so it seldom more than doubles the wait. A longer one seldom ends."""
    from zos_web.engine.bdd.zbdd.monotone import closure  # imports OxiDD

    share = float(np.clip(budget.spent / max(budget.left, 1e-3), *_CLOSURE_SHARES))
    return _within(budget.part(share), paths, closure, _OXIDD_LEVELS)


def _within(budget: Budget, plain: Family, rebuild: Callable[[Family, int], Family | None], most: int) -> Family:
    """Here if the diagram is small and has at `most` so many levels, and otherwise in a child process."""
    budget.check()
    capacity = budget.nodes // _NODES_PER_ENTRY
    levels = int(np.count_nonzero(np.bincount(plain.test))) + plain.first_decision
    small = len(plain.test) <= _INLINE_NODES and levels <= most
    found = rebuild(plain, min(capacity, _INLINE_ENTRIES)) if small else None
    if found is None and (capacity > _INLINE_ENTRIES or not small):
        found = run_in_child(budget, levels, rebuild, plain, capacity)
    if found is None:
        raise OverBudget
    return found
