"""The preconditions with their evidence and measures, the common causes and the parameters."""

from functools import partial

from zos_web.engine.model.records import GROUP_MODELS
from zos_web.engine.results import PreconditionResult
from zos_web.locale import gettext, language
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Panel, ResultTable, Value
from zos_web.presentation.formatting import number
from zos_web.presentation.measures import counted, measure_cells, measure_columns, with_units
from zos_web.presentation.units import Unit, unit_name


def evidence(assessment: Assessment) -> Panel | None:
    rows = []
    for name, figures in assessment.result["preconditions"].items():
        title, used = assessment.title(name), assessment.scenario.evidence_of(name)
        note = "" if assessment.brief else " ".join(filter(None, (used.sources(gettext, language()), used.note)))
        text, unit = _evidence_text(assessment, name, figures), unit_name(assessment.precondition_units[name])
        rows.append([title, name if title != name else "", _marked(assessment, name, text), unit, note])
    titles = (
        gettext("Precondition (basic event)"),
        gettext("Name in formulas"),
        gettext("Evidence"),
        gettext("What it counts"),
        gettext("Source and note"),
    )
    table = ResultTable([Column(title) for title in titles], rows).filled()
    return Panel("evidence", gettext("What is known"), table=table) if rows else None


def _marked(assessment: Assessment, name: str, text: str) -> str:
    fixed = name in assessment.options.exclude or name in assessment.options.certain
    if fixed or not assessment.scenario.evidence_of(name).illustrative:
        return text
    return gettext("{text} (made-up figure)").format(text=text)


def _evidence_text(assessment: Assessment, name: str, figures: PreconditionResult) -> str:
    if name in assessment.options.exclude:
        return gettext("excluded in this run")
    if name in assessment.options.certain:
        return gettext("taken as certain in this run")
    used = assessment.scenario.evidence_of(name)
    parts = (used.describe(gettext, language()), used.describe_details(figures, gettext, language()))
    text = "; ".join(filter(None, parts))
    if assessment.model.preconditions[name].negated:
        text = gettext("the absence of: {evidence}").format(evidence=text)
    return text


def precondition_measures(assessment: Assessment) -> Panel | None:
    found = assessment.result["preconditions"]
    rows: list[list[Value]] = [
        [_marked(assessment, name, assessment.title(name)), *measure_cells(counted(one))] for name, one in found.items()
    ]
    units = [assessment.precondition_units[name] for name in found]
    table = with_units([Column(gettext("Precondition")), *measure_columns("")], rows, units)
    return Panel("preconditions", gettext("Measures of the preconditions"), table=table) if rows else None


def common_causes(assessment: Assessment) -> Panel | None:
    shared = assessment.result.get("common_causes") or {}
    rows = [
        (assessment.title(name), _group_text(assessment, one["group"]), one["probability"])
        for name, one in shared.items()
    ]
    columns = [Column(gettext("Event")), Column(gettext("Group")), Column(gettext("Probability"), number)]
    about = gettext("In paths and importance, a member of a group stands for its failure alone.")
    units: list[Unit] = [assessment.precondition_units[one["members"][0]] for one in shared.values()]
    table = with_units(columns, rows, units, 2)
    return Panel("common-causes", gettext("Common causes"), about, table=table) if rows else None


def _group_text(assessment: Assessment, name: str) -> str:
    group = assessment.model.common_causes[name]
    factors = "; ".join(number(assessment.scenario.scope.value(factor)) for factor in group.factors)
    return f"{group.label or name}: {gettext(GROUP_MODELS[group.model])}, {factors}"


def parameters(assessment: Assessment) -> Panel | None:
    """A brief assessment has only those with laws."""
    values, laws = assessment.result["parameters"], assessment.scenario.laws
    names = [name for name in values if name in laws or not assessment.brief]
    rows = [(assessment.parameter_title(name), values[name], assessment.law_of(name)) for name in names]
    columns = [Column(gettext("Parameter")), Column(gettext("Value"), partial(number, digits=8))]
    table = ResultTable([*columns, Column(gettext("Law of its uncertainty"))], rows).filled()
    about = gettext("The value of a parameter with a law is that law's mean.") if laws else ""
    return Panel("parameters", gettext("Parameters"), about, table=table) if rows else None
