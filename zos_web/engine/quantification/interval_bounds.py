"""The least and greatest probability of an outcome as each precondition moves within its bounds."""

from typing import NamedTuple

import numpy as np

from zos_web.engine.bdd.diagram import Diagram, Floats, Indices
from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.evidence.measure import Measure

MAX_BOTH_WAYS = 16
_MAX_WORK = 1 << 31  # nodes × scenarios
_CORNERS_AT_ONCE = 1 << 22  # variables × scenarios


class Ends(NamedTuple):
    lo: Floats
    lo_not: Floats
    hi: Floats
    hi_not: Floats
    tight: bool


def probability_bounds(diagram: Diagram, table: Measure, budget: Budget) -> Ends:
    wide = table.doubtful().any(axis=1)
    both_ways = diagram.variables[wide[diagram.variables] & (diagram.signs == 0)]
    if len(both_ways):
        both_ways = np.intersect1d(both_ways, diagram.variables[diagram.tested_variables])
    count = table.lo.shape[1]
    if not len(both_ways) or (len(both_ways) <= MAX_BOTH_WAYS and diagram.size * count << len(both_ways) < _MAX_WORK):
        try:
            return _at_corners(diagram, table, both_ways, budget)
        except OverBudget:
            pass
    found = np.empty((4, count))
    for part in diagram.slices(2 * count):
        least, most = literal_bounds(diagram, Measure._make(row[:, part] for row in table))
        found[:, part] = least[diagram.root], most[diagram.root ^ 1], most[diagram.root], least[diagram.root ^ 1]
    lo, lo_not, hi, hi_not = found
    return Ends(lo, lo_not, hi, hi_not, False)


def _at_corners(diagram: Diagram, table: Measure, both_ways: Indices, budget: Budget) -> Ends:
    """The probability is linear in each p, so its extremes are at the ends."""
    variables, count = table.lo.shape
    corners = 1 << len(both_ways)
    width = max(1, _CORNERS_AT_ONCE // ((variables + diagram.size) * count))
    rises = np.ones(variables, bool)
    rises[diagram.variables] = diagram.signs >= 0
    found = []
    for upper in (False, True):
        least, most = np.full(count, np.inf), np.zeros(count)  # of the side that falls, and of the one that rises
        for start in range(0, corners, width):
            if corners > 1:
                budget.check()
            numbers = np.arange(start, min(corners, start + width))
            high = np.repeat((rises == upper)[:, None], len(numbers), axis=1)
            high[both_ways] = numbers >> np.arange(len(both_ways))[:, None] & 1
            p, p_not = (
                np.where(high[:, :, None], top[:, None], bottom[:, None]).reshape(variables, len(numbers) * count)
                for top, bottom in ((table.hi, table.lo), (table.hi_not, table.lo_not))
            )
            yes, no = (side.reshape(-1, count) for side in diagram.probability(p, p_not))
            rising, falling = (yes, no) if upper else (no, yes)
            least, most = np.minimum(least, falling.min(axis=0)), np.maximum(most, rising.max(axis=0))
        found.append((least, most))
    (lo, lo_not), (hi_not, hi) = found
    return Ends(lo, lo_not, hi, hi_not, True)


def literal_bounds(diagram: Diagram, table: Measure) -> tuple[Floats, Floats]:
    """Outer bounds on every literal: each decision takes whichever end of its test suits it."""
    count = table.lo.shape[1]

    def step(test: Floats, high: Floats, test_not: Floats, low: Floats) -> Floats:
        rare, common = np.tile(test[:, :count], 2), np.tile(test[:, count:], 2)
        rare_not, common_not = np.tile(test_not[:, count:], 2), np.tile(test_not[:, :count], 2)
        first, second = rare * high + rare_not * low, common * high + common_not * low
        return np.hstack([np.minimum(first, second)[:, :count], np.maximum(first, second)[:, count:]])

    values = diagram.values(np.hstack([table.lo, table.hi]), np.hstack([table.hi_not, table.lo_not]), step)
    return np.minimum(values[:, :count], 1), np.minimum(values[:, count:], 1)
