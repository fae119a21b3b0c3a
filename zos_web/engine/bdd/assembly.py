"""Solves an outcome's modules one by one, and joins them into one diagram."""

import heapq

import numpy as np

from zos_web.engine.bdd.diagram import Diagram, Indices
from zos_web.engine.bdd.modules import Gates, Module, split
from zos_web.engine.bdd.solving import solve
from zos_web.engine.bdd.task import Task
from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.logic.graph import FALSE, TRUE, Graph


class Assembly:
    """What does not fit the budget stays in `unsolved`, over the nodes in `solved`."""

    def __init__(self, graph: Graph, root: int, budget: Budget) -> None:
        self.root = root
        self._signs = graph.signs(root)
        self.solved = {0: FALSE, **{index + 1: 2 * slot for slot, index in enumerate(self._signs, 1)}}
        self.unsolved: Gates = {}
        self._size = len(self._signs) + 1
        self._layer_of: dict[int, int] = {}  # of the nodes that others can test
        self._pairs: list[tuple[int, int, int, int]] = []
        self._blocks: list[tuple[int, Indices]] = []
        self._pair_nodes: list[int] = []
        for module in split(graph, root >> 1) if root >> 1 in graph.gates else ():
            try:
                self.solved[module.root] = self._solve(module, budget)
            except OverBudget:
                self.unsolved.update(module.gates)

    def diagram(self) -> tuple[Diagram, dict[int, int]]:
        """The diagram, and its literal for each solved node. The root is false while anything is unsolved."""
        table = np.zeros((4, self._size), np.intp)
        table[:, self._pair_nodes] = np.array(self._pairs, np.intp).reshape(-1, 4).T
        for start, block in self._blocks:
            table[:, start : start + block.shape[1]] = block
        order = np.argsort(table[3], kind="stable")
        moved = np.empty_like(order)
        moved[order] = 2 * np.arange(self._size)
        test, high, low = (moved[row >> 1] | row & 1 for row in (row[order] for row in table[:3]))
        layers = [*(np.flatnonzero(np.diff(table[3, order])) + 1).tolist(), self._size]
        solved = np.fromiter(self.solved.values(), np.intp)
        literals = dict(zip(self.solved, (moved[solved >> 1] | solved & 1).tolist(), strict=True))
        root = FALSE if self.unsolved else literals[self.root >> 1] ^ self.root & 1
        variables, signs = (np.fromiter(part, np.intp) for part in (self._signs, self._signs.values()))
        return Diagram(variables, signs, test, high, low, layers, root), literals

    def _solve(self, module: Module, budget: Budget) -> int:
        inputs = dict.fromkeys(literal >> 1 for gate in module.gates.values() for literal in gate.inputs)
        outside = [node for node in inputs if node not in module.gates]
        if any(node not in self.solved for node in outside):
            raise OverBudget
        if module.is_plain_and:
            return self._and([self.solved[literal >> 1] ^ literal & 1 for literal in module.gates[module.root].inputs])
        # A module that came out constant is put in as one, so that the diagram tests only what matters.
        leaves = [node for node in outside if self.solved[node] > TRUE]
        local = {node: self.solved[node] for node in outside}
        local.update({node: 2 * number for number, node in enumerate([*leaves, *module.gates], 1)})
        gates = tuple(
            (gate.k, tuple([local[literal >> 1] ^ literal & 1 for literal in gate.inputs]))
            for gate in module.gates.values()
        )
        decisions = solve(Task(len(leaves), gates), budget)
        if decisions.root <= TRUE:
            return decisions.root
        tests = [FALSE, *(self.solved[node] for node in leaves)]
        base = max(self._layer_of.get(literal >> 1, 0) for literal in tests)
        shift = 2 * (self._size - 1)
        high, low = (np.where(branch > TRUE, branch + shift, branch) for branch in (decisions.high, decisions.low))
        self._blocks.append(
            (self._size, np.array([np.array(tests)[decisions.leaf], high, low, decisions.depth + base]))
        )
        self._size += len(high)
        self._layer_of[(decisions.root + shift) >> 1] = base + int(decisions.depth[-1])
        return decisions.root + shift

    def _and(self, literals: list[int]) -> int:
        """Independent inputs need no search. Joining the two shallowest each time keeps the layers few."""
        if FALSE in literals:
            return FALSE
        queue = sorted((self._layer_of.get(literal >> 1, 0), literal) for literal in set(literals) - {TRUE})
        while len(queue) > 1:
            (_, first), (layer, second) = heapq.heappop(queue), heapq.heappop(queue)
            self._pairs.append((first, second, FALSE, layer + 1))
            self._pair_nodes.append(self._size)
            self._layer_of[self._size] = layer + 1
            heapq.heappush(queue, (layer + 1, 2 * self._size))
            self._size += 1
        return queue[0][1] if queue else TRUE
