"""Laws with finitely many values."""

from typing import NamedTuple

import numpy as np

# Two sums of money closer than this, relatively, differ only by floating-point rounding.
SAME = 1e-12
_MAX_PAIRS = 1 << 18  # of values, when two laws are added
_FINEST = 1e-3  # of the mean; smaller values share one bin


class Law(NamedTuple):
    """If it stands for a finer law, `spacing` is the width of its bins, relative to their values."""

    values: np.ndarray
    masses: np.ndarray
    spacing: float = 0.0

    @classmethod
    def certain(cls, value: float) -> "Law":
        return cls(np.array([value]), np.ones(1))

    @property
    def mean(self) -> float:
        return float(self.values @ self.masses)

    def at_most(self, limit: float) -> "Law":
        return Law(*merge_equal(np.minimum(self.values, limit), self.masses), self.spacing)

    def coarsened(self, points: int) -> "Law":
        """To about so many values, each the mean of its bin. The least and the greatest keep their own."""
        if len(self.values) <= points:
            return Law(*merge_equal(self.values, self.masses), self.spacing)
        least, top, positive = self.values.min(), self.values.max(), self.values > 0
        if not self.masses[positive].any():
            return Law.certain(0.0)
        floor = max(least, _FINEST * self.mean / self.masses[positive].sum())
        width = max(float(np.log(top / floor)) / points, SAME)
        bins = 1 + (np.log(np.maximum(self.values, floor) / floor) / width).astype(np.intp)
        bins = np.where(self.values == least, 0, np.where(self.values == top, points + 2, bins))
        masses, moments = np.bincount(bins, self.masses), np.bincount(bins, self.masses * self.values)
        kept = masses > 0
        return Law(np.clip(moments[kept] / masses[kept], least, top), masses[kept], max(self.spacing, width))

    def plus(self, other: "Law", points: int) -> "Law":
        """The law of the sum of the two, taken as independent."""
        one, other = sorted((self, other), key=lambda law: len(law.values))
        if len(one.values) * len(other.values) > _MAX_PAIRS:
            one = one.coarsened(int(_MAX_PAIRS**0.5))
            other = other.coarsened(_MAX_PAIRS // len(one.values))
        values, masses = np.add.outer(one.values, other.values).ravel(), np.outer(one.masses, other.masses).ravel()
        spacing = max(one.spacing, other.spacing)
        return (Law(values, masses, spacing) if spacing else Law(*merge_equal(values, masses))).coarsened(points)


def merge_equal(values: np.ndarray, masses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sorts a law and joins its equal values. `masses` may have a second axis."""
    order = np.argsort(values, kind="stable")
    values = values[order]
    firsts = np.flatnonzero(np.diff(values, prepend=-np.inf) > SAME * values)
    return values[firsts], np.add.reduceat(masses[order], firsts, axis=0)


def split_between_points(positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The grid point below each position, and the share of its mass that the next point takes to keep the mean."""
    nearest = np.rint(positions)
    positions = np.where(np.abs(positions - nearest) <= 4 * SAME * positions, nearest, positions)
    below = np.floor(positions)
    return below.astype(np.int64), positions - below
