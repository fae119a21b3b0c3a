"""Turns one module into arrays of decisions, within the budget."""

from typing import NamedTuple

import numpy as np

from zos_web.engine.bdd.diagram import Indices
from zos_web.engine.bdd.task import Task
from zos_web.engine.bdd.truth_table import tabulated
from zos_web.engine.budget import Budget, OverBudget

_TINY_LEAVES, _TINY_GATES = 10, 100  # any order fits these
_TINY_NODES = 1 << 16  # a smaller budget is counted even for them


class Decisions(NamedTuple):
    """Decision i is node i + 1, and node 0 is false. They stand from the bottom level up."""

    leaf: Indices
    high: Indices
    low: Indices
    depth: Indices  # 1 for the lowest level that has decisions
    root: int


def solve(task: Task, budget: Budget) -> Decisions:
    budget.check()
    if task.leaves <= _TINY_LEAVES and len(task.gates) <= _TINY_GATES and budget.nodes >= _TINY_NODES:
        order, (level, high, low, roots) = tabulated(task)
    else:
        from zos_web.engine.bdd.order_race import winner  # small models start sooner without OxiDD

        try:
            order, (level, high, low, roots) = winner(task, budget)
        except MemoryError:
            raise OverBudget from None
    depth = np.cumsum(np.diff(level, prepend=-1) != 0)
    return Decisions(np.array(order, np.intp)[level], high.astype(np.intp), low.astype(np.intp), depth, int(roots[0]))
