"""A cluster's result."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from zos_web.engine import VERSION
from zos_web.engine.budget import Budget, Progress
from zos_web.engine.cluster.aggregate_loss import SHOWN_TAIL, Aggregate, Estimate, PlainAggregate
from zos_web.engine.cluster.contracts import Portfolio, points_for
from zos_web.engine.cluster.mixed_aggregate import MixedAggregate
from zos_web.engine.cluster.portfolio import Assessor
from zos_web.engine.cluster.schema import ClusterFile, Reinsurance, read_risks
from zos_web.engine.cluster.shocks import ShockSet
from zos_web.engine.cluster.tariff import classic_tariff
from zos_web.engine.distributions.discrete_laws import SAME
from zos_web.engine.model.options import DEFAULT_NODE_LIMIT, DEFAULT_TIME_LIMIT
from zos_web.engine.results import (
    ClusterResult,
    ComparedTariff,
    HeavyContract,
    PayoutDistribution,
    ReinsuranceResult,
    ResultWarning,
)
from zos_web.engine.schema.currencies import written_in
from zos_web.engine.schema.errors import read
from zos_web.engine.warning_codes import TEMPLATES, notice, some_names
from zos_web.i18n import N_

MAX_HEAVIEST = 20
MAX_BARS = 80
RETURN_PERIODS = (2, 5, 10, 20, 50, 100, 200, 500, 1000)  # years
_ADDING = N_("Adding up the payouts")


def compute_cluster(
    document: Any, *, time_limit: float = DEFAULT_TIME_LIMIT, progress: Progress | None = None
) -> ClusterResult:
    """Validates a cluster file and computes it. Logic that outlasts `time_limit` enters at its bounds."""
    with written_in(document) as currencies:
        cluster = read(ClusterFile, document)
    size, budget = len(cluster.contracts), Budget(time_limit, DEFAULT_NODE_LIMIT, progress)
    shocks = ShockSet(cluster.shocks)
    portfolio = Assessor(size, points_for(size), shocks, budget).assess(read_risks(cluster, currencies), range(size))
    shocks.require_all_met()
    return add_up(
        portfolio,
        shocks,
        budget,
        name=cluster.name,
        reserve=cluster.reserve,
        confidence=cluster.confidence,
        reinsurance=cluster.reinsurance,
    )


def add_up(
    portfolio: Portfolio,
    shock_set: ShockSet,
    budget: Budget,
    *,
    name: str,
    reserve: float,
    confidence: float,
    reinsurance: Reinsurance | None,
) -> ClusterResult:
    """The portfolio has at least one risk, and one currency."""
    premiums, tail = portfolio.total(portfolio.net), float(1 - Decimal(repr(confidence)))

    def aggregate(at_ceiling: bool) -> Aggregate:
        def report(share: float = 0.0) -> None:
            budget.begin(_ADDING, 0.7 + 0.15 * (at_ceiling + share))

        if portfolio.blocks:
            return MixedAggregate(portfolio, shock_set.weights, at_ceiling, tail, report)
        return PlainAggregate(portfolio.plain(at_ceiling), tail, report)

    total = aggregate(False)
    bounded, ruin = total.quantile(), total.above(premiums + reserve)
    quantile, step = bounded.value, total.steps[0] if total.steps else total.fine.step
    exact = not total.steps and not portfolio.thinned_to
    ceded = _reinsurance(total, reinsurance, premiums + reserve) if reinsurance else None
    dearest = total if portfolio.is_sharp else aggregate(True)
    shortfall = quantile - reserve - premiums if quantile > (premiums + reserve) * (1 + SAME) else 0.0
    loading = shortfall / premiums if premiums else math.inf if shortfall else 0.0
    result: ClusterResult = {
        "engine": VERSION,
        "name": name,
        "currency": portfolio.currency,
        "reserve": reserve,
        "confidence": confidence,
        "contracts": int(portfolio.counts.sum()),
        "insured_value": portfolio.total(portfolio.sum_insured),
        "premiums": premiums,
        "gross_premiums": portfolio.total(portfolio.gross),
        "payouts": {
            "mean": total.mean,
            "std": total.std,
            "quantile": quantile,
            "quantile_bounds": [bounded.low, bounded.high],
            "exact": exact,
            "step": max(step or 0, portfolio.thinned_to) or None,
            "distribution": _distribution(total, min(tail, SHOWN_TAIL)),
            "tvar": quantile + total.excess(quantile) / tail,
            "return_periods": [{"years": years, "payout": total.quantile(1 / years).value} for years in RETURN_PERIODS],
            "exceedance": _exceedance(total),
        },
        "ruin_probability": ruin.value,
        "ruin_bounds": [ruin.low, ruin.high],
        "at_ceiling": {
            "mean": dearest.mean,
            "quantile": dearest.quantile().value,
            "ruin_probability": (ruin if dearest is total else dearest.above(premiums + reserve)).value,
        },
        "loading": loading if math.isfinite(loading) else None,
        "shortfall": shortfall,
        "classic_tariff": _tariff(portfolio, confidence),
        "heaviest": _heaviest(portfolio),
        "warnings": list(_warnings(portfolio, ruin, bounded, total.least_ruin)),
    }
    if ceded:
        result["reinsurance"] = ceded
    return result


def _reinsurance(total: Aggregate, layer: Reinsurance, funds: float) -> ReinsuranceResult:
    """What the insurer keeps rises with the total, so its ruin is again a total above some amount."""
    left, limit = funds - layer.premium, math.inf if layer.limit is None else layer.limit
    borne = left if layer.retention > left * (1 + SAME) else left + limit
    ruin = total.above(borne) if borne < math.inf else Estimate(0.0, 0.0, 0.0)
    quantile = total.quantile().value
    return {
        "retention": layer.retention,
        "limit": layer.limit,
        "premium": layer.premium,
        "expected": max(0.0, total.excess(layer.retention) - total.excess(layer.retention + limit)),
        "quantile": quantile - min(max(quantile - layer.retention, 0.0), limit),
        "ruin_probability": ruin.value,
        "ruin_bounds": [ruin.low, ruin.high],
    }


def _exceedance(total: Aggregate) -> list[list[float]]:
    """Totals with the chance that each is exceeded, down to that of a thousand years."""
    law = total.shown
    tails = np.append(
        np.linspace(0.999, 0.1, MAX_BARS // 2, endpoint=False), np.geomspace(0.1, SHOWN_TAIL, MAX_BARS // 2)
    )
    return [[total.certain + value, law.above(value)] for value in sorted(set(map(law.quantile, tails)))]


def _distribution(total: Aggregate, tail: float) -> PayoutDistribution:
    law = total.shown
    shown = (law.values <= law.reach + law.blur) & (law.masses > 0)
    if shown.sum() > MAX_BARS:
        shown &= (law.values >= law.quantile(1 - tail / 10)) & (law.values <= law.quantile(tail / 10))
    values, masses, width = law.values[shown], law.masses[shown], None
    if len(values) > MAX_BARS:
        step = law.step or (values[-1] - values[0]) / 1e6
        points = np.rint((values - values[0]) / step).astype(np.int64)
        together = int(points[-1]) // MAX_BARS + 1
        masses, width = np.bincount(points // together, masses), float(step * together)
        values = values[0] + (width - step) / 2 + width * np.arange(len(masses))
    return {
        "values": (values + total.certain).tolist(),
        "probabilities": np.minimum(masses, 1).tolist(),
        "width": width,
        "rest": float(law.masses[~shown].sum()),
    }


def _tariff(portfolio: Portfolio, confidence: float) -> ComparedTariff | None:
    """A claim is a contract's year with any payout; its size is all that the contract pays in that year."""
    claims, mean = portfolio.total(portfolio.claim_chance), portfolio.total(portfolio.mean)
    if not claims or not mean:
        return None
    contracts, insured = int(portfolio.counts.sum()), portfolio.total(portfolio.sum_insured)
    net, gross = portfolio.total(portfolio.net), portfolio.total(portfolio.gross)
    size, square = mean / claims, portfolio.total(portfolio.variance + portfolio.mean**2) / claims
    tariff = classic_tariff(
        contracts=contracts,
        probability=claims / contracts,
        mean_sum_insured=insured / contracts,
        mean_payout=size,
        payout_std=math.sqrt(square - size**2) if square > size**2 * (1 + SAME) else 0.0,
        confidence=confidence,
        expense_share=1 - net / gross if gross else 0.0,
    )
    return {**tariff, "own_net_rate": 100 * net / insured}


