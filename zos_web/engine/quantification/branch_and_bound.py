"""Guaranteed bounds for an outcome whose diagram does not fit the budget.

Cheap bounds are carried up through the gates (`gate_bounds`). Then the states are split on one shared leaf at a
time, always where the weighted gap is widest, so the bounds tighten for as long as there is time.
"""

import heapq
import math
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from zos_web.engine.bdd.diagram import Diagram, Floats, max_of_mins
from zos_web.engine.bdd.modules import Gates
from zos_web.engine.budget import Budget
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.logic.graph import FALSE, TRUE, Graph, variable
from zos_web.engine.quantification.gate_bounds import GateBounds
from zos_web.engine.quantification.interval_bounds import literal_bounds

_FREE = 2
_ROUNDING = 1e-11  # bounds are moved outward by this share
_CLOSE_ENOUGH = 1e-9
_CELLS_AT_ONCE = 1 << 21
_MAX_BYTES = 1 << 28
_MAX_VOTE_GATES = 50_000


class _Branch(NamedTuple):
    """A set of states: each leaf is false, true or free. The weights bound its probability, `ends` its share."""

    minus_gap: float
    ticket: int
    state: bytes
    leaf: int
    weights: Sequence[float]
    ends: Sequence[float]


class Unknown:
    """The bounds that hold of any outcome, for one that is too large even to split."""

    possibility_is_exact = False

    def measure(self, table: Measure, budget: Budget | None) -> Measure:
        return Measure(*np.outer([np.nan, np.nan, 0, 1, 1, 0, 1, 1], np.ones(table.p.shape[1])))


def bounded_rest(diagram: Diagram, solved: Mapping[int, int], gates: Gates, root: int) -> "Remainder | Unknown":
    votes = sum(gate.k * (len(gate.inputs) - gate.k + 1) for gate in gates.values() if not gate.is_and)
    return Remainder(diagram, solved, gates, root) if votes <= _MAX_VOTE_GATES else Unknown()


