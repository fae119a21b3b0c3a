"""Deaths, the collective risk, and how often accidents of each size come: the F–N and F–G curves."""

from collections.abc import Iterable, Sequence

from zos_web import pictures
from zos_web.engine.losses.risk import times
from zos_web.engine.warning_codes import some_names
from zos_web.locale import gettext, language
from zos_web.presentation.assessment import Assessment, is_unseen
from zos_web.presentation.blocks import Column, Fact, Panel, ResultTable, Value
from zos_web.presentation.formatting import money, number, span
from zos_web.presentation.measures import with_units
from zos_web.presentation.units import Unit, figure_title, in_words, is_yearly, per


def _deadly(assessment: Assessment) -> dict[str, float]:
    return {name: one["deaths"] for name, one in assessment.outcomes.items() if one.get("deaths")}


def _unseen(assessment: Assessment, names: Iterable[str]) -> list[str]:
    """A curve is of the estimates, so these are not on it."""
    return [assessment.quoted(name) for name in names if is_unseen(assessment.outcomes[name])]


def collective_risk(assessment: Assessment) -> str:
    """In a sentence or two; empty where no outcome kills, or where the figures cannot be added."""
    deadly, risk = _deadly(assessment), assessment.result["risk"]
    if not (bounds := risk.get("deaths_bounds")) or not deadly or (period := assessment.period(deadly)) == "mixed":
        return ""
    figure = risk["deaths"]
    value = number(figure) if figure or not bounds[1] else gettext("at most {figure}").format(figure=number(bounds[1]))
    if any(map(assessment.leaves_a_path_out, deadly)):
        return gettext(
            "The collective risk is not known yet: a path that needs two frequencies at once is not counted."
        )
    text = gettext("The collective risk, or the expected number of deaths in a year, is {figure}.").format(figure=value)
    if period == "occasion":
        text = gettext("The expected number of deaths on one occasion is {figure}.").format(figure=value)
    if figure and number(bounds[1], 2) != number(figure, 2):
        text += " " + gettext("At the upper bound: {often}.").format(often=number(bounds[1]))
    if period == "year" and (curve := risk.get("fn")) and not _unseen(assessment, deadly):
        size, often = curve[-1][0], in_words(curve[-1][1], _unit(assessment, list(deadly)))
        template = gettext("The deadliest accident (deaths: {count}) happens {often}.")
        text += " " + template.format(count=number(size), often=often)
    return text


def deaths(assessment: Assessment) -> Panel | None:
    deadly, risk = _deadly(assessment), assessment.result["risk"]
    if not deadly:
        return None
    period, units = assessment.period(deadly), list(map(assessment.unit, deadly))
    title = gettext("Collective risk") if is_yearly(period) else per(gettext("Expected deaths"), period)
    expected = per(gettext("Expected deaths"), period)
    columns = [Column(gettext("Outcome")), Column(gettext("Deaths each time, on average"), number), Column("")]
    rows: list[list[Value]] = [
        [assessment.harm_title(name), count, figure, times(figure, count)]
        for name, count in deadly.items()
        for figure in [assessment.outcomes[name]["frequency"]]
    ]
    about = gettext("Each outcome's figure times its deaths, added up. An outcome with no deaths given counts as none.")
    facts = []
    if period == "mixed":
        about = gettext("The outcomes are counted in different units, so their deaths cannot be added up yet.")
    elif bounds := risk["deaths_bounds"]:
        facts = [Fact(expected, risk["deaths"], note=gettext("Not known: use the bounds") * (risk["deaths"] is None))]
        if bounds[0] != bounds[1]:
            facts.append(
                Fact(gettext("Bounds"), span(*bounds), note=gettext("As far as the evidence allows it to move"))
            )
    table = with_units([*columns, Column(expected, number)], rows, units, 2)
    return Panel("deaths", title, about, facts=facts, table=table)


def fn_curve(assessment: Assessment) -> Panel | None:
    deadly = list(_deadly(assessment))
    if not deadly or (len(deadly) < 2 and not assessment.model.event_trees):
        return None
    about = gettext(
        "The curve counts the accidents with at least N deaths. Outcomes that happen together are one accident, and "
        "each brings its mean number of deaths."
    )
    panel = Panel("fn", gettext("F–N curve"), about, term=gettext("societal risk"))
    return _curve(assessment, panel, deadly, Column(gettext("Deaths N, at least"), number))


def fg_curve(assessment: Assessment) -> Panel | None:
    """A plain fault tree has it only where there is a curve to see."""
    costly = [name for name in assessment.model.outcomes if assessment.outcomes[name]["loss"]]
    asked = assessment.model.event_trees or _deadly(assessment)
    if len(costly) < 2 or not (asked or (len(assessment.result["risk"].get("fg") or ()) > 1 and not assessment.brief)):
        return None
    about = gettext(
        "The curve counts the accidents with a loss of at least G. Outcomes that happen together are one accident, "
        "whose losses add."
    )
    size = gettext("Loss G, at least") + (f", {assessment.model.cover.currency}" if assessment.model.cover else "")
    return _curve(assessment, Panel("fg", gettext("F–G curve"), about), costly, Column(size, money))


def _unit(assessment: Assessment, names: Sequence[str]) -> Unit:
    period = assessment.period(names)
    return "frequency" if period == "year" and "frequency" in map(assessment.unit, names) else period


def _curve(assessment: Assessment, panel: Panel, names: Sequence[str], size: Column) -> Panel | None:
    risk, unit = assessment.result["risk"], _unit(assessment, names)
    points = risk.get("fn", []) if panel.key == "fn" else risk.get("fg", [])
    if unit == "mixed" or points == []:
        return None
    if points is None:
        unknown = any(assessment.outcomes[name]["frequency"] is None for name in names)
        reason = (
            gettext("Needs a probability for every outcome")
            if unknown
            else gettext("It is past the limits of this run")
        )
        panel.about, panel.finding = "", f"{gettext('There is no curve.')} {reason}."
        return panel
    if unseen := _unseen(assessment, names):
        template = gettext("The curve leaves out what is estimated at 0, though the data do not rule it out: {names}.")
        panel.finding = template.format(names=some_names(unseen))
    title, axis = panel.title, figure_title(unit)
    panel.table = ResultTable([size, Column(axis, number)], points)
    panel.draw = lambda: pictures.staircase.staircase(
        title, points, x_label=size.title, y_label=axis, language=language()
    )
    return panel
