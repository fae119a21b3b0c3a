"""Events that were counted in a number of trials."""

from zos_web.engine.evidence.confidence_bounds import clopper_pearson
from zos_web.engine.evidence.kind import NestedKind, Wording
from zos_web.engine.evidence.measure import Measure, bounded
from zos_web.engine.evidence.priors import (
    PRIORS,
    Beta,
    BetaPrior,
    PriorOfChance,
    describe_prior,
    drawn,
    summary,
    update,
)
from zos_web.engine.results import EvidenceDetails
from zos_web.engine.schema.fields import Number
from zos_web.engine.schema.scope import Scope, require
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_

MAX_TRIALS = 1e15


class Counts(NestedKind):
    events: Number
    trials: Number
    prior: PriorOfChance | None = None

    title = N_("Counted cases")
    titles = {"events": N_("Cases"), "trials": N_("Trials"), "prior": N_("Prior")}
    choices = {"prior": PRIORS}
    is_random = True

    def measure(self, scope: Scope) -> Measure:
        prior, events, trials = self._read(scope)
        if self.prior is None:
            return bounded(events / trials, *clopper_pearson(events, trials))
        return bounded(*summary(prior.after(events, trials)))

    def draw(self, scope: Scope, shares: Value) -> Value:
        prior, events, trials = self._read(scope)
        return drawn(prior.after(events, trials), shares)

    def details(self, scope: Scope) -> EvidenceDetails:
        prior, events, trials = self._read(scope)
        return (
            {} if self.prior is None else {"update": update(prior, isinstance(self.prior, BetaPrior), events, trials)}
        )

    def describe(self, wording: Wording) -> str:
        return wording.fill(N_("counted: {events} of {trials}"), **dict(self)) + describe_prior(self.prior, wording)

    def _read(self, scope: Scope) -> tuple[Beta, Value, Value]:
        events = scope.amount(self.events, "events")
        trials = (scope.positive if self.prior is None else scope.amount)(self.trials, "trials")
        require(trials <= MAX_TRIALS, N_("the number is too large to compute with"), "trials")
        template = N_("{events} events are more than the {trials} trials")
        require(events <= trials, template, "events", events=events, trials=trials)
        return Beta.of(self.prior, scope), events, trials
