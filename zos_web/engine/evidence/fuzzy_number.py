"""A probability given as an LR fuzzy number."""

import math
from typing import Literal

import numpy as np

from zos_web.engine.evidence.kind import NestedKind, Wording
from zos_web.engine.evidence.measure import Measure, bounded
from zos_web.engine.schema.fields import Number
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_

Shape = Literal["triangular", "hyperbolic", "exponential", "gaussian"]
SHAPES = {
    "triangular": N_("Triangular"),
    "hyperbolic": N_("Hyperbolic"),
    "exponential": N_("Exponential"),
    "gaussian": N_("Gaussian"),
}
DEFAULT_SPREAD = 0.0556  # of the mode; its doubt is 0.1


class FuzzyNumber(NestedKind):
    mode: Number
    left: Number | None = None
    right: Number | None = None
    shape: Shape = "triangular"

    title = N_("Fuzzy number")
    titles = {
        "mode": N_("Likeliest value"),
        "left": N_("Left spread"),
        "right": N_("Right spread"),
        "shape": N_("Shape"),
    }
    choices = {"shape": SHAPES}
    is_random = True

    def mode_and_spreads(self, scope: Scope) -> tuple[Value, Value, Value]:
        mode = scope.share(self.mode, "mode")
        left = DEFAULT_SPREAD * mode if self.left is None else scope.amount(self.left, "left")
        right = DEFAULT_SPREAD * mode if self.right is None else scope.amount(self.right, "right")
        return mode, left, right

    def measure(self, scope: Scope) -> Measure:
        mode, left, right = self.mode_and_spreads(scope)
        return bounded(mode, np.maximum(mode - left, 0.0), np.minimum(mode + right, 1.0))

    def describe(self, wording: Wording) -> str:
        terms = [wording.number(self.mode)]
        if self.left is not None or self.right is not None:
            usual = wording.number(100 * DEFAULT_SPREAD) + " %"
            terms += [usual if one is None else wording.number(one) for one in (self.left, self.right)]
        shape = wording.translate(SHAPES[self.shape]).lower()
        return wording.fill(N_("fuzzy number ({terms}), {shape}"), terms="; ".join(terms), shape=shape)


def reach(shape: Shape, level: float) -> float:
    """How many spreads from the mode the membership falls to `level`: the inverse of the shape L."""
    if shape == "triangular":
        return 1 - level
    if level == 0:
        return math.inf
    if shape == "hyperbolic":
        return 1 / level - 1
    return -math.log(level) if shape == "exponential" else math.sqrt(-math.log(level))
