"""What brings one outcome about: importance, paths and barriers."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from zos_web import pictures
from zos_web.i18n import N_
from zos_web.locale import gettext, language, ngettext
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Fact, Panel, ResultTable, with_term
from zos_web.presentation.formatting import number, percent
from zos_web.presentation.measures import analysed_title
from zos_web.presentation.units import figure_title, per

_MAX_DRAWN = 10
_IMPORTANCE = {
    "significance": N_("Significance"),
    "criticality": N_("Criticality"),
    "contribution_minus": N_("Change if excluded"),
    "contribution_plus": N_("Change if certain"),
    "structural": N_("Structural significance"),
    "achievement_worth": N_("Achievement worth"),
    "reduction_worth": N_("Reduction worth"),
    "possibility_drop": N_("Drop in possibility"),
    "paths": N_("Paths"),
}
_STANDARD_TERMS = {
    "significance": N_("Birnbaum"),
    "criticality": N_("Fussell–Vesely"),
    "achievement_worth": "RAW",
    "reduction_worth": "RRW",
}
_RANKINGS = {
    "criticality": (
        N_("Criticality"),
        N_("The share of the outcome's probability that goes away if the precondition is excluded."),
    ),
    "significance": (
        N_("Relative significance"),
        N_("How strongly the outcome answers to a change in each precondition's probability, against the strongest."),
    ),
    "possibility_drop": (
        N_("Drop in possibility"),
        N_("The share of the outcome's possibility that goes away if the precondition is excluded."),
    ),
    "structural": (
        N_("Structural significance"),
        N_("How often the precondition decides the outcome, by the logic alone."),
    ),
}


class Ranking(NamedTuple):
    """Each precondition's weight as a share of 1, the weightiest first."""

    key: str
    title: str
    about: str
    shares: dict[str, float]


def ranking(assessment: Assessment, outcome: str) -> Ranking | None:
    """By the first measure that tells the preconditions apart. With no probability, two of them are unknown."""
    figures = assessment.outcomes[outcome]
    rows: Mapping[str, Any] = figures.get("importance") or {}
    if figures["initiators"] and figures["frequency"] and rows:
        idle = other_branches(assessment, outcome)
        kept = {name: row for name, row in rows.items() if name not in idle}
        return _by_frequency(kept, figures["frequency"], assessment.success)
    possibility = (assessment.harm(outcome) if figures["initiators"] else figures)["possibility"]
    greatest = max((abs(row["significance"] or 0) for row in rows.values()), default=0)
    wholes = {"criticality": 1, "significance": greatest, "possibility_drop": possibility, "structural": 1}
    for key, whole in wholes.items():
        shares = {name: row[key] / whole for name, row in rows.items() if whole and row.get(key) is not None}
        all_needed = key == "criticality" and len(shares) > 1 and all(share > 1 - 1e-12 for share in shares.values())
        if any(shares.values()) and not all_needed:
            order = sorted(shares, key=lambda name: (-round(shares[name], 12), -(rows[name]["significance"] or 0)))
            title, about = _RANKINGS[key]
            return Ranking(key, gettext(title), gettext(about), {name: shares[name] for name in order})
    return None


def other_branches(assessment: Assessment, outcome: str) -> set[str]:
    """Unlikely preconditions that lead away from an end of an event tree. That they are absent is no cause of it."""
    if not any(outcome in tree.ends for tree in assessment.model.event_trees.values()):
        return set()
    chances = assessment.result["preconditions"]
    return {
        name
        for name, row in (assessment.outcomes[outcome].get("importance") or {}).items()
        if (row["significance"] or 0) < 0 and (name not in chances or chances[name]["bounds"][1] < 0.5)
    }


def _by_frequency(rows: Mapping[str, Any], frequency: float, success: bool) -> Ranking:
    """An initiator's significance is in other units than the rest, so only criticality can rank them together."""
    shares = {
        name: max(row["criticality"] or 0, -(row["contribution_plus"] or 0) / frequency) for name, row in rows.items()
    }
    about = gettext(
        "The share of the outcome's frequency that goes away if the precondition is excluded, or a helpful one always "
        "holds."
    )
    if success:
        about = gettext(
            "The share of the failure's frequency that goes away if an initiator is excluded, or a precondition of "
            "success always holds."
        )
    order = sorted(shares, key=lambda name: -round(shares[name], 12))
    return Ranking("criticality", gettext("Criticality"), about, {name: shares[name] for name in order})


def _with_standard_term(assessment: Assessment, key: str, title: str) -> str:
    """The ratios have their standard names only when they are taken of a failure's probability."""
    standard = key == "significance" or not assessment.success
    return with_term(title, gettext(_STANDARD_TERMS.get(key, "")) if standard else "")


def leading_causes(assessment: Assessment, name: str) -> Panel | None:
    if not (ranked := ranking(assessment, name)):
        return None
    rows = [(assessment.title(cause), share) for cause, share in ranked.shares.items()]
    title, measure = gettext("Leading causes"), _with_standard_term(assessment, ranked.key, ranked.title)

    def draw() -> str:
        bars = [pictures.bars.Bar(cause, [100 * share], percent(share)) for cause, share in rows[:_MAX_DRAWN]]
        return pictures.bars.bar_chart(title, bars, x_label=f"{measure}, %", language=language())

    return Panel(
        "causes",
        title,
        ranked.about + " " + gettext("The shares need not add up to 100 %."),
        table=ResultTable([Column(gettext("Precondition")), Column(measure, percent)], rows),
        draw=draw,
    )


