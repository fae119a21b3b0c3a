"""The warnings that a model and its measures call for."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from zos_web.engine.evidence.measure import Measure
from zos_web.engine.losses.risk import exceeds
from zos_web.engine.model.records import Model
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.results import Measures, PreconditionResult, ResultWarning
from zos_web.engine.syntax.names import outline
from zos_web.engine.warning_codes import notice, some_names


def is_consistent(figures: Measures) -> bool | None:
    """Nec ≤ probability ≤ Pos."""
    p = figures["probability"]
    return None if p is None else not (exceeds(p, figures["possibility"]) or figures["necessity"] > p + 1e-12)


def model_warnings(model: Model) -> Iterator[ResultWarning]:
    used = model.used_by(model.outcomes)
    if unused := [name for name in model.preconditions if name not in used]:
        yield notice("unused_precondition", names=some_names(unused))
    twins = defaultdict(list)
    for name in (*model.preconditions, *model.events, *model.outcomes):
        twins[outline(name)].append(name)
    yield from (notice("look_alike_names", names=some_names(names)) for names in twins.values() if len(names) > 1)


def precondition_warnings(preconditions: Mapping[str, PreconditionResult]) -> Iterator[ResultWarning]:
    for name, figures in preconditions.items():
        if figures["kind"] == "possibility" and is_consistent(figures) is False:
            yield notice(
                "probability_outside_possibility",
                name=name,
                probability=figures["probability"],
                necessity=figures["necessity"],
                possibility=figures["possibility"],
            )


def outcome_warnings(compiled: CompiledModel) -> Iterator[ResultWarning]:
    for name, measure in compiled.measures.items():
        outcome = compiled.outcomes[name]
        if not outcome.exact:
            yield notice("bounds_only", outcome=name, lower=measure.lo, upper=measure.hi)
            if not outcome.rest.possibility_is_exact:
                yield notice("possibility_bound_only", outcome=name)
        elif np.isnan(measure.p):
            tested = outcome.diagram.variables[outcome.diagram.tested_variables]
            lacking = tested[np.isnan(compiled.inputs.table.p[tested, 0])]
            yield notice("no_probability", outcome=name, names=some_names(compiled.logic.variables[i] for i in lacking))
        elif exceeds(measure.p, measure.pos):
            yield notice("possibility_below_probability", outcome=name, probability=measure.p, possibility=measure.pos)
        if compiled.model.describes == "success" and name in compiled.figures and compiled.figures[name]["loss"]:
            yield from _failure_warnings(name, measure.negated())
        if not outcome.tight:
            yield notice("outer_bounds", outcome=name)


def _failure_warnings(name: str, failure: Measure) -> Iterator[ResultWarning]:
    """In a model of success, risk and premium rest on the failure's possibility."""
    if exceeds(failure.p, failure.pos):
        yield notice(
            "possibility_below_probability", outcome=f"¬{name}", probability=failure.p, possibility=failure.pos
        )
    elif failure.pos == 1 and failure.hi < 1:
        yield notice("failure_fully_possible", outcome=name)
