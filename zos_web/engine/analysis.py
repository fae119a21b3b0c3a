"""A model in, its result out."""

from zos_web.engine import VERSION
from zos_web.engine.budget import Progress
from zos_web.engine.consequences import add_consequences
from zos_web.engine.losses.premium import price
from zos_web.engine.losses.risk import assess_risk, occurrence
from zos_web.engine.losses.workforce import workforce_losses
from zos_web.engine.model.options import Options
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.results import (
    CommonCauseEvent,
    InitiatorShare,
    OutcomeResult,
    PreconditionResult,
    RunResult,
)
from zos_web.engine.validation import check_options, missing
from zos_web.engine.warning_checks import is_consistent, model_warnings, outcome_warnings, precondition_warnings

__all__ = ["CompiledModel", "compute", "result_of"]


def compute(model: Model, options: Options | None = None, progress: Progress | None = None) -> RunResult:
    if problems := missing(model):
        raise InputError(problems)
    if options is not None:
        check_options(options, model)
    return result_of(CompiledModel(model, options, progress, fold=True))


def result_of(compiled: CompiledModel) -> RunResult:
    model, options, figures = compiled.model, compiled.options, compiled.figures
    stages = {name: (stage.years, compiled.staged[name]) for name, stage in model.stages.items()}
    result: RunResult = {
        "engine": VERSION,
        "name": model.name,
        "describes": model.describes,
        "parameters": {name: float(value) for name, value in compiled.inputs.scenario.scope.parameters.items()},
        "preconditions": _preconditions(compiled),
        "outcomes": {name: _outcome(compiled, name) for name in compiled.names},
        "risk": assess_risk(figures, stages, model.minimum_wage),
        "warnings": [],
    }
    if model.common_causes:
        result["common_causes"] = _common_causes(compiled)
    if model.workforce:
        result["workforce"] = workforce_losses(model.workforce, figures)
    later = add_consequences(compiled, result)
    if model.cover:
        result["premium"], of_cover = price(model, figures, compiled.staged)
        later += of_cover
    if options.extras or options.sweep or options.inverse or options.budget is not None:
        from zos_web.engine.optional_analyses import OptionalAnalyses  # a plain run starts sooner without them

        later += OptionalAnalyses(compiled, result).add()
    found = (
        outcome_warnings(compiled),
        later,
        precondition_warnings(result["preconditions"]),
        model_warnings(model),
    )
    del result["warnings"]  # type: ignore[misc]  # so that they stand last in the JSON
    result["warnings"] = [warning for group in found for warning in group]
    return result


def _preconditions(compiled: CompiledModel) -> dict[str, PreconditionResult]:
    inputs, scenario = compiled.inputs, compiled.inputs.scenario
    return {
        name: {
            **inputs.precondition(name).figures(),
            "kind": scenario.evidence_of(name).kind,
            **scenario.evidence_of(name).details(scenario.scope),
        }
        for name in compiled.model.preconditions
    }


def _common_causes(compiled: CompiledModel) -> dict[str, CommonCauseEvent]:
    return {
        event: {
            "group": group,
            "members": list(members),
            "probability": compiled.inputs.precondition(event).figures()["probability"],
        }
        for event, (group, members) in compiled.logic.shared.items()
    }


def _outcome(compiled: CompiledModel, name: str) -> OutcomeResult:
    measure = compiled.measures[name]
    figures = measure.figures()
    harm = compiled.figures.get(name) or compiled.harm_of(name, compiled.quantified[name], compiled.inputs)
    outcome = compiled.model.outcomes.get(name)
    found: OutcomeResult = {
        **figures,
        "exact": compiled.is_exact(name) or harm["frequency"] is not None,
        "opposite": measure.negated().figures(),
        "consistent": is_consistent(figures),
        "loss": harm["loss"],
        "losses": harm["losses"],
        "norm": outcome.norm if outcome else None,
        **occurrence(harm),
        "initiators": [compiled.logic.variables[index] for index in compiled.initiators(name)],
    }
    if found["initiators"]:
        found["by_initiator"] = _by_initiator(compiled, name)
    if outcome and outcome.deaths is not None:
        found["deaths"] = outcome.deaths
    return found


def _by_initiator(compiled: CompiledModel, name: str) -> dict[str, InitiatorShare]:
    table, logic = compiled.inputs.table, compiled.logic
    chances = compiled.frequencies[name].chances_by_rate(table)
    found: dict[str, InitiatorShare] = {}
    for index in compiled.initiators(name):
        chance = chances.get(logic.rates[index], 0.0)
        frequency = None if chance is None else chance * float(table.p[logic.rates[index], 0])
        found[logic.variables[index]] = {"chance": chance, "frequency": frequency}
    return found
