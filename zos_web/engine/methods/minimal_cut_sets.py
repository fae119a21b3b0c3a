"""Paths and barriers: counted without being listed, and listed from the most probable down."""

import heapq
import math
from collections.abc import Iterator
from functools import cached_property
from itertools import count as counter
from itertools import islice
from typing import Any

import numpy as np

from zos_web.engine.bdd.diagram import Diagram, Floats
from zos_web.engine.bdd.zbdd.families import minimal_family
from zos_web.engine.bdd.zbdd.family import NO_SETS, ONE_EMPTY_SET
from zos_web.engine.budget import Budget

_MAX_POLYNOMIAL_BITS = 1 << 32  # over all nodes
_MIN_LOG = -1e4  # stands for log 0, so that such sets still come, last
_MAX_COUNT = 10**300  # JSON readers hold no more


def readable_count(count: int) -> int | None:
    return count if count < _MAX_COUNT else None


class MinimalSets:
    """With NOT, negated literals are dropped first. A barrier then meets every path."""

    def __init__(self, diagram: Diagram, budget: Budget, barriers: bool = False) -> None:
        self._variables = diagram.variables
        self._family = minimal_family(diagram, budget, barriers)

    @property
    def count(self) -> int:
        return int(self._counts[self._family.root])

    def by_length(self) -> dict[int, int] | None:
        """Counts with each variable weighing 2^bits: the digits of the total are the counts by length."""
        family = self._family
        lengths = family.fold(-math.inf, 0.0, 1.0, lambda test, high, low: np.maximum(test + high, low))
        bits = self.count.bit_length() + 1
        if bits * np.maximum(lengths, 1).sum() > _MAX_POLYNOMIAL_BITS:
            return None
        packed = self._weighted(1 << bits)[family.root]
        counts = (packed >> (bits * length) & ((1 << bits) - 1) for length in range(packed.bit_length() // bits + 1))
        return {length: count for length, count in enumerate(counts) if count}

    def holding(self) -> dict[int, int]:
        """For each of the diagram's variables, how many sets hold it."""
        family, counts = self._family, self._counts
        ways = np.zeros(len(counts), object)
        ways[family.root] = 1
        for run in reversed(family.runs):
            test, high, above = family.test[run], family.high[run], ways[run]
            np.add.at(ways, test, above * counts[high])
            np.add.at(ways, high, above * counts[test])
            np.add.at(ways, family.low[run], above)
        return dict(zip(self._variables.tolist(), ways[2 : 2 + len(self._variables)], strict=True))

    def likeliest(self, weights: Floats, most: int) -> list[list[int]]:
        """The `most` sets with the greatest product of `weights`, which has one for each of the model's variables."""
        return list(islice(self._in_falling_order(weights), most))

    @cached_property
    def _counts(self) -> Any:
        return self._weighted(1)

    def _weighted(self, weight: int) -> Any:
        return self._family.fold(0, 1, weight, lambda test, high, low: test * high + low, object)

    def _in_falling_order(self, weights: Floats) -> Iterator[list[int]]:
        """Each set follows the best choices from some point on; every other choice on its way waits in the queue."""
        family = self._family
        with np.errstate(divide="ignore"):
            logs = np.maximum(np.log(np.ravel(weights)[self._variables]), _MIN_LOG)
        best = family.fold(-math.inf, 0.0, logs, lambda test, high, low: np.maximum(test + high, low))
        ticket = counter()
        # The variables chosen and the nodes still to open are linked lists, which their branches share.
        queue: list[tuple[float, int, Any, Any]] = [(0.0, next(ticket), None, (family.root, None))]
        while queue and family.root != NO_SETS:
            loss, _, chosen, pending = heapq.heappop(queue)
            while pending:
                node, pending = pending
                if node < family.first_decision:
                    chosen = chosen if node == ONE_EMPTY_SET else (int(self._variables[node - 2]), chosen)
                    continue
                test, high, low = int(family.test[node]), int(family.high[node]), int(family.low[node])
                taken, skipped = (test, (high, pending)), (low, pending)
                lead = best[test] + best[high] - best[low]
                pending, other = (taken, skipped) if lead >= 0 else (skipped, taken)
                if low != NO_SETS:
                    heapq.heappush(queue, (loss + abs(lead), next(ticket), chosen, other))
            members = []
            while chosen:
                member, chosen = chosen
                members.append(member)
            yield sorted(members)