def importance(assessment: Assessment, name: str) -> Panel | None:
    found: Mapping[str, Any] = assessment.outcomes[name].get("importance") or {}
    if not found:
        return None
    # A brief assessment has no panel of leading causes, so this table leads with them.
    by = ("criticality", "possibility_drop") if assessment.brief else ("significance", "structural")
    order = sorted(found, key=lambda cause: [-abs(found[cause][key] or 0) for key in by])
    titles = [_with_standard_term(assessment, key, gettext(title)) for key, title in _IMPORTANCE.items()]
    columns = [Column(gettext("Precondition")), *(Column(title, number) for title in titles)]
    rows: list[list[Any]] = [
        [assessment.title(cause), *(found[cause].get(key) for key in _IMPORTANCE)] for cause in order
    ]
    initiators = assessment.outcomes[name]["initiators"]
    alike = [row for cause, row in zip(order, rows, strict=True) if cause not in initiators]
    drawn = [row for row in alike[:_MAX_DRAWN] if row[1] is not None]
    if (ranked := ranking(assessment, name)) and ranked.key == "significance":
        drawn = []  # the leading causes draw the same
    title = gettext("Importance")
    about = gettext(
        "Significance is how much the outcome's probability differs with the precondition certain and with it "
        "excluded. Achievement worth is how many times it grows in the first case, and reduction worth how many "
        "times it falls in the second; a dash there means without limit."
    )
    if initiators:
        about = gettext(
            "Significance is how much the frequency differs with the precondition certain and with it excluded; "
            "for an initiator, how much one more occurrence adds. Achievement worth is how many times the frequency "
            "grows in the first case, and reduction worth how many times it falls in the second. A dash means without "
            "limit, or that an initiator cannot be made certain."
        )
    given = f"{analysed_title(assessment, name)}: {figure_title(assessment.unit(name)).lower()}."
    if all(row[1] is None for row in rows):
        given, about = "", gettext("With no probability, only the measures that need none are given.")

    def draw() -> str:
        bars = [pictures.bars.Bar(row[0], [row[1]]) for row in drawn]
        return pictures.bars.bar_chart(title, bars, x_label=titles[0], language=language())

    if any(row.get("narrowing") for row in found.values()):
        columns.append(Column(gettext("Fall of the upper bound"), percent))
        rows = [[*row, found[cause].get("narrowing")] for cause, row in zip(order, rows, strict=True)]
        about += " " + gettext("The upper bound of the harm falls if a precondition's bounds shrink to its estimate.")
    table = ResultTable(columns, rows).filled()
    return Panel("importance", title, about, table=table, draw=draw if drawn else None, given=given)


def paths(assessment: Assessment, name: str) -> Panel | None:
    about = gettext("A path is a least set of preconditions that together bring the outcome about.")
    return _sets(assessment, name, "paths", gettext("Leading paths"), about, gettext("Paths in all"))


def barriers(assessment: Assessment, name: str) -> Panel | None:
    about = gettext(
        "A barrier is a least set of preconditions whose absence rules the outcome out. "
        "Its probability is that of all of them being absent."
    )
    return _sets(assessment, name, "barriers", gettext("Barriers"), about, gettext("Barriers in all"))


def _sets(
    assessment: Assessment, name: str, key: Literal["paths", "barriers"], title: str, about: str, count_label: str
) -> Panel | None:
    if not (found := assessment.outcomes[name].get(key)):
        return None
    top = found["top"]
    lengths = sorted((int(length), count) for length, count in (found["by_length"] or {}).items())
    note = "; ".join(
        ngettext("{count} with {length} precondition", "{count} with {length} preconditions", length).format(
            length=length, count=number(count)
        )
        for length, count in lengths
    )
    count = "> " + number(1e300) if found["count"] is None else found["count"]
    rows: list[list[Any]] = [
        [
            " · ".join(map(assessment.title, one["preconditions"])) or gettext("needs no precondition"),
            len(one["preconditions"]),
            one.get("frequency", one["probability"]),
            one["possibility"],
        ]
        for one in top
    ]
    columns = [Column(gettext("Preconditions")), Column(gettext("Length"), number)]
    unit, initiators = assessment.unit(name), assessment.outcomes[name]["initiators"]
    figure = figure_title(unit)
    if initiators and not any("frequency" in one for one in top):
        figure = per(gettext("Probability"), "mixed")
        about += " " + gettext(
            "An initiator enters by the chance of a year without it, and what stands beside it by its chance on one "
            "occasion."
        )
    elif initiators and assessment.success:
        about += " " + gettext("Where it lists the absence of an initiator, it fails when that initiator happens.")
    whole = assessment.outcomes[name]["frequency"] if key == "paths" and not assessment.success else None
    if whole is not None and any(row[2] and row[2] > whole * (1 + 1e-6) for row in rows):
        about += " " + gettext("A path leaves out what must be absent, so its figure can be above the outcome's.")
    columns += [Column(figure, number), Column(gettext("Possibility"), number)]
    at = 2 if all(one["probability"] is not None for one in top) else 3
    # A cut set brings a failure about. In a model of success that is what a barrier does.
    are_cut_sets = (key == "paths") != assessment.success

    def draw() -> str:
        bars = [pictures.bars.Bar(row[0], [row[at]]) for row in rows[:_MAX_DRAWN]]
        heights = [bar.values[0] for bar in bars if bar.values[0]]
        log = bool(heights) and max(heights) > 100 * min(heights)
        return pictures.bars.bar_chart(title, bars, x_label=columns[at].title, log=log, language=language())

    return Panel(
        key,
        title,
        about,
        facts=[Fact(count_label, count, note=note)],
        table=ResultTable(columns, rows) if rows else None,
        draw=draw if key == "paths" and len(rows) > 1 else None,
        term=gettext("minimal cut sets") if are_cut_sets else gettext("minimal path sets"),
    )
