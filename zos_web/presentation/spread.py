"""The uncertainty analysis: the spread of the outcomes and of the loss, and the chance of exceeding a norm."""

from collections.abc import Iterable
from functools import partial

from zos_web import pictures
from zos_web.engine.results import Uncertainty
from zos_web.engine.schema.scope import Scope
from zos_web.engine.warning_codes import some_names
from zos_web.i18n import N_
from zos_web.locale import gettext, language
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Fact, Panel, Value
from zos_web.presentation.formatting import number, percent
from zos_web.presentation.measures import with_units
from zos_web.presentation.units import figure_title, per, period_of

_MAX_DRAWN = 20
_FEW_TRIALS = 10  # fewer on one side of the norm give no share that is worth two digits
_FIGURES = (N_("Mean"), N_("Standard deviation"), N_("5 % point"), N_("Median"), N_("95 % point"))


def _figures(found: Uncertainty) -> list[float]:
    return [found["mean"], found["std"], found["p05"], found["p50"], found["p95"]]


def _undrawn(assessment: Assessment, outcomes: Iterable[str]) -> str:
    """A sentence on the preconditions that have doubt of their own, and yet stay put in the draws."""
    scenario, options = assessment.scenario, assessment.options
    at_means = Scope(scenario.scope.parameters, scenario.scope.impacts)
    used = set().union(*map(assessment.preconditions_of, outcomes)).difference(options.exclude, options.certain)
    names = []
    for name in filter(used.__contains__, assessment.model.preconditions):
        evidence = scenario.evidence_of(name)
        if evidence.kind not in ("probability", "frequency", "rate") and not evidence.known.is_random:
            measure = evidence.measure(at_means)
            if measure.lo != measure.hi or measure.pos != measure.hi:
                names.append(assessment.quoted(name))
    template = gettext("The doubt in {names} is not drawn, so the real uncertainty may be greater.")
    return template.format(names=some_names(names)) if names else ""


def chance_above_norm(assessment: Assessment, name: str) -> str:
    """Empty unless the analysis was made and the outcome has a yearly norm."""
    found = assessment.outcomes[name].get("uncertainty")
    if not found or (share := found["above_norm"]) is None:
        return ""
    undrawn, trials = _undrawn(assessment, [name]), found["trials"]
    count = round(share * trials)
    if not found["std"]:
        template = gettext(
            "Nothing that is drawn moves this figure, so the draws cannot tell how likely the norm is to be exceeded."
        )
        return f"{template} {undrawn}".strip()
    if not count:
        template = gettext("No trial exceeded the norm (trials: {trials}).")
    elif count == trials:
        template = gettext("Every trial exceeded the norm (trials: {trials}).")
    elif min(count, trials - count) < _FEW_TRIALS:
        template = gettext("Trials that exceeded the norm: {count} of {trials}.")
    elif undrawn or assessment.leaves_a_path_out(name):
        template = gettext("By the draws alone, the norm is exceeded with a chance of {share}.")
    else:
        template = gettext("The norm is exceeded with a chance of {share}.")
    said = [template.format(count=number(count, 9), trials=number(trials, 9), share=percent(share, 2)), undrawn]
    if assessment.leaves_a_path_out(name):
        said.append(gettext("The draws leave the same path out as the estimate does."))
    return " ".join(filter(None, said))


def _given(found: Uncertainty) -> str:
    return gettext("Trials: {trials}; seed: {seed}.").format(trials=number(found["trials"], 9), seed=found["seed"])


def outcomes(assessment: Assessment) -> Panel | None:
    every = assessment.outcomes
    found = {name: own for name, one in every.items() if (own := one.get("uncertainty"))}
    said, title = [], gettext("Spread of the outcomes")
    if found and not any(one["std"] for one in found.values()):
        said.append(gettext("Nothing that is drawn moves the outcomes, so there is no spread to show."))
    said.append(_undrawn(assessment, found))
    if lacking := [name for name, one in every.items() if name not in found and one["frequency"] is None]:
        template = gettext("A spread needs an exact probability, so there is none for {names}.")
        said.append(template.format(names=some_names(map(assessment.quoted, lacking))))
    panel = Panel("spread", title, finding=" ".join(filter(None, said)), term=gettext("uncertainty analysis"))
    if not any(one["std"] for one in found.values()):
        return panel if panel.finding else None
    columns = [Column(gettext("Outcome")), Column("", number), *(Column(gettext(one), number) for one in _FIGURES)]
    rows: list[list[Value]] = [
        [assessment.harm_title(name), every[name]["frequency"], *_figures(one)] for name, one in found.items()
    ]
    if any(one["above_norm"] is not None for one in found.values()):
        columns.append(Column(gettext("Trials above the norm"), percent))
        for row, one in zip(rows, found.values(), strict=True):
            row.append(one["above_norm"])
    panel.table = with_units(columns, rows, list(map(assessment.unit, found)))
    panel.about = gettext(
        "The uncertain inputs are drawn many times over, and the outcomes are computed for each draw. "
        "The mean of the draws can differ from the estimate, which takes each input at its own estimate."
    )
    panel.given = _given(next(iter(found.values())))
    panel.draw = partial(_draw, assessment, title, dict(list(found.items())[:_MAX_DRAWN]))
    return panel


def _draw(assessment: Assessment, title: str, found: dict[str, Uncertainty]) -> str:
    units = set(map(assessment.unit, found))
    rows = [
        pictures.ranges.Range(
            assessment.harm_title(name),
            *(one["p05"], one["p50"], one["p95"], one["mean"]),
            norm=None if one["above_norm"] is None else assessment.outcomes[name]["norm"],
        )
        for name, one in found.items()
    ]
    return pictures.ranges.ranges(
        title,
        rows,
        dot=gettext("Median"),
        band=gettext("Nine draws out of ten"),
        diamond=gettext("Mean"),
        axis=figure_title(units.pop()) if len(units) == 1 else per(gettext("Figures"), period_of(units)),
        translate=gettext,
        language=language(),
    )


def loss(assessment: Assessment) -> Panel | None:
    found = assessment.result["risk"].get("uncertainty")
    if not found or not found["std"]:
        return None
    finding = gettext("In nine draws out of ten, the expected loss is from {low} to {high}.").format(
        low=assessment.money(found["p05"]), high=assessment.money(found["p95"])
    )
    costly = (name for name, one in assessment.outcomes.items() if one["loss"])
    return Panel(
        "loss-spread",
        per(gettext("Spread of the expected loss"), assessment.loss_period),
        gettext("This is the doubt about the average. One accident can cost far more."),
        f"{finding} {_undrawn(assessment, costly)}".strip(),
        [Fact(gettext(label), value, assessment.money) for label, value in zip(_FIGURES, _figures(found), strict=True)],
        given=_given(found),
    )
