"""A probability given as an LR fuzzy number."""

import math
from typing import Literal

import numpy as np

from zos_web.engine.evidence.measure import Kind, Measure, bounded
from zos_web.engine.schema.fields import Number
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.expressions import Value

Shape = Literal["triangular", "hyperbolic", "exponential", "gaussian"]
DEFAULT_SPREAD = 0.0556  # of the mode; its doubt is 0.1


class FuzzyNumber(Kind):
    mode: Number
    left: Number | None = None
    right: Number | None = None
    shape: Shape = "triangular"

    def mode_and_spreads(self, scope: Scope) -> tuple[Value, Value, Value]:
        mode = scope.share(self.mode, "mode")
        left = DEFAULT_SPREAD * mode if self.left is None else scope.amount(self.left, "left")
        right = DEFAULT_SPREAD * mode if self.right is None else scope.amount(self.right, "right")
        return mode, left, right

    def measure(self, scope: Scope) -> Measure:
        mode, left, right = self.mode_and_spreads(scope)
        return bounded(mode, np.maximum(mode - left, 0.0), np.minimum(mode + right, 1.0))


def reach(shape: Shape, level: float) -> float:
    """How many spreads from the mode the membership falls to `level`: the inverse of the shape L."""
    if shape == "triangular":
        return 1 - level
    if level == 0:
        return math.inf
    if shape == "hyperbolic":
        return 1 / level - 1
    return -math.log(level) if shape == "exponential" else math.sqrt(-math.log(level))
