"""From shares of a law, uniform on (0, 1), to its values."""

from collections.abc import Callable

import numpy as np

from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_

Z95, Z975 = 1.6448536269514722, 1.959963984540054  # quantiles of the standard normal law
MAX_ERROR_FACTOR = 1_000_000
NOT_AN_ERROR_FACTOR = N_("an error factor is the 95 % point over the median, so it is from 1 to {limit}")
_EDGE = 6.5  # standard deviations, beyond the rarest share that is drawn
_POINTS = 1301


def triangular(low: Value, mode: Value, high: Value, shares: Value) -> Value:
    width = high - low
    rising, falling = np.sqrt(shares * width * (mode - low)), np.sqrt((1 - shares) * width * (high - mode))
    return np.where(shares * width < mode - low, low + rising, high - falling)


def tabulated_quantiles(quantile: Callable[[Value], Value], shares: Value) -> Value:
    """Of a positive law. Inverting its distribution for every share costs fifty times more, for the fifth digit."""
    from scipy.special import ndtr, ndtri

    scores = np.linspace(-_EDGE, _EDGE, _POINTS)
    logs = np.log(np.maximum(quantile(ndtr(scores)), 1e-300))
    return np.exp(np.interp(ndtri(shares), scores, logs))
