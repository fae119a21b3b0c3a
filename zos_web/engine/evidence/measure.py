"""The measures of one precondition, and the pieces that several kinds of evidence share."""

import math
from typing import NamedTuple

import numpy as np

from zos_web.engine.results import Measures
from zos_web.engine.schema.scope import require
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_


class Measure(NamedTuple):
    """Each figure of x stands beside that of ¬x, because 1 − p would lose a small one.

    `p` is NaN where there is no probability. `lo_not` is 1 − lo, and `pos_not` is 1 − Nec.
    """

    p: Value
    p_not: Value
    lo: Value
    lo_not: Value
    hi: Value
    hi_not: Value
    pos: Value
    pos_not: Value

    def negated(self) -> "Measure":
        return Measure(self.p_not, self.p, self.hi_not, self.hi, self.lo_not, self.lo, self.pos_not, self.pos)

    def doubtful(self) -> Value:
        """Where the bounds differ. Near 1, only those of ¬x can show it."""
        return (self.lo != self.hi) | (self.lo_not != self.hi_not)

    def estimates(self) -> Value:
        """p and p_not as one array. With no probability the upper bound stands in, for where any value serves."""
        return np.where(np.isnan(self.p), np.array([self.hi, self.hi_not]), np.array([self.p, self.p_not]))

    def at_bounds(self, at_top: Value) -> Value:
        """p and p_not as one array, at the upper bound where `at_top` holds and elsewhere at the lower."""
        return np.where(at_top, np.array([self.hi, self.hi_not]), np.array([self.lo, self.lo_not]))

    def figures(self) -> Measures:
        """The four measures of a result, for one scenario."""
        return {
            "probability": None if math.isnan(self.p) else float(self.p),
            "possibility": float(self.pos),
            "necessity": 1 - float(self.pos_not),
            "bounds": [float(self.lo), float(self.hi)],
        }


class Estimate(NamedTuple):
    """A frequency and its bounds. `value` is NaN where there is no probability."""

    value: Value
    lo: Value
    hi: Value


def where_bounds_meet(value: Value, lo: Value, hi: Value) -> Value:
    """An unknown value is known where its bounds agree to nine digits, at which their narrowing stops."""
    return np.where(np.isnan(value) & (hi - lo <= 1.1e-9 * hi), (lo + hi) / 2, value)


def point(p: Value, p_not: Value = None) -> Measure:
    """A probability that is known exactly."""
    p_not = 1 - p if p_not is None else p_not
    return Measure(p, p_not, p, p_not, p, p_not, p, _unless_certain(p, p_not))


def bounded(p: Value, lo: Value, hi: Value) -> Measure:
    return Measure(p, 1 - p, lo, 1 - lo, hi, 1 - hi, hi, _unless_certain(hi, 1 - lo))


def at_least_once(mean: Value, low: Value, high: Value) -> Measure:
    """The chance of an event whose number has this mean, within these bounds."""
    measure = bounded(-np.expm1(-mean), -np.expm1(-low), -np.expm1(-high))
    pos_not = _unless_certain(measure.hi, np.exp(-low))
    return measure._replace(p_not=np.exp(-mean), lo_not=np.exp(-low), hi_not=np.exp(-high), pos_not=pos_not)


def possibilistic(p: Value, p_not: Value, pos: Value, nec: Value, pos_not: Value) -> Measure:
    """Bounds are [Nec, Pos], widened to hold the probability if there is one."""
    return Measure(
        p, p_not, np.fmin(nec, p), np.fmax(pos_not, p_not), np.fmax(pos, p), np.fmin(1 - pos, p_not), pos, pos_not
    )


def _unless_certain(pos: Value, pos_not: Value) -> Value:
    """Nec is 0 while Pos < 1."""
    if isinstance(pos, float):
        return pos_not if pos == 1 else 1.0
    return np.where(pos == 1, pos_not, 1.0)


def normal_below(u: Value) -> Value:
    """Φ(u), with every digit in the lower tail."""
    if np.ndim(u) == 0:
        return 0.5 * math.erfc(-u / math.sqrt(2))
    from scipy.special import ndtr  # slow to import, so only where many scenarios pay for it

    return ndtr(u)


def require_ordered(low: Value, high: Value, *place: str) -> None:
    template = N_("the lower end {low} is above the upper end {high}")
    require(low <= high, template, *place, low=low, high=high)
