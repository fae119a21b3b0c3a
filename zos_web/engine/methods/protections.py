"""The best set of protections within a budget, the cost–risk frontier, and each protection's own effect."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.budget import OverBudget
from zos_web.engine.losses.premium import price
from zos_web.engine.losses.risk import Figures, exceeds, occurrence, yearly_risk
from zos_web.engine.methods.protection_risks import SetRisks
from zos_web.engine.model.options import MAX_SEARCHED
from zos_web.engine.model.records import Protection
from zos_web.engine.model.scenario import Changes
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.results import FrontierPoint, ProtectionResult, ResultWarning
from zos_web.engine.warning_codes import notice

MAX_FRONTIER_POINTS = 500
_SAME = 1e-12  # risks that differ by less than this share are equal, and the cheaper set wins


def choose_protections(compiled: CompiledModel) -> tuple[ProtectionResult, list[ResultWarning]]:
    protections, budget = compiled.model.protections, compiled.options.budget
    if not all(compiled.is_exact(name) for name in compiled.model.outcomes):
        raise OverBudget
    alone = {}
    for name, protection in protections.items():
        compiled.budget.check()
        alone[name] = compiled.figures_under(protection.set)
    known = all(yearly_risk(figures)["expected"] is not None for figures in (compiled.figures, *alone.values()))
    warnings = [] if known else [notice("protections_by_ceiling")]

    def loss(figures: Figures) -> float:
        risk = yearly_risk(figures)
        return (risk["expected"] or 0.0) if known else risk["ceiling"]

    def net(figures: Figures, changes: Changes) -> float | None:
        cover = compiled.model.cover
        staged = compiled.staged_under(changes, cover.stages or ()) if cover else {}
        return price(compiled.model, figures, staged)[0]["net"] if cover else None

    baseline, base_premium = loss(compiled.figures), net(compiled.figures, {})
    result: ProtectionResult = {
        "criterion": "expected" if known else "ceiling",
        "baseline": baseline,
        "budget": budget,
        "effects": {},
        "chosen": None,
        "cost": None,
        "risk": None,
        "premium": None,
        "frontier": None,
    }
    for name, figures in alone.items():
        risk, premium = loss(figures), net(figures, protections[name].set)
        result["effects"][name] = {
            "cost": protections[name].cost,
            "risk": risk,
            "risk_change": risk - baseline,
            "premium": premium,
            "premium_change": None if premium is None or base_premium is None else premium - base_premium,
            "outcomes": {outcome: occurrence(harm) for outcome, harm in figures.items()},
        }
    if len(protections) > MAX_SEARCHED:
        warnings.append(notice("too_many_protections", limit=MAX_SEARCHED, count=len(protections)))
        return result, warnings

    risks = SetRisks(compiled, ceiling=not known)
    frontier = _frontier(protections, risks.names, risks.compute())
    best = [point for point in frontier if budget is None or not exceeds(point["cost"], budget)][-1]
    changes = {key: to for name in best["chosen"] for key, to in protections[name].set.items()}
    figures = compiled.figures_under(changes)
    stride = math.ceil(len(frontier) / MAX_FRONTIER_POINTS)
    shown = [point for index, point in enumerate(frontier) if index % stride == 0 or point in (best, frontier[-1])]
    result["chosen"], result["cost"], result["risk"] = best["chosen"], best["cost"], best["risk"]
    result["premium"], result["frontier"] = net(figures, changes), shown
    result["outcomes"] = {outcome: occurrence(harm) for outcome, harm in figures.items()}
    return result, warnings


def _frontier(protections: Mapping[str, Protection], names: Sequence[str], risks: Floats) -> list[FrontierPoint]:
    """The sets that no other beats in both cost and risk, from the cheapest up."""
    costs = np.zeros(1)
    for name in names:
        costs = np.concatenate([costs, costs + protections[name].cost])
    numbers = np.arange(len(costs))
    for (first, one), (second, other) in combinations(enumerate(names), 2):
        if not protections[one].set.keys().isdisjoint(protections[other].set):
            both = 1 << first | 1 << second
            numbers = numbers[numbers & both != both]
    numbers = numbers[np.lexsort((np.bitwise_count(numbers), costs[numbers]))]
    least_before = np.minimum.accumulate(np.append(np.inf, risks[numbers]))[:-1]
    points: list[FrontierPoint] = []
    for number in numbers[risks[numbers] < least_before * (1 - _SAME)].tolist():
        if points and not exceeds(costs[number], points[-1]["cost"]):
            points.pop()
        chosen = sorted(name for bit, name in enumerate(names) if number >> bit & 1)
        points.append({"chosen": chosen, "cost": float(costs[number]), "risk": float(risks[number])})
    return points
