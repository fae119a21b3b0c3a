"""The sequences of event trees: their measures, and whether they divide their start among them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from zos_web.engine.budget import Budget
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.logic.graph import TRUE
from zos_web.engine.logic.rewriting import one_at_a_time
from zos_web.engine.losses.risk import occurrence
from zos_web.engine.model.event_trees import EventTree
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.quantification.occasions import can_hold
from zos_web.engine.results import EventTreeResult, SequenceResult
from zos_web.engine.syntax.formulas import Formula


class Partition(NamedTuple):
    overlap: bool
    incomplete: bool


def quantify_tree(compiled: CompiledModel, name: str) -> EventTreeResult:
    tree = compiled.model.event_trees[name]

    def quantified(key: str, formula: Formula, outcome: str | None) -> SequenceResult:
        compiled.logic.define(key, formula)
        compiled.compile(key, compiled.budget.part(0.2))
        found = compiled.quantify(key, compiled.inputs.table).column(0)
        harm = compiled.harm_of(key, found, compiled.inputs)
        exact = compiled.is_exact(key) or harm["frequency"] is not None
        return {**found.measure.figures(), **occurrence(harm), "exact": exact, "outcome": outcome}

    events = dict.fromkeys(used for used, place in tree.uses() if used in compiled.model.events and len(place) > 1)
    return {  # no name of a model has brackets
        "start": None if tree.start is None else quantified(f"{name}[]", tree.start, None),
        "sequences": [
            quantified(f"{name}[{row}]", tree.formula_of(one), one.outcome) for row, one in enumerate(tree.sequences)
        ],
        "barriers": {event: quantified(f"[{event}]", event, None)["probability"] for event in events},
    }


def partition(logic: Logic, tree: EventTree, budget: Budget) -> Partition:
    """Forks on a formula and its negation settle this by their shape. Only other forks need a diagram."""
    graph = logic.graph
    start = TRUE if tree.start is None else logic.literal_of(tree.start)
    paths = [[logic.literal_of(formula) for formula in one.path] for one in tree.sequences]
    overlaps, gaps = [], []
    for taken, branches in _forks(paths):
        reached = graph.all_of([start, *taken])
        if len(branches) > 1 and branches != [branches[0], branches[0] ^ 1]:
            overlaps.append(graph.all_of([reached, graph.at_least(2, branches)]))
        gaps.append(graph.all_of([reached, graph.any_of(branches) ^ 1]))
    if not any(_happens(logic, one, budget) for one in overlaps):
        return Partition(False, any(_happens(logic, one, budget) for one in gaps))
    whole = [graph.all_of(path) for path in paths]
    several, none = graph.at_least(2, whole), graph.any_of(whole) ^ 1
    return Partition(*(_happens(logic, graph.all_of([start, one]), budget) for one in (several, none)))


def _forks(paths: Sequence[list[int]]) -> Iterator[tuple[list[int], list[int]]]:
    """Each common beginning, with the branches that leave it. A sequence that ends there is a branch that is true."""
    pending = [(0, paths)]
    while pending:
        depth, alike = pending.pop()
        onward = defaultdict(list)
        for path in alike:
            if len(path) > depth:
                onward[path[depth]].append(path)
        yield alike[0][:depth], [*onward, *(TRUE for path in alike if len(path) == depth)]
        pending += [(depth + 1, inner) for inner in onward.values()]


def _happens(logic: Logic, literal: int, budget: Budget) -> bool:
    """With at most one initiator, since no two coincide."""
    initiators = logic.rates.keys() & logic.graph.signs(literal).keys() if logic.rates else set()
    anyway, started = one_at_a_time(logic.graph, literal, initiators)
    return any(can_hold(logic.graph, one, budget.part(0.2)) for one in (anyway, *started.values()))
