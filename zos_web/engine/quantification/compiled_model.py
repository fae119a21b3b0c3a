"""A model compiled once, and its outcomes measured under any scenario."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from zos_web.engine.budget import Budget, Progress
from zos_web.engine.evidence.measure import Estimate, Measure, where_bounds_meet
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.logic.graph import TRUE
from zos_web.engine.losses.claims import JointClaims, JointFigures
from zos_web.engine.losses.risk import Figures, times_norm, verdict
from zos_web.engine.model.options import Options
from zos_web.engine.model.records import Model
from zos_web.engine.model.scenario import Changes, Scenario
from zos_web.engine.quantification.compiled_outcome import CompiledOutcome
from zos_web.engine.quantification.constants import constants
from zos_web.engine.quantification.inputs import Inputs, measure_inputs
from zos_web.engine.results import Harm
from zos_web.i18n import N_

if TYPE_CHECKING:
    from zos_web.engine.quantification.case_logic import CaseLogic
    from zos_web.engine.quantification.compiled_frequency import CompiledFrequency

_EXACT_SHARE = 0.75  # of the time, for the exact attempt; the rest is kept for bounds


class Quantified(NamedTuple):
    """The measures are the outcome's own, and the frequency is that of its harmful event."""

    measure: Measure
    frequency: Estimate

    def column(self, at: int) -> "Quantified":
        return Quantified(*(type(part)._make(float(row[at]) for row in part) for part in self))  # type: ignore[arg-type]


def _settled(measure: Measure) -> Measure:
    """Bounds that meet are the answer. Both sides must meet, since only the rarer one shows a gap."""
    if not np.isnan(measure.p).any():
        return measure
    p = where_bounds_meet(measure.p, measure.lo, measure.hi)
    p_not = where_bounds_meet(measure.p_not, measure.hi_not, measure.lo_not)
    unknown = np.isnan(p + p_not)
    return measure._replace(p=np.where(unknown, np.nan, p), p_not=np.where(unknown, np.nan, p_not))


