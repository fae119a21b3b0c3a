"""Why a contract's figures may not mean what they seem to. Each remark is the code of a warning."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from zos_web.engine.budget import Budget
from zos_web.engine.cluster.like_models import Measured
from zos_web.engine.cluster.shocks import Struck
from zos_web.engine.model.records import Model
from zos_web.engine.quantification.inputs import Inputs
from zos_web.engine.quantification.yearly_meaning import holds_per_occasion, marked


def meaning_remarks(model: Model, inputs: Inputs, literals: Sequence[int], budget: Budget) -> Iterator[str]:
    logic, success = inputs.logic, model.describes == "success"
    noted = {name: one for name, one in model.preconditions.items() if one.illustrative or one.log}
    used = model.used_by(model.insured) if noted else {}
    for one in (one for name, one in noted.items() if name in used):
        if one.illustrative:
            yield "illustrative_figures"
        if one.log and one.log.is_typed_over(one):
            yield "log_typed_over"
        elif one.log and one.log.doubts:
            yield "log_in_doubt"
    for literal in literals if inputs.scenario.marks_occasions else ():
        occasional = marked(logic, inputs.scenario, logic.graph.signs(literal), "occasion")
        if occasional and holds_per_occasion(logic, literal, occasional, success, budget):
            yield "not_yearly"


def shock_remarks(struck: Struck, raises: np.ndarray, lowers: np.ndarray) -> Iterator[str]:
    """`raises` and `lowers` say which variables can bring a covered case about, and which can prevent one."""
    used = [shocks for index, shocks in struck if raises[index] or lowers[index]]
    if any(one & other for one, other in combinations(used, 2)):
        yield "shock_ties"
    if any(lowers[index] and not raises[index] for index, _ in struck):
        yield "shock_prevents"


def recurring_cases(
    measured: Measured, cases: Sequence[str], literals: Sequence[int]
) -> Iterator[tuple[str, list[bool]]]:
    """The cases that rest on a high failure rate, and in which of the models."""
    logic = measured.inputs.logic
    for case, literal in zip(cases, literals, strict=True) if measured.recurring else ():
        recurs = np.zeros(measured.table.shape[2], bool)
        for index in logic.graph.signs(literal):
            recurs |= measured.recurring.get(logic.precondition_of(index), False)
        yield case, recurs.tolist()
