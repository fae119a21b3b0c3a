"""P(s ≥ r) and P(s < r) for any two laws, by integration."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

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


@lru_cache(maxsize=8192)  # holds the estimate beside every corner of the most laws that one precondition can use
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
        t, log_weight = _quadrature([(impact, susceptibility)])
        score = _score(susceptibility, _quantile(impact, t))
        p, p_not = (math.exp(logsumexp(log_weight + log_ndtr(side))) for side in (score, -score))
    return p / (p + p_not), p_not / (p + p_not)


def given_one_draw(names: Sequence[tuple[str, str] | None], numbers: Any, scores: Any = None) -> tuple[Any, Any, Any]:
    """Draws of one impact with their weights, and the chance that each exceedance holds and fails at each draw.

    An exceedance has the names of its two laws, or None if it does not meet the impact, and a row of numbers: its own
    p and p_not, then two for each law. `scores` are the draws' normal scores; by default, those of a quadrature.
    """
    pairs = {
        at: ((laws[0], row[2], row[3]), (laws[1], row[4], row[5]))
        for at, (laws, row) in enumerate(zip(names, numbers, strict=True))
        if laws and _only_value((laws[0], row[2], row[3])) is None
    }
    with np.errstate(all="ignore"):
        t, log_weight = _quadrature(pairs.values()) if scores is None else (scores, 0 * scores)
        yes, no = (np.repeat(numbers[:, side, None], len(t), axis=1) for side in (0, 1))
        for at, (impact, susceptibility) in pairs.items():
            s, r = _quantile(impact, t), _only_value(susceptibility)
            score = _score(susceptibility, s) if r is None else np.where(s >= r, np.inf, -np.inf)
            yes[at], no[at] = ndtr(score), ndtr(-score)
    return np.exp(log_weight), yes, no


def _quadrature(pairs: Iterable[tuple[Sharp, Sharp]]) -> tuple[Any, Any]:
    """Normal scores of the impact, and the logarithms of their weights."""
    crossings = np.concatenate([_GRID, *(_score(impact, _quantile(other, _GRID)) for impact, other in pairs)])
    ends = np.unique(np.clip(crossings[~np.isnan(crossings)], -_EDGE, _EDGE))
    half = np.diff(ends)[:, None] / 2
    t = (ends[:-1, None] + half * (1 + _POINTS)).ravel()
    return t, np.log(half * _WEIGHTS).ravel() - t * t / 2 - math.log(2 * math.pi) / 2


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
