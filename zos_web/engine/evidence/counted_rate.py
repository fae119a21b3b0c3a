"""Events that were counted in a time: the rate, per hour or per year, that they stand for."""

from typing import NamedTuple

import numpy as np

from zos_web.engine.evidence.confidence_bounds import poisson_bounds
from zos_web.engine.evidence.priors import Gamma, GammaPrior, drawn, summary, update
from zos_web.engine.results import EvidenceDetails
from zos_web.engine.schema.fields import MAX_AMOUNT, Number
from zos_web.engine.schema.scope import Scope, require
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_


class CountedRate(NamedTuple):
    events: Number
    time: Number
    time_key: str
    prior: GammaPrior | str | None

    def rates(self, scope: Scope) -> tuple[Value, Value, Value]:
        """The estimate, and its lower and upper bound."""
        prior, events, time = self._read(scope)
        if self.prior is not None:
            return summary(prior.after(events, time))
        low, high = poisson_bounds(events)
        return events / time, low / time, high / time

    def draw(self, scope: Scope, shares: Value) -> Value:
        prior, events, time = self._read(scope)
        return drawn(prior.after(events, time), shares)

    def details(self, scope: Scope) -> EvidenceDetails:
        prior, events, time = self._read(scope)
        return {} if self.prior is None else {"update": update(prior, isinstance(self.prior, GammaPrior), events, time)}

    def _read(self, scope: Scope) -> tuple[Gamma, Value, Value]:
        prior, events = Gamma.of(self.prior, scope), scope.amount(self.events, "events")
        time = (scope.amount if isinstance(self.prior, GammaPrior) else scope.positive)(self.time, self.time_key)
        require(np.logical_or(time > 0, events == 0), N_("events cannot have happened in no time"), self.time_key)
        require((events + prior.a + 1) / MAX_AMOUNT <= time + prior.b, N_("the number is too large to compute with"))
        return prior, events, time
