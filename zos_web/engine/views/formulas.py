"""Paths and networks as formulas, so that every event can be treated alike."""

from collections import Counter
from collections.abc import Callable

from zos_web.engine.logic.graph import Graph, variable
from zos_web.engine.logic.network import connection
from zos_web.engine.model.records import Event, Network
from zos_web.engine.syntax.formulas import Formula, Gate

_MAX_REPEATED_NAMES = 8  # names in a part that is written out wherever it is used
_MAX_DEPTH = 20


def formulas_of(name: str, event: Event, fresh_name: Callable[[], str]) -> dict[str, Formula]:
    """The event's formula under `name`. The parts that a large network repeats come before it, under fresh names."""
    if event.network is not None:
        return _network_formulas(name, event.network, fresh_name)
    if event.paths is not None:
        return {name: joined("or", [joined("and", list(path)) for path in event.paths])}
    return {name: event.formula}  # type: ignore[dict-item]


def joined(kind: str, inputs: list[Formula]) -> Formula:
    """An AND or an OR that takes in the inputs of those of its own kind."""
    flat = [
        inner for part in inputs for inner in (part.inputs if isinstance(part, Gate) and part.kind == kind else [part])
    ]
    return flat[0] if len(flat) == 1 else Gate("and" if kind == "and" else "or", tuple(flat))


def negation(formula: Formula) -> Formula:
    if isinstance(formula, bool):
        return not formula
    return formula.inputs[0] if isinstance(formula, Gate) and formula.kind == "not" else Gate("not", (formula,))


def _network_formulas(name: str, network: Network, fresh_name: Callable[[], str]) -> dict[str, Formula]:
    vias = list(dict.fromkeys(link.via for link in network.links if link.via is not None))
    literals = {via: variable(index) for index, via in enumerate(vias)}
    graph = Graph(len(vias))
    root = connection(graph, network, literals.__getitem__)
    # Only ANDs and ORs of links stand in the graph: an OR is the odd literal of an AND of negations.
    inputs: dict[int, list[int]] = {}
    uses = Counter([root])
    for node in reversed(graph.below(root)):
        for literal in (2 * node, 2 * node + 1):
            if node in graph.gates and uses[literal]:
                inputs[literal] = [part ^ (literal & 1) for part in graph.gates[node].inputs]
                uses.update(inputs[literal])
    formula: dict[int, Formula] = {0: False, 1: True, **{literal: via for via, literal in literals.items()}}
    size, depth = dict.fromkeys(formula, 1), dict.fromkeys(formula, 0)
    parts = {}
    for literal, below in reversed(inputs.items()):
        formula[literal] = joined("or" if literal & 1 else "and", [formula[part] for part in below])
        size[literal], depth[literal] = sum(size[part] for part in below), 1 + max(depth[part] for part in below)
        if literal != root and (
            depth[literal] > _MAX_DEPTH or (uses[literal] > 1 and size[literal] > _MAX_REPEATED_NAMES)
        ):
            part_name = fresh_name()
            parts[part_name] = formula[literal]
            formula[literal], size[literal], depth[literal] = part_name, 1, 0
    return {**parts, name: formula[root]}
