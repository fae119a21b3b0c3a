"""Evidence from records: a constant rate over a time, and counted events."""

from typing import Annotated

import numpy as np
from pydantic import Field

from zos_web.engine.evidence.confidence_bounds import clopper_pearson
from zos_web.engine.evidence.measure import Kind, Measure, bounded, point, require_ordered
from zos_web.engine.schema.fields import Number
from zos_web.engine.schema.scope import Scope, require
from zos_web.i18n import N_

Pair = Annotated[list[Number], Field(min_length=2, max_length=2)]
MAX_TRIALS = 1e15


class Rate(Kind):
    """p = 1 − exp(−λt). `bounds` are confidence bounds on λ, as a log of failures gives them."""

    value: Number
    time: Number
    bounds: Pair | None = None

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


class Counts(Kind):
    events: Number
    trials: Number

    def measure(self, scope: Scope) -> Measure:
        events, trials = scope.amount(self.events, "events"), scope.positive(self.trials, "trials")
        require(trials <= MAX_TRIALS, N_("the number is too large to compute with"), "trials")
        template = N_("{events} events are more than the {trials} trials")
        require(events <= trials, template, "events", events=events, trials=trials)
        return bounded(events / trials, *clopper_pearson(events, trials))
