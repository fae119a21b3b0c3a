"""A diagram's probability on a grid of scenarios, where most variables change along one axis or not at all.

Each node is computed only along the axes that it depends on. Where the row variables stand above the column
variables, the grid is one matrix product: the weight that reaches each node, times that node's values.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from zos_web.engine.bdd.diagram import Diagram, Floats, sum_of_products

ROWS, COLUMNS, BOTH = 1, 2, 3


class GridDiagram:
    """`axes` says, for each of the model's variables that changes, along which axes."""

    def __init__(self, diagram: Diagram, root: int, p: Floats, p_not: Floats, axes: Mapping[int, int]) -> None:
        self._diagram, self._root = diagram, root
        self._fixed = diagram.values(p, p_not, sum_of_products)[:, 0]
        self._axes = np.zeros(diagram.size, np.intp)
        self._axes[1 : diagram.first_decision] = [axes.get(index, 0) for index in diagram.variables.tolist()]
        for run in diagram.runs():
            for column in (diagram.test, diagram.high, diagram.low):
                self._axes[run] |= self._axes[column[run] >> 1]
        self._passed, ends = self._reach({root}, self._passes_weight_down)
        tests = {literal for parts in self._passed.values() for literal in parts[::2]}
        self._ends = sorted(ends)
        self._computed, _ = self._reach(ends | tests, lambda node: bool(self._axes[node]))
        self._uses = Counter(part for parts in self._computed.values() for part in parts) + Counter(ends | tests)

    def probability(self, variables: Mapping[int, tuple[Any, Any]]) -> Any:
        """`variables` gives (p, p_not) of those that change, as arrays that broadcast to (rows, columns)."""
        values = self._values(variables)
        weights = {self._root: 1.0}
        for literal, (test, high, test_not, low) in reversed(self._passed.items()):
            weight = weights.pop(literal)
            weights[high] = weights.get(high, 0.0) + weight * values[test]
            weights[low] = weights.get(low, 0.0) + weight * values[test_not]
        total: Any = 0.0
        left, right = [], []
        for literal in self._ends:
            if np.ndim(weights[literal]) and self._axes[literal >> 1] == COLUMNS:
                left.append(weights[literal])
                right.append(values[literal])
            else:
                total = total + weights[literal] * values[literal]
        return total + np.hstack(left) @ np.vstack(right) if left else total

    def _passes_weight_down(self, node: int) -> bool:
        return self._axes[node] == BOTH and not self._axes[self._diagram.test[node] >> 1] & COLUMNS

    def _reach(self, start: set[int], opens: Any) -> tuple[dict[int, tuple[int, ...]], set[int]]:
        """The literals that `opens` takes apart, inputs first, and those at which it stops."""
        diagram = self._diagram
        opened: dict[int, tuple[int, ...]] = {}
        ends = set()
        pending = list(start)
        while pending:
            literal = pending.pop()
            node, sign = literal >> 1, literal & 1
            if node < diagram.first_decision or not opens(node):
                ends.add(literal)
            elif literal not in opened:
                test, high, low = int(diagram.test[node]), int(diagram.high[node]), int(diagram.low[node])
                opened[literal] = (test, high ^ sign, test ^ 1, low ^ sign)
                pending += opened[literal][1::2] if opens == self._passes_weight_down else opened[literal]
        return dict(sorted(opened.items())), ends

    def _values(self, variables: Mapping[int, tuple[Any, Any]]) -> dict[int, Any]:
        values: dict[int, Any] = {}
        for literal in self._uses.keys() - self._computed.keys():
            if self._axes[literal >> 1]:
                values[literal] = variables[self._diagram.variables[(literal >> 1) - 1]][literal & 1]
            else:
                values[literal] = float(self._fixed[literal])
        uses = dict(self._uses)
        for literal, parts in self._computed.items():
            test, high, test_not, low = parts
            values[literal] = _sum(
                _product(values[test], values[high], high), _product(values[test_not], values[low], low)
            )
            for part in parts:
                uses[part] -= 1
                if not uses[part]:
                    del values[part]
        return values


def _product(test: Any, branch: Any, literal: int) -> Any:
    """Most branches are the constants, and a pass over the grid is the whole cost."""
    return None if literal == 0 else test if literal == 1 else test * branch


def _sum(first: Any, second: Any) -> Any:
    return second if first is None else first if second is None else first + second
