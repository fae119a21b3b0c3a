"""The parts of a result that come on request. One that runs out of budget is null, and a warning names it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import TypeVar

from zos_web.engine.budget import OverBudget
from zos_web.engine.methods import sweeps
from zos_web.engine.methods.cut_set_summary import OutcomeSets
from zos_web.engine.methods.frequency_importance import effects_on_frequency
from zos_web.engine.methods.fuzzy import TOO_DOUBTFUL, FuzzyInputs, doubt
from zos_web.engine.methods.importance import Effects, effects_on_probability, importance_table
from zos_web.engine.methods.minimal_cut_sets import MinimalSets
from zos_web.engine.methods.narrowing import narrowing, to_settle
from zos_web.engine.methods.protections import choose_protections
from zos_web.engine.methods.simulation import simulate
from zos_web.engine.model.options import Extra
from zos_web.engine.problems import InputError
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.results import (
    CutSets,
    FuzzyResult,
    Importance,
    InverseResult,
    OutcomeResult,
    ProtectionResult,
    ResultWarning,
    RunResult,
)
from zos_web.engine.warning_codes import notice, some_names
from zos_web.i18n import N_

T = TypeVar("T")
_FREE_PATHS_SIZE = 5000  # nodes; on larger diagrams the paths cost more than the rest of the importance table
_UNFOLDED_SEQUENCE_SIZE = 1 << 18  # nodes


def _is_exact(compiled: CompiledModel, name: str) -> bool:
    return compiled.outcomes[name].exact and compiled.is_exact(name)


def _exact(compiled: CompiledModel, name: str) -> CompiledModel:
    if not _is_exact(compiled, name):
        raise OverBudget
    return compiled


class OptionalAnalyses:
    def __init__(self, compiled: CompiledModel, result: RunResult) -> None:
        self._compiled, self._result = compiled, result
        self._options, self._budget, self._table = compiled.options, compiled.budget, compiled.inputs.table
        self._warnings: list[ResultWarning] = []
        self._left_out: list[str] = []
        self._paths: dict[str, MinimalSets] = {}
        self._outcome_sets: dict[str, OutcomeSets] = {}
        self._unfolded: dict[str, CompiledModel] = {}
        self._left_folded: list[str] = []

    def add(self) -> list[ResultWarning]:
        options = self._options
        for name, outcome in self._each("paths", N_("Finding paths"), 0.8):
            outcome["paths"] = self._attempt(f"{name}.paths", partial(self._sets, name, barriers=False))
        for name, outcome in self._each("importance", N_("Weighing the preconditions"), 0.84):
            outcome["importance"] = self._attempt(f"{name}.importance", partial(self._importance, name))
            if outcome["importance"]:
                self._attempt(f"{name}.narrowing", partial(self._narrowing, name, outcome))
        for name, outcome in self._each("fuzzy", N_("Computing the fuzzy result"), 0.86):
            outcome["fuzzy"] = self._attempt(f"{name}.fuzzy", partial(self._fuzzy, name))
        for name, outcome in self._each("paths", N_("Finding barriers"), 0.88):
            outcome["barriers"] = self._attempt(f"{name}.barriers", partial(self._sets, name, barriers=True))
        if options.sweep:
            self._budget.begin(N_("Sweeping the parameter"), 0.9)
            self._result["sweep"] = self._attempt("sweep", partial(sweeps.sweep, self._compiled, options.sweep))
        if options.inverse:
            self._budget.begin(N_("Solving the inverse task"), 0.92)
            self._result["inverse"] = self._attempt("inverse", self._inverse)
        if options.budget is not None or "protections" in options.extras:
            self._budget.begin(N_("Comparing protections"), 0.94)
            self._result["protection"] = self._attempt("protection", self._protection)
        if "uncertainty" in options.extras:
            self._budget.begin(N_("Drawing the uncertain figures"), 0.95)
            self._uncertainty()
        if "simulation" in options.extras:
            self._budget.begin(N_("Simulating"), 0.97)
            self._simulate()
        if self._left_folded:
            self._warnings.append(notice("constants_folded", names=some_names(self._left_folded)))
        if self._left_out:
            self._warnings.append(notice("over_budget", names=some_names(self._left_out)))
        return self._warnings

    def _each(self, extra: Extra, stage: str, progress: float) -> Iterator[tuple[str, OutcomeResult]]:
        """The outcomes, if that analysis was asked for."""
        for named in self._result["outcomes"].items() if extra in self._options.extras else ():
            self._budget.begin(stage, progress)
            yield named

    def _attempt(self, what: str, compute: Callable[[], T]) -> T | None:
        try:
            self._budget.check()
            return compute()
        except (OverBudget, MemoryError):
            self._left_out.append(what)
            return None

    def _whole(self, name: str) -> CompiledModel:
        """Paths and importance speak of the constant preconditions too, if the logic with them fits."""
        compiled = self._compiled
        if compiled.logic.folded and name not in self._unfolded:
            self._unfolded[name] = compiled
            if not compiled.model.used_by([name]).keys().isdisjoint(compiled.logic.folded):
                budget = self._budget.part(0.7)
                if compiled.model.event_trees:  # their sequences are many, and seldom fit if one does not
                    budget.nodes = min(budget.nodes, _UNFOLDED_SEQUENCE_SIZE)
                hopeless = self._left_folded and compiled.model.event_trees
                if not hopeless and _is_exact(whole := compiled.unfolded(name, budget), name):
                    whole.budget, self._unfolded[name] = self._budget, whole
                elif _is_exact(compiled, name):
                    self._left_folded.append(name)
        return self._unfolded.get(name, compiled)

    def _sets_of(self, name: str) -> OutcomeSets:
        if name not in self._outcome_sets:
            self._outcome_sets[name] = OutcomeSets(self._whole(name), name)
        return self._outcome_sets[name]

    def _sets(self, name: str, barriers: bool) -> CutSets:
        outcome, budget = self._sets_of(name), self._budget.part(0.9)
        sets = MinimalSets(outcome.diagram, budget, barriers)
        if not barriers:
            self._paths[name] = sets
        return outcome.describe(sets, barriers, budget)

    def _is_of_success(self, name: str) -> bool:
        """With initiators, the analyses speak of the frequency of the failure."""
        return self._compiled.success and not self._compiled.initiators(name)

    def _effects(self, compiled: CompiledModel, name: str) -> Effects:
        diagram = compiled.outcomes[name].diagram
        if name not in compiled.frequencies:
            return effects_on_probability(diagram, self._table, self._probability(compiled, name), self._budget)
        effects = effects_on_frequency(compiled.frequencies[name], compiled.inputs, diagram.variables, self._budget)
        return effects.on_opposite() if self._is_of_success(name) else effects

    def _probability(self, compiled: CompiledModel, name: str) -> float:
        """NaN wherever a precondition lacks one, even if the bounds meet: the effects would then rest on it."""
        return math.nan if compiled.lacking(name, compiled.inputs) else compiled.measures[name].p

    def _importance(self, name: str) -> dict[str, Importance]:
        compiled = _exact(self._whole(name), name)
        diagram = compiled.outcomes[name].diagram
        if "paths" not in self._options.extras and diagram.size <= _FREE_PATHS_SIZE:
            self._paths[name] = MinimalSets(self._sets_of(name).diagram, self._budget)
        paths = self._paths[name].holding() if name in self._paths else {}
        if self._compiled.success and not self._is_of_success(name):
            diagram = replace(diagram, root=diagram.root ^ 1, signs=-diagram.signs)
        names = self._compiled.logic.variables
        return importance_table(diagram, self._table, self._effects(compiled, name), names, paths, self._budget)

    def _narrowing(self, name: str, outcome: OutcomeResult) -> None:
        """A folded precondition has no doubt to narrow."""
        rows = outcome["importance"] or {}
        for row in rows.values():
            row["narrowing"] = None
        shares = narrowing(_exact(self._compiled, name), name, self._budget.part(0.5))
        for variable, row in rows.items():
            row["narrowing"] = shares.get(variable, 0.0)
        if found := to_settle(self._compiled, name, shares):
            outcome["to_settle"] = found

    def _uncertainty(self) -> None:
        from zos_web.engine.methods.uncertainty import spreads  # the other analyses start sooner without it

        try:
            found = self._attempt("uncertainty", partial(spreads, self._compiled))
        except InputError as error:  # the model holds at its estimates, so the rest of the result stands
            found, place = None, ".".join(map(str, error.problems[0].place))
            self._warnings.append(notice("draws_refused", place=place))
        for name, outcome in self._result["outcomes"].items():
            outcome["uncertainty"] = found.outcomes.get(name) if found else None
        self._result["risk"]["uncertainty"] = found.loss if found else None
        if found and found.clipped:
            self._warnings.append(notice("draws_clipped", names=some_names(found.clipped)))

    @cached_property
    def _fuzzy_inputs(self) -> FuzzyInputs:
        return FuzzyInputs(self._compiled.inputs)

    def _fuzzy(self, name: str) -> FuzzyResult:
        _exact(self._compiled, name)
        outcome, measure = self._compiled.outcomes[name], self._compiled.measures[name]
        if frequency := self._compiled.frequencies.get(name):
            variables, opposite = outcome.diagram.variables, self._is_of_success(name)
            effects = self._effects(self._compiled, name)
            fuzzy = self._fuzzy_inputs.of_frequency(frequency, variables, effects, opposite, self._budget)
        else:
            fuzzy = self._fuzzy_inputs.result(outcome, measure.p, self._budget)
        if (fuzzy["doubt"] or 0) >= TOO_DOUBTFUL:
            self._warnings.append(notice("wide_fuzzy_result", outcome=name, doubt=fuzzy["doubt"]))
        elif self._is_of_success(name):
            # Beside a success near 1 any spread looks small, but decisions rest on the failure.
            of_failure = doubt(measure.p_not, max(fuzzy["left"] or 0, fuzzy["right"] or 0))
            if of_failure >= TOO_DOUBTFUL:
                self._warnings.append(notice("wide_fuzzy_result", outcome=f"¬{name}", doubt=of_failure))
        return fuzzy

    def _inverse(self) -> InverseResult | None:
        task = self._options.inverse
        if task is None:
            return None
        _exact(self._compiled, task.outcome)
        found = sweeps.inverse(self._compiled, task)
        if found["status"] == "never":
            values = task.model_dump(include={"parameter", "outcome", "target"})
            values |= {"start": found["from"], "end": found["to"], "least": found["best"]["measure"]}
            wording = "failure_target_not_met" if self._compiled.success else None
            self._warnings.append(notice("target_not_met", wording, **values))
        return found

    def _protection(self) -> ProtectionResult:
        protection, warnings = choose_protections(self._compiled)
        self._warnings += warnings
        return protection

    def _simulate(self) -> None:
        found = simulate(self._compiled)
        for name, outcome in self._result["outcomes"].items():
            outcome["simulation"] = one = found.get(name)
            if one and not one["agrees"]:
                self._warnings.append(notice("simulation_disagrees", outcome=name, estimate=one["estimate"]))
