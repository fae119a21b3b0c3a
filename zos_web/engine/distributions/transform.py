"""The law of a sum of independent terms, from the product of their Fourier transforms.

Its cost does not grow with a term's number of values or of repeats, so it suits loss laws and repeated claims. A
window of the grid holds the likely totals. Exponential damping keeps what lies above it from wrapping round.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from zos_web.engine.distributions.discrete_laws import SAME, split_between_points
from zos_web.engine.distributions.rare_terms import are_rare, log_series, place_on_grid
from zos_web.engine.distributions.summands import Summands, common_step

NEGLIGIBLE = 1e-16
_DAMPING = 20.0  # over the whole transform, of which the window is half
_NOISE, _DAMPED_NOISE = 1e-13, 1e-10  # of the chance of any claim
_DEVIATIONS = 9.0  # below the mean, a total is less likely than e⁻⁴⁰
_ROWS = 32  # terms that are transformed at once
_CELLS_AT_ONCE = 1 << 21
_BINS = 512


class Tail:
    """Bounds on a sum, from its terms pooled as Poisson claims. Their tails are no lighter than the terms' own."""

    def __init__(self, terms: Summands) -> None:
        kept = (terms.values > 0) & (terms.masses > 0)
        values, rates = terms.values[kept], (terms.masses * terms.by_atom(terms.counts))[kept]
        self.terms, self.step, self.claims = len(terms), common_step(values), float(rates.sum())
        self.mean, self.scale = float(values @ rates), math.sqrt(values**2 @ rates)
        self.least = max(0.0, self.mean - _DEVIATIONS * self.scale)
        self.greatest = terms.greatest if len(values) else 0.0
        logs = np.log(values)
        bins = (
            ((logs - logs.min()) * (_BINS / (np.ptp(logs) or 1))).astype(np.intp) if len(values) else np.zeros(0, int)
        )
        self._tops, self._rates = np.zeros(_BINS + 1), np.bincount(bins, rates, _BINS + 1)
        np.maximum.at(self._tops, bins, values)

    def upper(self, tail: float) -> float:
        """A total that is exceeded with a chance below `tail`: Chernoff's bound, without the rarest large claims."""
        usual = (np.cumsum(self._rates[::-1])[::-1] >= tail / 2) & (self._rates > 0)
        if not usual.any():
            return 0.0
        tops, rates = self._tops[usual], self._rates[usual]
        tilts = np.geomspace(0.1 / max(self.scale, tops.max()), 600 / tops.max(), 96)
        curved = np.expm1(np.outer(tilts, tops)) - np.outer(tilts, tops)
        bounds = min(self.mean, float(tops @ rates)) + (curved @ rates - math.log(tail / 2)) / tilts
        return min(self.greatest, float(bounds.min())) * (1 + SAME)


class Scenario(NamedTuple):
    """`terms` makes them when they are needed, so that only one scenario's are in memory."""

    weight: float
    tail: Tail
    terms: Callable[[], Summands]


class GridLaw(NamedTuple):
    """`beyond` is the chance of a total above all the `values`. `blur` is how far the grid may have moved a total."""

    values: np.ndarray
    masses: np.ndarray
    beyond: float
    step: float
    blur: float
    noise: float


def mixture(
    scenarios: Sequence[Scenario], reach: float, points: int, exact_points: int, report: Callable[[], None]
) -> GridLaw:
    """The law up to `reach`. The grid has about `points`, or up to `exact_points` on a step common to all values."""
    within = [one for one in scenarios if one.tail.least <= reach]
    tops = [min(one.tail.upper(NEGLIGIBLE), reach) for one in within]
    widths = [_width(one.tail, top) for one, top in zip(within, tops, strict=True)]
    step = _step([one.tail for one in within], max(widths, default=0.0), points, exact_points)
    beyond = math.fsum(one.weight for one in scenarios if one.tail.least > reach)
    indices, masses, blur, noise = [np.zeros(1, np.int64)], [np.zeros(1)], 0.0, 0.0
    for one, width in zip(within, widths, strict=True):
        terms = one.terms()
        share = split_between_points(np.where(terms.values <= reach + step, terms.values, 0) / step)[1]
        spread = float((terms.masses * terms.by_atom(terms.counts)) @ (share * (1 - share)))
        margin = math.ceil(2 + _DEVIATIONS * math.sqrt(spread)) if spread else 0
        first = max(0, math.floor(one.tail.least / step) - margin)
        size = math.ceil(width / step) + 2 * margin + 2
        damped = one.tail.upper(NEGLIGIBLE) > reach
        found, rest = _window(terms, step, first, size, damped, report)
        indices.append(first + np.arange(size))
        masses.append(one.weight * found)
        beyond += one.weight * rest
        noise += one.weight * min(1.0, one.tail.claims) * (_DAMPED_NOISE if damped else _NOISE)
        if spread and one.weight * found.sum() > 1e-6:
            # Rounding adds to the variance. Where the law is smooth and wide, that hardly moves its quantiles.
            smoothness = 0.4 * found.sum() / found.max()
            blur = max(blur, step * (2 + 4 * min(math.sqrt(spread), spread / smoothness)))
    distinct, where = np.unique(np.concatenate(indices), return_inverse=True)
    return GridLaw(distinct * step, np.bincount(where, np.concatenate(masses)), beyond, step, blur, noise)


