"""A sum of probabilities, each times the frequency of its initiators, and the bounds of that sum."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.budget import Budget
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.quantification.compiled_outcome import CompiledOutcome
from zos_web.engine.quantification.interval_bounds import MAX_BOTH_WAYS

_CELLS_AT_ONCE = 1 << 19  # variables × scenarios
_MAX_WORK = 1 << 29  # nodes × scenarios


class Term(NamedTuple):
    literal: int
    outcome: CompiledOutcome
    signs: Mapping[int, int]
    rates: list[int]  # the rows of its initiators' frequencies; with none, it is a chance in a year
    overstated: bool = False  # it is only an upper bound

    def weight(self, rows: Any) -> Any:
        return sum(rows[rate] for rate in self.rates) if self.rates else 1.0


class WeightedSum:
    """Figures are arrays over the table's scenarios."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self.terms = terms
        self.exact = all(term.outcome.exact and not term.overstated for term in terms)
        self._all_corners = True
        self.signs: dict[int, int] = {}
        for index, sign in (item for term in terms for item in term.signs.items()):
            self.signs[index] = sign if self.signs.get(index, sign) == sign else 0
        uses = Counter(index for term in terms for index in term.signs)
        # The terms cannot each take their own worst end of these.
        self._contested = [index for index, sign in self.signs.items() if not sign and uses[index] > 1]

    @property
    def tight(self) -> bool:
        return self._all_corners and all(term.outcome.tight for term in self.terms)

    def value(self, table: Measure) -> Floats:
        total = np.zeros(table.p.shape[1])
        for term in self.terms if self.exact else ():
            total += term.weight(table.p) * term.outcome.diagram.probability(table.p, table.p_not)[0]
        return total if self.exact else total + np.nan

    def bounds(self, table: Measure, budget: Budget, *, narrow: bool = False) -> tuple[Floats, Floats]:
        variables, count = table.p.shape
        wide = [index for index in self._contested if (table.lo[index] != table.hi[index]).any()]
        size = variables + sum(term.outcome.diagram.size for term in self.terms)
        if not wide or not self.exact:
            return self._term_by_term(table, budget, narrow)
        if len(wide) > MAX_BOTH_WAYS or size * count << len(wide) > _MAX_WORK:
            self._all_corners = False
            return self._term_by_term(table, budget, narrow)
        rows, width = np.array(table), max(1, _CELLS_AT_ONCE // (variables * count))
        lo, hi = np.full(count, np.inf), np.zeros(count)
        for start in range(0, 1 << len(wide), width):
            budget.report()
            numbers = np.arange(start, min(1 << len(wide), start + width))
            high = np.repeat(numbers >> np.arange(len(wide))[:, None] & 1, count, axis=1)
            corners = np.tile(rows, len(numbers))
            corners[:6, wide] = np.tile(np.where(high, corners[4:6, wide], corners[2:4, wide]), (3, 1, 1))
            least, most = (side.reshape(-1, count) for side in self._term_by_term(Measure(*corners), budget, False))
            lo, hi = np.minimum(lo, least.min(axis=0)), np.maximum(hi, most.max(axis=0))
        return lo, hi

    def _term_by_term(self, table: Measure, budget: Budget, narrow: bool) -> tuple[Floats, Floats]:
        lo, hi = np.zeros((2, table.p.shape[1]))
        inexact = sum(not term.outcome.exact for term in self.terms)
        for term in self.terms:
            part = budget if term.outcome.exact else budget.part(1 / inexact)
            inexact -= not term.outcome.exact
            measure = term.outcome.measure(table, part, narrow=narrow)
            lo += 0.0 if term.overstated else term.weight(table.lo) * measure.lo
            hi += term.weight(table.hi) * measure.hi
        return lo, hi
