"""What brings one outcome about: importance, paths and barriers."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext, ngettext

from zos_web.i18n import N_
from zos_web.pictures.bars import Bar, bar_chart
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.parts import Column, Fact, Panel, Table
from zos_web.web.forms import language
from zos_web.web.templatetags.zos import number, percent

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


def ranking(figures: Mapping[str, Any]) -> Ranking | None:
    """By the first measure that tells the preconditions apart. With no probability, two of them are unknown."""
    rows = figures.get("importance") or {}
    greatest = max((abs(row["significance"] or 0) for row in rows.values()), default=0)
    wholes = {"criticality": 1, "significance": greatest, "possibility_drop": figures["possibility"], "structural": 1}
    for key, whole in wholes.items():
        shares = {name: row[key] / whole for name, row in rows.items() if whole and row.get(key) is not None}
        all_needed = key == "criticality" and len(shares) > 1 and all(share > 1 - 1e-12 for share in shares.values())
        if any(shares.values()) and not all_needed:
            order = sorted(shares, key=lambda name: (-round(shares[name], 12), -(rows[name]["significance"] or 0)))
            title, about = _RANKINGS[key]
            return Ranking(key, gettext(title), gettext(about), {name: shares[name] for name in order})
    return None


def leading_causes(reading: Reading, name: str) -> Panel | None:
    if not (ranked := ranking(reading.outcomes[name])):
        return None
    rows = [(reading.title(cause), share) for cause, share in ranked.shares.items()]
    bars = [Bar(title, [100 * share], percent(share)) for title, share in rows[:_MAX_DRAWN]]
    title = gettext("Leading causes")
    return Panel(
        "causes",
        title,
        ranked.about + " " + gettext("The shares need not add up to 100 %."),
        table=Table([Column(gettext("Precondition")), Column(ranked.title, percent)], rows),
        draw=lambda: bar_chart(title, bars, x_label=f"{ranked.title}, %", language=language()),
    )


def importance(reading: Reading, name: str) -> Panel | None:
    if not (found := reading.outcomes[name].get("importance")):
        return None
    order = sorted(found, key=lambda cause: [-abs(found[cause][key] or 0) for key in ("significance", "structural")])
    columns = [Column(gettext("Precondition")), *(Column(gettext(title), number) for title in _IMPORTANCE.values())]
    rows: list[list[Any]] = [[reading.title(cause), *(found[cause].get(key) for key in _IMPORTANCE)] for cause in order]
    bars = [Bar(row[0], [row[1]]) for row in rows[:_MAX_DRAWN] if row[1] is not None]
    if (ranked := ranking(reading.outcomes[name])) and ranked.key == "significance":
        bars = []  # the leading causes draw the same
    title, axis = gettext("Importance"), gettext("Significance")
    about = gettext(
        "Significance is how much the outcome's probability differs with the precondition certain and with it "
        "excluded. Achievement worth is how many times it grows in the first case, and reduction worth how many "
        "times it falls in the second; a dash there means without limit."
    )
    if all(row[1] is None for row in rows):
        about = gettext("With no probability, only the measures that need none are given.")
    return Panel(
        "importance",
        title,
        about,
        table=Table(columns, rows).filled(),
        draw=(lambda: bar_chart(title, bars, x_label=axis, language=language())) if bars else None,
    )


def paths(reading: Reading, name: str) -> Panel | None:
    about = gettext("A path is a least set of preconditions that together bring the outcome about.")
    return _sets(reading, name, "paths", gettext("Leading paths"), about, gettext("Paths in all"))


def barriers(reading: Reading, name: str) -> Panel | None:
    about = gettext(
        "A barrier is a least set of preconditions whose absence rules the outcome out. "
        "Its probability is that of all of them being absent."
    )
    return _sets(reading, name, "barriers", gettext("Barriers"), about, gettext("Barriers in all"))


def _sets(reading: Reading, name: str, key: str, title: str, about: str, count_label: str) -> Panel | None:
    if not (found := reading.outcomes[name].get(key)):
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
            " · ".join(map(reading.title, one["preconditions"])) or gettext("needs no precondition"),
            len(one["preconditions"]),
            one["probability"],
            one["possibility"],
        ]
        for one in top
    ]
    columns = [Column(gettext("Preconditions")), Column(gettext("Length"), number)]
    columns += [Column(gettext("Probability"), number), Column(gettext("Possibility"), number)]
    at = 2 if all(one["probability"] is not None for one in top) else 3
    bars = [Bar(row[0], [row[at]]) for row in rows[:_MAX_DRAWN]]

    def draw() -> str:
        heights = [bar.values[0] for bar in bars if bar.values[0]]
        log = bool(heights) and max(heights) > 100 * min(heights)
        return bar_chart(title, bars, x_label=columns[at].title, log=log, language=language())

    return Panel(
        key,
        title,
        about,
        facts=[Fact(count_label, count, note=note)],
        table=Table(columns, rows) if rows else None,
        draw=draw if key == "paths" and len(bars) > 1 else None,
    )
