"""Yearly and integral risk, and verdicts against norms."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from zos_web.engine.results import Amounts, Breakdown, Harm, Occurrence, RiskResult, StageRisk, Verdict, YearlyRisk

Figures = Mapping[str, Harm]  # by outcome
RECURRING = 0.1  # a chance, or a number of failures, above which a second one in the year matters
_ROUNDING = 1e-12


def exceeds(value: float, limit: float) -> bool:
    """By more than rounding: 0.001 × 0.001 meets a norm of 1e-6."""
    return value > limit * (1 + _ROUNDING)


def total(parts: Iterable[float | None]) -> float | None:
    """Unknown if any part is."""
    listed: list[Any] = list(parts)
    return None if None in listed else math.fsum(listed)


def times(measure: float | None, amount: float) -> float | None:
    """An unknown chance of losing nothing still costs nothing."""
    return (None if amount else 0.0) if measure is None else measure * amount


def verdict(bounds: list[float], norm: float | None) -> Verdict | None:
    if norm is None:
        return None
    if not exceeds(bounds[1], norm):
        return "met"
    return "not_met" if exceeds(bounds[0], norm) else "undecided"


def times_norm(frequency: float | None, norm: float | None) -> float | None:
    return frequency / norm if norm and frequency is not None and frequency < norm * 1e300 else None


def occurrence(harm: Harm) -> Occurrence:
    return {
        "verdict": harm["verdict"],
        "frequency": harm["frequency"],
        "frequency_bounds": harm["frequency_bounds"],
        "times_norm": harm["times_norm"],
        "yearly": harm["yearly"],
    }


def yearly_risk(figures: Figures) -> YearlyRisk:
    cases = figures.values()
    return {
        "incidents": total(case["frequency"] for case in cases),
        "expected": total(times(case["frequency"], case["loss"]) for case in cases),
        "possibilistic": max((case["possibility"] * case["loss"] for case in cases), default=0.0),
        "ceiling": math.fsum(case["frequency_bounds"][1] * case["loss"] for case in cases),
        **_breakdown(figures, 1.0),
    }


def assess_risk(figures: Figures, stages: Mapping[str, tuple[float, Figures]], wage: float | None) -> RiskResult:
    """`stages` gives each stage's years, and the figures under its scenario."""
    risk = yearly_risk(figures)
    by_stage = {name: _stage(years, staged) for name, (years, staged) in stages.items()}
    parts = by_stage.values()
    life_cycle = total(stage["total"] for stage in parts) if stages else None
    ceilings = [years * yearly_risk(staged)["ceiling"] for years, staged in stages.values()]
    money = {
        "expected": risk["expected"],
        "possibilistic": risk["possibilistic"],
        "ceiling": risk["ceiling"],
        "life_cycle": life_cycle,
    }
    return {
        **risk,
        "stages": by_stage,
        "life_cycle": life_cycle,
        "life_cycle_ceiling": math.fsum(ceilings) if stages else None,
        "life_cycle_by_outcome": _summed([stage["by_outcome"] for stage in parts]),
        "life_cycle_by_kind": _summed([stage["by_kind"] for stage in parts]),
        "in_minimum_wages": {key: times(amount, 1 / wage) for key, amount in money.items()} if wage else None,
    }


def _stage(years: float, figures: Figures) -> StageRisk:
    expected = yearly_risk(figures)["expected"]
    return {
        "years": years,
        "expected": expected,
        "total": times(expected, years),
        **_breakdown(figures, years),
        "outcomes": dict(figures),
    }


def _summed(parts: list[Amounts]) -> Amounts:
    return {name: total(part[name] for part in parts) for name in (parts[0] if parts else ())}


def _breakdown(figures: Figures, years: float) -> Breakdown:
    by_kind: dict[str, list[float | None]] = {}
    for case in figures.values():
        for kind, loss in case["losses"].items():
            by_kind.setdefault(kind, []).append(times(case["frequency"], loss * years))
    return {
        "by_outcome": {name: times(case["frequency"], case["loss"] * years) for name, case in figures.items()},
        "by_kind": {kind: total(parts) for kind, parts in by_kind.items()},
    }
