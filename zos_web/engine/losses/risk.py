"""Yearly and integral risk, and verdicts against norms."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

# For each outcome: the four measures of the harmful event, its `losses` by kind of damage, and their sum, `loss`.
Figures = Mapping[str, Mapping[str, Any]]
_MONEY = ("expected", "possibilistic", "ceiling", "life_cycle")
_ROUNDING = 1e-12


def exceeds(value: float, limit: float) -> bool:
    """By more than rounding: 0.001 × 0.001 meets a norm of 1e-6."""
    return value > limit * (1 + _ROUNDING)


def total(parts: Iterable[float | None]) -> float | None:
    """Unknown if any part is."""
    listed = list(parts)
    known = [part for part in listed if part is not None]
    return math.fsum(known) if len(known) == len(listed) else None


def times(measure: float | None, amount: float) -> float | None:
    """An unknown chance of losing nothing still costs nothing."""
    return (None if amount else 0.0) if measure is None else measure * amount


def verdict(bounds: list[float], norm: float | None) -> str | None:
    if norm is None:
        return None
    if not exceeds(bounds[1], norm):
        return "met"
    return "not_met" if exceeds(bounds[0], norm) else "undecided"


def yearly_risk(figures: Figures) -> dict[str, Any]:
    cases = figures.values()
    return {
        "incidents": total(case["probability"] for case in cases),
        "expected": total(times(case["probability"], case["loss"]) for case in cases),
        "possibilistic": max((case["possibility"] * case["loss"] for case in cases), default=0.0),
        "ceiling": math.fsum(case["bounds"][1] * case["loss"] for case in cases),
        **_breakdown(figures, 1.0),
    }


def assess_risk(figures: Figures, stages: Mapping[str, tuple[float, Figures]], wage: float | None) -> dict[str, Any]:
    """`stages` gives each stage's years, and the figures under its scenarios."""
    risk = yearly_risk(figures)
    yearly = {name: yearly_risk(staged) for name, (_, staged) in stages.items()}
    risk["stages"] = {
        name: {
            "years": years,
            "expected": yearly[name]["expected"],
            "total": times(yearly[name]["expected"], years),
            **_breakdown(staged, years),
        }
        for name, (years, staged) in stages.items()
    }
    parts = risk["stages"].values()
    risk["life_cycle"] = total(stage["total"] for stage in parts) if stages else None
    ceilings = [years * yearly[name]["ceiling"] for name, (years, _) in stages.items()]
    risk["life_cycle_ceiling"] = math.fsum(ceilings) if stages else None
    for key in ("by_outcome", "by_kind"):
        risk[f"life_cycle_{key}"] = {name: total(stage[key][name] for stage in parts) for name in risk[key] if stages}
    risk["in_minimum_wages"] = wage and {key: times(risk[key], 1 / wage) for key in _MONEY}
    return risk


def _breakdown(figures: Figures, years: float) -> dict[str, Any]:
    by_kind: dict[str, list[float | None]] = {}
    for case in figures.values():
        for kind, loss in case["losses"].items():
            by_kind.setdefault(kind, []).append(times(case["probability"], loss * years))
    return {
        "by_outcome": {name: times(case["probability"], case["loss"] * years) for name, case in figures.items()},
        "by_kind": {kind: total(parts) for kind, parts in by_kind.items()},
    }
