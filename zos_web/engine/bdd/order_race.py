"""Races variable orders under growing node budgets. Work is counted in nodes, never in seconds, so a race repeats."""

from collections.abc import Callable
from typing import NamedTuple

from zos_web.engine.bdd.breadth_first.batches import Ands
from zos_web.engine.bdd.child_process import run_in_child
from zos_web.engine.bdd.factoring import factored
from zos_web.engine.bdd.oxidd_builder import OxiddBuild
from zos_web.engine.bdd.task import Dump, Order, Task
from zos_web.engine.bdd.variable_orders import candidate_orders
from zos_web.engine.budget import Budget, OverBudget

# Up to these sizes, a build is over before a process could start.
_INLINE_CAPACITY, _INLINE_LEVELS = 1 << 18, 1000
_ALL = 99  # the order that wins on a large tree can be fifth after the first round
_NODES_PER_STEP = 100  # a round of OxiDD costs about as much as the level table takes for its capacity over this
_MAX_STEPS = 40_000  # a step is one level of one batch
_MAX_ANDS = 100_000
_MAX_KEPT = 1 << 20  # nodes of an attempt that waits for the others


class Round(NamedTuple):
    capacity: int
    entrants: int
    collecting: bool = False


_ROUNDS = (Round(1 << 16, _ALL), Round(1 << 18, _ALL), Round(1 << 20, 3))


class Race(NamedTuple):
    task: Task
    orders: list[Order]  # those that came furthest first; in the end, the winner alone
    rounds: list[Round]  # those still to come. The last one has the whole budget
    deceptive: Order | None = None  # on large trees it leads until the very last gates, so it never counts as ahead
    diagram: Dump | None = None


def winner(task: Task, budget: Budget) -> tuple[Order, Dump]:
    # The orders follow the gates as they were written: factoring scatters what belongs together.
    orders: list[Order] = list(map(tuple, candidate_orders(task)))
    deceptive = orders[-1] if orders[-1] not in orders[:-1] else None
    race = Race(factored(task), list(dict.fromkeys(orders)), _rounds(task, budget.nodes), deceptive)
    if task.leaves <= _INLINE_LEVELS:
        race = run(race, _INLINE_CAPACITY, budget.check)
    if race.rounds:
        race = run_in_child(budget, task.leaves, run, race)
    if race.diagram is None:
        raise OverBudget
    return race.orders[0], race.diagram


def _rounds(task: Task, nodes: int) -> list[Round]:
    least = 8 * (task.leaves + sum(len(inputs) for _, inputs in task.gates))
    rounds = [one for one in _ROUNDS if least <= one.capacity] or [Round(2 * least, _ALL)]
    first, *rest = *(one for one in rounds if one.capacity < nodes), Round(nodes, _ALL)
    return [first._replace(entrants=_ALL), *rest, Round(nodes, 1, collecting=True)]


def run(race: Race, largest: float = float("inf"), check: Callable[[], None] = lambda: None) -> Race:
    """Until there is a winner, or no round is left with a capacity up to `largest`."""
    task = race.task
    while race.rounds and race.rounds[0].capacity <= largest:
        (capacity, entrants, collecting), *rounds = race.rounds
        resumable = len(rounds) > 1 and capacity <= _MAX_KEPT and Ands.most_for(task) <= _MAX_ANDS
        attempts = []
        for order in race.orders[:entrants]:
            attempt = OxiddBuild(task, order, capacity)
            if attempt.run(collecting, check):
                return race._replace(
                    orders=[order], rounds=[], diagram=attempt.dump([2 * (task.leaves + attempt.done)])
                )
            if not resumable:
                attempt.release()
            attempts.append(attempt)
        attempts.sort(key=lambda attempt: (attempt.order == race.deceptive, -attempt.done, attempt.spent))
        race = race._replace(orders=[*(attempt.order for attempt in attempts), *race.orders[entrants:]], rounds=rounds)
        if resumable:
            race = _by_levels(race, attempts, check)
    return race


def _by_levels(race: Race, attempts: list[OxiddBuild], check: Callable[[], None]) -> Race:
    """Once the gates left are few and large, the level table takes over from all rounds but the last."""
    from zos_web.engine.bdd.breadth_first.finishing import finish  # small models start sooner without it

    ands = Ands(race.task)
    steps = race.task.leaves * len(ands.plan(attempts[0].done).batches)
    if steps > min(_MAX_STEPS, race.rounds[0].capacity // _NODES_PER_STEP):
        return race
    if won := finish(ands, attempts, race.rounds[-1].capacity, check):
        return race._replace(orders=[won[0]], rounds=[], diagram=won[1])
    return race._replace(rounds=race.rounds[-1:])
