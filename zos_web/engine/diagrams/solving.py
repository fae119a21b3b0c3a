"""Turns one module into arrays of decisions, within the budget."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.diagrams.apart import run_apart
from zos_web.engine.diagrams.build import Race, Round, Task, race
from zos_web.engine.diagrams.diagram import Indices
from zos_web.engine.diagrams.dump import Ids
from zos_web.engine.diagrams.orders import candidate_orders

_TINY_LEAVES, _TINY_GATES = 10, 50  # any order fits these
# Up to these sizes, a build is over before a process could start.
_INLINE_CAPACITY, _INLINE_LEVELS = 1 << 18, 1000
_ALL = 99  # the order that wins on a large tree can be fifth after the first round
_ROUNDS = (Round(1 << 16, _ALL), Round(1 << 18, _ALL), Round(1 << 20, 3, together=True))


class Decisions(NamedTuple):
    """Decision i is node i + 1, and node 0 is false. They stand from the bottom level up."""

    leaf: Indices
    high: Indices
    low: Indices
    depth: Indices  # 1 for the lowest level that has decisions
    root: int


def solve(task: Task, budget: Budget) -> Decisions:
    budget.check()
    if task.leaves <= _TINY_LEAVES and len(task.gates) <= _TINY_GATES and budget.nodes >= _ROUNDS[0].capacity:
        return _solve_tiny(task)
    least = 8 * (task.leaves + sum(len(inputs) for _, inputs in task.gates))
    rounds = [one for one in _ROUNDS if least <= one.capacity] or [Round(2 * least, _ALL)]
    rounds = [*(one for one in rounds if one.capacity < budget.nodes), Round(budget.nodes, _ALL)]
    rounds.append(Round(budget.nodes, 1, collecting=True))
    rounds[0] = rounds[0]._replace(entrants=_ALL, together=False)
    inline = [one for one in rounds if one.capacity <= _INLINE_CAPACITY and task.leaves <= _INLINE_LEVELS]
    orders = list(map(tuple, candidate_orders(task)))
    found = race(task, list(dict.fromkeys(orders)), inline, budget.check)
    if found.diagram is None and len(inline) < len(rounds):
        # The top-down order wins quickly or not at all: on large trees it leads until the very last gates.
        ranked = sorted(found.orders, key=lambda order: order == orders[-1])
        found = run_apart(budget, task.leaves, race, task, ranked, rounds[len(inline) :])
    return _decisions(found)


@lru_cache(maxsize=1024)
def _solve_tiny(task: Task) -> Decisions:
    """Models repeat their small shapes, such as two of three, many times."""
    return _decisions(race(task, [next(candidate_orders(task))], [Round(1 << 12, 1), Round(_INLINE_CAPACITY, 1)]))


def _decisions(found: Race) -> Decisions:
    if found.diagram is None:
        raise OverBudget
    level, high, low, roots = found.diagram
    depth = np.cumsum(np.diff(level, prepend=-1) != 0)
    return Decisions(
        np.array(found.orders[0], np.intp)[level], _literals(high), _literals(low), depth, int(_literals(roots)[0])
    )


def _literals(ids: Ids) -> Indices:
    node = np.abs(ids).astype(np.intp) - 1
    return 2 * node + ((ids < 0) ^ (node == 0))
