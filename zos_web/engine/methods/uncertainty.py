"""The spread of each outcome's frequency, and of the yearly loss, as the uncertain inputs are drawn."""

import warnings
from collections import Counter
from typing import NamedTuple

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.budget import OverBudget
from zos_web.engine.evidence.measure import Measure, at_least_once, point
from zos_web.engine.losses.risk import exceeds
from zos_web.engine.model.scenario import Scenario
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.quantification.inputs import as_variables, measure_impacts, measure_losses, moved_preconditions
from zos_web.engine.results import Uncertainty
from zos_web.engine.schema.scope import ClippingScope

DEFAULT_TRIALS = 1 << 15
MAX_TRIALS = 1 << 21
MAX_KEPT = 1 << 26  # trials × outcomes
OFTEN_CLIPPED = 0.01
_CELLS_AT_ONCE = 1 << 21  # variables × trials
_SOBOL_DIMENSIONS = 21_201
_BITS = 30


class Spreads(NamedTuple):
    """`outcomes` are those that have a frequency. `clipped` names what often left its range."""

    outcomes: dict[str, Uncertainty]
    loss: Uncertainty | None
    clipped: list[str]


def spreads(compiled: CompiledModel) -> Spreads:
    options, model = compiled.options, compiled.model
    trials = min(options.trials, MAX_TRIALS) if "trials" in options.model_fields_set else DEFAULT_TRIALS
    names = [name for name in compiled.names if compiled.is_exact(name) and not compiled.lacking(name, compiled.inputs)]
    if trials * len(names) > MAX_KEPT:
        raise OverBudget
    sampler = _Sampler(compiled)
    found, loss = np.empty((len(names), trials)), np.zeros(trials)
    for start in range(0, trials, sampler.width):
        compiled.budget.check()
        part = slice(start, min(trials, start + sampler.width))
        table, losses = sampler.draw(part.stop - start)
        for row, name in enumerate(names):
            found[row, part] = _frequency(compiled, name, table)
            loss[part] += found[row, part] * sum(losses.get(name, {}).values())

    def norm_of(name: str) -> float | None:
        return model.outcomes[name].norm if name in model.outcomes and compiled.figures[name]["yearly"] else None

    whole = all(name in names or not one["loss"] for name, one in compiled.figures.items())
    return Spreads(
        {name: _summary(values, norm_of(name), options.seed) for name, values in zip(names, found, strict=True)},
        _summary(loss, None, options.seed) if whole else None,
        [name for name, count in sampler.clipped.items() if count > OFTEN_CLIPPED * trials],
    )


def _frequency(compiled: CompiledModel, name: str, table: Measure) -> Floats:
    if name in compiled.frequencies:
        return compiled.frequencies[name].value(table)
    return compiled.outcomes[name].diagram.probability(table.p, table.p_not)[compiled.success]


def _summary(values: Floats, norm: float | None, seed: int) -> Uncertainty:
    points = np.percentile(values, np.arange(1, 100)).tolist()
    return {
        "mean": float(values.mean()),
        "std": float(values.std()) if values.min() < values.max() else 0.0,
        "p05": points[4],
        "p50": points[49],
        "p95": points[94],
        "above_norm": None if norm is None else float(np.mean(exceeds(values, norm))),  # type: ignore[arg-type]
        "percentiles": points,
        "trials": len(values),
        "seed": seed,
    }


class _Sampler:
    """A parameter is drawn once a trial, so all its users move together. So is a common-cause group."""

    def __init__(self, compiled: CompiledModel) -> None:
        from scipy.stats import qmc  # slow to import

        self._inputs, model = compiled.inputs, compiled.model
        self._base = base = compiled.inputs.scenario
        leader = {member: group.members[0] for group in model.common_causes.values() for member in group.members}
        used = model.used_by(compiled.names)
        needed = {leader.get(name, name) for name in used}
        drawn = [name for name in model.preconditions if name in needed and base.evidence_of(name).known.is_random]
        rows = {name: row for row, name in enumerate(drawn, len(base.laws))}
        self._rows = {name: rows[own] for name in model.preconditions if (own := leader.get(name, name)) in rows}
        moved = moved_preconditions(base, dict.fromkeys(base.laws, 0.0))
        self._names = [name for name in dict.fromkeys([*moved, *self._rows]) if leader.get(name, name) in needed]
        self._dimensions = len(base.laws) + len(drawn)
        self._random = np.random.default_rng(compiled.options.seed)
        dimensions = min(max(self._dimensions, 1), _SOBOL_DIMENSIONS)
        self._sobol = qmc.Sobol(dimensions, bits=_BITS, seed=compiled.options.seed)
        most = max(16, _CELLS_AT_ONCE // (compiled.logic.size + len(model.parameters) + 1))
        self.width = compiled.inputs.batch_width(base.laws, most, also=self._rows)
        self.clipped: Counter[str] = Counter()

    def draw(self, count: int) -> tuple[Measure, dict[str, dict[str, Floats]]]:
        """A table that has only probabilities and frequencies, and the losses."""
        shares, logic = self._shares(count), self._inputs.logic
        laws = self._base.laws
        scenario = self._base.changed({name: laws[name].quantile(shares[row]) for row, name in enumerate(laws)})
        scope = scenario.scope = ClippingScope(scenario.scope.parameters, scenario.scope.impacts)
        measures, rows = {}, {}
        for name in self._names:
            scope.clipped = False
            measures[name], rate = self._drawn(scenario, name, shares)
            if rate is not None:
                rows[logic.rates[logic.index[name]]] = point(rate)
            self.clipped[name] += int(np.sum(scope.clipped))
        rows |= {logic.index[name]: measure for name, measure in as_variables(scenario, measures).items()}
        p, p_not = (np.repeat(side, count, axis=1) for side in self._inputs.table[:2])
        for index, measure in (rows | measure_impacts(scenario, logic, measures)).items():
            p[index], p_not[index] = measure[:2]
        return Measure(*[p, p_not] * 4), measure_losses(scenario)

    def _drawn(self, scenario: Scenario, name: str, shares: Floats) -> tuple[Measure, Floats | None]:
        """The precondition's measure, and if it is an initiator its frequency."""
        evidence, own = scenario.evidence_of(name), shares[self._rows[name]] if name in self._rows else 0.5
        if evidence.frequency is not None:
            rate = evidence.known.draw(scenario.scope, own)
            return at_least_once(rate, rate, rate), rate
        if name in self._rows:
            return point(evidence.known.draw(scenario.scope, own)), None
        return evidence.measure(scenario.scope), None

    def _shares(self, count: int) -> Floats:
        """Of shape (dimensions, count), and never 0 or 1."""
        with warnings.catch_warnings():  # it would rather give a power of two at a time
            warnings.simplefilter("ignore", UserWarning)
            even = np.ascontiguousarray(self._sobol.random(count).T)
        rest = self._random.integers(1 << _BITS, size=(max(0, self._dimensions - len(even)), count)) / (1 << _BITS)
        return np.vstack([even, rest]) + 0.5 ** (_BITS + 1)