def _width(tail: Tail, top: float) -> float:
    """A window that starts above 0 holds the mean, or the damping would drown the masses in it."""
    return max(top - tail.least, _DEVIATIONS * tail.scale if tail.least else 0.0)


def _step(tails: Sequence[Tail], width: float, points: int, exact_points: int) -> float:
    steps = [tail.step for tail in tails if tail.claims]
    if all(steps) and (step := common_step(np.array(steps, float)) or 1.0) * exact_points >= width:
        return step
    least = (width or min(tail.scale for tail in tails if tail.claims)) / points
    decade = 10.0 ** math.floor(math.log10(least))  # a round step leaves round payouts on their own points
    return next(factor * decade for factor in (1, 1.25, 2, 2.5, 4, 5, 10) if factor * decade >= least * (1 - SAME))


def _window(
    terms: Summands, step: float, first: int, size: int, damped: bool, report: Callable[[], None]
) -> tuple[np.ndarray, float]:
    """The masses of `size` points from `first` on, and the chance of a total above them.

    Each transform is held less 1, so that the digits of a rare claim are not lost beside that of no claim.
    """
    from scipy import fft, special  # slow to import

    length = fft.next_fast_len(size * (2 if damped else 1), real=True)
    tilt = _DAMPING / length if damped else 0.0
    logs, turns = np.zeros(length // 2 + 1, complex), np.arange(length // 2 + 1)
    if (rare := are_rare(terms, atoms_each=2)).any():
        pooled, terms, series = terms.only(rare), terms.only(~rare), np.zeros(length)
        placed = place_on_grid(pooled.with_values(np.minimum(pooled.values, (first + size) * step)), step)
        for at, weights in log_series(placed, report):
            series += np.bincount(at % length, weights * np.exp(-tilt * at) * (at < first + size), length)
            series[0] -= weights.sum()
        logs += fft.rfft(series)
    rows = max(1, min(_ROWS, _CELLS_AT_ONCE // length))
    ends = np.append(terms.starts, len(terms.values))
    for start in range(0, len(terms), rows):
        report()
        counts, atoms = terms.counts[start : start + rows], slice(ends[start], ends[min(start + rows, len(terms))])
        owners = np.repeat(np.arange(len(counts)), terms.sizes[start : start + rows])
        below, share = split_between_points(np.minimum(terms.values[atoms] / step, first + size))
        at, owners = np.concatenate([below, below + 1]), np.tile(owners, 2)
        masses = np.concatenate([1 - share, share]) * np.tile(terms.masses[atoms], 2) * (at > 0)
        inside = masses * np.exp(-tilt * at) * (at < first + size)
        grid = np.bincount(owners * length + at % length, inside, len(counts) * length).reshape(-1, length)
        grid[:, 0] -= np.bincount(owners, masses, len(counts))
        less_one, once = fft.rfft(grid), None
        with np.errstate(divide="ignore", invalid="ignore"):
            for row, count in zip(less_one, counts.tolist(), strict=True):
                if count > 1:
                    logs += _times(special.log1p(row), float(count))
                else:
                    once = row if once is None else once + row + once * row
            if once is not None:
                logs += special.log1p(once)
    gone = np.isneginf(logs.real)
    if first:
        turned = np.exp(
            np.where(gone, -np.inf, logs + tilt * first + 2j * np.pi * (first % length * turns % length) / length)
        )
    else:
        turned = np.where(gone, -1, special.expm1(np.where(gone, 0, logs)))
    circle = fft.irfft(turned, length)
    undamping = np.exp(tilt * np.arange(size))
    masses = circle[:size] * undamping
    rest = float((first > 0) - math.fsum(masses)) if damped else 0.0
    noise = 4e-16 * np.linalg.norm(circle) * undamping
    masses[0] += not first
    return np.where(masses > noise, masses, 0.0), max(rest, 0.0)


def _times(logs: np.ndarray, count: float) -> np.ndarray:
    """Part by part: a complex product would turn the logarithm of 0 into NaN."""
    return (logs.view(float) * count).view(complex)
