"""How often something happens in a year. Such a precondition is an initiator."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from zos_web.engine.evidence.counted_rate import CountedRate
from zos_web.engine.evidence.kind import Kind, Wording
from zos_web.engine.evidence.measure import Measure, at_least_once, require_ordered
from zos_web.engine.evidence.priors import PRIORS, PriorOfRate, describe_prior
from zos_web.engine.evidence.sampling import MAX_ERROR_FACTOR, NOT_AN_ERROR_FACTOR, Z95, Z975, triangular
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.results import EvidenceDetails
from zos_web.engine.schema.fields import Number, Pair, Record
from zos_web.engine.schema.scope import Scope, require
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_


class FrequencyRecord(Record):
    """With an `error_factor`, the `value` is the mean of a lognormal law, or its `median`."""

    value: Number | None = None
    bounds: Pair | None = None
    error_factor: Number | None = None
    median: bool = False
    events: Number | None = None
    years: Number | None = None
    prior: PriorOfRate | None = None

    titles = {
        "value": N_("Times a year"),
        "bounds": N_("Bounds of the frequency"),
        "error_factor": N_("Error factor"),
        "median": N_("The frequency is the law's median, not its mean"),
        "events": N_("Cases"),
        "years": N_("Years observed"),
        "prior": N_("Prior"),
    }
    choices = {"prior": PRIORS}

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.error_factor is not None:
            self.require_fields("error_factor", ("value",), ("bounds",))
        elif self.median:
            self.require_fields("median", ("error_factor",), ())
        if self.value is not None:
            self.require_fields("value", (), ("events", "years", "prior"))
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

    @property
    def counted(self) -> CountedRate | None:
        given = self.given
        if not isinstance(given, FrequencyRecord) or given.events is None or given.years is None:
            return None
        return CountedRate(given.events, given.years, "years", given.prior)

    @property
    def is_random(self) -> bool:  # type: ignore[override]
        given = self.given
        return isinstance(given, FrequencyRecord) and (
            given.value is None or given.bounds is not None or given.error_factor is not None
        )

    def rates(self, scope: Scope) -> tuple[Value, Value, Value]:
        """Times a year: the estimate, and its lower and upper bound."""
        if (ends := scope.at_ends(self.given)) is None:
            return self._rates(scope)
        rate, low, high = self._rates(scope)
        _, lows, highs = self._rates(ends.scope)
        return rate, np.minimum(low, ends.least(lows)), np.maximum(high, ends.greatest(highs))

    def draw(self, scope: Scope, shares: Value) -> Value:
        """Times a year, not a chance."""
        if self.counted:
            return self.counted.draw(scope, shares)
        rate, low, high = self._rates(scope)
        if isinstance(self.given, FrequencyRecord) and self.given.error_factor is not None:
            from scipy.special import ndtri  # slow to import, and most models do without it

            return self._lognormal(scope, rate, ndtri(shares))
        return triangular(low, rate, high, shares)

    def _lognormal(self, scope: Scope, rate: Value, score: Value) -> Value:
        assert isinstance(self.given, FrequencyRecord)
        assert self.given.error_factor is not None
        place = ("frequency", "error_factor")
        factor = scope.positive(self.given.error_factor, *place)
        require((factor >= 1) & (factor <= MAX_ERROR_FACTOR), NOT_AN_ERROR_FACTOR, *place, limit=MAX_ERROR_FACTOR)
        sigma = np.log(factor) / Z95
        return rate * np.exp(sigma * score - (0 if self.given.median else sigma * sigma / 2))

    def _rates(self, scope: Scope) -> tuple[Value, Value, Value]:
        given = self.given
        if not isinstance(given, FrequencyRecord):
            rate = scope.amount(given, "frequency")
            return rate, rate, rate
        if self.counted:
            try:
                return self.counted.rates(scope)
            except InputError as error:
                raise error.under("frequency") from None
        assert given.value is not None
        rate = scope.amount(given.value, "frequency", "value")
        if given.error_factor is not None:  # the mean of a very wide law lies beyond its 97.5 % point
            return rate, self._lognormal(scope, rate, -Z975), np.maximum(rate, self._lognormal(scope, rate, Z975))
        if given.bounds is None:
            return rate, rate, rate
        low, high = (scope.amount(end, "frequency", "bounds", index) for index, end in enumerate(given.bounds))
        require_ordered(low, high, "frequency", "bounds")
        outside = N_("the frequency {value} is outside its bounds")
        require((low <= rate) & (rate <= high), outside, "frequency", "value", value=rate)
        return rate, low, high

    def measure(self, scope: Scope) -> Measure:
        """The chance that it happens in a year."""
        return at_least_once(*self._rates(scope))

    def details(self, scope: Scope) -> EvidenceDetails:
        rate, low, high = np.array(self.rates(scope), float).tolist()
        counted: EvidenceDetails = self.counted.details(scope) if self.counted else {}
        return {"frequency": rate, "frequency_bounds": [low, high], **counted}

    def describe(self, wording: Wording) -> str:
        given = self.given
        if not isinstance(given, FrequencyRecord):
            return wording.fill(N_("frequency {value} a year"), value=given)
        if given.value is None:
            text = wording.fill(N_("cases: {events}; years observed: {years}"), **dict(given))
            return text + describe_prior(given.prior, wording)
        text = wording.fill(N_("frequency {value} a year"), value=given.value)
        if given.error_factor is not None:
            law = N_("the median of a lognormal law") if given.median else N_("the mean of a lognormal law")
            text += f", {wording.translate(law)}; " + wording.fill(N_("error factor {value}"), value=given.error_factor)
        return text + (" ({} … {})".format(*map(wording.number, given.bounds)) if given.bounds else "")
