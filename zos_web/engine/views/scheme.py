"""The functional-integrity scheme: nodes that join their inputs, each taken from a direct or an inverted output."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Literal, NamedTuple

from zos_web.engine.model.records import Model
from zos_web.engine.syntax.dependencies import in_order
from zos_web.engine.syntax.formulas import Formula, Gate, names_in
from zos_web.engine.views.formulas import formulas_of

_MAX_LABEL_LENGTH = 200


class Input(NamedTuple):
    key: str
    inverted: bool


class Node(NamedTuple):
    """A junction is a gate with no name of its own. Its key is its event's name, a dot and a number."""

    key: str
    label: str
    kind: Literal["precondition", "event", "junction", "constant"]
    join: str | None = None
    k: int = 0
    inputs: tuple[Input, ...] = ()
    cut: bool = False  # it has more inputs than those listed


class Scheme(NamedTuple):
    nodes: list[Node]
    complete: bool


class Structure:
    """A model's logic, unfolded only as far as it is asked for."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._formulas: dict[str, Formula] = {}
        self._nodes: dict[str, Node] = {}
        self._junctions: Counter[str] = Counter()

    def label(self, key: str) -> str:
        label = " ".join(self._model.label_of(key).split())
        return label if len(label) <= _MAX_LABEL_LENGTH else label[:_MAX_LABEL_LENGTH] + "…"

    def formula(self, key: str) -> Formula | None:
        """None for a precondition."""
        if key not in self._formulas and (event := self._model.definition(key)):
            self._formulas |= formulas_of(key, event, partial(self._junction_key, key))
        return self._formulas.get(key)

    def events(self, name: str) -> Iterator[tuple[str, Formula]]:
        """The event, then those that it is made of, the nearest first."""
        queue, seen = [name], {name}
        for key in queue:
            if (formula := self.formula(key)) is not None:
                yield key, formula
                fresh = [used for used in dict.fromkeys(names_in(formula)) if used not in seen]
                seen.update(fresh)
                queue += fresh

    def node(self, key: str) -> Node:
        if key not in self._nodes:
            self._nodes[key] = self._new_node(key)
        return self._nodes[key]

    def _new_node(self, key: str) -> Node:
        formula = self.formula(key)
        if formula is None:
            return Node(key, self.label(key), "precondition" if key in self._model.preconditions else "constant")
        gate = formula if isinstance(formula, Gate) and formula.kind != "not" else Gate("and", (formula,))
        inputs = tuple([self._input(part, key) for part in gate.inputs])
        if "." in key:
            return Node(key, "", "junction", gate.kind, gate.k, inputs)
        return Node(key, self.label(key), "event", gate.kind, gate.k, inputs)

    def _input(self, part: Formula, owner: str) -> Input:
        inverted = False
        while isinstance(part, Gate) and part.kind == "not":
            part, inverted = part.inputs[0], not inverted
        if not isinstance(part, Gate):
            return Input(part if isinstance(part, str) else str(part).lower(), inverted)
        key = self._junction_key(owner.partition(".")[0])
        self._formulas[key] = part
        return Input(key, inverted)

    def _junction_key(self, event: str) -> str:
        self._junctions[event] += 1
        return f"{event}.{self._junctions[event]}"


def scheme(model: Model, name: str, limit: int = 200) -> Scheme:
    """The `limit` nodes nearest to the event, causes before effects. Inputs from beyond them are left out."""
    structure = Structure(model)
    queue, kept = [name], {name}
    for key in queue:
        for source, _ in structure.node(key).inputs:
            if source not in kept and len(kept) < limit:
                kept.add(source)
                queue.append(source)
    nodes = {}
    for key in queue:
        node = structure.node(key)
        inputs = tuple([one for one in node.inputs if one.key in kept][:limit])
        nodes[key] = node._replace(inputs=inputs, cut=inputs != node.inputs)
    order = in_order({key: [one.key for one in node.inputs] for key, node in nodes.items()}, lambda key: (key,))
    return Scheme([nodes[key] for key in order], not any(node.cut for node in nodes.values()))
