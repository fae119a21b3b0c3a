"""An outcome's probability as a fuzzy number: first-order spreads beside exact cuts."""

import math
from typing import Any

import numpy as np

from zos_web.engine.bdd.diagram import Floats, Indices
from zos_web.engine.budget import Budget
from zos_web.engine.evidence.fuzzy_number import reach
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.methods.importance import Effects, significances
from zos_web.engine.quantification.compiled_frequency import CompiledFrequency
from zos_web.engine.quantification.compiled_outcome import CompiledOutcome
from zos_web.engine.quantification.inputs import Inputs, as_variables, measure_preconditions, measure_rates
from zos_web.engine.quantification.interval_bounds import probability_bounds
from zos_web.engine.results import FuzzyResult

LEVELS = [level / 10 for level in range(11)]
TOO_DOUBTFUL = 0.5


class FuzzyInputs:
    """Evidence that is not a fuzzy number enters as a triangle on (lo, p, hi), or with no p as its bounds."""

    def __init__(self, inputs: Inputs) -> None:
        self.table = inputs.table
        scenario = inputs.scenario
        measures = measure_preconditions(scenario, scenario.model.preconditions)
        cut = {
            name: _cuts(measure, scenario.evidence_of(name).fuzzy, scenario.scope) for name, measure in measures.items()
        }
        variables = as_variables(scenario, cut)
        rows = {index: variables[name] for index, name in enumerate(inputs.logic.variables)}
        rates = measure_rates(scenario, inputs.logic, measures)
        columns = np.repeat(np.array(inputs.table), len(LEVELS) + 1, axis=2)
        for index, measure in (rows | {row: _cuts(one, None, None) for row, one in rates.items()}).items():
            for row, value in zip(columns, measure, strict=True):
                row[index] = value
        self._rates = inputs.logic.rates
        self.cuts = Measure(*columns[:, :, :-1])
        whole = Measure(*columns[:, :, -1])
        small = whole.p < 0.5
        small[list(rates)] = True
        self.left = np.nan_to_num(np.where(small, whole.p - whole.lo, whole.lo_not - whole.p_not))
        self.right = np.nan_to_num(np.where(small, whole.hi - whole.p, whole.p_not - whole.hi_not))

    def result(self, outcome: CompiledOutcome, mode: float, budget: Budget) -> FuzzyResult:
        diagram = outcome.diagram
        ends = probability_bounds(diagram, self.cuts, budget)
        outcome.tight &= ends.tight
        slope = significances(diagram, self.table.p, self.table.p_not)
        return self._result(mode, slope, diagram.variables, np.column_stack([ends.lo, ends.hi]))

    def of_frequency(
        self, frequency: CompiledFrequency, variables: Indices, effects: Effects, opposite: bool, budget: Budget
    ) -> FuzzyResult:
        """`opposite` says that `effects` are on 1 minus the figure, as for a success with no initiator."""
        cuts = np.column_stack(frequency.frequency(self.cuts, budget)[1:])
        if frequency.impacts and not math.isnan(effects.whole):
            # At full membership the sharers depend on each other just as their laws say.
            levels = np.array(LEVELS)[:, None]
            cuts = levels * np.column_stack(frequency.joint.bounds(self.cuts, budget)) + (1 - levels) * cuts
        rows = np.array([self._rates.get(index, index) for index in variables.tolist()], np.intp)
        return self._result(effects.whole, effects.significance, rows, 1 - cuts[:, ::-1] if opposite else cuts)

    def _result(self, mode: float, slope: Floats, rows: Indices, cuts: Floats) -> FuzzyResult:
        if math.isnan(mode):
            return {"mode": None, "left": None, "right": None, "doubt": None, "cuts": cuts.tolist()}
        down, up = self.left[rows], self.right[rows]
        left, right = (float(abs(slope) @ np.where(slope < 0, *pair)) for pair in ((up, down), (down, up)))
        return {
            "mode": float(mode),
            "left": left,
            "right": right,
            "doubt": doubt(mode, max(left, right)),
            "cuts": cuts.tolist(),
        }


def doubt(mode: float, spread: float) -> float:
    return spread / (spread + mode / 2) if spread else 0.0


_TRIANGLE = np.array([*(1 - level for level in LEVELS), 1.0])


def _cuts(measure: Measure, fuzzy: Any, scope: Any) -> Measure:
    """The bounds at each level, and last the whole spreads, which are not clipped to [0, 1]."""
    if fuzzy is not None:
        mode, left, right = fuzzy.mode_and_spreads(scope)
        reaches = np.array([*(reach(fuzzy.shape, level) for level in LEVELS), 1.0])
        lo, hi = (mode + spread * reaches if spread else np.full(len(reaches), mode) for spread in (-left, right))
        lo[:-1], hi[:-1] = np.maximum(lo[:-1], 0), np.minimum(hi[:-1], 1)
        return measure._replace(lo=lo, lo_not=1 - lo, hi=hi, hi_not=1 - hi)
    if math.isnan(measure.p) or measure[2:4] == measure[4:6]:
        return measure

    def side(end: float, mode: float) -> Floats:
        return _TRIANGLE * end + (1 - _TRIANGLE) * mode

    p, p_not, lo, lo_not, hi, hi_not = measure[:6]
    return measure._replace(lo=side(lo, p), lo_not=side(lo_not, p_not), hi=side(hi, p), hi_not=side(hi_not, p_not))
