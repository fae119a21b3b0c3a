"""The law of a cluster's total payout: its quantile, its tail beyond the funds, and how exact they are."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from zos_web.engine.cluster.convolution import SHIFTS_PER_BLOCK, Grid
from zos_web.engine.distributions.discrete_laws import SAME, merge_equal, split_between_points
from zos_web.engine.distributions.rare_terms import place_on_grid
from zos_web.engine.distributions.summands import Summands, common_step

MAX_PAIRS = 3_000_000  # additions of two sums, before the list of all sums gives way to a grid
# The most points, and the multiplications allowed in all and for each term: on a common step, and on another.
EXACT_GRID = (2**22, 1e10, 1e6)
ROUNDED_GRID = (2**19, 1e9, 2e5)
_TIE = 1e-10
_ZOOM = 8
_MAX_ZOOMS = 6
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
    spacing: float = 0.0  # of the loss laws' values, relative to the quantile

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


class Aggregate:
    """The total payout. Its laws are those of the payout above `certain`, which is paid in any case."""

    certain = 0.0
    least_ruin = 1e-12  # below it, nobody is warned that a ruin probability is inexact
    mean: float
    std: float

    def __init__(self, tail: float) -> None:
        self._tail = tail
        self.steps: list[float] = []  # of the rounded grids on which its figures rest

    @cached_property
    def shown(self) -> AggregateDistribution:
        """It reaches past the quantile, and past the payout of a thousand years."""
        return self._first_law(min(self._tail, SHOWN_TAIL))

    @cached_property
    def fine(self) -> AggregateDistribution:
        """It reaches past the quantile, on a grid that is fine beside it."""
        law = self.shown
        for _ in range(_MAX_ZOOMS):
            closer = 2 * (law.quantile(self._tail) + law.blur)
            if not law.blur or self._pays_less_often(self._tail) or closer >= law.reach / (_ZOOM / 2):
                break
            law = self._law(closer)
        return self._used(law)

    def quantile(self, tail: float | None = None) -> Estimate:
        """By default at the cluster's confidence."""
        tail = self._tail if tail is None else tail
        law = self.fine if tail >= self._tail else self.shown
        if self._pays_less_often(tail):
            return Estimate(*[self.certain] * 3)
        value, blur = law.quantile(tail), law.blur + law.spacing * law.quantile(tail) / 2
        return Estimate(self.certain + value, self.certain + max(0.0, value - blur), self.certain + value + blur)

    def above(self, amount: float) -> Estimate:
        """P(S > amount)."""
        raise NotImplementedError

    def excess(self, amount: float) -> float:
        """E[max(S − amount, 0)]. Every grid keeps the mean, so only the law below the amount is needed."""
        room, mean = amount - self.certain, self.mean - self.certain
        if room <= 0 or room >= self._greatest():
            return mean - room if room <= 0 else 0.0
        known = (law for law in (self.fine, self.shown) if room <= law.reach)
        law = next(known, None) or self._used(self._law(room))
        if not law.above(law.reach):
            return float(np.maximum(law.values - room, 0) @ law.masses)
        return max(0.0, mean - float(np.minimum(law.values, room) @ law.masses))

    def _used(self, law: AggregateDistribution) -> AggregateDistribution:
        self.steps += [law.step] if law.step and (law.blur or law.spacing) else []
        return law

    def _pays_less_often(self, tail: float) -> bool:
        """Whether any payout at all is known to be rarer than that. Loss laws have no least payout to zoom in on."""
        return False

    def _first_law(self, tail: float) -> AggregateDistribution:
        raise NotImplementedError

    def _law(self, reach: float) -> AggregateDistribution:
        raise NotImplementedError

    def _greatest(self) -> float:
        """A total above `certain` that is as good as never exceeded."""
        raise NotImplementedError


class PlainAggregate(Aggregate):
    """Of independent terms with few values each. Its tails keep their digits, however small they are."""

    def __init__(self, terms: Summands, tail: float, report: Callable[[float], None]) -> None:
        super().__init__(tail)
        self.mean, self.std, self._report = terms.mean, terms.std, report
        self.certain, self._terms = terms.above_least()

    def above(self, amount: float) -> Estimate:
        room = amount * (1 + SAME) - self.certain
        found, law = _ruin(self._terms, room, self.shown, lambda share: self._report(0.5 + share / 2))
        self._used(law)
        return found

    def _first_law(self, tail: float) -> AggregateDistribution:
        terms = self._terms
        return _list_sums(terms) or _on_grid(terms, _upper_bound(terms, tail), lambda share: self._report(share / 2))

    def _law(self, reach: float) -> AggregateDistribution:
        return _on_grid(self._terms, reach, lambda _: self._report(0.5))

    def _greatest(self) -> float:
        return min(self._terms.greatest, _upper_bound(self._terms, 1e-30))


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
