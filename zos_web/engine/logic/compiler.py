"""A model's formulas, paths and networks as one graph over independent variables."""

from collections.abc import Container, Iterable, Mapping
from typing import cast

from zos_web.engine.logic.common_causes import shared_events
from zos_web.engine.logic.graph import FALSE, TRUE, Graph, variable
from zos_web.engine.logic.network import connection
from zos_web.engine.logic.rewriting import substituted
from zos_web.engine.logic.shared_impacts import SharedImpact, lay_out, sharers
from zos_web.engine.model.records import Event, Model
from zos_web.engine.model.scenario import Changes
from zos_web.engine.problems import InputError, Place
from zos_web.engine.syntax.dependencies import in_order
from zos_web.engine.syntax.formulas import Formula, Gate, names_in


def place_of(model: Model, name: str) -> Place:
    return ("events" if name in model.events else "outcomes", name)


def definition_order(model: Model) -> list[str]:
    """Events and outcomes, each after those that it uses."""
    uses = {name: [used for used, _ in definition.uses()] for name, definition in model.definitions.items()}
    return in_order(uses, lambda name: place_of(model, name))


class Logic:
    """`fixed` makes preconditions certain (True) or excludes them (False), for a what-if that sets `changes`.

    `folded` does the same for those whose own evidence says so.
    """

    def __init__(
        self,
        model: Model,
        fixed: Mapping[str, bool] | None = None,
        changes: Changes | None = None,
        folded: Mapping[str, bool] | None = None,
    ) -> None:
        self.fixed, self.folded = dict(fixed or {}), dict(folded or {})
        self.shared = {
            event.name: (name, event.members)
            for name, group in model.common_causes.items()
            for event in shared_events(name, group)
        }
        self.variables = [*model.preconditions, *self.shared]
        self.index = {name: index for index, name in enumerate(self.variables)}
        # More variables follow the named ones: the initiators' frequencies, then the links of the shared impacts.
        initiators = [self.index[name] for name, one in model.preconditions.items() if one.frequency is not None]
        self.rates = {index: row for row, index in enumerate(initiators, len(self.variables))}
        self.size = len(self.variables) + len(self.rates)
        self.impacts: dict[str, SharedImpact] = {}
        for impact, sharing in sharers(model, changes).items():
            if len(sharing) > 1:
                self.impacts[impact] = lay_out(model, sharing, self.index, self.size)
                self.size = self.impacts[impact].sharing.stop
        self.graph = Graph(self.size)
        self._defined: dict[str, Formula] = {}
        self._literals = {name: variable(index) for name, index in self.index.items()}

        self.grouped: dict[str, list[int]] = {}
        for event, (_, members) in self.shared.items():
            for member in members:
                self.grouped.setdefault(member, [self._literals[member]]).append(self._literals[event])
        for member, causes in self.grouped.items():
            join = self.graph.all_of if model.preconditions[member].negated else self.graph.any_of
            self._literals[member] = join(causes)
        self._literals.update({name: TRUE if holds else FALSE for name, holds in (self.folded | self.fixed).items()})

        definitions = model.definitions
        for name in definition_order(model):
            try:
                self._literals[name] = self._event(definitions[name])
            except InputError as error:
                raise error.under(*place_of(model, name)) from None

    def literal(self, name: str) -> int:
        return self._literals[name]

    def define(self, name: str, formula: Formula) -> None:
        """Names a formula that is no event of the model, such as a sequence."""
        self._literals[name], self._defined[name] = self.literal_of(formula), formula

    def names_in(self, name: str) -> Iterable[str]:
        """The model's own names for what was defined here, or for anything else its name."""
        return names_in(self._defined.get(name, name))

    def precondition_of(self, index: int) -> str:
        """A named variable's precondition; for a common cause, the first of its members."""
        name = self.variables[index]
        return self.shared[name][1][0] if name in self.shared else name

    def impacts_among(self, variables: Container[int]) -> list[SharedImpact]:
        """Those that two or more of these variables share."""
        return [group for group in self.impacts.values() if sum(index in variables for index in group.apart) > 1]

    def joint(self, literal: int, beside: Iterable[int] = ()) -> int:
        """The same logic over independent variables. `beside` are literals whose joint law with it matters."""
        if not self.impacts:
            return literal
        groups = self.impacts_among({node - 1 for node in self.graph.below(literal, *beside)})
        replacements = {index: one for group in groups for index, one in group.joint_literals(self.graph).items()}
        return substituted(self.graph, literal, replacements) if replacements else literal

    def rows_to_fix(self, index: int, holds: bool) -> dict[int, float]:
        """The values that make a variable certain or exclude it, by row. An initiator can only be excluded."""
        rows = {index: float(holds)}
        if index in self.rates:
            rows[self.rates[index]] = 0.0
        for group in self.impacts.values():
            if index in group.apart:
                rows[(group.forced if holds else group.allowed)[group.apart.index(index)]] = float(holds)
        return rows

    def _event(self, event: Event) -> int:
        if event.network is not None:
            return connection(self.graph, event.network, self.literal)
        if event.paths is not None:
            return self.graph.any_of([self.graph.all_of(map(self.literal, path)) for path in event.paths])
        return self.literal_of(cast(Formula, event.formula))

    def literal_of(self, formula: Formula) -> int:
        if not isinstance(formula, Gate):
            return self._literals[formula] if isinstance(formula, str) else int(formula)
        inputs = [self.literal_of(part) for part in formula.inputs]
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
