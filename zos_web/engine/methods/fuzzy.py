"""An outcome's probability as a fuzzy number: first-order spreads beside exact cuts."""

import math
from typing import Any

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.budget import Budget
from zos_web.engine.evidence.fuzzy_number import reach
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.methods.importance import significances
from zos_web.engine.quantification.compiled_outcome import CompiledOutcome
from zos_web.engine.quantification.inputs import Inputs, as_variables, measure_preconditions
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
        columns = np.empty((len(Measure._fields), len(variables), len(LEVELS) + 1))
        for index, name in enumerate(inputs.logic.variables):
            for row, value in zip(columns, variables[name], strict=True):
                row[index] = value
        self.cuts = Measure(*columns[:, :, :-1])
        whole = Measure(*columns[:, :, -1])
        small = whole.p < 0.5
        self.left = np.nan_to_num(np.where(small, whole.p - whole.lo, whole.lo_not - whole.p_not))
        self.right = np.nan_to_num(np.where(small, whole.hi - whole.p, whole.p_not - whole.hi_not))

    def result(self, outcome: CompiledOutcome, mode: float, budget: Budget) -> FuzzyResult:
        diagram = outcome.diagram
        ends = probability_bounds(diagram, self.cuts, budget)
        outcome.tight &= ends.tight
        cuts = np.column_stack([ends.lo, ends.hi]).tolist()
        if math.isnan(mode):
            return {"mode": None, "left": None, "right": None, "doubt": None, "cuts": cuts}
        slope = significances(diagram, self.table.p, self.table.p_not)
        down, up = self.left[diagram.variables], self.right[diagram.variables]
        left, right = (float(abs(slope) @ np.where(slope < 0, *pair)) for pair in ((up, down), (down, up)))
        spread = max(left, right)
        doubt = spread / (spread + mode / 2) if spread else 0.0
        return {"mode": float(mode), "left": left, "right": right, "doubt": doubt, "cuts": cuts}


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