class CompiledModel:
    """`outcomes` take each precondition as an independent chance. Those that need more are in `frequencies` too.

    With `fold`, what is certain or impossible all through the run leaves the logic, and can no longer be moved.
    """

    def __init__(
        self, model: Model, options: Options | None = None, progress: Progress | None = None, *, fold: bool = False
    ) -> None:
        self.model = model
        self.options = options = options or Options()
        self.budget = Budget(options.time_limit, options.node_limit, progress)
        fixed = {**dict.fromkeys(options.exclude, False), **dict.fromkeys(options.certain, True)}
        self.logic = Logic(model, fixed, options.set)
        self.inputs = self._unfolded_inputs = measure_inputs(model, self.logic, options.set)
        if fold and (folded := constants(self.inputs, options)):
            self.logic = Logic(model, fixed, options.set, folded)
            self.inputs = replace(self.inputs, logic=self.logic)
        self.success = model.describes == "success"
        self.names = list(dict.fromkeys([*model.outcomes, *options.events, *self._inverse_outcome()]))
        self._compile_all(self.names)

    def unfolded(self, name: str, budget: Budget) -> "CompiledModel":
        """One outcome with nothing folded, for the analyses that speak of every precondition."""
        whole = CompiledModel.__new__(CompiledModel)
        whole.model, whole.options, whole.success, whole.budget = self.model, self.options, self.success, budget
        whole.logic, whole.inputs, whole.names = self._unfolded_inputs.logic, self._unfolded_inputs, [name]
        whole._compile_all([name])
        return whole

    def _compile_all(self, names: list[str]) -> None:
        self.outcomes: dict[str, CompiledOutcome] = {}
        self.frequencies: dict[str, CompiledFrequency] = {}
        self._compiled_as: dict[int, str] = {}
        self._yearly: dict[tuple[str, tuple[int, ...]], bool] = {}
        for done, name in enumerate(names):
            self.budget.begin(N_("Building decision diagrams"), 0.05 + 0.55 * done / len(names))
            self.compile(name, self.budget.part(_EXACT_SHARE if done == len(names) - 1 else 0.5))

    def compile(self, name: str, budget: Budget) -> None:
        logic, literal = self.logic, self.logic.literal(name)
        if (twin := self._compiled_as.setdefault(literal, name)) != name:
            self.outcomes[name] = self.outcomes[twin]
            if twin in self.frequencies:
                self.frequencies[name] = self.frequencies[twin]
            return
        support = logic.graph.signs(literal) if logic.size > len(logic.variables) else {}
        if logic.impacts_among(support) or not logic.rates.keys().isdisjoint(support):
            from zos_web.engine.quantification import compiled_frequency  # other models start sooner without it

            harm = literal ^ self.success
            self.frequencies[name] = compiled_frequency.CompiledFrequency(logic, harm, support, budget.part(0.7))
        self.outcomes[name] = CompiledOutcome(logic.graph, literal, budget)

    def is_exact(self, name: str) -> bool:
        """Whether its probability and frequency are. Its possibility is exact if `outcomes[name]` is."""
        return (self.frequencies.get(name) or self.outcomes[name]).exact

    def initiators(self, name: str) -> list[int]:
        return self.frequencies[name].initiators if name in self.frequencies else []

    def without_initiator(self, name: str) -> int:
        """The literal of the harmful event when no initiator occurs."""
        if name in self.frequencies:
            return self.frequencies[name].occasions.yearly
        return self.logic.literal(name) ^ self.success

    def lacking(self, name: str, inputs: Inputs) -> list[int]:
        """The variables that it depends on, and that have no probability."""
        frequency = self.frequencies.get(name)
        parts = [(term.outcome, term.literal) for term in frequency.apart.terms] if frequency else None
        used: set[int] = set()
        for outcome, literal in [(self.outcomes[name], self.logic.literal(name))] if parts is None else parts:
            diagram = outcome.diagram
            used.update(
                diagram.variables[diagram.tested_variables].tolist()
                if outcome.exact
                else self.logic.graph.signs(literal)
            )
        return [index for index in sorted(used) if np.isnan(inputs.table.p[index, 0])]

    def quantify(self, name: str, table: Measure, budget: Budget | None = None, *, narrow: bool = False) -> Quantified:
        """Arrays over the table's scenarios. With `narrow`, what is inexact spends the budget on tighter bounds."""
        budget, frequency = budget or self.budget, self.frequencies.get(name)
        measure = self.outcomes[name].measure(table, budget, narrow=narrow and not frequency)
        measure = _settled(measure)
        harm = self.harm(measure)
        if frequency is None:
            return Quantified(measure, Estimate(harm.p, harm.lo, harm.hi))
        estimate = frequency.frequency(table, budget, narrow=narrow)
        estimate = estimate._replace(value=where_bounds_meet(*estimate))
        harm = Measure._make([*frequency.chance(table, estimate, budget), harm.pos, harm.pos_not])
        return Quantified(self.harm(_settled(harm)), estimate)

    @cached_property
    def quantified(self) -> dict[str, Quantified]:
        """Every outcome and chosen event, under the run's own scenario."""
        inexact = [name for name in self.names if not self.is_exact(name)]
        found = self._scalars(self.inputs, (name for name in self.names if name not in inexact))
        budget = self.budget.part(0.9 if self.options.extras else 0.98)
        for done, name in enumerate(inexact):
            self.budget.begin(N_("Narrowing the bounds"), 0.6 + 0.2 * done / len(inexact))
            part = budget.part(1 / (len(inexact) - done))
            found[name] = self.quantify(name, self.inputs.table, part, narrow=True).column(0)
        return {name: found[name] for name in self.names}

    @cached_property
    def measures(self) -> dict[str, Measure]:
        return {name: one.measure for name, one in self.quantified.items()}

    @cached_property
    def figures(self) -> Figures:
        return self._figures(self.quantified, self.inputs)

    @cached_property
    def staged(self) -> dict[str, Figures]:
        return self.staged_under({}, self.model.stages)

    def figures_under(self, changes: Changes) -> Figures:
        if not changes:
            return self.figures
        self.budget.report()
        inputs = self.inputs.changed(changes)
        return self._figures(self._scalars(inputs, self.model.outcomes), inputs)

    def staged_under(self, changes: Changes, stages: Iterable[str]) -> dict[str, Figures]:
        """Where a stage sets the same name, `changes` prevail."""
        return {name: self.figures_under({**self.model.stages[name].set, **changes}) for name in stages}

    def joined(self, figures: Figures, table: Measure) -> Figures:
        """The figures of the table's one scenario, with their joint law. They hold the logic, but no diagram."""
        return JointFigures(figures, partial(self._joint_cases.claims, table))

    @cached_property
    def _joint_cases(self) -> "_JointCases":
        return _JointCases(self.logic, self.success)

    def harm(self, measure: Measure) -> Measure:
        """What losses, norms and cover apply to: the outcome, or in a model of success its failure."""
        return measure.negated() if self.success else measure

    def harm_of(self, name: str, quantified: Quantified, inputs: Inputs) -> Harm:
        measures = self.harm(quantified.measure).figures()
        value, lo, hi = quantified.frequency
        frequency = None if math.isnan(value) else value
        losses = {kind: float(loss) for kind, loss in inputs.losses.get(name, {}).items()}
        norm = self.model.outcomes[name].norm if name in self.model.outcomes else None
        yearly = self._is_yearly(name, inputs.scenario)
        found = verdict([lo, hi], norm)
        if (found and not yearly) or (
            found == "met" and name in self.frequencies and self.frequencies[name].occasions.coinciding
        ):
            found = "undecided"
        elif found == "met" and frequency is None and self.lacking(name, inputs):
            found = verdict([0.0, measures["possibility"]], norm)  # as the textbook judges it
        return {
            **measures,
            "frequency": frequency,
            "frequency_bounds": [lo, hi],
            "yearly": yearly,
            "verdict": found,
            "times_norm": times_norm(frequency, norm) if yearly else None,
            "losses": losses,
            "loss": sum(losses.values(), 0.0),
        }

    def _is_yearly(self, name: str, scenario: Scenario) -> bool:
        if not scenario.marks_occasions:
            return True
        from zos_web.engine.quantification.yearly_meaning import holds_per_occasion, marked

        literal = self.without_initiator(name)
        if literal <= TRUE and (self.logic.folded or self.logic.fixed) and name not in self.frequencies:
            # Constants have left nothing of it, but a 0 or a 1 on one occasion is still no figure for a year.
            used = self.model.used_by(self.logic.names_in(name)).keys() & self.model.preconditions.keys()
            return not used or any(scenario.per(one) != "occasion" for one in used)
        occasional = tuple(marked(self.logic, scenario, self.logic.graph.signs(literal), "occasion"))
        if occasional and (name, occasional) not in self._yearly:
            budget = self.budget.part(0.2)
            self._yearly[name, occasional] = not holds_per_occasion(
                self.logic, literal, occasional, self.success, budget
            )
        return self._yearly.get((name, occasional), True)

    def _inverse_outcome(self) -> list[str]:
        return [self.options.inverse.outcome] if self.options.inverse else []

    def _scalars(self, inputs: Inputs, names: Iterable[str]) -> dict[str, Quantified]:
        return {name: self.quantify(name, inputs.table).column(0) for name in names}

    def _figures(self, quantified: Mapping[str, Quantified], inputs: Inputs) -> Figures:
        figures = {name: self.harm_of(name, quantified[name], inputs) for name in self.model.outcomes}
        return self.joined(figures, inputs.table)


class _JointCases:
    """Only an aggregate limit asks how outcomes coincide, so other runs start sooner without `case_logic`."""

    def __init__(self, logic: Logic, success: bool) -> None:
        self._logic, self._success = logic, success
        self._known: dict[tuple[str, ...], CaseLogic | None] = {}

    def claims(self, table: Measure, names: Sequence[str]) -> JointClaims | None:
        from zos_web.engine.quantification.case_logic import case_logic_of, joint_claims

        if (key := tuple(names)) not in self._known:
            self._known[key] = case_logic_of(self._logic, [self._logic.literal(name) ^ self._success for name in key])
        return joint_claims(cases, table) if (cases := self._known[key]) else None
