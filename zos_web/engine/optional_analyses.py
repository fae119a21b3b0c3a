"""The parts of a result that come on request. One that runs out of budget is null, and a warning names it."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from zos_web.engine.bdd.diagram import Diagram
from zos_web.engine.budget import OverBudget
from zos_web.engine.methods import sweeps
from zos_web.engine.methods.cut_set_summary import describe_sets
from zos_web.engine.methods.fuzzy import TOO_DOUBTFUL, FuzzyInputs
from zos_web.engine.methods.importance import importance_table
from zos_web.engine.methods.minimal_cut_sets import MinimalSets
from zos_web.engine.methods.monte_carlo import count_hits, describe_simulation
from zos_web.engine.methods.protections import choose_protections
from zos_web.engine.model.options import Extra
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


class OptionalAnalyses:
    def __init__(self, compiled: CompiledModel, result: RunResult) -> None:
        self._compiled, self._result = compiled, result
        self._options, self._budget, self._table = compiled.options, compiled.budget, compiled.inputs.table
        self._warnings: list[ResultWarning] = []
        self._left_out: list[str] = []
        self._paths: dict[str, MinimalSets] = {}

    def add(self) -> list[ResultWarning]:
        options = self._options
        for name, outcome in self._each("paths", N_("Finding paths"), 0.8):
            outcome["paths"] = self._attempt(f"{name}.paths", partial(self._sets, name, barriers=False))
        for name, outcome in self._each("importance", N_("Weighing the preconditions"), 0.84):
            outcome["importance"] = self._attempt(f"{name}.importance", partial(self._importance, name))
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
        if "simulation" in options.extras:
            self._budget.begin(N_("Simulating"), 0.97)
            self._simulate()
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
        except OverBudget:
            self._left_out.append(what)
            return None

    def _diagram(self, name: str) -> Diagram:
        outcome = self._compiled.outcomes[name]
        if not outcome.exact:
            raise OverBudget
        return outcome.diagram

    def _sets(self, name: str, barriers: bool) -> CutSets:
        sets = MinimalSets(self._diagram(name), self._budget.part(0.9), barriers)
        if not barriers:
            self._paths[name] = sets
        members = self._table.negated() if barriers else self._table
        return describe_sets(sets, self._compiled.logic.variables, members, self._options.top)

    def _importance(self, name: str) -> dict[str, Importance]:
        diagram = self._diagram(name)
        if "paths" not in self._options.extras and diagram.size <= _FREE_PATHS_SIZE:
            self._paths[name] = MinimalSets(diagram, self._budget)
        paths = self._paths[name].holding() if name in self._paths else {}
        measure, names = self._compiled.measures[name], self._compiled.logic.variables
        return importance_table(diagram, self._table, measure, names, paths, self._budget)

    @cached_property
    def _fuzzy_inputs(self) -> FuzzyInputs:
        return FuzzyInputs(self._compiled.inputs)

    def _fuzzy(self, name: str) -> FuzzyResult:
        self._diagram(name)
        fuzzy = self._fuzzy_inputs.result(self._compiled.outcomes[name], self._compiled.measures[name].p, self._budget)
        if (fuzzy["doubt"] or 0) >= TOO_DOUBTFUL:
            self._warnings.append(notice("wide_fuzzy_result", outcome=name, doubt=fuzzy["doubt"]))
        return fuzzy

    def _inverse(self) -> InverseResult | None:
        task = self._options.inverse
        if task is None:
            return None
        self._diagram(task.outcome)
        found = sweeps.inverse(self._compiled, task)
        if found["status"] == "never":
            values = task.model_dump(include={"parameter", "outcome", "target"})
            range_ = {"start": found["from"], "end": found["to"]}
            self._warnings.append(notice("target_not_met", **values, **range_, least=found["best"]["measure"]))
        return found

    def _protection(self) -> ProtectionResult:
        protection, warnings = choose_protections(self._compiled)
        self._warnings += warnings
        return protection

    def _simulate(self) -> None:
        compiled, options, p = self._compiled, self._options, self._table.p[:, 0]
        graph = compiled.logic.graph
        ranges = {}
        for name, measure in compiled.measures.items():
            outcome = compiled.outcomes[name]
            self._result["outcomes"][name]["simulation"] = None
            if not math.isnan(measure.p):
                ranges[name] = (measure.p, measure.p)
            elif not outcome.exact and not np.isnan(p[list(graph.signs(compiled.logic.literal(name)))]).any():
                ranges[name] = (measure.lo, measure.hi)
        roots = {name: compiled.logic.literal(name) for name in ranges}
        hits, trials = count_hits(graph, roots, p, options.trials, options.seed, self._budget)
        for name, computed in ranges.items():
            found = self._result["outcomes"][name]["simulation"] = describe_simulation(
                hits[name], trials, options.seed, computed
            )
            if not found["agrees"]:
                self._warnings.append(notice("simulation_disagrees", outcome=name, estimate=found["estimate"]))
