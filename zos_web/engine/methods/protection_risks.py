"""The yearly risk under every set of protections. Bit i of a set's number stands for `names[i]`."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from zos_web.engine.bdd.diagram import Diagram, Floats
from zos_web.engine.bdd.grid_evaluation import COLUMNS, ROWS, GridDiagram
from zos_web.engine.evidence import Evidence
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.losses.risk import yearly_risk
from zos_web.engine.model.scenario import Changes, Scenario
from zos_web.engine.problems import InputError
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.quantification.impact_links import measure_links
from zos_web.engine.quantification.inputs import (
    as_variables,
    measure_losses,
    measure_preconditions,
    measure_rates,
    moved_preconditions,
    rate_row,
)

_CELLS_AT_ONCE = 1 << 16  # small enough for the processor's cache


class _NoOneCorner(Exception):
    """A doubtful precondition acts both ways, so its dearest end differs from set to set."""


class SetRisks:
    """Half the protections number the grid's columns and half its rows. `ceiling` takes upper bounds for p."""

    def __init__(self, compiled: CompiledModel, ceiling: bool) -> None:
        self._compiled, self._ceiling = compiled, ceiling
        self._base = compiled.inputs.scenario
        self._sets = {name: protection.set for name, protection in compiled.model.protections.items()}
        self._moved = {name: moved_preconditions(self._base, changes) for name, changes in self._sets.items()}
        self._diagrams: dict[tuple[str, int], GridDiagram] = {}
        self._links: dict[tuple[str, int], dict[int, Measure]] = {}
        self.names = sorted(self._sets, key=self._depths().__getitem__)

    def compute(self) -> Floats:
        if not (self._ceiling and any(one.impacts for one in self._compiled.frequencies.values())):
            with suppress(_NoOneCorner):
                return self._on_grid()
        return np.array([self._ceiling_under(number) for number in range(1 << len(self.names))])

    def _on_grid(self) -> Floats:
        low_bits = (len(self.names) + 1) // 2
        columns = np.arange(1 << low_bits)[None, :]
        risks = np.empty((1 << len(self.names) - low_bits, columns.size))
        height = max(2, _CELLS_AT_ONCE >> low_bits)
        for start in range(0, len(risks), height):
            self._compiled.budget.check()
            rows = np.arange(start, min(len(risks), start + height))[:, None] << low_bits
            chosen = {
                name: (columns if bit < low_bits else rows) >> bit & 1 == 1 for bit, name in enumerate(self.names)
            }
            try:
                risks[start : start + height] = self._risk(chosen)
            except InputError as error:
                raise error.under("protections") from None
        return risks.ravel()

    def _changes(self, names: Sequence[str], number: int) -> Changes:
        return {key: to for bit, name in enumerate(names) if number >> bit & 1 for key, to in self._sets[name].items()}

    def _ceiling_under(self, number: int) -> float:
        """For upper bounds that are no one scenario's probability, and so cannot be computed on the grid."""
        self._compiled.budget.check()
        return yearly_risk(self._compiled.figures_under(self._changes(self.names, number)))["ceiling"]

    def _depths(self) -> dict[str, int]:
        """How far down the largest diagram each protection acts. Only the speed depends on it."""
        compiled = self._compiled
        depth = np.zeros(len(compiled.logic.variables), np.intp)
        diagrams = sorted((outcome.diagram for outcome in compiled.outcomes.values()), key=lambda one: one.size)
        for diagram in diagrams[-1:]:
            lowest = np.zeros(diagram.size, np.intp)
            lowest[diagram.test >> 1] = np.arange(diagram.size)
            for run in reversed(list(diagram.runs())):  # a module's variables act where the module is tested
                for column in (diagram.test, diagram.high, diagram.low):
                    np.maximum.at(lowest, column[run] >> 1, lowest[run])
            depth[diagram.variables] = lowest[1 : diagram.first_decision]
        index = compiled.logic.index
        return {name: min((depth[index[one]] for one in moved), default=0) for name, moved in self._moved.items()}

    def _risk(self, chosen: Mapping[str, Any]) -> Any:
        scenario = self._base.changed(self._parameters(chosen))
        index = self._compiled.logic.index
        variables = {
            index[name]: measure for name, measure in as_variables(scenario, self._measures(scenario, chosen)).items()
        }
        variables |= self._rates(scenario, chosen) | self._impact_links(chosen)
        risk: Any = 0.0
        for name, losses in measure_losses(scenario).items():
            loss = sum(losses.values(), 0.0)
            if np.any(loss):
                risk = risk + loss * self._frequency(name, variables)
        return risk

    def _parameters(self, chosen: Mapping[str, Any]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for protection, changes in self._sets.items():
            for name, change in changes.items():
                if not isinstance(change, Evidence):
                    otherwise: Any = values.get(name, self._base.values.get(name, math.nan))
                    values[name] = np.where(chosen[protection], change, otherwise)
        return values

    def _measures(self, scenario: Scenario, chosen: Mapping[str, Any]) -> dict[str, Measure]:
        measures = measure_preconditions(
            scenario, dict.fromkeys(name for moved in self._moved.values() for name in moved)
        )
        for protection, changes in self._sets.items():
            for name, change in changes.items():
                if isinstance(change, Evidence):
                    pairs = zip(change.measure(scenario.scope), measures[name], strict=True)
                    measures[name] = Measure._make(np.where(chosen[protection], new, old) for new, old in pairs)
        return measures

    def _rates(self, scenario: Scenario, chosen: Mapping[str, Any]) -> dict[int, Measure]:
        logic = self._compiled.logic
        rows = measure_rates(scenario, logic, {name for moved in self._moved.values() for name in moved})
        for protection, changes in self._sets.items():
            for name, change in changes.items():
                if isinstance(change, Evidence) and change.frequency is not None:
                    row = logic.rates[logic.index[name]]
                    pairs = zip(rate_row(change, scenario.scope), rows[row], strict=True)
                    rows[row] = Measure._make(np.where(chosen[protection], new, old) for new, old in pairs)
        return rows

    @cached_property
    def _touching(self) -> dict[str, list[str]]:
        """By impact, the protections that move its sharers, also through the evidence that another one gives them."""
        reached = {name: set(moved) for name, moved in self._moved.items()}
        for changes in self._sets.values():
            if evidence := {name: one for name, one in changes.items() if isinstance(one, Evidence)}:
                scenario = self._base.changed(evidence)
                for name, other in self._sets.items():
                    reached[name] |= scenario.reached_by(other)
        return {
            impact: [name for name, moved in reached.items() if not moved.isdisjoint(group.members)]
            for impact, group in self._compiled.logic.impacts.items()
        }

    def _impact_links(self, chosen: Mapping[str, Any]) -> dict[int, Measure]:
        """An integral for each set of the protections that touch the impact's sharers."""
        rows = {}
        for impact, group in self._compiled.logic.impacts.items():
            touching = self._touching[impact]
            numbers = np.asarray(sum(chosen[name].astype(np.intp) << bit for bit, name in enumerate(touching)))
            distinct, where = np.unique(numbers, return_inverse=True)
            for number in distinct.tolist():
                self._compiled.budget.check()
                if (impact, number) not in self._links:
                    scenario = self._base.changed(self._changes(touching, number))
                    self._links[impact, number] = measure_links(scenario, impact, group, {})
            for row in group.links if touching else ():
                found = np.array([self._links[impact, number][row] for number in distinct.tolist()])
                rows[row] = Measure(*found.T[:, where.reshape(numbers.shape)])
        return rows

    def _frequency(self, outcome: str, variables: Mapping[int, Measure]) -> Any:
        compiled = self._compiled
        signs = np.ones((compiled.logic.size, 1), np.intp)
        if (frequency := compiled.frequencies.get(outcome)) is None:
            diagram = compiled.outcomes[outcome].diagram
            signs[diagram.variables, 0] = -diagram.signs if compiled.success else diagram.signs
            return self._probability(outcome, 0, diagram, compiled.success, signs, variables)
        signs[list(frequency.joint.signs), 0] = list(frequency.joint.signs.values())
        total: Any = 0.0
        for number, term in enumerate(frequency.joint.terms):
            unmoved = {row: Measure._make(one[row, 0] for one in compiled.inputs.table) for row in term.rates}
            rates = {row: self._taken(variables.get(row, one), 1)[0] for row, one in unmoved.items()}
            chance = self._probability(outcome, number, term.outcome.diagram, False, signs, variables)
            total = total + term.weight(rates) * chance
        return total

    def _probability(
        self, outcome: str, term: int, diagram: Diagram, negated: bool, signs: Any, variables: Mapping[int, Measure]
    ) -> Any:
        changing = {index: self._taken(measure, signs[index, 0]) for index, measure in variables.items()}
        if (outcome, term) not in self._diagrams:
            axes = {index: _axes(p) for index, (p, _) in changing.items()}
            p, p_not = self._taken(self._compiled.inputs.table, signs)
            for index, (yes, no) in changing.items():
                p[index], p_not[index] = np.ravel(yes)[0], np.ravel(no)[0]
            self._diagrams[outcome, term] = GridDiagram(diagram, diagram.root ^ negated, p, p_not, axes)
        return self._diagrams[outcome, term].probability(changing)

    def _taken(self, measure: Measure, sign: Any) -> tuple[Any, Any]:
        if not self._ceiling:
            # Every risk is known, so what has no probability has bounds that meet, or changes nothing.
            unknown = np.isnan(measure.p)
            if not unknown.any():
                return np.array(measure.p), np.array(measure.p_not)
            return np.where(unknown, measure.hi, measure.p), np.where(unknown, measure.hi_not, measure.p_not)
        if np.any((sign == 0) & (measure.lo != measure.hi)):
            raise _NoOneCorner
        return np.where(sign < 0, measure.lo, measure.hi), np.where(sign < 0, measure.lo_not, measure.hi_not)


def _axes(values: Any) -> int:
    rows, columns = np.shape(values) or (1, 1)
    return ROWS * (rows > 1) | COLUMNS * (columns > 1)
