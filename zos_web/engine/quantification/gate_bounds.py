"""Bounds on the probability of every AND gate from those of its inputs, for many cases at once.

Inputs that share no undecided leaf multiply. Inputs that shared leaves move the same way are positively
correlated, so their product is a lower bound (Harris). Otherwise only Fréchet's bounds hold.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from zos_web.engine.bdd.diagram import Floats, Indices
from zos_web.engine.logic.graph import FALSE, TRUE, Graph

# Sets of leaves are kept as bits, several leaves to a bit if need be. That can only hide an independence.
_SET_BITS, _MASK_BITS = 4096, 64
_TINY = 1e-300


class _Input(NamedTuple):
    literal: int
    shared: np.uint64  # the leaves that it shares with the inputs before it
    concordant: bool


class GateBounds:
    def __init__(self, graph: Graph, root: int) -> None:
        self._leaves = graph.variables
        self.size = graph.variables + len(graph.gates) + 1
        nodes = [node for node in graph.below(root) if node in graph.gates]
        ways: Counter[int] = Counter({root >> 1: 1})
        for node in reversed(nodes):
            for literal in graph.gates[node].inputs:
                ways[literal >> 1] = min(2, ways[literal >> 1] + ways[node])
        self._is_shared = np.array([ways[leaf + 1] > 1 for leaf in range(graph.variables)], bool)
        self._masks = np.zeros((graph.variables, 1), np.uint64)
        rising = [0] * (2 * self.size)  # for each literal, the shared leaves that make it likelier
        for number, leaf in enumerate(np.flatnonzero(self._is_shared).tolist()):
            self._masks[leaf] = 1 << number % _MASK_BITS
            rising[2 * leaf + 2] = 1 << number % _SET_BITS
        self._gates = {node: self._plan(node, graph.gates[node].inputs, rising) for node in nodes}

    @staticmethod
    def _plan(node: int, inputs: tuple[int, ...], rising: list[int]) -> list[_Input]:
        """Inputs that share leaves come first: min(a, b)·c is tighter than min(a·c, b)."""
        under = {literal: rising[literal] | rising[literal ^ 1] for literal in inputs}
        once = twice = 0
        for bits in under.values():
            once, twice = once | bits, twice | once & bits
        plan = []
        up = down = 0
        for literal in sorted(inputs, key=lambda literal: -(under[literal] & twice).bit_count()):
            shared, mask = under[literal] & (up | down), 0
            while shared:
                shared, mask = shared >> _MASK_BITS, mask | shared & (1 << _MASK_BITS) - 1
            plan.append(_Input(literal, np.uint64(mask), not (up & rising[literal ^ 1] or down & rising[literal])))
            up, down = up | rising[literal], down | rising[literal ^ 1]
        rising[2 * node], rising[2 * node + 1] = up, down
        return plan

    def evaluate(self, least: Floats, most: Floats) -> tuple[Floats, Floats]:
        """From the bounds of the leaves' literals to those of all literals, as arrays (literals, cases)."""
        lower, upper = np.zeros((2, 2 * self.size, least.shape[1]))
        for bounds, leaves in ((lower, least), (upper, most)):
            bounds[FALSE], bounds[TRUE], bounds[2 : 2 + len(leaves)] = 0, 1, leaves
        live = np.zeros((self.size, least.shape[1]), np.uint64)
        live[1 : self._leaves + 1] = self._masks * ((most[::2] > 0) & (most[1::2] > 0))
        for node, plan in self._gates.items():
            first = plan[0].literal
            lo, lo_not, hi, hi_not, mask = (
                lower[first],
                upper[first ^ 1],
                upper[first],
                lower[first ^ 1],
                live[first >> 1],
            )
            for literal, shared, concordant in plan[1:]:
                next_lo, next_lo_not, next_hi, next_hi_not = (
                    lower[literal],
                    upper[literal ^ 1],
                    upper[literal],
                    lower[literal ^ 1],
                )
                product = lo * next_lo, lo_not + lo * next_lo_not, hi * next_hi, hi_not + hi * next_hi_not
                if not shared:
                    lo, lo_not, hi, hi_not = product
                else:
                    tied = (mask & live[literal >> 1] & shared).astype(bool)
                    hi = np.where(tied, np.minimum(hi, next_hi), product[2])
                    hi_not = np.where(tied, np.maximum(hi_not, next_hi_not), product[3])
                    if concordant:
                        lo, lo_not = product[:2]
                    else:
                        # The subtraction may round upward, so a little more is taken off.
                        lo = np.where(tied, np.maximum(lo - next_lo_not * (1 + 1e-12), 0), product[0])
                        lo_not = np.where(tied, np.minimum(lo_not + next_lo_not, 1), product[1])
                mask = mask | live[literal >> 1]
            lo_not, hi_not = np.minimum(lo_not, 1), np.minimum(hi_not, 1)  # or rounding would grow gate by gate
            lower[2 * node], upper[2 * node + 1], upper[2 * node], lower[2 * node + 1] = lo, lo_not, hi, hi_not
            live[node] = mask * ((hi > 0) & (lo_not > 0))
        return lower, upper

    def weightiest_leaves(self, root: int, lower: Floats, upper: Floats) -> Indices:
        """For each case, the undecided shared leaf on which the upper bound hangs most, or −1."""
        if not self._leaves:
            return np.full(lower.shape[1], -1)
        slope = np.zeros_like(upper)
        slope[root] = 1
        for node, plan in reversed(self._gates.items()):
            for own, bounds in ((2 * node, upper), (2 * node + 1, lower)):
                if slope[own].any():
                    weight = slope[own] * bounds[2 * node]
                    for literal, _, _ in plan:
                        slope[literal ^ own & 1] += weight / (bounds[literal] + _TINY)
        end = 2 * self._leaves + 2
        openness = upper[2:end:2] * upper[3:end:2] * self._is_shared[:, None]
        score = np.where(openness > 0, (slope[2:end:2] + slope[3:end:2]) * openness, -1)
        return np.where(score.max(axis=0) >= 0, score.argmax(axis=0), -1)
