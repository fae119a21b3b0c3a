"""The mean payout of a year under an aggregate limit."""

from typing import NamedTuple

from zos_web.engine.losses.claims import JointFigures
from zos_web.engine.losses.contract_year import can_reach, capped, year_terms
from zos_web.engine.losses.insured import Insured
from zos_web.engine.losses.risk import Figures

_POINTS = 4096


class CappedMeans(NamedTuple):
    """For a whole year's rate. If not `exact`, the expected payout is only an upper bound."""

    expected: float | None
    ceiling: float
    exact: bool


def capped_means(
    insured: Insured, figures: Figures, exposure: float, expected: float | None, ceiling: float
) -> CappedMeans:
    """`expected` and `ceiling` are the means with only each case by itself held to the limit. Neither can grow."""
    limit = insured.cover.aggregate_limit or 0.0
    ceiling = min(ceiling, limit / exposure)
    expected = None if expected is None else min(expected, ceiling)
    if not ceiling:
        return CappedMeans(expected, ceiling, True)
    joint = figures.joint(insured.insured) if isinstance(figures, JointFigures) else None
    if joint is None:
        return CappedMeans(expected, ceiling, expected is None)
    losses = {name: figures[name]["loss"] for name in insured.covered}
    terms = year_terms(insured, losses, joint.claims, exposure, 2, _POINTS)
    if not can_reach(terms, limit):
        return CappedMeans(expected, ceiling, True)

    def mean(scenario: int) -> float:
        return capped(terms, scenario, limit, _POINTS, lambda: None).mean / exposure

    is_sharp = all((term.chances[:, 0] == term.chances[:, 1]).all() for term in terms)
    expected = None if expected is None else min(expected, mean(0))
    if joint.reaches_ceiling:
        ceiling = min(ceiling, expected if is_sharp and expected is not None else mean(1))
    return CappedMeans(expected, max(ceiling, expected or 0.0), True)
