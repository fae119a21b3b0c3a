"""A module's gates as ANDs of two, in batches whose members do not wait for each other."""

import heapq
from collections import defaultdict
from typing import NamedTuple

from zos_web.engine.bdd.task import Task
from zos_web.engine.logic.graph import FALSE, TRUE


class Plan(NamedTuple):
    """What is left to do. Nodes are those of `Ands`."""

    given: dict[int, int]  # for a node that is needed and already built, the task's literal that it equals
    batches: list[list[int]]


class Ands:
    """Nodes up to `task.leaves` are the task's. Each later node is the AND of its two `operands`."""

    def __init__(self, task: Task) -> None:
        self._leaves = task.leaves
        self.operands = [(FALSE, FALSE)] * (task.leaves + 1)
        self._depth = [0] * (task.leaves + 1)
        self._literals = list(range(0, 2 * task.leaves + 2, 2))  # of each of the task's nodes
        for k, inputs in task.gates:
            literals = [self._literals[literal >> 1] ^ literal & 1 for literal in inputs]
            self._literals.append(self._all_of(literals) if k == len(inputs) else self._at_least(k, literals))
        self.root = self._literals[-1]

    @staticmethod
    def most_for(task: Task) -> int:
        return sum(len(inputs) * (1 if k == len(inputs) else 2 * k) for k, inputs in task.gates)

    def plan(self, done: int) -> Plan:
        """When the task's first `done` gates are built. Each AND comes as late as it can, so it is held briefly."""
        built = {
            literal >> 1: 2 * node ^ literal & 1
            for node, literal in enumerate(self._literals[: self._leaves + 1 + done])
        }
        given = {}
        batches = defaultdict(list)
        before_end = {self.root >> 1: 0}
        for node in range(self.root >> 1, -1, -1):
            if node not in before_end:
                continue
            if node in built:
                given[node] = built[node]
                continue
            batches[before_end[node]].append(node)
            for literal in self.operands[node]:
                before_end[literal >> 1] = max(before_end.get(literal >> 1, 0), before_end[node] + 1)
        return Plan(given, [batches[step] for step in sorted(batches, reverse=True)])

    def _and(self, first: int, second: int) -> int:
        if min(first, second) <= TRUE:
            return FALSE if FALSE in (first, second) else max(first, second)
        self.operands.append((first, second))
        self._depth.append(1 + max(self._depth[first >> 1], self._depth[second >> 1]))
        return 2 * len(self._depth) - 2

    def _all_of(self, literals: list[int]) -> int:
        """The shallowest first: the batches stay few, and a large operand is passed over once."""
        queue = sorted((self._depth[literal >> 1], literal) for literal in literals)
        while len(queue) > 1:
            joined = self._and(heapq.heappop(queue)[1], heapq.heappop(queue)[1])
            heapq.heappush(queue, (self._depth[joined >> 1], joined))
        return queue[0][1]

    def _at_least(self, k: int, literals: list[int]) -> int:
        at_least = [TRUE] + [FALSE] * k
        for seen, literal in enumerate(sorted(literals, key=lambda literal: self._depth[literal >> 1]), 1):
            for count in range(min(k, seen), max(0, k - 1 - (len(literals) - seen)), -1):
                at_least[count] = self._and(self._and(literal, at_least[count - 1]) ^ 1, at_least[count] ^ 1) ^ 1
        return at_least[k]
