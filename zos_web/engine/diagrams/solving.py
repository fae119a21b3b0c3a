"""Turns one module into arrays of decisions, within the budget."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.diagrams.apart import run_apart
from zos_web.engine.diagrams.diagram import Indices
from zos_web.engine.diagrams.factoring import factored
from zos_web.engine.diagrams.orders import candidate_orders
from zos_web.engine.diagrams.race import Race, Round, run
from zos_web.engine.diagrams.task import Order, Task

_TINY_LEAVES, _TINY_GATES = 10, 50  # any order fits these
# Up to these sizes, a build is over before a process could start.
_INLINE_CAPACITY, _INLINE_LEVELS = 1 << 18, 1000
_ALL = 99  # the order that wins on a large tree can be fifth after the first round
_ROUNDS = (Round(1 << 16, _ALL), Round(1 << 18, _ALL), Round(1 << 20, 3))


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
    # The orders follow the gates as they were written: factoring scatters what belongs together.
    orders: list[Order] = list(map(tuple, candidate_orders(task)))
    deceptive = orders[-1] if orders[-1] not in orders[:-1] else None
    race = Race(factored(task), list(dict.fromkeys(orders)), _rounds(task, budget.nodes), deceptive)
    if task.leaves <= _INLINE_LEVELS:
        race = run(race, _INLINE_CAPACITY, budget.check)
    return _decisions(run_apart(budget, task.leaves, run, race) if race.rounds else race)


def _rounds(task: Task, nodes: int) -> list[Round]:
    least = 8 * (task.leaves + sum(len(inputs) for _, inputs in task.gates))
    rounds = [one for one in _ROUNDS if least <= one.capacity] or [Round(2 * least, _ALL)]
    first, *rest = *(one for one in rounds if one.capacity < nodes), Round(nodes, _ALL)
    return [first._replace(entrants=_ALL), *rest, Round(nodes, 1, collecting=True)]


@lru_cache(maxsize=1024)
def _solve_tiny(task: Task) -> Decisions:
    """Models repeat their small shapes, such as two of three, many times."""
    return _decisions(run(Race(task, [next(candidate_orders(task))], [Round(1 << 12, 1), Round(_INLINE_CAPACITY, 1)])))


def _decisions(race: Race) -> Decisions:
    if race.diagram is None:
        raise OverBudget
    level, high, low, roots = race.diagram
    depth = np.cumsum(np.diff(level, prepend=-1) != 0)
    return Decisions(
        np.array(race.orders[0], np.intp)[level], high.astype(np.intp), low.astype(np.intp), depth, int(roots[0])
    )
