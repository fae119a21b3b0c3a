"""A constant failure rate over a time."""

import numpy as np

from zos_web.engine.evidence.kind import NestedKind, Wording
from zos_web.engine.evidence.measure import Measure, bounded, point, require_ordered
from zos_web.engine.schema.fields import Number, Pair
from zos_web.engine.schema.scope import Scope, require
from zos_web.i18n import N_


class Rate(NestedKind):
    """p = 1 − exp(−λt). `bounds` are confidence bounds on λ, as a log of failures gives them."""

    value: Number
    time: Number
    bounds: Pair | None = None

    title = N_("Failure rate")
    titles = {
        "value": N_("Rate, per hour"),
        "time": N_("Working time, hours"),
        "bounds": N_("Confidence bounds of the rate"),
    }

    def measure(self, scope: Scope) -> Measure:
        rate, time = scope.amount(self.value, "value"), scope.amount(self.time, "time")
        middle = point(-np.expm1(-rate * time), np.exp(-rate * time))
        if self.bounds is None:
            return middle
        low, high = (scope.amount(end, "bounds", index) for index, end in enumerate(self.bounds))
        require_ordered(low, high, "bounds")
        require((low <= rate) & (rate <= high), N_("the rate {value} is outside its bounds"), "value", value=rate)
        return bounded(middle.p, -np.expm1(-low * time), -np.expm1(-high * time))._replace(
            p_not=middle.p_not, lo_not=np.exp(-low * time), hi_not=np.exp(-high * time)
        )

    def describe(self, wording: Wording) -> str:
        text = wording.fill(N_("rate {value}, running time {time}"), **dict(self))
        return text + (" ({} … {})".format(*map(wording.number, self.bounds)) if self.bounds else "")
