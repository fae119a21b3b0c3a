"""What was known beforehand, what the plant's own record says, and the estimate that they give together."""

from collections.abc import Iterator
from typing import NamedTuple

from zos_web import pictures
from zos_web.engine.evidence.confidence_bounds import clopper_pearson, poisson_bounds
from zos_web.engine.evidence.priors import Beta, Gamma, summary
from zos_web.engine.results import PriorUpdate
from zos_web.i18n import N_
from zos_web.locale import gettext, language
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Fact, Panel, ResultTable, Value
from zos_web.presentation.formatting import number, percent, span

_MAX_DRAWN = 12
_PRIOR, _RECORD, _POSTERIOR = N_("Known beforehand (prior)"), N_("Own record"), N_("Together (posterior)")
# By the kind of evidence: what its figures count, and its record in words.
_KINDS = {
    "counts": (N_("Chance in one trial"), N_("cases: {events}; trials: {exposure}")),
    "frequency": (N_("Frequency, times a year"), N_("cases: {events}; years observed: {exposure}")),
    "rate": (N_("Rate, per hour"), N_("failures: {events}; hours observed: {exposure}")),
}


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def priors(assessment: Assessment) -> Iterator[Panel]:
    fixed = {*assessment.options.exclude, *assessment.options.certain}
    found = {
        name: (one["update"], one["kind"] or "")
        for name, one in assessment.result["preconditions"].items()
        if "update" in one and name not in fixed
    }
    for index, name in enumerate(list(found)[:_MAX_DRAWN], 1):
        yield _prior(assessment, f"prior-{index}", name, *found[name])
    if len(found) > _MAX_DRAWN:
        yield _all_priors(assessment, found)


def _estimates(update: PriorUpdate) -> dict[str, Estimate]:
    """By their titles. Jeffreys' prior of a rate has no mean, and an empty record no estimate."""
    law, events, exposure = Beta if update["law"] == "beta" else Gamma, update["events"], update["exposure"]
    found = {}
    if update["prior"][1]:
        found[_PRIOR] = summary(law(*update["prior"]))
    if exposure:
        ends = clopper_pearson(events, exposure) if law is Beta else [end / exposure for end in poisson_bounds(events)]
        found[_RECORD] = (events / exposure, ends[0], ends[1])
    found[_POSTERIOR] = summary(law(*update["posterior"]))
    return {title: Estimate(*map(float, figures)) for title, figures in found.items()}


def _weight(update: PriorUpdate, kind: str) -> str:
    if not update["exposure"]:
        return gettext("The plant has no record of its own yet, so the estimate is the prior's alone.")
    record = gettext(_KINDS[kind][1]).format(events=number(update["events"]), exposure=number(update["exposure"], 6))
    template = gettext("The plant's own record ({record}) now weighs {share} in the estimate; the rest is the prior's.")
    if not update["prior"][1]:
        template = gettext("Nothing was known beforehand, so the estimate rests on the plant's own record ({record}).")
    return template.format(record=record, share=percent(update["data_weight"], 2))


def _prior(assessment: Assessment, key: str, name: str, update: PriorUpdate, kind: str) -> Panel:
    found, axis = _estimates(update), gettext(_KINDS[kind][0])
    title, band = gettext("Prior and own record: {name}").format(name=assessment.title(name)), gettext("95 % interval")
    given = f"{axis}."
    if assessment.model.preconditions[name].negated:
        given += " " + gettext("The precondition is the absence of what is counted here.")

    def draw() -> str:
        rows = [pictures.ranges.Range(gettext(label), one.low, one.value, one.high) for label, one in found.items()]
        return pictures.ranges.ranges(
            title, rows, dot=gettext("Estimate"), band=band, axis=axis, translate=gettext, language=language()
        )

    facts = [Fact(gettext(label), one.value, note=f"{band}: {span(one.low, one.high)}") for label, one in found.items()]
    return Panel(key, title, finding=_weight(update, kind), facts=facts, draw=draw, given=given)


def _all_priors(assessment: Assessment, updates: dict[str, tuple[PriorUpdate, str]]) -> Panel:
    titles = (_PRIOR, _RECORD, _POSTERIOR)
    rows: list[list[Value]] = []
    for name, (update, kind) in updates.items():
        found = _estimates(update)
        figures = [found[title].value if title in found else None for title in titles]
        rows.append([assessment.title(name), gettext(_KINDS[kind][0]), *figures, update["data_weight"]])
    columns = [Column(gettext("Precondition")), Column(gettext("What it counts"))]
    columns += [*(Column(gettext(title), number) for title in titles), Column(gettext("The record's weight"), percent)]
    return Panel("priors", gettext("All priors"), table=ResultTable(columns, rows))
