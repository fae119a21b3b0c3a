"""A compiled outcome: its decision diagram as arrays, evaluated layer by layer for many scenarios at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Step = Callable[[Floats, Floats, Floats, Floats], Floats]
_CACHED_CELLS = 1 << 19  # values that fit the processor's cache; wider batches go in slices
_MAX_CELLS = 1 << 24
_MIN_WIDTH = 32  # narrower slices spend their time on the indices
_POLARITIES = np.array([0, 1])


@dataclass(frozen=True, eq=False)
class Diagram:
    """Node n means "if test[n] then high[n] else low[n]". All three are literals: 2·node, plus 1 if negated.

    Node 0 is false. Node j + 1 is the model's variable `variables[j]`. A test is a variable or the root of a
    module, and is independent of both branches. `layers` are the bounds of runs of nodes that use only earlier runs.
    """

    variables: Indices
    signs: Indices  # of each of those: 1 if it only brings the outcome about, −1 if it only prevents it, else 0
    test: Indices
    high: Indices
    low: Indices
    layers: list[int]
    root: int

    @property
    def size(self) -> int:
        return len(self.test)

    @property
    def first_decision(self) -> int:
        return len(self.variables) + 1

    def is_variable(self, literal: int) -> bool:
        return 0 < literal >> 1 < self.first_decision

    @cached_property
    def tested_variables(self) -> Indices:
        """The places in `variables` of those that the outcome truly depends on."""
        reached = np.zeros(self.size, bool)
        reached[self.root >> 1] = True
        for run in reversed(list(self.runs())):
            live = reached[run]
            for column in (self.test, self.high, self.low):
                reached[column[run][live] >> 1] = True
        return np.flatnonzero(reached[1 : self.first_decision])

    def probability(self, p: Floats, p_not: Floats) -> tuple[Floats, Floats]:
        """P(f) and P(¬f), from arrays (all the model's variables, scenarios). No step subtracts."""
        yes, no = self._at_root(p, p_not, sum_of_products)
        return np.minimum(yes, 1), np.minimum(no, 1)

    def possibility(self, pos: Floats, pos_not: Floats) -> tuple[Floats, Floats]:
        """Pos(f) and Pos(¬f)."""
        return self._at_root(pos, pos_not, max_of_mins)

    def values(self, yes: Floats, no: Floats, step: Step) -> Floats:
        """The value of every literal, as an array (literals, scenarios)."""
        values = np.empty((2 * self.size, yes.shape[1]))
        values[0], values[1] = 0, 1
        values[2 : 2 * self.first_decision : 2] = yes[self.variables]
        values[3 : 2 * self.first_decision : 2] = no[self.variables]
        take = values.take
        for literals, test, test_not, high, low in self._literal_layers:
            values[literals] = step(take(test, 0), take(high, 0), take(test_not, 0), take(low, 0))
        return values

    def slices(self, count: int) -> Iterator[slice]:
        """Splits a batch of scenarios so that each part's values fit the cache, or at least the memory."""
        width = max(1, _CACHED_CELLS // (2 * self.size), min(_MIN_WIDTH, _MAX_CELLS // (2 * self.size)))
        return (slice(start, start + width) for start in range(0, count, width))

    def runs(self) -> Iterator[slice]:
        return (slice(start, end) for start, end in pairwise(self.layers))

    @cached_property
    def _literal_layers(self) -> list[tuple[slice, Indices, Indices, Indices, Indices]]:
        test = np.repeat(self.test, 2)
        columns = (test, test ^ 1, *((branch[:, None] ^ _POLARITIES).ravel() for branch in (self.high, self.low)))
        runs = [slice(2 * run.start, 2 * run.stop) for run in self.runs()]
        return [(run, columns[0][run], columns[1][run], columns[2][run], columns[3][run]) for run in runs]

    def _at_root(self, yes: Floats, no: Floats, step: Step) -> tuple[Floats, Floats]:
        found = np.empty((2, yes.shape[1]))
        for part in self.slices(yes.shape[1]):
            found[:, part] = self.values(yes[:, part], no[:, part], step)[[self.root, self.root ^ 1]]
        return found[0], found[1]


def sum_of_products(test: Floats, high: Floats, test_not: Floats, low: Floats) -> Floats:
    return test * high + test_not * low


def max_of_mins(test: Floats, high: Floats, test_not: Floats, low: Floats) -> Floats:
    return np.maximum(np.minimum(test, high), np.minimum(test_not, low))
