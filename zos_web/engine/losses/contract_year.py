"""What one contract pays in a year, as independent terms, and under an aggregate limit."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from zos_web.engine.distributions.discrete_laws import Law
from zos_web.engine.distributions.summands import Summands
from zos_web.engine.distributions.transform import Scenario, Tail, mixture
from zos_web.engine.losses.claims import Claims
from zos_web.engine.losses.insured import Insured
from zos_web.engine.losses.payouts import payout, payout_law
from zos_web.engine.losses.workforce import case_costs

_MAX_ADDED = 16  # terms that are added one by one, with no grid
_EXACT_POINTS = 16  # times as many as otherwise, if the payouts have a common step
_FEW_WAYS = 32  # that add several random losses; more share `_PAIRS` additions
_PAIRS, _MIN_POINTS = 1 << 23, 96


class Term(NamedTuple):
    """Payouts above 0. In scenario s, `values[i]` has the chance `shares[i] * chances[ways[i], s]`.

    The term comes `count` times. If it `repeats`, its chances are the mean numbers of Poisson claims.
    """

    values: np.ndarray
    shares: np.ndarray
    ways: np.ndarray
    chances: np.ndarray
    count: int  # type: ignore[assignment]
    repeats: bool
    spacing: float

    def masses(self, scenario: int) -> np.ndarray:
        return self.shares * self.chances[self.ways, scenario]

    def summands(self, scenario: int) -> Summands:
        if self.repeats:
            return Summands.poisson(self.values, self.masses(scenario))
        sizes, counts = np.array([len(self.values)]), np.array([self.count])
        return Summands.of_claims(self.values, self.masses(scenario), sizes, counts)


def year_terms(
    insured: Insured,
    losses: Mapping[str, float],
    claims: Sequence[Claims],
    exposure: float,
    scenarios: int,
    points: int,
    parts: Sequence[Insured] = (),
) -> list[Term]:
    """`claims` are those of `insured.insured`. The contract runs for the share `exposure` of a year.

    With `parts`, each case is paid by each of those covers.
    """
    cover, parts, struck = insured.cover, parts or [insured], dict.fromkeys(insured.insured, 0.0)
    own: list[Term] = []
    for worker in insured.workforce if cover.workforce else ():
        for case in worker.cases:
            amount = sum(payout(one.cover, sum(case_costs(worker, case))) for one in parts if one.cover.workforce)
            if case.outcome is not None:
                struck[case.outcome] += worker.count * amount
            else:
                own += _people(amount, (case.measure or 0.0) * exposure, worker.count, scenarios)
    laws = [
        _of_one_loss(
            [
                payout_law(one.cover, losses[name], one.loss_laws.get(name), points)
                for one in parts
                if name in one.covered
            ]
        )
        for name in struck
    ]
    laws = [law._replace(values=law.values + more) for law, more in zip(laws, struck.values(), strict=True)]
    terms = (_term(one, laws, exposure, points) for one in claims)
    return [term for term in (*terms, *own) if len(term.values) and term.chances.any()]


def _of_one_loss(laws: Sequence[Law]) -> Law:
    """The sum of payouts that all rise with one loss, so that their quantiles add."""
    if len(laws) < 2:
        return laws[0] if laws else Law.certain(0)
    tails = [np.cumsum(law.masses[::-1]) for law in laws]
    edges = np.unique(np.concatenate(tails))
    values = sum(
        law.values[::-1][np.minimum(np.searchsorted(tail, edges), len(tail) - 1)]
        for law, tail in zip(laws, tails, strict=True)
    )
    return Law(np.flip(values), np.flip(np.diff(edges, prepend=0)), max(law.spacing for law in laws))


def _people(amount: float, chance: float, count: float, scenarios: int) -> Iterator[Term]:
    """Each person is struck apart from the others. A part of a person is struck with that part of the chance."""
    whole, part = divmod(count, 1)
    for people, own in ((int(whole), chance), (1, chance * part)) if amount else ():
        if people and own:
            chances = np.full((1, scenarios), own)
            yield Term(np.array([amount]), np.ones(1), np.zeros(1, np.intp), chances, people, False, 0.0)


def _term(claims: Claims, laws: Sequence[Law], exposure: float, points: int) -> Term:
    sums = _sums(claims, laws, points)
    ways = np.repeat(np.arange(len(sums)), [len(law.values) for law in sums])
    values, shares = (np.concatenate([[], *(law[part] for law in sums)]) for part in (0, 1))
    paid, spacing = values > 0, max((law.spacing for law in sums), default=0.0)
    return Term(values[paid], shares[paid], ways[paid], claims.chances * exposure, 1, claims.repeats, spacing)


def _sums(claims: Claims, laws: Sequence[Law], points: int) -> list[Law]:
    """What each way pays. Where many ways add several random losses, their sums have fewer values."""
    addends = laws
    if len(claims.happened) > _FEW_WAYS:
        several = claims.happened[:, [len(law.values) > 1 for law in laws]].sum(axis=1) > 1
        if (many := int((several & claims.chances.any(axis=1)).sum())) > _FEW_WAYS:
            points = min(points, max(_MIN_POINTS, math.isqrt(_PAIRS // many)))
            addends = [law.coarsened(points) for law in laws]
    known: dict[tuple[int, ...], Law] = {(case,): law for case, law in enumerate(addends)}
    ways = [tuple(np.flatnonzero(way).tolist()) for way in claims.happened]
    for cases in ways:
        for end in range(2, len(cases) + 1):
            if cases[:end] not in known:
                known[cases[:end]] = known[cases[: end - 1]].plus(addends[cases[end - 1]], points)
    return [known[cases] if len(cases) > 1 else laws[cases[0]] for cases in ways]


def can_reach(terms: Sequence[Term], limit: float) -> bool:
    return any(term.repeats for term in terms) or math.fsum(term.count * term.values.max() for term in terms) > limit


def capped(terms: Sequence[Term], scenario: int, limit: float, points: int, report: Callable[[], None]) -> Law:
    """The law of the year's total, or of the limit if that is less."""
    spacing = max((term.spacing for term in terms), default=0.0)
    if not any(term.repeats for term in terms) and sum(term.count for term in terms) <= _MAX_ADDED:
        total = Law.certain(0.0)
        for term in terms:
            one = term.summands(scenario)
            for _ in range(term.count):
                total = total.plus(Law(one.values, one.masses, spacing), 4 * points).at_most(limit)
        return total
    whole = Summands.joined([term.summands(scenario) for term in terms])
    law = mixture([Scenario(1.0, Tail(whole), lambda: whole)], limit, 4 * points, 4 * _EXACT_POINTS * points, report)
    if law.blur:
        spacing = max(spacing, 1 / (4 * points))
    return Law(np.append(law.values, limit), np.append(law.masses, law.beyond), spacing).at_most(limit)