def _heaviest(portfolio: Portfolio) -> list[HeavyContract]:
    variances, means = portfolio.variance * portfolio.counts, portfolio.mean * portfolio.counts
    whole = math.fsum(variances)
    return [
        {
            "index": index,
            "name": portfolio.names[index],
            "count": (count := int(portfolio.counts[index])),
            "insured_value": float(portfolio.sum_insured[index]) * count,
            "premium": float(portfolio.net[index]) * count,
            "mean": float(means[index]),
            "std": math.sqrt(variances[index]),
            "variance_share": float(variances[index]) / whole if whole else None,
            "largest": float(portfolio.largest[index]) if portfolio.largest[index] < math.inf else None,
        }
        for index in np.lexsort((-means, -variances))[:MAX_HEAVIEST].tolist()
    ]


def _warnings(portfolio: Portfolio, ruin: Estimate, quantile: Estimate, least_ruin: float) -> Iterator[ResultWarning]:
    for code, indices in portfolio.remarks.items():
        if not indices:
            continue
        names = some_names(dict.fromkeys(portfolio.names[index] for index in sorted(indices)))
        if f"cluster_{code}" in TEMPLATES:
            # A program tells these by the codes that a model's result has; only the wording is the cluster's.
            yield notice(code, f"cluster_{code}", names=names)
        else:
            yield notice(code, names=names)
    if (not ruin.within(0.2) and ruin.high > least_ruin) or not quantile.within(0.02):
        low, high = quantile.low, quantile.high
        yield notice("coarse_grid", ruin_low=ruin.low, ruin_high=ruin.high, quantile_low=low, quantile_high=high)
