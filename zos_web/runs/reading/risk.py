"""Risk in money: for a year, over the life cycle, and for the workforce."""

from collections.abc import Callable, Mapping
from functools import partial

from django.utils.translation import gettext

from zos_web.engine.model.records import DAMAGE_KINDS
from zos_web.pictures.bars import Bar, bar_chart
from zos_web.pictures.svg import PALETTE
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.parts import Column, Fact, Panel, Table
from zos_web.web.forms import language
from zos_web.web.templatetags.zos import money, number

_MAX_DRAWN = 15


def kind_title(kind: str) -> str:
    return gettext(DAMAGE_KINDS[kind]) if kind in DAMAGE_KINDS else kind


def _has_losses(reading: Reading) -> bool:
    return any(outcome.losses for outcome in reading.model.outcomes.values())


def _sum(reading: Reading, key: str, label: str, note: str) -> Fact:
    found = reading.result["risk"]
    if found[key] is None:
        note = gettext("Needs a probability for every outcome")
    elif (wages := (found.get("in_minimum_wages") or {}).get(key)) is not None:
        note += ". " + gettext("In minimum wages: {count}").format(count=number(wages))
    return Fact(label, found[key], reading.money, note)


def risk(reading: Reading) -> Panel | None:
    if not reading.model.outcomes:
        return None
    found = reading.result["risk"]
    incidents = Fact(gettext("Incidents a year"), found["incidents"], note=gettext("All outcomes together"))
    if not _has_losses(reading):
        about = gettext("No outcome has losses, so there is no risk in money.")
        return Panel("risk", gettext("Risk for a year"), about, facts=[incidents])

    fact = partial(_sum, reading)
    facts = [
        fact("expected", gettext("Expected loss"), gettext("What an average year costs")),
        fact("ceiling", gettext("Ceiling of the loss"), gettext("The same with every probability at its upper bound")),
        fact("possibilistic", gettext("Possibilistic risk"), gettext("The greatest product of loss and possibility")),
        incidents,
    ]
    columns = [Column(gettext("Outcome")), Column(gettext("Loss if it happens"), money)]
    columns.append(Column(gettext("Expected loss"), money))
    rows = [
        [reading.harm_title(name), reading.outcomes[name]["loss"], found["by_outcome"].get(name)]
        for name in reading.model.outcomes
    ]
    if reading.model.stages:
        columns.append(Column(gettext("Over the life cycle"), money))
        for row, name in zip(rows, reading.model.outcomes, strict=True):
            row.append((found["life_cycle_by_outcome"] or {}).get(name))
    return Panel("risk", gettext("Risk for a year"), facts=facts, table=Table(columns, rows))


def by_kind(reading: Reading) -> Panel | None:
    kinds = reading.result["risk"].get("by_kind") or {}
    if len(kinds) < 2 or None in kinds.values():
        return None
    parts = {
        reading.harm_title(name): {
            kind: (reading.harm(name)["probability"] or 0) * loss
            for kind, loss in reading.outcomes[name]["losses"].items()
        }
        for name in reading.model.outcomes
    }
    title = gettext("Expected loss by kind of damage")
    rows = [[kind_title(kind), value] for kind, value in kinds.items()]
    table = Table([Column(gettext("Kind of damage")), Column(gettext("Expected loss"), money)], rows)
    return Panel("kinds", title, table=table, draw=_stacked(title, list(parts.items()), gettext("Expected loss")))


def by_stage(reading: Reading) -> Panel | None:
    found = reading.result["risk"]
    if not (stages := found.get("stages")) or not _has_losses(reading):
        return None
    kinds = list(dict.fromkeys(kind for stage in stages.values() for kind in stage["by_kind"] or ()))
    columns = [Column(gettext("Stage")), Column(gettext("Years"), number), Column(gettext("Expected loss"), money)]
    columns += [Column(gettext("Over the stage"), money), *(Column(kind_title(kind), money) for kind in kinds)]
    titled = [(reading.part_title("stages", name), stage) for name, stage in stages.items()]
    rows = [
        [title, stage["years"], stage["expected"], stage["total"], *(stage["by_kind"].get(kind) for kind in kinds)]
        for title, stage in titled
    ]
    title, known = gettext("Risk by stage and kind of damage"), found["life_cycle"] is not None
    return Panel(
        "stages",
        title,
        gettext("Each stage's years times the expected loss of one year under that stage's settings."),
        facts=[
            _sum(reading, "life_cycle", gettext("Integral risk"), gettext("The expected loss over the life cycle")),
            _sum(
                reading,
                "life_cycle_ceiling",
                gettext("Ceiling of the loss"),
                gettext("The same with every probability at its upper bound"),
            ),
        ],
        table=Table(columns, rows),
        draw=_stacked(title, [(t, s["by_kind"]) for t, s in titled], gettext("Over the stage")) if known else None,
    )


def _stacked(title: str, rows: list[tuple[str, Mapping[str, float]]], axis: str) -> Callable[[], str]:
    """Kinds beyond the number of colours are drawn as one."""
    kinds = list(dict.fromkeys(kind for _, parts in rows for kind in parts))
    apart = kinds if len(kinds) <= len(PALETTE) else kinds[: len(PALETTE) - 1]
    others = kinds[len(apart) :]
    if len(rows) > _MAX_DRAWN:
        rows = sorted(rows, key=lambda row: -sum(row[1].values()))[:_MAX_DRAWN]
    bars = [
        Bar(
            label,
            [*(parts.get(kind, 0) for kind in apart), sum(parts.get(kind, 0) for kind in others)],
            money(sum(parts.values())),
        )
        for label, parts in rows
    ]
    legend = [*map(kind_title, apart), *([gettext("Other kinds")] if others else [])]
    return lambda: bar_chart(title, bars, parts=legend, x_label=axis, language=language())


def workforce(reading: Reading) -> Panel | None:
    if not (found := reading.result.get("workforce")):
        return None
    figures = {
        "possibilistic": (gettext("Possibilistic risk"), gettext("Each worker's worst case, weighed by its measure")),
        "expected": (gettext("Expected loss"), gettext("Every case, weighed by its measure")),
        "labour": (gettext("Lost labour"), gettext("The possibilistic risk of the days lost alone")),
        "treatment": (gettext("Treatment"), gettext("The possibilistic risk of the treatment alone")),
    }
    columns = [Column(gettext("Worker")), Column(gettext("Headcount"), number)]
    columns += [Column(gettext("Risk per worker"), money), *(Column(title, money) for title, _ in figures.values())]
    rows = [
        [
            worker.label or worker.name,
            row["count"],
            row["possibilistic"] / row["count"] if row["count"] else None,
            *(row[key] for key in figures),
        ]
        for worker, row in zip(reading.model.workforce, found["workers"], strict=True)
    ]
    facts = [Fact(title, found[key], reading.money, note) for key, (title, note) in figures.items()]
    return Panel("workforce", gettext("Workforce losses"), facts=facts, table=Table(columns, rows))
