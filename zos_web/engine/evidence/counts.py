"""Events that were counted in a number of trials."""

from zos_web.engine.evidence.confidence_bounds import clopper_pearson
from zos_web.engine.evidence.kind import NestedKind, Wording
from zos_web.engine.evidence.measure import Measure, bounded
from zos_web.engine.schema.fields import Number
from zos_web.engine.schema.scope import Scope, require
from zos_web.i18n import N_

MAX_TRIALS = 1e15


class Counts(NestedKind):
    events: Number
    trials: Number

    title = N_("Counted cases")
    titles = {"events": N_("Cases"), "trials": N_("Trials")}

    def measure(self, scope: Scope) -> Measure:
        events, trials = scope.amount(self.events, "events"), scope.positive(self.trials, "trials")
        require(trials <= MAX_TRIALS, N_("the number is too large to compute with"), "trials")
        template = N_("{events} events are more than the {trials} trials")
        require(events <= trials, template, "events", events=events, trials=trials)
        return bounded(events / trials, *clopper_pearson(events, trials))

    def describe(self, wording: Wording) -> str:
        return wording.fill(N_("counted: {events} of {trials}"), **dict(self))
