"""A constant failure rate over a time."""

from typing import Self

import numpy as np
from pydantic import model_validator

from zos_web.engine.evidence.counted_rate import CountedRate
from zos_web.engine.evidence.kind import NestedKind, Wording
from zos_web.engine.evidence.measure import Measure, at_least_once, point, require_ordered
from zos_web.engine.evidence.priors import PRIORS, PriorOfRate, describe_prior
from zos_web.engine.evidence.sampling import triangular
from zos_web.engine.problems import refuse
from zos_web.engine.results import EvidenceDetails
from zos_web.engine.schema.fields import Number, Pair
from zos_web.engine.schema.scope import Scope, require
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_


class Rate(NestedKind):
    """p = 1 − exp(−λt). λ is a `value`, with confidence `bounds` or none, or comes from `events` in `hours`."""

    value: Number | None = None
    time: Number
    bounds: Pair | None = None
    events: Number | None = None
    hours: Number | None = None
    prior: PriorOfRate | None = None

    title = N_("Failure rate")
    titles = {
        "value": N_("Rate, per hour"),
        "time": N_("Working time, hours"),
        "bounds": N_("Confidence bounds of the rate"),
        "events": N_("Failures"),
        "hours": N_("Hours observed"),
        "prior": N_("Prior"),
    }
    choices = {"prior": PRIORS}

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.value is not None:
            self.require_fields("value", (), ("events", "hours", "prior"))
        elif self.events is not None:
            self.require_fields("events", ("hours",), ("bounds",))
        else:
            raise refuse(N_("this value is required"), "value" if self.hours is None else "events")
        return self

    @property
    def counted(self) -> CountedRate | None:
        if self.events is None or self.hours is None:
            return None
        return CountedRate(self.events, self.hours, "hours", self.prior)

    @property
    def is_random(self) -> bool:  # type: ignore[override]
        return self.value is None or self.bounds is not None

    def rates(self, scope: Scope) -> tuple[Value, Value, Value]:
        """Per hour: the estimate, and its lower and upper bound."""
        if self.counted:
            return self.counted.rates(scope)
        assert self.value is not None
        rate = scope.amount(self.value, "value")
        if self.bounds is None:
            return rate, rate, rate
        low, high = (scope.amount(end, "bounds", index) for index, end in enumerate(self.bounds))
        require_ordered(low, high, "bounds")
        require((low <= rate) & (rate <= high), N_("the rate {value} is outside its bounds"), "value", value=rate)
        return rate, low, high

    def measure(self, scope: Scope) -> Measure:
        (rate, low, high), time = self.rates(scope), scope.amount(self.time, "time")
        if not self.is_random:
            return point(-np.expm1(-rate * time), np.exp(-rate * time))
        return at_least_once(rate * time, low * time, high * time)

    def mean_failures(self, scope: Scope) -> Value:
        """λt."""
        return self.rates(scope)[0] * scope.value(self.time)

    def draw(self, scope: Scope, shares: Value) -> Value:
        if self.counted:
            rate = self.counted.draw(scope, shares)
        else:
            mode, low, high = self.rates(scope)
            rate = triangular(low, mode, high, shares)
        return -np.expm1(-rate * scope.amount(self.time, "time"))

    def details(self, scope: Scope) -> EvidenceDetails:
        return self.counted.details(scope) if self.counted else {}

    def describe(self, wording: Wording) -> str:
        if self.counted:
            text = wording.fill(N_("failures: {events}; hours observed: {hours}; running time {time}"), **dict(self))
            return text + describe_prior(self.prior, wording)
        text = wording.fill(N_("rate {value}, running time {time}"), **dict(self))
        return text + (" ({} … {})".format(*map(wording.number, self.bounds)) if self.bounds else "")
