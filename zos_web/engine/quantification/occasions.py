"""Splits an outcome by what starts it: nothing, or one initiator. No two initiators occur at once."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from zos_web.engine.bdd import compile_diagram
from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.logic.graph import FALSE, TRUE, Graph, variable
from zos_web.engine.logic.rewriting import dual_rail, from_rail, one_at_a_time, substituted

_MAX_FAMILY = 200_000  # nodes of the paths' diagram that are turned back into gates
_MAX_REWRITTEN = 8  # variables; each may double the gates


class Occasions(NamedTuple):
    """All but the last two are literals. Initiators are named by their variables' indexes."""

    yearly: int  # the outcome when no initiator occurs
    initiated: dict[int, int]  # what each initiator needs beside it
    singly: int  # the outcome without the paths that hold two initiators
    overstated: bool  # the paths did not fit the budget, so `initiated` also holds what `yearly` gives anyway
    coinciding: list[int]  # the initiators of one path that holds several


def split_by_initiator(graph: Graph, root: int, initiators: Collection[int], budget: Budget) -> Occasions:
    if not initiators:
        return Occasions(root, {}, root, False, [])
    yearly, initiated = one_at_a_time(graph, root, initiators)
    singly = graph.any_of([yearly, *(graph.all_of([variable(index), one]) for index, one in initiated.items())])
    coinciding = _coinciding(graph, root, singly, initiators, budget.part(0.3))
    if initiated and can_hold(graph, yearly, budget.part(0.3)):
        try:
            paths = _own_paths(graph, yearly, initiated, budget.part(0.5))
        except OverBudget:
            return Occasions(yearly, initiated, singly, True, coinciding)
        # An initiator that can also prevent the outcome counts only where the outcome then holds.
        signs = graph.signs(root)
        initiated = {at: one if signs[at] > 0 else graph.all_of([one, initiated[at]]) for at, one in paths.items()}
    elif initiated:
        yearly = FALSE
    return Occasions(
        yearly, {index: one for index, one in initiated.items() if one != FALSE}, singly, False, coinciding
    )


def can_hold(graph: Graph, literal: int, budget: Budget) -> bool:
    """True also where the budget is too small to tell."""
    if literal >> 1 not in graph.gates:
        return literal != FALSE
    try:
        return all(graph.signs(literal).values()) or compile_diagram(graph, literal, budget).root != FALSE
    except OverBudget:
        return True


def _own_paths(graph: Graph, yearly: int, initiated: dict[int, int], budget: Budget) -> dict[int, int]:
    """For each initiator, the OR of the minimal paths that hold it, so that what happens anyway is not counted again.

    These paths keep their negations. Without them, `work & !gloves` would be hurt at every job.
    """
    from zos_web.engine.bdd.zbdd.families import minimal_family  # models without initiators start sooner

    whole = graph.any_of([yearly, *(graph.all_of([variable(index), one]) for index, one in initiated.items())])
    rails, (root,) = dual_rail(graph, [_without_idle_negations(graph, whole, budget.part(0.5))])
    diagram = compile_diagram(rails, root, budget)
    family = minimal_family(diagram, budget, barriers=False)
    if len(family.test) > _MAX_FAMILY:
        raise OverBudget
    # For each node: the OR of its sets that hold no initiator, and of those that hold each.
    free: list[int] = [FALSE, TRUE]
    holding: list[dict[int, int]] = [{}, {}]
    for rail in diagram.variables.tolist():
        free.append(FALSE if rail >> 1 in initiated else from_rail(rail))
        holding.append({rail >> 1: TRUE} if rail >> 1 in initiated else {})
    decisions = (column[family.first_decision :].tolist() for column in (family.test, family.high, family.low))
    for test, high, low in zip(*decisions, strict=True):
        budget.check()
        found = dict(holding[low])
        for own, other in ((test, high), (high, test)):
            for index, literal in holding[own].items():
                found[index] = graph.any_of([graph.all_of([literal, free[other]]), found.get(index, FALSE)])
        free.append(graph.any_of([graph.all_of([free[test], free[high]]), free[low]]))
        holding.append(found)
    return {index: holding[family.root].get(index, FALSE) for index in initiated}


def _without_idle_negations(graph: Graph, root: int, budget: Budget) -> int:
    """A variable may be written both ways and act only one way, as in `a | !a & b`. No path needs its other side."""
    both_ways = [index for index, sign in graph.signs(root).items() if not sign]
    for index in both_ways if len(both_ways) <= _MAX_REWRITTEN else ():
        absent, present = (substituted(graph, root, {index: value}) for value in (FALSE, TRUE))
        for less, more, side in ((absent, present, variable(index)), (present, absent, variable(index) ^ 1)):
            if not can_hold(graph, graph.all_of([less, more ^ 1]), budget):
                root = graph.any_of([less, graph.all_of([side, more])])
                break
    return root


def _coinciding(graph: Graph, root: int, singly: int, initiators: Collection[int], budget: Budget) -> list[int]:
    if len(initiators) < 2 or not _may_coincide(graph, root, initiators):
        return []
    from zos_web.engine.bdd.zbdd.families import minimal_family  # models without initiators start sooner

    try:
        diagram = compile_diagram(graph, graph.all_of([root, singly ^ 1]), budget)
        if diagram.root == FALSE:
            return []
        family = minimal_family(diagram, budget, barriers=False)
    except OverBudget:
        return sorted(initiators)
    members, pending = [], [family.root]
    while pending:
        if (node := pending.pop()) >= family.first_decision:
            pending += [int(family.test[node]), int(family.high[node])]
        elif node > 1:
            members.append(diagram.variables[node - 2])
    return np.intersect1d(members, list(initiators)).astype(int).tolist()


def _may_coincide(graph: Graph, root: int, initiators: Collection[int]) -> bool:
    """Whether any gate needs several inputs, two of which an initiator can bring about. Most models have none."""
    started = {variable(index) for index in initiators}
    twice: set[int] = set()
    for node in graph.below(root):
        if gate := graph.gates.get(node):
            for sign, needed in ((0, gate.k), (1, len(gate.inputs) - gate.k + 1)):
                inputs = [literal ^ sign for literal in gate.inputs if literal ^ sign in started]
                if inputs:
                    started.add(2 * node + sign)
                if (needed > 1 and len(inputs) > 1) or not twice.isdisjoint(inputs):
                    twice.add(2 * node + sign)
    return root in twice
