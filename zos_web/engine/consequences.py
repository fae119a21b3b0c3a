"""Adds to a result what follows an accident's start: the event trees, the collective risk and its curves."""

import math
from collections.abc import Mapping

from zos_web.engine.budget import OverBudget
from zos_web.engine.losses.risk import times, total
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.results import ResultWarning, RunResult
from zos_web.engine.warning_codes import notice, some_names

_UNASKED_SECONDS = 2.0  # for the curve of losses, in a model that has neither deaths nor event trees


def add_consequences(compiled: CompiledModel, result: RunResult) -> list[ResultWarning]:
    model, figures, risk = compiled.model, compiled.figures, result["risk"]
    warnings, partitions = _event_trees(compiled, result) if model.event_trees else ([], [])
    deaths = {name: outcome.deaths for name, outcome in model.outcomes.items() if outcome.deaths is not None}
    risk["deaths"] = risk["deaths_bounds"] = None
    if deaths:
        risk["deaths"] = total(times(figures[name]["frequency"], count) for name, count in deaths.items())
        risk["deaths_bounds"] = [
            math.fsum(figures[name]["frequency_bounds"][end] * count for name, count in deaths.items())
            for end in (0, 1)
        ]
    losses = {name: one["loss"] for name, one in figures.items() if one["loss"]}
    risk["fn"], risk["fg"] = [], []
    if deaths or losses:
        from zos_web.engine.quantification.accidents import Accidents  # a bare fault tree starts sooner without it

        accidents, asked = Accidents(compiled, partitions), bool(deaths or model.event_trees)

        def curve(key: str, sizes: Mapping[str, float]) -> list[list[float]] | None:
            try:
                return accidents.curve(sizes, math.inf if asked else _UNASKED_SECONDS)
            except OverBudget:
                warnings.extend([notice("over_budget", names=f"risk.{key}")] * asked)
                return None

        risk["fn"], risk["fg"] = curve("fn", deaths), curve("fg", losses)
    return warnings


def _event_trees(compiled: CompiledModel, result: RunResult) -> tuple[list[ResultWarning], list[str]]:
    """The warnings, and the trees whose sequences exclude each other."""
    from zos_web.engine.quantification.sequences import partition, quantify_tree

    trees = compiled.model.event_trees
    result["event_trees"] = {name: quantify_tree(compiled, name) for name in trees}
    found = {name: partition(compiled.logic, tree, compiled.budget.part(0.1)) for name, tree in trees.items()}
    faulty = {
        "sequences_overlap": [name for name, one in found.items() if one.overlap],
        "sequences_incomplete": [name for name, one in found.items() if one.incomplete],
    }
    warnings = [notice(code, names=some_names(names)) for code, names in faulty.items() if names]
    return warnings, [name for name, one in found.items() if not one.overlap]
