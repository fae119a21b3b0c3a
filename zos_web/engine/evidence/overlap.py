"""P(s ≥ r) and P(s < r) for any two laws, by integration."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri_exp

from zos_web.engine.evidence.distribution import Distribution
from zos_web.engine.syntax.expressions import Value

Sharp = tuple[str, float, float]
_EDGE = 38.5  # standard deviations; beyond it no float is left
_GRID = np.linspace(-_EDGE, _EDGE, 309)
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def exceeds(impact: Distribution, susceptibility: Distribution) -> tuple[Value, Value]:
    def one(*numbers: float) -> tuple[float, float]:
        return _exceeds((impact.name, *numbers[:2]), (susceptibility.name, *numbers[2:]))

    p, p_not = np.vectorize(one, otypes=[float, float])(*impact[1:3], *susceptibility[1:3])
    return p[()], p_not[()]


@lru_cache(maxsize=4096)
def _exceeds(impact: Sharp, susceptibility: Sharp) -> tuple[float, float]:
    """Integrates over the impact's normal score t, as ∫ φ(t)·F_r(s(t)) dt, in log space.

    Panels end at every quarter of a standard deviation of either law, so a narrow one is not stepped over.
    """
    with np.errstate(all="ignore"):
        s, r = _only_value(impact), _only_value(susceptibility)
        if s is not None and r is not None:
            return float(s >= r), float(s < r)
        if r is not None:
            score = float(_score(impact, np.float64(r)))
            return float(ndtr(-score)), float(ndtr(score))
        if s is not None:
            score = float(_score(susceptibility, np.float64(s)))
            return float(ndtr(score)), float(ndtr(-score))
        crossings = _score(impact, _quantile(susceptibility, _GRID))
        ends = np.unique(np.concatenate([_GRID, np.clip(crossings[~np.isnan(crossings)], -_EDGE, _EDGE)]))
        half = np.diff(ends)[:, None] / 2
        t = (ends[:-1, None] + half * (1 + _POINTS)).ravel()
        log_weight = np.log(half * _WEIGHTS).ravel() - t * t / 2 - math.log(2 * math.pi) / 2
        score = _score(susceptibility, _quantile(impact, t))
        p, p_not = (math.exp(logsumexp(log_weight + log_ndtr(side))) for side in (score, -score))
    return p / (p + p_not), p_not / (p + p_not)


def _only_value(law: Sharp) -> float | None:
    """The value of a law that has no spread."""
    name, first, second = law
    if name == "uniform":
        return first if first == second else None
    return first if second == 0 or (name != "normal" and first == 0) else None


def _quantile(law: Sharp, score: Value) -> Value:
    name, first, second = law
    if name == "normal":
        return first + second * score
    if name == "lognormal":
        return first * np.exp(second * score)
    if name == "weibull":
        return first * (-log_ndtr(-score)) ** (1 / second)
    return np.where(score < 0, first + (second - first) * ndtr(score), second - (second - first) * ndtr(-score))


def _score(law: Sharp, x: Value) -> Value:
    """The t with Φ(t) = F(x)."""
    name, first, second = law
    if name == "normal":
        return (x - first) / second
    if name == "lognormal":
        return np.log(np.maximum(x, 0) / first) / second
    if name == "weibull":
        return -ndtri_exp(-((np.maximum(x, 0) / first) ** second))
    below, above = (np.clip(part / (second - first), 0, 1) for part in (x - first, second - x))
    return np.where(below < 0.5, ndtri_exp(np.log(below)), -ndtri_exp(np.log(above)))
