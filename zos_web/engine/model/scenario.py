"""A model's parameters and evidence under a `set`: a stage, a protection, a what-if or a sweep."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from zos_web.engine.evidence import NO_EVIDENCE, Evidence
from zos_web.engine.model.parameters import Parameter
from zos_web.engine.model.records import Model
from zos_web.engine.problems import Place, Problem
from zos_web.engine.results import Per
from zos_web.engine.schema.fields import parameters_in
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.dependencies import in_order
from zos_web.engine.syntax.expressions import Expression, Value
from zos_web.engine.syntax.names import unknown
from zos_web.i18n import N_

Changes = Mapping[str, Evidence | Value]
_STAYS_INITIATOR = N_("“{name}” is counted in times a year, so set its frequency. To rule it out, set a frequency of 0")
_STAYS_CHANCE = N_("“{name}” is a chance, so it cannot be set to a frequency")


class Scenario:
    """A parameter that is set may be an array, and every figure that follows from it then is one too.

    Where such an array holds NaN, the parameter keeps its definition.
    """

    def __init__(self, model: Model, changes: Changes | None = None) -> None:
        self.model = model
        self.changes = dict(changes or {})
        self.evidence: dict[str, Evidence] = {
            name: change for name, change in self.changes.items() if isinstance(change, Evidence)
        }
        self.values: dict[str, Value] = {
            name: change for name, change in self.changes.items() if name not in self.evidence
        }

    def changed(self, changes: Changes) -> "Scenario":
        return Scenario(self.model, {**self.changes, **changes})

    @cached_property
    def scope(self) -> Scope:
        values: dict[str, Value] = {}
        scope = Scope(values, self.model.impacts)
        values.update(dict.fromkeys(self.model.parameters, 0.0))  # so that a refusal can suggest any of them
        laws, derived = {}, {}
        for name in in_order(self._parameter_uses(), lambda name: ("parameters", name)):
            given = self.values.get(name)
            if given is None or np.isnan(given).any():
                parameter, definition = self.model.parameters[name], self._definition(name)
                if isinstance(parameter, Parameter) and parameter.law:
                    laws[name] = parameter
                elif isinstance(definition, Expression):
                    derived[name] = definition
                defined = scope.value(definition, "parameters", name)
                given = defined if given is None else np.where(np.isnan(given), defined, given)
            values[name] = given
        if not laws:
            return scope
        from zos_web.engine.model.uncertain_scope import UncertainScope  # most models start sooner without it

        return UncertainScope(scope, laws, derived, self.values)

    @property
    def laws(self) -> Mapping[str, Parameter]:
        """The parameters that have a law, and that this scenario does not set."""
        return getattr(self.scope, "laws", {})

    def evidence_of(self, name: str) -> Evidence:
        return self.evidence.get(name) or self.model.preconditions[name]

    def per(self, name: str) -> Per | None:
        """Evidence that a stage or a protection sets counts what the precondition's own does, unless it says."""
        return self.evidence_of(name).per or self.model.preconditions[name].per

    @cached_property
    def marks_occasions(self) -> bool:
        return any(one.per == "occasion" for part in (self.model.preconditions, self.evidence) for one in part.values())

    def reached_by(self, changes: Changes) -> set[str]:
        """The preconditions whose figures `changes` can move."""
        moved = self.moved_parameters(changes)
        reached = {name for name, change in changes.items() if isinstance(change, Evidence)}
        return reached | {name for name, used in self._evidence_uses.items() if not used.isdisjoint(moved)}

    def moved_parameters(self, changes: Changes) -> set[str]:
        moved = {name for name, change in changes.items() if not isinstance(change, Evidence)}
        uses = self._parameter_uses()
        for name in in_order(uses, lambda name: ("parameters", name)):
            if name not in self.values and not moved.isdisjoint(uses[name]):
                moved.add(name)
        return moved

    @cached_property
    def _evidence_uses(self) -> dict[str, set[str]]:
        names = self.model.preconditions if self.model.parameters else ()
        return {name: used for name in names if (used := set(self._parameters_of(self.evidence_of(name))))}

    def _parameters_of(self, evidence: Evidence) -> Iterator[str]:
        return parameters_in([evidence, self.model.impacts.get(evidence.impact_name or "")])

    def _definition(self, name: str) -> float | Expression:
        parameter = self.model.parameters[name]
        return parameter.plain if isinstance(parameter, Parameter) else parameter

    def _parameter_uses(self) -> dict[str, list[str]]:
        return {name: list(parameters_in(self._definition(name))) for name in self.model.parameters}


def change_problems(model: Model, changes: Changes, place: Place) -> Iterator[Problem]:
    for name, change in changes.items():
        at = (*place, name)
        if name not in model.parameters and name not in model.preconditions:
            known = [*model.parameters, *model.preconditions]
            yield unknown(name, known, N_("unknown parameter or precondition"), at)
        elif not isinstance(change, Evidence):
            if name not in model.parameters:
                yield Problem(N_("“{name}” is a precondition: set its evidence, not a number"), {"name": name}, at)
        elif name not in model.preconditions:
            yield Problem(N_("“{name}” is a parameter: set it to a number"), {"name": name}, at)
        elif change.kind is None:
            yield Problem(NO_EVIDENCE, {}, at)
        elif (own := model.preconditions[name].kind) and (own == "frequency") != (change.kind == "frequency"):
            yield Problem(_STAYS_INITIATOR if own == "frequency" else _STAYS_CHANCE, {"name": name}, at)
