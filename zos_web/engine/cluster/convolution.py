"""Sums of independent terms on a grid.

Convolutions are padded, so nothing wraps around. Short laws are added by shifts, which lose no digit, and long
ones by FFT. Mass past the last grid point is gathered on it, so a rare huge payout does not stretch the grid.
Where many terms seldom pay, they are added at once.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from zos_web.engine.distributions.rare_terms import MIN_TERMS, are_rare, log_series
from zos_web.engine.distributions.summands import Summands
from zos_web.engine.distributions.transform import Tail

SHIFTS_PER_BLOCK = 192  # about as costly as one FFT convolution of the block
_NEGLIGIBLE = 1e-22
_MAX_WINDOW = 1 << 22  # points on which the rare terms are added
_FFT_NOISE = 2e-15  # of the product of the two laws' Euclidean norms, at each point


class GridDistribution(NamedTuple):
    """`masses[i]` lies on the point `first + i`. At most about `lost` of it was dropped or blurred."""

    first: int
    masses: np.ndarray
    lost: float = 0.0


_NOTHING = GridDistribution(0, np.ones(1))


@dataclass(frozen=True)
class Grid:
    """Points 0 … `last`. Laws on it are tilted by exp(`tilt` · point)."""

    last: int
    tilt: float = 0.0

    def total(self, terms: Summands, report: Callable[[float], None]) -> GridDistribution:
        """The law of the sum of `terms`, whose values are whole numbers of steps."""
        rare = are_rare(terms)
        while rare.sum() >= MIN_TERMS:
            if law := self._of_rare(terms.only(rare), lambda: report(0.0)):
                return law if rare.all() else self._join(law, self._one_by_one(terms.only(~rare), report))
            rare &= terms.spans <= terms.spans[rare].max() / 2
        return self._one_by_one(terms, report)

    def _of_rare(self, terms: Summands, report: Callable[[], None]) -> GridDistribution | None:
        """None if their likely totals span too many points."""
        from scipy import fft

        tail = Tail(terms)
        first = math.floor(tail.least)
        if (size := math.ceil(tail.upper(_NEGLIGIBLE)) + 1 - first) > _MAX_WINDOW:
            return None
        length = fft.next_fast_len(size, real=True)
        series = np.zeros(length)
        for points, weights in log_series(terms, report):
            series += np.bincount(points % length, weights, length)
        series[0] = 0
        logs = fft.rfft(series)
        transform = np.exp(logs - logs[0])
        total = np.roll(fft.irfft(transform, length), -first)
        error = _FFT_NOISE * (1 + tail.claims)  # of the logarithm, and so relative in the transform
        noise = total < error * np.abs(transform).mean()
        lost = abs(float(total[noise].sum())) + error
        total[noise] = 0
        return self._settle(first, total, lost)

    def _one_by_one(self, terms: Summands, report: Callable[[float], None]) -> GridDistribution:
        points, masses = terms.values.astype(np.int64).tolist(), terms.masses.tolist()
        starts, sizes, counts = terms.starts.tolist(), terms.sizes.tolist(), terms.counts.tolist()
        # Joining blocks of equal rank, like carrying in binary addition, keeps few of them in memory.
        pending: list[tuple[int, GridDistribution]] = []

        def push(law: GridDistribution) -> None:
            rank = 0
            while pending and pending[-1][0] == rank:
                law, rank = self._join(pending.pop()[1], law), rank + 1
            pending.append((rank, law))

        block, shifts = _NOTHING, 0
        for done, term in enumerate(np.argsort(terms.spans, kind="stable").tolist()):
            atoms = slice(starts[term], starts[term] + sizes[term])
            if counts[term] * sizes[term] > SHIFTS_PER_BLOCK:
                push(self._repeat(self._add(_NOTHING, points[atoms], masses[atoms]), counts[term]))
            else:
                for _ in range(counts[term]):
                    block = self._add(block, points[atoms], masses[atoms])
                shifts += counts[term] * sizes[term]
            if shifts >= SHIFTS_PER_BLOCK:
                push(block)
                block, shifts = _NOTHING, 0
            report(done / len(terms))
        for _, law in reversed(pending):
            block = self._join(law, block)
        return block

    def _repeat(self, law: GridDistribution, count: int) -> GridDistribution:
        total = law
        for bit in f"{count:b}"[1:]:
            total = self._join(total, total)
            if bit == "1":
                total = self._join(total, law)
        return total

    def _add(
        self, law: GridDistribution, points: Sequence[int], masses: Sequence[float], lost: float = 0.0
    ) -> GridDistribution:
        least, size = min(points), len(law.masses)
        total, scaled = np.zeros(size + max(points) - least), np.empty(size)
        for point, mass in zip(points, masses, strict=True):
            total[point - least : point - least + size] += np.multiply(law.masses, mass, out=scaled)
        return self._settle(law.first + least, total, law.lost + lost)

    def _join(self, one: GridDistribution, other: GridDistribution) -> GridDistribution:
        if np.count_nonzero(one.masses) < np.count_nonzero(other.masses):
            one, other = other, one
        if 0 < len(points := np.flatnonzero(other.masses)) <= SHIFTS_PER_BLOCK // 2:
            return self._add(one, (points + other.first).tolist(), other.masses[points].tolist(), other.lost)
        from scipy import fft  # slow to import, and small clusters never come here

        size = len(one.masses) + len(other.masses) - 1
        padded = fft.next_fast_len(size, real=True)
        total = fft.irfft(fft.rfft(one.masses, padded) * fft.rfft(other.masses, padded), padded)[:size]
        noise = total < _FFT_NOISE * math.sqrt(np.square(one.masses).sum() * np.square(other.masses).sum())
        lost = abs(float(total[noise].sum())) + _FFT_NOISE
        total[noise] = 0
        return self._settle(one.first + other.first, total, one.lost + other.lost + lost)

    def _settle(self, first: int, masses: np.ndarray, lost: float) -> GridDistribution:
        """Gathers what lies past the last point, and cuts off negligible tails."""
        if first + len(masses) - 1 > self.last:
            end = max(self.last - first, 0)
            past = masses[end:]
            if self.tilt:
                past = past * np.exp(-self.tilt * (np.arange(len(past)) + (first + end - self.last)))
            masses[end] = past.sum()
            first, masses = min(first, self.last), masses[: end + 1]
        if masses[0] < _NEGLIGIBLE or masses[-1] < _NEGLIGIBLE:
            kept = masses >= _NEGLIGIBLE
            start, stop = int(kept.argmax()), len(masses) - int(kept[::-1].argmax())
            lost += _NEGLIGIBLE * (len(masses) - (stop - start))
            first, masses = first + start, masses[start:stop]
        return GridDistribution(first, masses, lost)
