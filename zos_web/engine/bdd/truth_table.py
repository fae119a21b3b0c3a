"""The diagram of a module with few leaves, read off its truth table."""

from functools import lru_cache, reduce
from operator import and_

import numpy as np

from zos_web.engine.bdd.task import Dump, Order, Task
from zos_web.engine.bdd.variable_orders import candidate_orders


@lru_cache(maxsize=1024)
def tabulated(task: Task) -> tuple[Order, Dump]:
    """Models repeat their small shapes, such as two of three, many times."""
    order = next(candidate_orders(task))
    table = _table(task, order)
    literals = [table >> state & 1 for state in range(1 << len(order))]
    nodes: dict[tuple[int, int, int], int] = {}
    for level in reversed(range(len(order))):
        literals = [
            low if low == high else 2 * nodes.setdefault((level, high & ~1, low ^ high & 1), len(nodes) + 1) + high % 2
            for low, high in zip(literals[::2], literals[1::2], strict=True)
        ]
    levels, highs, lows = np.array(list(nodes), np.int32).reshape(-1, 3).T
    return order, Dump(levels, highs, lows, np.array(literals, np.int32))


def _table(task: Task, order: Order) -> int:
    """Bit s says whether the root holds in the state s. The last leaf of the order is the lowest bit of s."""
    always = (1 << (1 << len(order))) - 1
    tables = [0] * (task.leaves + 1)
    for place, leaf in enumerate(reversed(order)):
        run = 1 << place
        tables[leaf] = always // ((1 << run) + 1) << run  # runs of zeros and of ones in turn
    for k, inputs in task.gates:
        operands = [tables[literal >> 1] ^ always * (literal & 1) for literal in inputs]
        tables.append(reduce(and_, operands, always) if k == len(inputs) else _at_least(k, operands, always))
    return tables[-1]


def _at_least(k: int, operands: list[int], always: int) -> int:
    at_least = [always] + [0] * k
    for seen, operand in enumerate(operands, 1):
        for count in range(min(k, seen), max(0, k - 1 - (len(operands) - seen)), -1):
            at_least[count] |= operand & at_least[count - 1]
    return at_least[k]
