"""Builds one module's decision diagram in OxiDD, racing variable orders under growing node budgets.

Literals are as in the graph: node 0 is false, nodes 1 to `leaves` are the leaves, and the gates follow.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDMemoryError

from zos_web.engine.diagrams.dump import Dump, dump, new_manager

T = TypeVar("T")
Order = Sequence[int]  # leaves, from the top level down
_MOST_COUNTED_LEVELS = 2000  # counting nodes visits every level


class Task(NamedTuple):
    leaves: int
    gates: tuple[tuple[int, tuple[int, ...]], ...]  # (k, inputs), the root last


class Round(NamedTuple):
    capacity: int
    entrants: int
    collecting: bool = False  # reuses the nodes of finished gates: slower, but it reaches further
    together: bool = False  # in threads; only in a process of its own, where nothing is reported meanwhile


class Race(NamedTuple):
    diagram: Dump | None
    orders: list[Order]  # the winner, or else those that came furthest, first


def race(
    task: Task, orders: Sequence[Order], rounds: Sequence[Round], check: Callable[[], None] = lambda: None
) -> Race:
    """Work is counted in nodes, never in seconds, so a race repeats exactly."""
    ranked = list(orders)
    for capacity, entrants, collecting, together in rounds:
        most = None if collecting else capacity * 9 // 10

        def attempt(order: Order, capacity: int = capacity, most: int | None = most) -> BCDDFunction | tuple[int, int]:
            return _attempt(new_manager(capacity, task.leaves), task, order, most, check)

        scores = []
        outcomes = _in_threads(attempt, ranked[:entrants]) if together else map(attempt, ranked[:entrants])
        for order, outcome in zip(ranked, outcomes, strict=False):
            if isinstance(outcome, BCDDFunction):
                return Race(dump(outcome.manager, [outcome]), [order])
            scores.append(outcome)
        ranked[:entrants] = [ranked[index] for index in sorted(range(len(scores)), key=scores.__getitem__)]
    return Race(None, ranked)


def _in_threads(attempt: Callable[[Order], T], orders: Sequence[Order]) -> Iterator[T]:
    """OxiDD lets go of the interpreter's lock while it works. The answers keep their order."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(len(orders)) as pool:
        return pool.map(attempt, orders)


def _attempt(
    manager: BCDDManager, task: Task, order: Order, most: int | None, check: Callable[[], None]
) -> BCDDFunction | tuple[int, int]:
    """The function, or else how far the order came: the gates left and the nodes spent before them."""
    last_use = {literal >> 1: index for index, (_, inputs) in enumerate(task.gates) for literal in inputs}
    done = spent = 0
    try:
        functions = {0: manager.false(), **{leaf: manager.var(level) for level, leaf in enumerate(order)}}
        for done, (k, inputs) in enumerate(task.gates):
            check()
            operands = [~functions[literal >> 1] if literal & 1 else functions[literal >> 1] for literal in inputs]
            try:
                function = _gate(manager, k, operands)
            except DDMemoryError:
                if most is not None:
                    raise
                manager.gc()
                function = _gate(manager, k, operands)
            functions[task.leaves + 1 + done] = function
            if most is None:
                for node in {literal >> 1 for literal in inputs if last_use[literal >> 1] == done}:
                    del functions[node]
                continue
            count = manager.num_inner_nodes() if task.leaves <= _MOST_COUNTED_LEVELS else 0
            if count > most or manager.gc_count():  # the collector starts by itself, a little above `most`
                return len(task.gates) - done, spent
            spent = count
    except DDMemoryError:
        return len(task.gates) - done, spent
    return function


def _gate(manager: BCDDManager, k: int, operands: list[BCDDFunction]) -> BCDDFunction:
    operands.sort(key=lambda function: -(function.node_level() or 0))  # from the bottom up, a chain costs little
    if k == len(operands):
        while len(operands) > 1:
            joined = [first & second for first, second in zip(operands[::2], operands[1::2], strict=False)]
            operands = joined + operands[2 * len(joined) :]
        return operands[0]
    at_least = [manager.true()] + [manager.false()] * k
    for seen, operand in enumerate(operands, 1):
        for count in range(min(k, seen), max(0, k - 1 - (len(operands) - seen)), -1):
            at_least[count] = operand.ite(at_least[count - 1], at_least[count])
    return at_least[k]
