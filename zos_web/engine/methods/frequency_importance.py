"""Importance for an outcome that has initiators or shared impacts."""

import math

import numpy as np

from zos_web.engine.bdd.diagram import Indices
from zos_web.engine.budget import Budget
from zos_web.engine.methods.importance import CANCELLED, Effects, significances
from zos_web.engine.quantification.compiled_frequency import CompiledFrequency
from zos_web.engine.quantification.inputs import Inputs

_CELLS_AT_ONCE = 1 << 19  # variables × scenarios


def effects_on_frequency(frequency: CompiledFrequency, inputs: Inputs, variables: Indices, budget: Budget) -> Effects:
    """An initiator's significance is ∂frequency/∂λ, and it cannot be made certain."""
    logic, table = inputs.logic, inputs.table
    whole = float(frequency.value(table)[0])
    if math.isnan(whole):
        return Effects(whole, *np.full((5, len(variables)), np.nan))
    slopes = np.zeros(logic.size)
    for term in frequency.joint.terms:
        diagram = term.outcome.diagram
        slopes[diagram.variables] += term.weight(table.p[:, 0]) * significances(diagram, table.p, table.p_not)
        slopes[term.rates] += diagram.probability(table.p, table.p_not)[0]
    rows = np.array([logic.rates.get(index, index) for index in variables.tolist()], np.intp)
    is_initiator = rows != variables
    shares = np.isin(variables, [index for group in frequency.impacts for index in group.apart])
    significance = slopes[rows]
    minus, plus = (np.where(significance == 0, 0.0, one[rows, 0] * significance) for one in (-table.p, table.p_not))
    plus[is_initiator] = np.nan
    excluded, certain = whole + minus, whole + plus
    for found, holds in ((excluded, False), (certain, True)):
        places = np.flatnonzero(shares | (found < CANCELLED * whole))
        width = max(1, _CELLS_AT_ONCE // logic.size)
        for part in (places[start : start + width] for start in range(0, len(places), width)):
            budget.check()
            found[part] = frequency.value(inputs.with_each_fixed([(index, holds) for index in variables[part]]))
    # A sharer's chance is not free of the others', so its effects are not linear in it.
    significance = np.where(shares, certain - excluded, significance)
    minus, plus = np.where(shares, excluded - whole, minus), np.where(shares, certain - whole, plus)
    return Effects(whole, significance, minus, plus, excluded, certain)
