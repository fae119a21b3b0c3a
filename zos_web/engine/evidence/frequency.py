"""How often something happens in a year. Such a precondition is an initiator."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from zos_web.engine.evidence.confidence_bounds import poisson_bounds
from zos_web.engine.evidence.kind import Kind, Wording
from zos_web.engine.evidence.measure import Measure, at_least_once, require_ordered
from zos_web.engine.problems import refuse
from zos_web.engine.results import EvidenceDetails
from zos_web.engine.schema.fields import MAX_AMOUNT, Number, Pair, Record
from zos_web.engine.schema.scope import Scope, require
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_


class FrequencyRecord(Record):
    value: Number | None = None
    bounds: Pair | None = None
    events: Number | None = None
    years: Number | None = None

    titles = {
        "value": N_("Times a year"),
        "bounds": N_("Bounds of the frequency"),
        "events": N_("Cases"),
        "years": N_("Years observed"),
    }

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.value is not None:
            self.require_fields("value", (), ("events", "years"))
        elif self.events is not None:
            self.require_fields("events", ("years",), ("bounds",))
        else:
            raise refuse(N_("give the frequency as a value, or as events in so many years"), "value")
        return self


@dataclass
class Frequency(Kind):
    given: FrequencyRecord | Number

    title = N_("Frequency")

    @classmethod
    def of(cls, evidence: Any) -> Self:
        return cls(evidence.frequency)

    def rates(self, scope: Scope) -> tuple[Value, Value, Value]:
        """Times a year: the estimate, and its lower and upper bound."""
        given = self.given
        if not isinstance(given, FrequencyRecord):
            rate = scope.amount(given, "frequency")
            return rate, rate, rate
        if given.events is not None and given.years is not None:
            events = scope.amount(given.events, "frequency", "events")
            years = scope.positive(given.years, "frequency", "years")
            require((events + 1) / MAX_AMOUNT <= years, N_("the number is too large to compute with"), "frequency")
            low, high = poisson_bounds(events)
            return events / years, low / years, high / years
        assert given.value is not None
        rate = scope.amount(given.value, "frequency", "value")
        if given.bounds is None:
            return rate, rate, rate
        low, high = (scope.amount(end, "frequency", "bounds", index) for index, end in enumerate(given.bounds))
        require_ordered(low, high, "frequency", "bounds")
        outside = N_("the frequency {value} is outside its bounds")
        require((low <= rate) & (rate <= high), outside, "frequency", "value", value=rate)
        return rate, low, high

    def measure(self, scope: Scope) -> Measure:
        """The chance that it happens in a year."""
        return at_least_once(*self.rates(scope))

    def details(self, scope: Scope) -> EvidenceDetails:
        rate, low, high = np.array(self.rates(scope), float).tolist()
        return {"frequency": rate, "frequency_bounds": [low, high]}

    def describe(self, wording: Wording) -> str:
        given = self.given
        if not isinstance(given, FrequencyRecord):
            return wording.fill(N_("frequency {value} a year"), value=given)
        if given.value is None:
            return wording.fill(N_("cases: {events}; years observed: {years}"), **dict(given))
        text = wording.fill(N_("frequency {value} a year"), value=given.value)
        return text + (" ({} … {})".format(*map(wording.number, given.bounds)) if given.bounds else "")
