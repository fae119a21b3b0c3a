"""A model's formulas, paths and networks as one graph over independent variables."""

from collections.abc import Mapping
from typing import cast

from zos_web.engine.logic.common_causes import shared_events
from zos_web.engine.logic.graph import FALSE, TRUE, Graph, variable
from zos_web.engine.logic.network import connection
from zos_web.engine.model.records import Event, Model
from zos_web.engine.problems import InputError, Place
from zos_web.engine.syntax.dependencies import in_order
from zos_web.engine.syntax.formulas import Formula, Gate


def place_of(model: Model, name: str) -> Place:
    return ("events" if name in model.events else "outcomes", name)


def definition_order(model: Model) -> list[str]:
    """Events and outcomes, each after those that it uses."""
    definitions: dict[str, Event] = {**model.events, **model.outcomes}
    uses = {name: [used for used, _ in definition.uses()] for name, definition in definitions.items()}
    return in_order(uses, lambda name: place_of(model, name))


class Logic:
    """`fixed` makes preconditions certain (True) or excludes them (False), for a what-if."""

    def __init__(self, model: Model, fixed: Mapping[str, bool] | None = None) -> None:
        self.fixed = dict(fixed or {})
        self.shared = {
            event.name: (name, event.members)
            for name, group in model.common_causes.items()
            for event in shared_events(name, group)
        }
        self.variables = [*model.preconditions, *self.shared]
        self.index = {name: index for index, name in enumerate(self.variables)}
        self.graph = Graph(len(self.variables))
        self._literals = {name: variable(index) for name, index in self.index.items()}

        self.grouped: dict[str, list[int]] = {}
        for event, (_, members) in self.shared.items():
            for member in members:
                self.grouped.setdefault(member, [self._literals[member]]).append(self._literals[event])
        for member, causes in self.grouped.items():
            join = self.graph.all_of if model.preconditions[member].negated else self.graph.any_of
            self._literals[member] = join(causes)
        self._literals.update({name: TRUE if holds else FALSE for name, holds in self.fixed.items()})

        for name in definition_order(model):
            try:
                self._literals[name] = self._event(model.events.get(name) or model.outcomes[name])
            except InputError as error:
                raise error.under(*place_of(model, name)) from None

    def literal(self, name: str) -> int:
        return self._literals[name]

    def _event(self, event: Event) -> int:
        if event.network is not None:
            return connection(self.graph, event.network, self.literal)
        if event.paths is not None:
            return self.graph.any_of([self.graph.all_of(map(self.literal, path)) for path in event.paths])
        return self._formula(cast(Formula, event.formula))

    def _formula(self, formula: Formula) -> int:
        if not isinstance(formula, Gate):
            return self._literals[formula] if isinstance(formula, str) else int(formula)
        inputs = [self._formula(part) for part in formula.inputs]
        match formula.kind:
            case "and":
                return self.graph.all_of(inputs)
            case "or":
                return self.graph.any_of(inputs)
            case "not":
                return inputs[0] ^ 1
            case "xor":
                return self.graph.odd(inputs)
            case "atleast":
                return self.graph.at_least(formula.k, inputs)
        return self.graph.exactly(formula.k, inputs)
