"""The net premium of a cover on its four bases."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from zos_web.engine.losses.insured import Insured
from zos_web.engine.losses.payouts import payout
from zos_web.engine.losses.risk import Figures, exceeds, times, total
from zos_web.engine.losses.workforce import case_costs, case_measures
from zos_web.engine.model.records import BASES, Cover, Model
from zos_web.engine.results import Basis, ByBasis, Premium, PremiumCase, PremiumPart, ResultWarning
from zos_web.engine.warning_codes import notice, some_names

_PLAIN_BASES: tuple[Basis, ...] = ("possibility", "expected", "ceiling")
_WORKFORCE = None  # its key among the outcomes' names


class _Year(NamedTuple):
    """A year under one scenario. `own` is each case priced by itself, and `parts` its part of the whole price."""

    own: dict[str | None, ByBasis]
    parts: dict[str | None, ByBasis]
    whole: ByBasis
    follows: Basis  # the basis that gives the balanced price
    least: float  # the least that it can be expected to pay
    exact: bool = True  # or its expected payout is an upper bound


def price(
    model: Model | Insured, figures: Figures, staged: Mapping[str, Figures]
) -> tuple[Premium, list[ResultWarning]]:
    """Of the model's cover. `staged` holds the figures under each stage that is covered, and may hold the others."""
    model = Insured.of(model) if isinstance(model, Model) else model
    cover = model.cover
    periods = _periods(model, figures, staged)
    lengths, years = [length for length, _ in periods], [_year(model, under, length) for length, under in periods]
    by_basis = _over_term([year.whole for year in years], lengths)
    net = by_basis[cover.basis]

    def part(key: str | None) -> PremiumPart:
        own = total(map(times, (year.parts[key][cover.basis] for year in years), lengths))
        share = None if net is None or own is None else own / net if net else 0.0
        return {"by_basis": _over_term([year.own[key] for year in years], lengths), "share": share}

    def case(name: str) -> PremiumCase:
        loss = max(under[name]["loss"] for _, under in periods)
        return {"loss": loss, "payout": payout(cover, loss, model.loss_laws.get(name)), **part(name)}

    follows = {year.follows if cover.basis == "balanced" else cover.basis for year in years}
    premium: Premium = {
        "basis": cover.basis,
        "net": net,
        "net_rate": None if net is None else net / cover.sum_insured,
        "gross": None if net is None else gross_of(cover, net),
        "by_basis": by_basis,
        "follows": follows.pop() if len(follows) == 1 else None,
        "currency": cover.currency,
        "term_years": math.fsum(lengths),
        "sum_insured": cover.sum_insured,
        "cases": {name: case(name) for name in model.covered},
    }
    if cover.workforce:
        premium["workforce"] = part(_WORKFORCE)
    if cover.stages:
        premium["stages"] = {
            name: {"years": length, "by_basis": {basis: times(year.whole[basis], length) for basis in BASES}}
            for name, length, year in zip(cover.stages, lengths, years, strict=True)
        }
    least = math.fsum(year.least * length for year, length in zip(years, lengths, strict=True))
    exact = all(year.exact for year in years)
    warnings = _warnings(model, by_basis, least, exact, [one for _, one in periods])
    return premium, [*warnings, *_stage_warnings(model, cover, years[0], staged)]


def price_whole(model: Insured, figures: Figures) -> tuple[ByBasis, list[ResultWarning]]:
    """What `price` gives for a cover without stages, less each case's part, which takes longer than the whole."""
    length = model.cover.term_years
    year = _year(model, figures, length)
    by_basis = {basis: times(year.whole[basis], length) for basis in BASES}
    return by_basis, list(_warnings(model, by_basis, year.least * length, year.exact, [figures]))


def net_premiums(model: Insured, figures: Figures, staged: Mapping[str, Figures], bases: Iterable[Basis]) -> ByBasis:
    """As in `price`, which takes several times as long with its cases and warnings."""
    periods = _periods(model, figures, staged)
    yearly = [_year(model, under, length).whole for length, under in periods]
    return _over_term(yearly, [length for length, _ in periods], bases)


def gross_of(cover: Cover, net: float) -> float:
    return net * (1 + cover.loading) / (1 - cover.expense_share)


def _periods(model: Insured, figures: Figures, staged: Mapping[str, Figures]) -> list[tuple[float, Figures]]:
    """The parts of the term, each with its length in years."""
    cover = model.cover
    return [(model.stages[name].years, staged[name]) for name in cover.stages or ()] or [(cover.term_years, figures)]


def _over_term(yearly: Sequence[ByBasis], lengths: Sequence[float], bases: Iterable[Basis] = BASES) -> ByBasis:
    return {basis: total(map(times, (one[basis] for one in yearly), lengths)) for basis in bases}


