"""The preconditions with their evidence, and what some kinds of evidence add."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from django.utils.translation import gettext

from zos_web.engine.evidence.exceedance import Exceedance
from zos_web.pictures import exceedance as picture
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.evidence import describe_evidence
from zos_web.runs.reading.measures import measure_cells, measure_columns
from zos_web.runs.reading.parts import Column, Panel, Table
from zos_web.systems.wording import GROUP_MODELS
from zos_web.web.forms import language
from zos_web.web.templatetags.zos import number, percent

_MAX_EXCEEDANCES = 6


def evidence(reading: Reading) -> Panel | None:
    rows = []
    for name, figures in reading.result["preconditions"].items():
        own, used = reading.model.preconditions[name], reading.setting.evidence_of(name)
        note = " ".join(filter(None, (used.source, used.note)))
        rows.append([reading.title(name), name if own.label else "", _evidence_text(reading, name, figures), note])
    titles = (gettext("Precondition"), gettext("Name in formulas"), gettext("Evidence"), gettext("Source and note"))
    table = Table([Column(title) for title in titles], rows).filled()
    return Panel("evidence", gettext("What is known"), table=table) if rows else None


def _evidence_text(reading: Reading, name: str, figures: dict[str, Any]) -> str:
    if name in reading.options.exclude:
        return gettext("excluded in this run")
    if name in reading.options.certain:
        return gettext("taken as certain in this run")
    text = describe_evidence(reading.setting.evidence_of(name))
    if figures.get("agreement") is not None:
        text += "; " + gettext("the panel's agreement is {share}").format(share=percent(figures["agreement"]))
    if "margin" in figures:
        template = gettext("safety margin {margin}, index {index}")
        text += "; " + template.format(margin=number(figures["margin"]), index=number(figures["index"]))
    if reading.model.preconditions[name].negated:
        text = gettext("the absence of: {evidence}").format(evidence=text)
    return text


def precondition_measures(reading: Reading) -> Panel | None:
    rows = [[reading.title(name), *measure_cells(one)] for name, one in reading.result["preconditions"].items()]
    table = Table([Column(gettext("Precondition")), *measure_columns()], rows)
    return Panel("preconditions", gettext("Measures of the preconditions"), table=table) if rows else None


def common_causes(reading: Reading) -> Panel | None:
    shared = reading.result.get("common_causes") or {}
    rows = [
        [reading.title(name), _group_text(reading, one["group"]), one["probability"]] for name, one in shared.items()
    ]
    columns = [Column(gettext("Event")), Column(gettext("Group")), Column(gettext("Probability"), number)]
    about = gettext("In paths and importance, a member of a group stands for its failure alone.")
    return Panel("common-causes", gettext("Common causes"), about, table=Table(columns, rows)) if rows else None


def _group_text(reading: Reading, name: str) -> str:
    group = reading.model.common_causes[name]
    factors = "; ".join(number(reading.setting.scope.value(factor)) for factor in group.factors)
    return f"{group.label or name}: {gettext(GROUP_MODELS[group.model])}, {factors}"


def parameters(reading: Reading) -> Panel | None:
    rows = [[reading.parameter_title(name), value] for name, value in reading.result["parameters"].items()]
    columns = [Column(gettext("Parameter")), Column(gettext("Value"), partial(number, digits=8))]
    return Panel("parameters", gettext("Parameters"), table=Table(columns, rows)) if rows else None


def exceedances(reading: Reading) -> Iterator[Panel]:
    fixed = {*reading.options.exclude, *reading.options.certain}
    found = (
        (name, known)
        for name in reading.result["preconditions"]
        if name not in fixed and (known := reading.setting.evidence_of(name).exceedance)
    )
    for index, (name, known) in enumerate(islice(found, _MAX_EXCEEDANCES), 1):
        figures = reading.result["preconditions"][name]
        columns = [Column(gettext("Quantity")), Column(gettext("Core"), number), Column(gettext("Spread"), number)]
        sides = {"impact": gettext("Impact, after attenuation"), "susceptibility": gettext("Susceptibility")}
        unit = f", {known.unit}" if known.unit else ""
        yield Panel(
            f"exceedance-{index}",
            gettext("Exceedance: {name}").format(name=reading.title(name)),
            gettext("The further the impact lies to the left of the susceptibility, the safer."),
            table=Table(columns, [[sides[key] + unit, figures[key]["core"], figures[key]["spread"]] for key in sides]),
            draw=partial(_draw, reading, known),
        )


def _draw(reading: Reading, known: Exceedance) -> str:
    laws = known.laws(reading.setting.scope)
    return picture.exceedance(*laws, unit=known.unit, translate=gettext, language=language())
