"""The total payout of a cluster with shocks, repeated claims or loss laws: a mixture of sums of independent terms."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from zos_web.engine.cluster.aggregate_loss import Aggregate, AggregateDistribution, Estimate
from zos_web.engine.cluster.contracts import Portfolio, TermBlock
from zos_web.engine.distributions.discrete_laws import SAME
from zos_web.engine.distributions.summands import Summands
from zos_web.engine.distributions.transform import NEGLIGIBLE, Scenario, Tail, mixture

# Points times terms: on a rounded grid, and on a common step.
_WORK, _EXACT_WORK = 1 << 28, 1 << 29
_MIN_POINTS, _MAX_POINTS, _MAX_EXACT_POINTS = 1 << 11, 1 << 16, 1 << 22
_POINTS_IN_ALL = 1 << 21  # of the rounded grids of all the scenarios


class MixedAggregate(Aggregate):
    """`weights` are the chances of the scenarios of shocks."""

    least_ruin = 1e-9

    def __init__(
        self, portfolio: Portfolio, weights: np.ndarray, at_ceiling: bool, tail: float, report: Callable[[], None]
    ) -> None:
        super().__init__(tail)
        plain, self._report = portfolio.plain(at_ceiling), report

        def terms(scenario: int) -> Summands:
            return Summands.joined([plain, *TermBlock.summands(portfolio.blocks, at_ceiling, scenario)])

        self._scenarios, means, variances = [], [], []
        for scenario in np.flatnonzero(weights > NEGLIGIBLE).tolist():
            report()
            one = terms(scenario)
            self._scenarios.append(Scenario(float(weights[scenario]), Tail(one), partial(terms, scenario)))
            means.append(one.mean)
            variances.append(one.std**2)
        kept = np.array([one.weight for one in self._scenarios])
        self.mean = float(kept @ means)
        self.std = math.sqrt(kept @ (np.array(variances) + (np.array(means) - self.mean) ** 2))
        self._spacing, self._largest_binned = portfolio.spacing, portfolio.largest_binned

    def above(self, amount: float) -> Estimate:
        room = amount * (1 + SAME)
        if room < 0 or room >= max(one.tail.greatest for one in self._scenarios):
            return Estimate(*[float(room < 0)] * 3)
        if room > self._greatest():
            return Estimate(0.0, 0.0, NEGLIGIBLE)
        known = (law for law in (self.fine, self.shown) if law.reach / 16 < room <= law.reach or not law.blur)
        law = next((law for law in known if room <= law.reach), None) or self._law(room)
        found = self._used(law).tail(room)
        return found if found.value > law.noise else found._replace(value=0.0)

    def _pays_less_often(self, tail: float) -> bool:
        return sum(one.weight * min(1.0, one.tail.claims) for one in self._scenarios) <= tail

    def _first_law(self, tail: float) -> AggregateDistribution:
        """Each scenario may pass the reach with a share of the tail, and the rarest may pass it for certain."""
        share = tail / len(self._scenarios)
        return self._law(max(one.tail.upper(share / one.weight) for one in self._scenarios if one.weight > share))

    def _law(self, reach: float) -> AggregateDistribution:
        terms = sum(one.tail.terms for one in self._scenarios if one.tail.least <= reach) or 1
        points = min(_MAX_POINTS, _POINTS_IN_ALL // len(self._scenarios), max(_MIN_POINTS, _WORK // terms))
        exact_points = min(_MAX_EXACT_POINTS, max(points, _EXACT_WORK // terms))
        law = mixture(self._scenarios, reach, points, exact_points, self._report)
        top = max(reach + law.blur, float(law.values[-1]), 1.0)
        values, masses = np.append(law.values, 2 * top), np.append(law.masses, law.beyond)
        spacing = self._spacing * min(1.0, self._largest_binned / reach) if reach else 0.0
        return AggregateDistribution(values, masses, law.step, reach, law.blur, law.noise, spacing)

    def _greatest(self) -> float:
        return max(one.tail.upper(NEGLIGIBLE) for one in self._scenarios)
