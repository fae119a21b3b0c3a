"""What to measure next, where the norm lies between an outcome's bounds."""

from zos_web.engine.losses.risk import exceeds
from zos_web.engine.results import ToSettle
from zos_web.engine.warning_codes import some_names
from zos_web.locale import gettext, ngettext
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Panel, ResultTable, Value
from zos_web.presentation.formatting import number, percent

_ROUNDING = 1e-9


def is_open(assessment: Assessment, name: str) -> bool:
    figures = assessment.outcomes[name]
    undecided = figures["verdict"] == "undecided" and figures["yearly"]
    return undecided and exceeds(figures["frequency_bounds"][1], figures["norm"] or 0)


def ranked(assessment: Assessment, name: str) -> dict[str, float]:
    """The preconditions whose doubt holds the upper bound up, by their narrowing."""
    rows = assessment.outcomes[name].get("importance") or {}
    shares = {one: row.get("narrowing") or 0 for one, row in rows.items() if one in assessment.model.preconditions}
    order = sorted(shares, key=lambda one: -round(shares[one], 9))
    return {one: shares[one] for one in order if shares[one] > _ROUNDING}


def advice(assessment: Assessment, name: str) -> str:
    figures, measured = assessment.outcomes[name], assessment.result["preconditions"]
    if not is_open(assessment, name) or not figures["exact"]:
        return ""
    used = assessment.preconditions_of(name) if figures["frequency"] is None else ()
    if lacking := [assessment.quoted(one) for one in measured if one in used and measured[one]["probability"] is None]:
        return gettext("First find a probability for {names}.").format(names=some_names(lacking))
    rows = (figures.get("importance") or {}).values()
    if "importance" not in figures or any("narrowing" not in row for row in rows):
        return gettext("A new run with the importance of the preconditions tells what to measure next.")
    if all(row["narrowing"] is None for row in rows):  # it did not fit the limits, and a warning says so
        return ""
    said = [gettext("Confirming any one estimate would not lower the upper bound.")]
    if shares := ranked(assessment, name):
        first, share = next(iter(shares.items()))
        template = gettext("Measure “{name}” first: if its estimate is confirmed, the upper bound falls by {share}.")
        said = [template.format(name=assessment.title(first), share=percent(share, 2))]
    return " ".join(filter(None, [*said, _to_settle(assessment, figures.get("to_settle") or {})]))


def _to_settle(assessment: Assessment, counted: dict[str, ToSettle]) -> str:
    """They come with the most doubtful first."""
    for name, one in counted.items():
        if one["more"] is not None:
            template = gettext("To show that the norm is met, “{name}” needs {more}.")
            return template.format(name=assessment.title(name), more=_more(one))
    template = gettext("No trouble-free record of {names} alone, however long, would show that the norm is met.")
    if len(counted) > 1:
        template = gettext(
            "No trouble-free record of just one of {names}, however long, would show that the norm is met."
        )
    return template.format(names=some_names(map(assessment.quoted, counted))) if counted else ""


def _more(one: ToSettle) -> str:
    if one["more"] is None:
        return gettext("no record is long enough")
    count = int(one["more"])
    templates = {
        "trials": ngettext("{count} more trouble-free trial", "{count} more trouble-free trials", count),
        "years": ngettext("{count} more trouble-free year", "{count} more trouble-free years", count),
        "hours": ngettext("{count} more trouble-free hour", "{count} more trouble-free hours", count),
    }
    return templates[one["unit"]].format(count=number(count, 16))


def panel(assessment: Assessment, name: str) -> Panel | None:
    if not is_open(assessment, name):
        return None
    shares, counted = ranked(assessment, name), assessment.outcomes[name].get("to_settle") or {}
    rows: list[list[Value]] = [
        [assessment.title(one), shares.get(one, 0.0), _more(counted[one]) if one in counted else ""]
        for one in dict.fromkeys([*shares, *counted])
    ]
    columns = [
        Column(gettext("Precondition")),
        Column(gettext("Fall of the upper bound"), percent),
        Column(gettext("To show that the norm is met")),
    ]
    about = gettext(
        "A leading cause may be well known already. These are ranked by how far the outcome's upper bound falls if "
        "the precondition's bounds shrink to its estimate. Each row takes the others as they are."
    )
    title, table = gettext("What to measure next"), ResultTable(columns, rows).filled()
    return Panel("measure-next", title, about, advice(assessment, name), table=table) if rows else None
