"""The warnings that a model and its measures call for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from zos_web.engine.evidence.measure import Measure
from zos_web.engine.evidence.priors import CONFLICT
from zos_web.engine.logic.common_causes import is_likely
from zos_web.engine.losses.risk import RECURRING, exceeds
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
    used = model.used_by([*model.outcomes, *(name for tree in model.event_trees.values() for name, _ in tree.uses())])
    if unused := [name for name in model.preconditions if name not in used]:
        yield notice("unused_precondition", names=some_names(unused))
    twins = defaultdict(list)
    for name in (*model.preconditions, *model.events, *model.outcomes):
        twins[outline(name)].append(name)
    yield from (notice("look_alike_names", names=some_names(names)) for names in twins.values() if len(names) > 1)


def precondition_warnings(preconditions: Mapping[str, PreconditionResult]) -> Iterator[ResultWarning]:
    for name, figures in preconditions.items():
        if (update := figures.get("update")) and update["tail"] is not None and update["tail"] < CONFLICT:
            yield notice("prior_conflicts", name=name, tail=update["tail"])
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
        outcome, frequency = compiled.outcomes[name], compiled.frequencies.get(name)
        if not compiled.is_exact(name) and np.isnan(measure.p):
            yield notice("bounds_only", outcome=name, lower=measure.lo, upper=measure.hi)
        elif np.isnan(measure.p):
            lacking = (compiled.logic.variables[index] for index in compiled.lacking(name, compiled.inputs))
            yield notice("no_probability", outcome=name, names=some_names(lacking))
        elif exceeds(measure.p, measure.pos):
            wording = "possibility_below_success" if compiled.success else None
            yield notice(
                "possibility_below_probability", wording, outcome=name, probability=measure.p, possibility=measure.pos
            )
        if not outcome.exact and not outcome.rest.possibility_is_exact:
            yield notice("possibility_bound_only", outcome=name)
        if compiled.success and name in compiled.figures and compiled.figures[name]["loss"]:
            yield from _failure_warnings(name, measure.negated())
        if not (frequency or outcome).tight:
            yield notice("outer_bounds", outcome=name)
        yield from _meaning_warnings(compiled, name)
    scenario = compiled.inputs.scenario
    if scenario.laws and "uncertainty" not in compiled.options.extras:
        yield notice("deviate_at_mean", "law_at_mean", names=some_names(scenario.laws))
    if made_up := [name for name in compiled.model.preconditions if scenario.evidence_of(name).illustrative]:
        used = compiled.model.used_by(compiled.names).keys() - compiled.logic.fixed.keys()
        if made_up := [name for name in made_up if name in used]:
            yield notice("illustrative_figures", names=some_names(made_up))
    yield from _log_warnings(compiled)
    if groups := compiled.model.common_causes:
        scenarios = [scenario, *(scenario.changed(stage.set) for stage in compiled.model.stages.values())]
        if likely := [name for name, group in groups.items() if any(is_likely(group, one) for one in scenarios)]:
            yield notice("likely_common_cause", names=some_names(likely))


def _log_warnings(compiled: CompiledModel) -> Iterator[ResultWarning]:
    if not (logged := {name: one for name, one in compiled.model.preconditions.items() if one.log}):
        return
    replaced = {*compiled.logic.fixed, *compiled.inputs.scenario.evidence}
    used = compiled.model.used_by(compiled.names).keys() - replaced
    for name, one in logged.items():
        if one.log and name in used and one.log.is_typed_over(one):
            yield notice("log_typed_over", names=name, log=one.log.name)
        elif one.log and name in used and one.log.doubts:
            yield notice("log_in_doubt", names=name, log=one.log.name, doubts="; ".join(one.log.doubts))


def _meaning_warnings(compiled: CompiledModel, name: str) -> Iterator[ResultWarning]:
    """Where a figure counts something other than what a reader would take it to."""
    logic, scenario, frequency = compiled.logic, compiled.inputs.scenario, compiled.frequencies.get(name)
    harm = compiled.figures.get(name) or compiled.harm_of(name, compiled.quantified[name], compiled.inputs)
    likely = harm["loss"] and (harm["probability"] or harm["bounds"][0]) > RECURRING
    if harm["yearly"] and not frequency and not likely:
        return
    from zos_web.engine.quantification.yearly_meaning import marked, recurring  # most small models do without it

    def named(variables: Iterable[int]) -> str:
        return some_names(dict.fromkeys(map(logic.precondition_of, variables)))

    anyway = logic.graph.signs(compiled.without_initiator(name))
    if not harm["yearly"] and anyway:
        yield notice("not_yearly", outcome=name, names=named(marked(logic, scenario, anyway, "occasion")))
    if frequency and frequency.occasions.coinciding:
        yield notice("initiators_coincide", outcome=name, names=named(frequency.occasions.coinciding))
    beside = {index for term in (frequency.apart.terms if frequency else ()) if term.rates for index in term.signs}
    if yearly := marked(logic, scenario, sorted(beside), "year"):
        yield notice("taken_per_occasion", outcome=name, names=named(yearly))
    if likely and (rates := recurring(logic, scenario, anyway)):
        yield notice("may_recur", outcome=name, names=some_names(rates))


def _failure_warnings(name: str, failure: Measure) -> Iterator[ResultWarning]:
    """In a model of success, risk and premium rest on the failure's possibility."""
    if exceeds(failure.p, failure.pos):
        yield notice(
            "possibility_below_probability", outcome=f"¬{name}", probability=failure.p, possibility=failure.pos
        )
    elif failure.pos == 1 and failure.hi < 1:
        yield notice("failure_fully_possible", outcome=name)
