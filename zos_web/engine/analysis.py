"""A model in, its result out."""

from typing import Any

from zos_web.engine import VERSION
from zos_web.engine.budget import Progress
from zos_web.engine.cautions import is_consistent, model_cautions, outcome_cautions, precondition_cautions
from zos_web.engine.model import Model
from zos_web.engine.notices import Notice
from zos_web.engine.options import Options
from zos_web.engine.premium import price
from zos_web.engine.problems import InputError
from zos_web.engine.risk import assess_risk, verdict
from zos_web.engine.study import Analysis
from zos_web.engine.validation import check_options, missing
from zos_web.engine.workforce import workforce_losses

__all__ = ["Analysis", "compute", "result_of"]


def compute(model: Model, options: Options | None = None, progress: Progress | None = None) -> dict[str, Any]:
    if problems := missing(model):
        raise InputError(problems)
    if options is not None:
        check_options(options, model)
    return result_of(Analysis(model, options, progress))


def result_of(analysis: Analysis) -> dict[str, Any]:
    model, options, figures = analysis.model, analysis.options, analysis.figures
    stages = {name: (stage.years, analysis.figures_under(stage.set)) for name, stage in model.stages.items()}
    result: dict[str, Any] = {
        "engine": VERSION,
        "name": model.name,
        "describes": model.describes,
        "parameters": {name: float(value) for name, value in analysis.inputs.setting.scope.parameters.items()},
        "preconditions": _preconditions(analysis),
        "outcomes": {name: _outcome(analysis, name) for name in analysis.names},
        "risk": assess_risk(figures, stages, model.minimum_wage),
    }
    if model.common_causes:
        result["common_causes"] = _common_causes(analysis)
    if model.workforce:
        result["workforce"] = workforce_losses(model.workforce, figures)
    later: list[Notice] = []
    if model.cover:
        result["premium"], later = price(model.cover, figures)
    if options.extras or options.sweep or options.inverse or options.budget is not None:
        from zos_web.engine.extras import Extras  # a plain run starts sooner without them

        later += Extras(analysis, result).add()
    cautions = (
        outcome_cautions(analysis),
        later,
        precondition_cautions(result["preconditions"]),
        model_cautions(model),
    )
    result["warnings"] = [warning for group in cautions for warning in group]
    return result


def _preconditions(analysis: Analysis) -> dict[str, Any]:
    inputs, setting = analysis.inputs, analysis.inputs.setting
    return {
        name: {**inputs.precondition(name).figures(), **setting.evidence_of(name).details(setting.scope)}
        for name in analysis.model.preconditions
    }


def _common_causes(analysis: Analysis) -> dict[str, Any]:
    return {
        event: {
            "group": group,
            "members": list(members),
            "probability": analysis.inputs.precondition(event).figures()["probability"],
        }
        for event, (group, members) in analysis.logic.shared.items()
    }


def _outcome(analysis: Analysis, name: str) -> dict[str, Any]:
    measure = analysis.measures[name]
    figures, harm = measure.figures(), analysis.figures.get(name)
    norm = analysis.model.outcomes[name].norm if harm else None
    return {
        **figures,
        "exact": analysis.outcomes[name].exact,
        "opposite": measure.negated().figures(),
        "consistent": is_consistent(figures),
        "loss": harm["loss"] if harm else 0.0,
        "losses": harm["losses"] if harm else {},
        "norm": norm,
        "verdict": verdict(harm["bounds"], norm) if harm else None,
    }
