"""The law of a cluster's total payout: its quantile, its tail beyond the funds, and how exact they are."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from zos_web.engine.cluster.convolution import SHIFTS_PER_BLOCK, Grid, place_on_grid
from zos_web.engine.cluster.summands import Summands, common_step
from zos_web.engine.quantification.discrete_laws import SAME, merge_equal, split_between_points

MAX_PAIRS = 3_000_000  # additions of two sums, before the list of all sums gives way to a grid
# The most points, and the multiplications allowed in all and for each term: on a common step, and on another.
EXACT_GRID = (2**22, 1e10, 1e6)
ROUNDED_GRID = (2**19, 1e9, 2e5)
_TIE = 1e-10
_ZOOM = 8
SHOWN_TAIL = 1e-3


class Estimate(NamedTuple):
    """A figure, and the range in which rounding to the grid and FFT noise may have left the true one."""

    value: float
    low: float
    high: float

    def within(self, share: float) -> bool:
        return self.high - self.low <= share * self.value


@dataclass(frozen=True)
class AggregateDistribution:
    """Sorted `values` and their `masses`. A value above `reach` stands for every total above it.

    `blur` is how far rounding to the grid is likely to move a total, and `noise` is the error of a probability.
    """

    values: np.ndarray
    masses: np.ndarray
    step: float | None
    reach: float = math.inf
    blur: float = 0.0
    noise: float = 0.0

    @cached_property
    def _tails(self) -> np.ndarray:
        """P(S ≥ value), summed from the far end so that a small one keeps its digits; then 0."""
        return np.append(np.cumsum(self.masses[::-1])[::-1], 0.0)

    def above(self, amount: float) -> float:
        return min(1.0, float(self._tails[np.searchsorted(self.values, amount, side="right")]))

    def tail(self, amount: float) -> Estimate:
        value = self.above(amount)
        if self.blur and self.step:
            # A point of a rounded grid stands for the half step on either side of it.
            point, share = divmod(amount / self.step + 0.5, 1)
            value = (1 - share) * self.above((point - 0.5) * self.step) + share * self.above((point + 0.5) * self.step)
        low, high = self.above(amount + self.blur) - self.noise, self.above(amount - self.blur) + self.noise
        return Estimate(value, max(0.0, low), min(1.0, high))

    def quantile(self, tail: float) -> float:
        """The least x with P(S > x) ≤ tail."""
        return float(self.values[np.argmax(self._tails[1:] <= tail * (1 + _TIE))])


class Total(NamedTuple):
    """`law` is that of the payout above `certain`, which is paid in any case."""

    certain: float
    law: AggregateDistribution
    quantile: Estimate
    ruin: Estimate
    step: float | None
    exact: bool


def total_payout(terms: Summands, *, tail: float, funds: float, report: Callable[[float], None]) -> Total:
    """`tail` is 1 − confidence, and ruin is a total above `funds`."""
    certain, terms = terms.above_least()
    room = funds * (1 + SAME) - certain
    shown = _list_sums(terms) or _on_grid(
        terms, _upper_bound(terms, min(tail, SHOWN_TAIL)), lambda share: report(share / 2)
    )
    law = shown
    while law.blur and (closer := 2 * (law.quantile(tail) + law.blur)) < law.reach / (_ZOOM / 2):
        law = _on_grid(terms, closer, lambda _: report(0.5))
    quantile = certain + law.quantile(tail)
    ruin, ruin_law = _ruin(terms, room, shown, lambda share: report(0.5 + share / 2))
    rounded = [used.step for used in (law, ruin_law) if used.blur and used.step]
    estimate = Estimate(quantile, max(certain, quantile - law.blur), quantile + law.blur)
    return Total(certain, shown, estimate, ruin, rounded[0] if rounded else law.step, not rounded)


def _ruin(
    terms: Summands, room: float, known: AggregateDistribution, report: Callable[[float], None]
) -> tuple[Estimate, AggregateDistribution]:
    if room < 0 or room >= terms.greatest:
        sure = float(room < 0)
        return Estimate(sure, sure, sure), AggregateDistribution(np.zeros(1), np.ones(1), None)
    if room + known.blur <= known.reach:
        ruin = known.tail(room)
        if known.noise <= 1e-9 * ruin.value and (not known.blur or (room > known.reach / _ZOOM and ruin.within(0.05))):
            return ruin, known
    law = _on_grid(terms, room, report, for_ruin=True)
    return law.tail(room), law


def _list_sums(terms: Summands) -> AggregateDistribution | None:
    """Every sum that can occur, with no grid and no noise, where there are few enough of them."""
    if terms.counts.sum() > 2000:
        return None
    values, masses, pairs = np.zeros(1), np.ones(1), 0
    for term_values, term_masses, count in terms:
        for _ in range(count):
            pairs += len(values) * len(term_values)
            if pairs > MAX_PAIRS:
                return None
            values, masses = merge_equal(
                np.add.outer(term_values, values).ravel(), np.outer(term_masses, masses).ravel()
            )
    return AggregateDistribution(values, masses, common_step(terms.values))


def _upper_bound(terms: Summands, tail: float) -> float:
    """A total that is exceeded with a probability below `tail`: Chernoff's bound, without the rarest large payouts."""
    order = np.argsort(-terms.values, kind="stable")
    rare = np.cumsum((terms.masses * terms.by_atom(terms.counts))[order]) < tail / 2
    values = terms.values.copy()
    values[order[rare]] = 0
    usual = terms.with_values(values)
    if not (scale := max(usual.std, float(values.max()))):
        return 0.0
    tilts = np.geomspace(0.25, 16, 7) / scale
    return min(usual.greatest, *((usual.tilted(tilt)[1] - math.log(tail / 2)) / tilt for tilt in tilts)) * (1 + SAME)


