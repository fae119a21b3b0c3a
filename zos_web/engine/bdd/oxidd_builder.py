"""Builds one module's decision diagram in OxiDD, under one variable order and as far as its nodes allow."""

from collections.abc import Callable, Sequence

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDMemoryError

from zos_web.engine.bdd.oxidd_export import dump, new_manager
from zos_web.engine.bdd.task import Dump, Order, Task

_MAX_COUNTED_LEVELS = 2000  # counting nodes visits every level


class OxiddBuild:
    """It has built the task's first `done` gates, on which it `spent` so many nodes."""

    def __init__(self, task: Task, order: Order, capacity: int) -> None:
        self.order = order
        self.done = self.spent = 0
        self._task, self._capacity = task, capacity
        self._functions: dict[int, BCDDFunction] = {}

    def run(self, collecting: bool, check: Callable[[], None]) -> bool:
        """Whether all gates are built. `collecting` reuses the nodes of finished gates: slower, but it goes further."""
        task, functions = self._task, self._functions
        manager = new_manager(self._capacity, task.leaves, BCDDManager)
        last_use = {literal >> 1: index for index, (_, inputs) in enumerate(task.gates) for literal in inputs}
        try:
            functions.update({0: manager.false(), **{leaf: manager.var(at) for at, leaf in enumerate(self.order)}})
            for index, (k, inputs) in enumerate(task.gates):
                check()
                try:
                    function = _gate(manager, k, self._operands(inputs))
                except DDMemoryError:
                    if not collecting:
                        raise
                    manager.gc()
                    function = _gate(manager, k, self._operands(inputs))
                functions[task.leaves + 1 + index] = function
                if collecting:
                    for node in {literal >> 1 for literal in inputs if last_use[literal >> 1] == index}:
                        del functions[node]
                else:
                    count = manager.num_inner_nodes() if task.leaves <= _MAX_COUNTED_LEVELS else 0
                    # The collector starts by itself a little above this, and what is built then is a matter of timing.
                    if count > self._capacity * 9 // 10 or manager.gc_count():
                        return False
                    self.spent = count
                self.done += 1
        except DDMemoryError:
            return False
        return True

    def dump(self, literals: Sequence[int]) -> Dump:
        return dump(self._functions[0].manager, self._operands(literals))

    def release(self) -> None:
        self._functions.clear()

    def _operands(self, literals: Sequence[int]) -> list[BCDDFunction]:
        return [
            ~self._functions[literal >> 1] if literal & 1 else self._functions[literal >> 1] for literal in literals
        ]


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
