"""Priors for counted evidence, and the conjugate posteriors that follow from them."""

from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Tag

from zos_web.engine.evidence.kind import Wording
from zos_web.engine.evidence.sampling import tabulated_quantiles
from zos_web.engine.results import PriorUpdate
from zos_web.engine.schema.fields import NUMBER_TAG, RECORD_OR_NUMBER, RECORD_TAG, Pair, Record
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_

CONFLICT = 0.01  # the tail of the prior's prediction in which the data conflict with it
_TAIL = 0.025
_MAX_SUMMED = 100_000


class BetaPrior(Record):
    beta: Pair

    titles = {"beta": N_("Beta law: α and β")}


class GammaPrior(Record):
    """β is in the unit of the time observed."""

    gamma: Pair

    titles = {"gamma": N_("Gamma law: α and β")}


_Jeffreys = Annotated[Literal["jeffreys"], Tag(NUMBER_TAG)]
PriorOfChance = Annotated[Annotated[BetaPrior, Tag(RECORD_TAG)] | _Jeffreys, RECORD_OR_NUMBER]
PriorOfRate = Annotated[Annotated[GammaPrior, Tag(RECORD_TAG)] | _Jeffreys, RECORD_OR_NUMBER]
PRIORS = {"jeffreys": N_("Jeffreys' prior: no knowledge beforehand")}


def describe_prior(prior: BetaPrior | GammaPrior | str | None, wording: Wording) -> str:
    """What follows the counts in a line of evidence."""
    if prior is None or isinstance(prior, str):
        return "" if prior is None else "; " + wording.translate(N_("Jeffreys' prior"))
    if isinstance(prior, BetaPrior):
        return "; " + wording.fill(N_("prior beta({a}; {b})"), a=prior.beta[0], b=prior.beta[1])
    return "; " + wording.fill(N_("prior gamma({a}; {b})"), a=prior.gamma[0], b=prior.gamma[1])


class Beta(NamedTuple):
    """The law of a chance."""

    a: Value
    b: Value

    @classmethod
    def of(cls, prior: BetaPrior | str | None, scope: Scope) -> "Beta":
        if not isinstance(prior, BetaPrior):
            return cls(0.5, 0.5)
        return cls(*(scope.positive(one, "prior", "beta", index) for index, one in enumerate(prior.beta)))

    @property
    def mean(self) -> Value:
        return self.a / (self.a + self.b)

    def after(self, events: Value, trials: Value) -> "Beta":
        return Beta(self.a + events, self.b + (trials - events))

    def quantile(self, share: Value) -> Value:
        from scipy.special import betaincinv  # slow to import, and most models do without it

        return betaincinv(self.a, self.b, share)

    def weight_of(self, trials: float) -> float:
        return trials / (self.a + self.b + trials)

    def tail(self, events: float, trials: float) -> float:
        """The lesser of the chances, under this law, of so few events and of so many."""
        from scipy.special import betainc, betaln

        count, misses = round(events), round(trials - events)
        if count > misses:
            return Beta(self.b, self.a).tail(misses, count + misses)
        if count > _MAX_SUMMED:  # so many give their share exactly
            below = float(betainc(self.a, self.b, events / trials))
            return min(below, 1 - below)
        hits, total = np.arange(count + 1), count + misses
        choices = -np.log(total + 1) - betaln(hits + 1, total - hits + 1)
        masses = np.exp(choices + betaln(hits + self.a, total - hits + self.b) - betaln(self.a, self.b))
        return float(np.clip(min(masses.sum(), 1 - masses[:-1].sum()), 0, 1))


class Gamma(NamedTuple):
    """The law of a rate: its shape, and the time that it is worth."""

    a: Value
    b: Value

    @classmethod
    def of(cls, prior: GammaPrior | str | None, scope: Scope) -> "Gamma":
        if not isinstance(prior, GammaPrior):
            return cls(0.5, 0.0)
        return cls(*(scope.positive(one, "prior", "gamma", index) for index, one in enumerate(prior.gamma)))

    @property
    def mean(self) -> Value:
        return self.a / self.b

    def after(self, events: Value, time: Value) -> "Gamma":
        return Gamma(self.a + events, self.b + time)

    def quantile(self, share: Value) -> Value:
        from scipy.special import gammaincinv

        return gammaincinv(self.a, share) / self.b

    def weight_of(self, time: float) -> float:
        return time / (self.b + time)

    def tail(self, events: float, time: float) -> float:
        """The lesser of the chances, under this law, of so few events and of so many."""
        from scipy.special import betainc

        at_most = betainc(self.a, events + 1, self.b / (self.b + time))
        return float(min(at_most, betainc(events, self.a, self.weight_of(time)) if events else 1.0))


def summary(law: Beta | Gamma) -> tuple[Value, Value, Value]:
    """The mean, and the 2.5 and 97.5 % points. Of a very skewed law, these are widened to hold the mean."""
    return law.mean, np.minimum(law.quantile(_TAIL), law.mean), np.maximum(law.quantile(1 - _TAIL), law.mean)


def drawn(law: Beta | Gamma, shares: Value) -> Value:
    return law.quantile(shares) if np.ndim(law.a + law.b) else tabulated_quantiles(law.quantile, shares)


def update(prior: Beta | Gamma, stated: bool, events: float, exposure: float) -> PriorUpdate:
    """`stated` is false for Jeffreys' prior, which predicts nothing."""
    posterior = prior.after(events, exposure)
    return {
        "law": "beta" if isinstance(prior, Beta) else "gamma",
        "prior": [float(one) for one in prior],
        "posterior": [float(one) for one in posterior],
        "events": float(events),
        "exposure": float(exposure),
        "data_weight": float(prior.weight_of(exposure)),
        "tail": prior.tail(events, exposure) if stated and exposure else None,
    }
