"""The classic Russian tariff, Methodology I of 1993, for comparison. Rates are per 100 insured."""

import math
from statistics import NormalDist

from zos_web.engine.results import ClassicTariff

_COEFFICIENTS = {0.84: 1.0, 0.9: 1.3, 0.95: 1.645, 0.98: 2.0, 0.9986: 3.0}


def coefficient(confidence: float) -> float:
    """The methodology's table rounds the normal quantile, which serves for any other confidence."""
    return _COEFFICIENTS.get(confidence) or max(0.0, NormalDist().inv_cdf(confidence))


def classic_tariff(
    *,
    contracts: int,
    probability: float,
    mean_sum_insured: float,
    mean_payout: float,
    payout_std: float | None,
    confidence: float,
    expense_share: float,
) -> ClassicTariff:
    """T₀ = 100·q·Sb/S; Tr = T₀·a·√((1 − q + (Rb/Sb)²)/(nq)), or 1.2·T₀·a·√((1 − q)/(nq)) when Rb is unknown."""
    base = 100 * probability * mean_payout / mean_sum_insured
    no_claim = max(0.0, 1 - probability)
    spread = 1.2**2 * no_claim if payout_std is None else no_claim + (payout_std / mean_payout) ** 2
    margin = base * coefficient(confidence) * math.sqrt(spread) / math.sqrt(contracts * probability)
    return {
        "probability": probability,
        "mean_sum_insured": mean_sum_insured,
        "mean_payout": mean_payout,
        "payout_std": payout_std,
        "coefficient": coefficient(confidence),
        "expense_share": expense_share,
        "base_rate": base,
        "risk_margin": margin,
        "net_rate": base + margin,
        "gross_rate": (base + margin) / (1 - expense_share),
        "premiums": (base + margin) / 100 * mean_sum_insured * contracts,
    }