class Remainder:
    """The unsolved gates, over leaves that are variables or solved modules."""

    def __init__(self, diagram: Diagram, solved: Mapping[int, int], gates: Gates, root: int) -> None:
        self._diagram = diagram
        inputs = dict.fromkeys(literal >> 1 for gate in gates.values() for literal in gate.inputs)
        leaves = [node for node in inputs if node not in gates and solved[node] > TRUE]
        self._leaves = np.array([solved[node] for node in leaves], np.intp)
        self._graph = graph = Graph(len(leaves))
        literals = {**solved, **{node: variable(index) for index, node in enumerate(leaves)}}
        for node, gate in gates.items():
            operands = [literals[literal >> 1] ^ literal & 1 for literal in gate.inputs]
            literals[node] = graph.all_of(operands) if gate.is_and else _vote(graph, gate.k, operands)
        self._root = literals[root >> 1] ^ root & 1
        signs = graph.signs(self._root)
        self._signs = np.array([signs.get(index, 1) for index in range(len(leaves))])
        self.possibility_is_exact = bool(self._signs.all())
        self._bounds = GateBounds(graph, self._root)

    def measure(self, table: Measure, budget: Budget | None) -> Measure:
        least, most = literal_bounds(self._diagram, table)
        both = np.column_stack([self._leaves, self._leaves ^ 1]).ravel()
        least, most = least[both], most[both]
        lower, upper = self._bounds.evaluate(least, most)
        root = self._root
        lo, lo_not, hi, hi_not = lower[root], upper[root ^ 1], upper[root], lower[root ^ 1]
        if budget is not None:  # on the rarer side, where the digits are
            if lo[0] + hi[0] <= 1:
                lo, hi = self._narrowed(root, least, most, budget)
                lo_not, hi_not = 1 - lo, 1 - hi
            else:
                hi_not, lo_not = self._narrowed(root ^ 1, least, most, budget)
                lo, hi = 1 - lo_not, 1 - hi_not
        lo, hi_not = lo * (1 - _ROUNDING), hi_not * (1 - _ROUNDING)
        hi, lo_not = np.minimum(hi * (1 + _ROUNDING), 1), np.minimum(lo_not * (1 + _ROUNDING), 1)
        unknown = np.full_like(lo, np.nan)
        possible = self._diagram.values(table.pos, table.pos_not, max_of_mins)[both]
        return Measure(unknown, unknown, lo, lo_not, hi, hi_not, *self._possibility(possible))

    def _possibility(self, leaves: Floats) -> tuple[Floats, Floats]:
        """Min and max: exact unless a leaf stands both directly and negated, and then an upper bound."""
        values = np.empty((2 * (self._graph.variables + len(self._graph.gates) + 1), leaves.shape[1]))
        values[FALSE], values[TRUE], values[2 : 2 + len(leaves)] = 0, 1, leaves
        for node, gate in self._graph.gates.items():
            inputs = np.array(gate.inputs)
            values[2 * node], values[2 * node + 1] = values[inputs].min(axis=0), values[inputs ^ 1].max(axis=0)
        return values[self._root], values[self._root ^ 1]

    def _narrowed(self, root: int, least: Floats, most: Floats, budget: Budget) -> tuple[Floats, Floats]:
        factors = self._weight_factors(root, least[:, 0], most[:, 0])
        ticket = count()
        waiting: list[_Branch] = []
        settled: list[Sequence[float]] = []
        states, weights = np.full((1, len(self._leaves)), _FREE, np.int8), np.ones((1, 2))
        width = min(512, max(1, _CELLS_AT_ONCE // self._bounds.size))
        room = max(4 * width, _MAX_BYTES // (len(self._leaves) + 400))
        lo, hi = 0.0, 1.0
        for step in count(1):
            ends, leaves = self._assess(root, states, least, most)
            gaps = (weights[:, 1] * (ends[:, 1] - ends[:, 0])).tolist()
            for row in zip(gaps, states, leaves.tolist(), weights.tolist(), (weights * ends).tolist(), strict=True):
                if row[0] > 0 and row[2] >= 0:
                    heapq.heappush(waiting, _Branch(-row[0], next(ticket), row[1].tobytes(), *row[2:]))
                else:
                    settled.append(row[4])
            if len(waiting) > room:
                waiting.sort()
                settled += [branch.ends for branch in waiting[room // 2 :]]
                del waiting[room // 2 :]
            budget.report()
            over = not waiting or budget.left <= 0
            if over or step < 20 or step % 20 == 0:
                settled = [_sums(settled)]
                lower, upper = _sums([*settled, *(branch.ends for branch in waiting)])
                lo, hi = max(lo, lower), min(hi, upper)
                if over or hi - lo <= _CLOSE_ENOUGH * hi:
                    break
            # While few branches carry the gap, splitting the rest as well would be wasted.
            chosen = [heapq.heappop(waiting) for _ in range(min(len(waiting), width, 4 * step))]
            states = np.frombuffer(b"".join(branch.state * 2 for branch in chosen), np.int8).reshape(
                2 * len(chosen), -1
            )
            states, values = states.copy(), np.tile([0, 1], len(chosen))
            leaves = np.repeat([branch.leaf for branch in chosen], 2)
            states[np.arange(len(states)), leaves] = values
            weights = np.repeat([branch.weights for branch in chosen], 2, axis=0) * factors[leaves, values]
        return np.array([lo]), np.array([hi])

    def _weight_factors(self, root: int, least: Floats, most: Floats) -> Floats:
        """By leaf, its value, and bound. A leaf that acts one way takes the end that moves the outcome outward."""
        signs = (self._signs if root == self._root else -self._signs)[:, None]
        lo, hi_not, hi, lo_not = least[::2], least[1::2], most[::2], most[1::2]
        at_lo, at_hi = np.column_stack([lo_not, lo]), np.column_stack([hi_not, hi])
        lower = np.select([signs > 0, signs < 0], [at_lo, at_hi], np.minimum(at_lo, at_hi))
        upper = np.select([signs > 0, signs < 0], [at_hi, at_lo], np.maximum(at_lo, at_hi))
        return np.stack([lower, upper], axis=2)

    def _assess(self, root: int, states: np.ndarray, least: Floats, most: Floats) -> tuple[Floats, np.ndarray]:
        """Each branch's bounds, and the leaf to split it on, or −1."""
        free = np.repeat(states.T == _FREE, 2, axis=0)
        fixed = np.stack([states.T == 1, states.T == 0], axis=1).reshape(free.shape)
        lower, upper = self._bounds.evaluate(np.where(free, least, fixed), np.where(free, most, fixed))
        return np.column_stack([lower[root], upper[root]]), self._bounds.weightiest_leaves(root, lower, upper)


def _sums(pairs: Sequence[Sequence[float]]) -> tuple[float, float]:
    return math.fsum([pair[0] for pair in pairs]), math.fsum([pair[1] for pair in pairs])


def _vote(graph: Graph, k: int, operands: Sequence[int]) -> int:
    at_least = [TRUE] + [FALSE] * k
    for seen, operand in enumerate(operands, 1):
        for number in range(min(k, seen), max(0, k - 1 - (len(operands) - seen)), -1):
            at_least[number] = graph.any_of([at_least[number], graph.all_of([operand, at_least[number - 1]])])
    return at_least[k]