def _tilt_towards(terms: Summands, amount: float) -> float:
    """The tilt under which `amount` is the mean total: there the FFT's noise is small beside the tail."""
    if terms.mean >= amount:
        return 0.0
    low, high = 1e-6 / terms.spans.max(), 1e5 / terms.spans.max()
    for _ in range(24):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if terms.tilted(middle)[0].mean < amount else (low, middle)
    return low


def _choose_step(terms: Summands, reach: float, exact_step: float | None) -> float:
    """The common step if it is affordable; otherwise the finest round one that is."""
    width = min(reach, 20 * terms.std + 8 * float(terms.spans.max()))
    widths = np.minimum(width, 8 * terms.spans + 20 * np.sqrt(terms.variances * terms.counts))
    work = float((np.minimum(terms.counts * terms.sizes, 3 * SHIFTS_PER_BLOCK) * widths).sum())

    def finest(points: int, in_all: float, for_each: float) -> float:
        return max(width / points, work / max(in_all, for_each * len(terms)))

    if exact_step and exact_step >= finest(*EXACT_GRID):
        return exact_step
    # A round step leaves round payouts on their own points.
    least = finest(*ROUNDED_GRID)
    decade = 10.0 ** math.floor(math.log10(least))
    return next(factor * decade for factor in (1, 2, 2.5, 5, 10) if factor * decade >= least * (1 - SAME))


def _on_grid(
    terms: Summands, reach: float, report: Callable[[float], None], *, for_ruin: bool = False
) -> AggregateDistribution:
    """The law up to `reach`. With `for_ruin`, only its tail at `reach` is meant, however small that is."""
    # One payout above the reach settles the matter, so such payouts need no grid: only the chance of any of them.
    usual, log_none = terms.given_at_most(reach)
    if not usual.greatest or (for_ruin and usual.greatest <= reach):
        law = AggregateDistribution(np.zeros(1), np.ones(1), None)
    else:
        law = _convolved(usual, reach, report, _tilt_towards(usual, reach) if for_ruin else 0.0)
    beyond = 2 * max(reach + law.blur, float(law.values.max(initial=0)), 1.0)
    masses = np.append(law.masses * math.exp(log_none), -math.expm1(log_none))
    return AggregateDistribution(np.append(law.values, beyond), masses, law.step, reach, law.blur, law.noise)


def _convolved(terms: Summands, reach: float, report: Callable[[float], None], tilt: float) -> AggregateDistribution:
    likely = terms.tilted(tilt)[0]
    step = _choose_step(likely, reach, common_step(terms.values))
    share = split_between_points(terms.values / step)[1]
    spread = float((likely.masses * terms.by_atom(terms.counts) * share * (1 - share)).sum())
    blur = step * (2 + 4 * math.sqrt(spread)) if share.any() else 0.0
    placed = place_on_grid(terms, step)
    placed, log_scale = placed.tilted(tilt * step) if tilt else (placed, 0.0)
    first, masses, lost = Grid(math.floor((reach + blur) / step) + 1, tilt * step).total(placed, report)

    values = (first + np.arange(len(masses))) * step
    if not tilt:
        return AggregateDistribution(values, masses / masses.sum(), step, reach, blur, lost)
    near = values >= reach - blur - 2 * step
    with np.errstate(divide="ignore"):
        masses = np.exp(np.log(masses[near]) + log_scale - tilt * values[near])
    return AggregateDistribution(
        values[near], masses, step, reach, blur, lost * math.exp(min(0.0, log_scale - tilt * reach))
    )
