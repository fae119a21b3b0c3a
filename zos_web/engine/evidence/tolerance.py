"""Invalidity: a value lies outside its tolerance band."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from zos_web.engine.evidence.distribution import Distribution
from zos_web.engine.evidence.exceedance import FORMS, describe_form, exceedance_measure
from zos_web.engine.evidence.kind import NestedKind, Wording
from zos_web.engine.evidence.measure import Measure, point, possibilistic, require_ordered
from zos_web.engine.evidence.quantity import Quantity
from zos_web.engine.problems import refuse
from zos_web.engine.schema.fields import Number, Text
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_


class Tolerance(NestedKind):
    """Either end of the band may be left open."""

    value: Quantity
    low: Number | None = None
    high: Number | None = None
    form: Literal["normal", "linear"] = "normal"
    k: Number = 3.0
    unit: Text = ""

    title = N_("Tolerance")
    titles = {
        "value": N_("Value"),
        "low": N_("Least allowed"),
        "high": N_("Greatest allowed"),
        "form": N_("Form of the possibility"),
        "k": N_("Standard deviations in a spread"),
        "unit": N_("Unit"),
    }
    choices = {"form": FORMS}

    @model_validator(mode="after")
    def _has_an_end(self) -> Self:
        if self.low is None and self.high is None:
            raise refuse(N_("give the least or the greatest allowed value, or both"), "high")
        return self

    def measure(self, scope: Scope) -> Measure:
        k = scope.positive(self.k, "k")
        value = self.value.distribution(scope, k, "value")
        low = None if self.low is None else scope.moderate(self.low, "low")
        high = None if self.high is None else scope.moderate(self.high, "high")
        if low is not None and high is not None:
            require_ordered(low, high, "low")
        # A value on an end is inside the band, so each side is the negation of an exceedance.
        below = point(0.0) if low is None else exceedance_measure(value, _sharp(low), self.form, k).negated()
        above = point(0.0) if high is None else exceedance_measure(_sharp(high), value, self.form, k).negated()
        inside = np.where(below.p > above.p, below.p_not - above.p, above.p_not - below.p)
        pos_not = np.minimum(below.pos_not, above.pos_not)
        p = np.minimum(below.p + above.p, 1.0)
        return possibilistic(p, np.maximum(inside, 0.0), np.maximum(below.pos, above.pos), 1 - pos_not, pos_not)

    def describe(self, wording: Wording) -> str:
        if self.low is None or self.high is None:
            template = N_("value {value} is above {high}") if self.low is None else N_("value {value} is below {low}")
        else:
            template = N_("value {value} is outside {low} … {high}")
        text = wording.fill(template, value=self.value.describe(wording), low=self.low, high=self.high)
        return "; ".join([f"{text} {self.unit}".rstrip(), *describe_form(self.form, self.k, wording)])


def _sharp(end: Value) -> Distribution:
    return Distribution("normal", np.float64(end), np.float64(0), np.float64(end), np.float64(0))
