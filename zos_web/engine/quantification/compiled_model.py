"""A model compiled once, and its outcomes measured under any scenario."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from zos_web.engine.budget import Budget, Progress
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.losses.risk import Figures
from zos_web.engine.model.options import Options
from zos_web.engine.model.records import Model
from zos_web.engine.model.scenario import Changes
from zos_web.engine.quantification.compiled_outcome import CompiledOutcome
from zos_web.engine.quantification.inputs import Inputs, measure_inputs
from zos_web.engine.results import Harm
from zos_web.i18n import N_

_EXACT_SHARE = 0.75  # of the time, for the exact attempt; the rest is kept for bounds


class CompiledModel:
    def __init__(self, model: Model, options: Options | None = None, progress: Progress | None = None) -> None:
        self.model = model
        self.options = options = options or Options()
        self.budget = Budget(options.time_limit, options.node_limit, progress)
        self.logic = Logic(model, {**dict.fromkeys(options.exclude, False), **dict.fromkeys(options.certain, True)})
        self.inputs = measure_inputs(model, self.logic, options.set)
        self.names = list(dict.fromkeys([*model.outcomes, *options.events, *self._inverse_outcome()]))
        self.outcomes: dict[str, CompiledOutcome] = {}
        for done, name in enumerate(self.names):
            self.budget.begin(N_("Building decision diagrams"), 0.05 + 0.55 * done / len(self.names))
            share = _EXACT_SHARE if done == len(self.names) - 1 else 0.5
            self.outcomes[name] = CompiledOutcome(self.logic.graph, self.logic.literal(name), self.budget.part(share))

    @cached_property
    def measures(self) -> dict[str, Measure]:
        """Of every outcome and chosen event, under the run's own scenario."""
        inexact = [name for name in self.names if not self.outcomes[name].exact]
        measures = self._scalars(self.inputs, (name for name in self.names if name not in inexact))
        budget = self.budget.part(0.9 if self.options.extras else 0.98)
        for done, name in enumerate(inexact):
            self.budget.begin(N_("Narrowing the bounds"), 0.6 + 0.2 * done / len(inexact))
            measure = self.outcomes[name].measure(
                self.inputs.table, budget.part(1 / (len(inexact) - done)), narrow=True
            )
            measures[name] = Measure._make(float(row[0]) for row in measure)
        return {name: measures[name] for name in self.names}

    @cached_property
    def figures(self) -> Figures:
        return self._figures(self.measures, self.inputs)

    def figures_under(self, changes: Changes) -> Figures:
        if not changes:
            return self.figures
        self.budget.report()
        inputs = self.inputs.changed(changes)
        return self._figures(self._scalars(inputs, self.model.outcomes), inputs)

    def harm(self, measure: Measure) -> Measure:
        """What losses, norms and cover apply to: the outcome, or in a model of success its failure."""
        return measure.negated() if self.model.describes == "success" else measure

    def _inverse_outcome(self) -> list[str]:
        return [self.options.inverse.outcome] if self.options.inverse else []

    def _scalars(self, inputs: Inputs, names: Iterable[str]) -> dict[str, Measure]:
        return {
            name: Measure._make(float(row[0]) for row in self.outcomes[name].measure(inputs.table, self.budget))
            for name in names
        }

    def _figures(self, measures: Mapping[str, Measure], inputs: Inputs) -> Figures:
        figures: dict[str, Harm] = {}
        for name, by_kind in inputs.losses.items():
            losses = {kind: float(loss) for kind, loss in by_kind.items()}
            figures[name] = {**self.harm(measures[name]).figures(), "losses": losses, "loss": sum(losses.values(), 0.0)}
        return figures
