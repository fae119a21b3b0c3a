"""The measures of every variable, and the losses of every outcome, under one scenario."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from zos_web.engine.evidence import Evidence
from zos_web.engine.evidence.frequency import Frequency
from zos_web.engine.evidence.measure import Measure, bounded, point
from zos_web.engine.logic import common_causes
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.model.records import Model
from zos_web.engine.model.scenario import Changes, Scenario
from zos_web.engine.problems import InputError, Problem
from zos_web.engine.quantification.impact_links import measure_links
from zos_web.engine.schema.errors import MAX_PROBLEMS
from zos_web.engine.schema.fields import MAX_AMOUNT
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.expressions import Value

_INTEGRALS_AT_ONCE = 128


def measure_preconditions(scenario: Scenario, names: Iterable[str]) -> dict[str, Measure]:
    """What each one's evidence says, before `negated` and common causes."""
    scope = scenario.scope
    measures = {}
    problems: list[Problem] = []
    for name in names:
        try:
            measures[name] = scenario.evidence_of(name).measure(scope)
        except InputError as error:
            problems += error.under("set" if name in scenario.evidence else "preconditions", name).problems
            if len(problems) >= MAX_PROBLEMS:
                break
    if problems:
        raise InputError(problems)
    return measures


def measure_variables(scenario: Scenario, names: Collection[str]) -> dict[str, Measure]:
    """The variables that stand for these preconditions. `names` holds a group whole or not at all."""
    return as_variables(scenario, measure_preconditions(scenario, names))


def as_variables(scenario: Scenario, preconditions: Mapping[str, Measure]) -> dict[str, Measure]:
    """Splits the members of common-cause groups into their causes, and negates what is `negated`."""
    model = scenario.model
    measures = dict(preconditions)
    negated = [name for name in measures if model.preconditions[name].negated]
    for group_name, group in model.common_causes.items():
        if group.members[0] not in measures:
            continue
        try:
            shares = common_causes.shares(group, scenario.scope)
            common_causes.require_alike(group, [measures[member] for member in group.members])
        except InputError as error:
            raise error.under("common_causes", group_name) from None
        whole = measures[group.members[0]]
        measures.update(dict.fromkeys(group.members, common_causes.part_of(whole, shares[1], alone=True)))
        for event in common_causes.shared_events(group_name, group):
            measures[event.name] = common_causes.part_of(whole, shares[len(event.members)], alone=False)
            if model.preconditions[group.members[0]].negated:
                negated.append(event.name)
    return measures | {name: measures[name].negated() for name in negated}


def rate_row(evidence: Evidence, scope: Scope) -> Measure:
    """An initiator's frequency and its bounds, in the places of a probability and its bounds."""
    return bounded(*Frequency.of(evidence).rates(scope))


def measure_rates(scenario: Scenario, logic: Logic, names: Iterable[str]) -> dict[int, Measure]:
    """The rows for the frequencies of the initiators among these, by index."""
    rows = (
        {logic.rates[logic.index[name]]: name for name in names if logic.index[name] in logic.rates}
        if logic.rates
        else {}
    )
    return {row: rate_row(scenario.evidence_of(name), scenario.scope) for row, name in rows.items()}


def measure_impacts(scenario: Scenario, logic: Logic, measures: Mapping[str, Measure]) -> dict[int, Measure]:
    """The variables of the impacts that any of these preconditions share, by index."""
    found: dict[int, Measure] = {}
    for impact, group in logic.impacts.items():
        if any(member in measures for member in group.members):
            found |= measure_links(scenario, impact, group, measures)
    return found


def moved_preconditions(scenario: Scenario, changes: Changes) -> list[str]:
    """Those that `changes` can move, with the rest of their groups, in the model's order."""
    moved = scenario.reached_by(changes)
    moves_factors = not all(isinstance(change, Evidence) for change in changes.values())
    for group in scenario.model.common_causes.values():
        if moves_factors or not moved.isdisjoint(group.members):
            moved.update(group.members)
    return [name for name in scenario.model.preconditions if name in moved] if moved else []


