"""Exact confidence bounds on a probability or a rate that was estimated by counting."""

from typing import Any

import numpy as np


def clopper_pearson(events: Any, trials: Any, tail: float = 0.025) -> tuple[Any, Any]:
    """The two-sided Clopper–Pearson interval, 95 % by default. Takes and gives floats, or arrays of them."""
    from scipy.special import betaincinv  # slow to import, and most models do without it

    events, misses = np.asarray(events, float), np.asarray(trials, float) - events
    low = np.where(events > 0, betaincinv(np.where(events > 0, events, 1), misses + 1, tail), 0.0)
    high = np.where(misses > 0, betaincinv(events + 1, np.where(misses > 0, misses, 1), 1 - tail), 1.0)
    return (low, high) if low.ndim else (float(low), float(high))


def poisson_bounds(events: Any, tail: float = 0.025) -> tuple[Any, Any]:
    """On the mean of a count n: χ²(tail; 2n)/2 and χ²(1 − tail; 2n + 2)/2, which are quantiles of gamma laws."""
    from scipy.special import gammaincinv

    events = np.asarray(events, float)
    low = np.where(events > 0, gammaincinv(np.where(events > 0, events, 1), tail), 0.0)
    high = gammaincinv(events + 1, 1 - tail)
    return (low, high) if low.ndim else (float(low), float(high))
