"""Whether an outcome's figure is one for a year, and where a figure counts something other than it says."""

from collections.abc import Collection

from zos_web.engine.budget import Budget
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.logic.graph import FALSE, TRUE
from zos_web.engine.logic.rewriting import dual_rail, substituted
from zos_web.engine.losses.risk import RECURRING
from zos_web.engine.model.scenario import Scenario
from zos_web.engine.quantification.occasions import can_hold


def marked(logic: Logic, scenario: Scenario, variables: Collection[int], per: str) -> list[int]:
    """Those whose figure is said to be per year, or per occasion."""
    return [index for index in variables if scenario.per(logic.precondition_of(index)) == per]


def holds_per_occasion(logic: Logic, literal: int, occasional: Collection[int], success: bool, budget: Budget) -> bool:
    """Whether these variables alone can bring about the harmful event that has no initiator."""
    graph = logic.graph
    others = graph.signs(literal).keys() - set(occasional)
    if not others:
        return literal > TRUE
    # With nothing else amiss, they decide it.
    at_rest = substituted(graph, literal, dict.fromkeys(others, TRUE if success else FALSE))
    if can_hold(graph, at_rest, budget) and can_hold(graph, at_rest ^ 1, budget):
        return True
    # Or they make up a path, whatever else holds.
    rails, (root,) = dual_rail(graph, [literal])
    return substituted(rails, root, {2 * index + side: FALSE for index in others for side in (0, 1)}) > TRUE


def recurring(logic: Logic, scenario: Scenario, variables: Collection[int]) -> list[str]:
    """The failure rates among these that give more than a rare failure."""
    found: dict[str, None] = {}
    for name in map(logic.precondition_of, variables):
        rate = scenario.evidence_of(name).rate
        if rate and rate.mean_failures(scenario.scope) > RECURRING:
            found[name] = None
    return list(found)