def _year(model: Insured, figures: Figures, length: float) -> _Year:
    """The rate for a year, in a period of that `length`."""
    cover = model.cover
    limit = math.inf if cover.aggregate_limit is None else cover.aggregate_limit
    paid = {name: payout(cover, figures[name]["loss"], model.loss_laws.get(name), limit) for name in model.covered}
    own: dict[str | None, ByBasis] = {}
    least = 0.0
    for name, amount in paid.items():
        harm = figures[name]
        low, high = harm["frequency_bounds"]
        own[name] = {
            "possibility": harm["possibility"] * amount,
            "expected": times(harm["frequency"], amount),
            "ceiling": high * amount,
        }
        # Where a case has no probability, its lower bound still tells the least that it will cost.
        least += (harm["frequency"] or low) * amount
    joined = {name for group in cover.joint for name in group}
    groups = [*cover.joint, *([name] for name in paid if name not in joined)]
    prices = [min(figures[name]["possibility"] for name in one) * min(paid[name] for name in one) for one in groups]
    worst = max(prices, default=0.0)
    leading = groups[prices.index(worst)] if groups else []
    parts: dict[str | None, ByBasis] = {
        name: {**own[name], "possibility": worst / len(leading) if name in leading else 0.0} for name in paid
    }
    if cover.workforce:
        own[_WORKFORCE], at_least = _workforce(model, figures, limit)
        parts[_WORKFORCE], least = dict(own[_WORKFORCE]), least + at_least
    whole = {basis: total(part[basis] for part in parts.values()) for basis in _PLAIN_BASES}
    whole["possibility"] = worst + (own[_WORKFORCE]["possibility"] or 0.0) if cover.workforce else worst
    exact = True
    if limit < math.inf:
        from zos_web.engine.losses.aggregate_limit import capped_means  # other covers are priced sooner without it

        exposure = min(length, 1.0) or 1.0
        expected, ceiling, exact = capped_means(model, figures, exposure, whole["expected"], whole["ceiling"] or 0.0)
        capped: ByBasis = {
            "possibility": min(whole["possibility"] or 0.0, limit),
            "expected": expected,
            "ceiling": ceiling,
        }
        # The limit is on all the cases together, so each bears its share of what it saves.
        for basis, now in capped.items():
            share = (now or 0.0) / before if (before := whole[basis]) else 1.0
            for part in (*parts.values(), *own.values()):
                part[basis] = times(part[basis], share) if part[basis] is not None else None
        whole, least = capped, (expected or 0.0) if exact else 0.0
    follows = _balance(whole)
    whole["balanced"] = whole[follows]
    for key, part in parts.items():
        own[key]["balanced"] = part["balanced"] = part[follows]
    return _Year(own, parts, whole, follows, least, exact)


def _balance(prices: ByBasis) -> Basis:
    """The possibility price, held between the expected payout and the ceiling. With no expected payout, the greater."""
    possibility, expected, ceiling = prices["possibility"] or 0.0, prices["expected"], prices["ceiling"] or 0.0
    if expected is None:
        return "possibility" if possibility > ceiling else "ceiling"
    if possibility <= expected or not exceeds(ceiling, expected):
        return "expected"
    return "ceiling" if possibility >= ceiling else "possibility"


def _workforce(model: Insured, figures: Figures, limit: float) -> tuple[ByBasis, float]:
    """Each person's case is paid by itself. On the possibility basis only a person's worst case counts."""
    worst, expected, ceiling, least = [], [], [], []
    for worker in model.workforce:
        dearest = 0.0
        for case in worker.cases:
            amount = worker.count * payout(model.cover, sum(case_costs(worker, case)), most=limit)
            possibility, frequency, low, high = case_measures(case, figures)
            dearest = max(dearest, possibility * amount)
            expected.append(times(frequency, amount))
            ceiling.append(high * amount)
            least.append((frequency or low) * amount)
        worst.append(dearest)
    prices: ByBasis = {"possibility": math.fsum(worst), "expected": total(expected), "ceiling": math.fsum(ceiling)}
    return prices, math.fsum(least)


def _warnings(
    model: Insured, by_basis: ByBasis, least: float, exact: bool, periods: list[Figures]
) -> Iterator[ResultWarning]:
    net, ceiling = by_basis[model.cover.basis], by_basis["ceiling"] or 0.0
    if net is not None and exceeds(least, net):
        yield notice("below_expected_loss", net=net, expected=least)
    if net is not None and exceeds(net, 2 * ceiling):
        wording = "above_ceiling_unknown" if by_basis["expected"] is None else None
        yield notice("above_ceiling", wording, net=net, ceiling=ceiling)
    yield from _gap_warnings(model, model.cover, periods)
    if not exact:
        yield notice("aggregate_limit_bound")


def _gap_warnings(model: Insured, cover: Cover, periods: list[Figures]) -> Iterator[ResultWarning]:
    """What the cover charges nothing for."""
    workers = model.workforce if cover.workforce else []
    paid = {case.outcome for one in workers for case in one.cases if payout(cover, sum(case_costs(one, case)))}
    if free := [name for name in model.covered if name not in paid and not any(one[name]["loss"] for one in periods)]:
        yield notice("no_losses", names=some_names(free))
    unseen = {
        name: None
        for figures in (periods if cover.basis == "expected" else ())
        for name in model.insured
        if figures[name]["frequency"] == 0 and figures[name]["frequency_bounds"][1]
        if name in paid or (name in model.covered and payout(cover, figures[name]["loss"], model.loss_laws.get(name)))
    }
    if unseen:
        yield notice("no_events_seen", names=some_names(unseen))
    if not cover.workforce and any(worker.cases for worker in model.workforce):
        yield notice("workforce_not_covered")


def _stage_warnings(
    model: Insured, cover: Cover, base: _Year, staged: Mapping[str, Figures]
) -> Iterator[ResultWarning]:
    def is_dearer(figures: Figures) -> bool:
        stage = _year(model, figures, cover.term_years).whole
        # The possibility price can stand still while the payouts grow.
        return any(
            exceeds(stage[basis] or 0.0, base.whole[basis] or 0.0)
            for basis in (cover.basis, "expected")
            if base.whole[basis] is not None
        )

    if not cover.stages and (
        dearer := [name for name, one in staged.items() if model.stages[name].years and is_dearer(one)]
    ):
        yield notice("stages_not_priced", names=some_names(dearer))
