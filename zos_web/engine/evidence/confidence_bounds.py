"""Exact confidence bounds on a probability that was estimated by counting."""

from typing import Any

import numpy as np


def clopper_pearson(events: Any, trials: Any, tail: float = 0.025) -> tuple[Any, Any]:
    """The two-sided Clopper–Pearson interval, 95 % by default. Takes and gives floats, or arrays of them."""
    from scipy.special import betaincinv  # slow to import, and most models do without it

    events, misses = np.asarray(events, float), np.asarray(trials, float) - events
    low = np.where(events > 0, betaincinv(np.where(events > 0, events, 1), misses + 1, tail), 0.0)
    high = np.where(misses > 0, betaincinv(events + 1, np.where(misses > 0, misses, 1), 1 - tail), 1.0)
    return (low, high) if low.ndim else (float(low), float(high))
