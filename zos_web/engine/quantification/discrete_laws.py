"""Laws with finitely many values."""

import numpy as np

SAME = 1e-12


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