def measure_losses(scenario: Scenario) -> dict[str, dict[str, Value]]:
    def measured(loss: Any, *place: str) -> Value:
        amount = scenario.scope.amount(loss, "outcomes", *place)
        return amount * (amount >= 1 / MAX_AMOUNT)  # a sum divided by a smaller one could overflow

    return {
        name: {kind: measured(loss, name, "losses", kind) for kind, loss in outcome.losses.items()}
        for name, outcome in scenario.model.outcomes.items()
    }


@dataclass(frozen=True)
class Inputs:
    """`table` holds arrays of shape (variables, scenarios)."""

    logic: Logic
    scenario: Scenario
    table: Measure
    losses: dict[str, dict[str, Value]]

    def changed(self, changes: Changes, count: int = 1) -> "Inputs":
        """Measures again only what the changes move. A parameter may be set to an array of `count` values."""
        scenario = self.scenario.changed(changes)
        table = np.repeat(np.array(self.table), count, axis=2)
        moved = measure_preconditions(scenario, moved_preconditions(self.scenario, changes))
        named = {self.logic.index[name]: measure for name, measure in as_variables(scenario, moved).items()}
        for index, measure in (
            named | measure_rates(scenario, self.logic, moved) | measure_impacts(scenario, self.logic, moved)
        ).items():
            for row, value in zip(table, measure, strict=True):
                row[index] = value
        return Inputs(self.logic, scenario, Measure(*table), measure_losses(scenario))

    def batch_width(self, parameters: Iterable[str], most: int, also: Iterable[str] = ()) -> int:
        """How many scenarios to measure between two checks of the time, as the parameters and `also` move.

        Integrals are taken one by one, so a batch holds few of them.
        """
        scenario, moved = self.scenario, self.scenario.reached_by(dict.fromkeys(parameters, 0.0))
        exceedances = [scenario.evidence_of(name).exceedance for name in moved]
        integrals = sum(one.is_integrated(scenario.scope) for one in exceedances if one)
        moved.update(also)
        sharing = (group.members for group in self.logic.impacts.values())
        integrals += sum(len(members) for members in sharing if not moved.isdisjoint(members))
        return max(1, min(most, _INTEGRALS_AT_ONCE // integrals) if integrals else most)

    def with_each_fixed(self, trials: Sequence[tuple[int, bool]]) -> Measure:
        """A scenario for each trial, in which one variable is certain or excluded."""
        table = np.repeat(np.array(self.table), len(trials), axis=2)
        for column, (index, holds) in enumerate(trials):
            for row, value in self.logic.rows_to_fix(index, holds).items():
                table[:, row, column] = point(value)
        return Measure(*table)

    def precondition(self, name: str) -> Measure:
        """The precondition as a whole, as a result shows it."""
        if name in self.logic.fixed:
            return point(float(self.logic.fixed[name]))
        if name not in self.logic.grouped:
            return Measure._make(row[self.logic.index[name], 0] for row in self.table)
        measure = self.scenario.evidence_of(name).measure(self.scenario.scope)
        return measure.negated() if self.scenario.model.preconditions[name].negated else measure


def measure_inputs(model: Model, logic: Logic, changes: Changes | None = None) -> Inputs:
    scenario = Scenario(model, changes)
    own = measure_preconditions(scenario, model.preconditions)
    measures = as_variables(scenario, own)
    more = measure_rates(scenario, logic, own) | measure_impacts(scenario, logic, own)
    rows = [*(measures[name] for name in logic.variables), *(more[index] for index in sorted(more))]
    table = np.array(rows, float).reshape(-1, len(Measure._fields), 1)
    return Inputs(logic, scenario, Measure(*np.ascontiguousarray(table.swapaxes(0, 1))), measure_losses(scenario))
