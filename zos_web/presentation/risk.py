"""Risk in money: for a year, over the life cycle, and for the workforce."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from zos_web import pictures
from zos_web.engine.model.records import DAMAGE_KINDS
from zos_web.locale import gettext, language
from zos_web.presentation import verdicts
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Fact, Panel, ResultTable, Value
from zos_web.presentation.formatting import money, number
from zos_web.presentation.measures import counted, measure_cells, measure_columns, with_units
from zos_web.presentation.units import is_yearly, per

_MAX_DRAWN = 15


def kind_title(kind: str) -> str:
    return gettext(DAMAGE_KINDS[kind]) if kind in DAMAGE_KINDS else kind


def _has_losses(assessment: Assessment) -> bool:
    return any(outcome.losses for outcome in assessment.model.outcomes.values())


def _has_life_cycle(assessment: Assessment) -> bool:
    """A stage's years cannot multiply a chance on one occasion."""
    stages = assessment.result["risk"]["stages"].values()
    harms = (harm for stage in stages for harm in stage.get("outcomes", {}).values())
    return bool(stages) and all(harm["yearly"] for harm in harms if harm["loss"])


def _sum(assessment: Assessment, key: str, label: str, note: str) -> Fact:
    found: Mapping[str, Any] = assessment.result["risk"]
    if found[key] is None:
        note = gettext("Needs a probability for every outcome")
    elif (wages := (found.get("in_minimum_wages") or {}).get(key)) is not None:
        note += ". " + gettext("In minimum wages: {count}").format(count=number(wages))
    return Fact(label, found[key], assessment.money, note)


def risk(assessment: Assessment) -> Panel | None:
    if not assessment.model.outcomes:
        return None
    found = assessment.result["risk"]
    whole, period = assessment.period(assessment.model.outcomes), assessment.loss_period
    incidents = Fact(per(gettext("Incidents"), whole), found["incidents"], note=gettext("All outcomes together"))
    if not _has_losses(assessment):
        about = gettext("No outcome has losses, so there is no risk in money.")
        return Panel("risk", per(gettext("Risk"), whole), about, facts=[incidents])

    fact = partial(_sum, assessment)
    average = gettext("What an average year costs") if is_yearly(period) else gettext("Each loss times its chance")
    facts = [
        fact("expected", gettext("Expected loss"), average),
        fact("ceiling", gettext("Ceiling of the loss"), gettext("The same with every figure at its upper bound")),
        fact("possibilistic", gettext("Possibilistic risk"), gettext("The greatest product of loss and possibility")),
        incidents,
    ]
    columns = [Column(gettext("Outcome")), Column(gettext("Loss if it happens"), money)]
    columns.append(Column(per(gettext("Expected loss"), period), money))
    rows: list[list[Value]] = [
        [assessment.harm_title(name), assessment.outcomes[name]["loss"], found["by_outcome"].get(name)]
        for name in assessment.model.outcomes
    ]
    if _has_life_cycle(assessment):
        columns.append(Column(gettext("Over the life cycle"), money))
        for row, name in zip(rows, assessment.model.outcomes, strict=True):
            row.append((found["life_cycle_by_outcome"] or {}).get(name))
    return Panel("risk", per(gettext("Risk"), period), facts=facts, table=ResultTable(columns, rows))


def by_kind(assessment: Assessment) -> Panel | None:
    kinds = assessment.result["risk"].get("by_kind") or {}
    if len(kinds) < 2 or None in kinds.values():
        return None
    parts = {
        assessment.harm_title(name): {
            kind: (assessment.harm(name)["frequency"] or 0) * loss
            for kind, loss in assessment.outcomes[name]["losses"].items()
        }
        for name in assessment.model.outcomes
    }
    title = gettext("Expected loss by kind of damage")
    whole = assessment.result["risk"]["life_cycle_by_kind"] if _has_life_cycle(assessment) else {}
    axis = per(gettext("Expected loss"), assessment.loss_period)
    rows = [(kind_title(kind), value, whole.get(kind)) for kind, value in kinds.items()]
    columns = [Column(gettext("Kind of damage")), Column(axis, money)]
    table = ResultTable([*columns, Column(gettext("Over the life cycle"), money)], rows).filled()
    return Panel("kinds", title, table=table, draw=partial(_stacked, title, list(parts.items()), axis))


def by_stage(assessment: Assessment) -> Panel | None:
    found = assessment.result["risk"]
    if not (stages := found.get("stages")) or not _has_losses(assessment) or not _has_life_cycle(assessment):
        return None
    kinds = list(dict.fromkeys(kind for stage in stages.values() for kind in stage["by_kind"] or ()))
    columns = [
        Column(gettext("Stage")),
        Column(gettext("Years"), number),
        Column(per(gettext("Expected loss"), "year"), money),
    ]
    columns += [Column(gettext("Over the stage"), money), *(Column(kind_title(kind), money) for kind in kinds)]
    titled = [(assessment.part_title("stages", name), stage) for name, stage in stages.items()]
    rows: list[list[Value]] = [
        [title, stage["years"], stage["expected"], stage["total"], *(stage["by_kind"].get(kind) for kind in kinds)]
        for title, stage in titled
    ]
    title, known = gettext("Risk by stage and kind of damage"), found["life_cycle"] is not None
    return Panel(
        "stages",
        title,
        gettext("Each stage's years times the expected loss of one year under that stage's settings."),
        facts=[
            _sum(assessment, "life_cycle", gettext("Integral risk"), gettext("The expected loss over the life cycle")),
            _sum(
                assessment,
                "life_cycle_ceiling",
                gettext("Ceiling of the loss"),
                gettext("The same with every figure at its upper bound"),
            ),
        ],
        table=ResultTable(columns, rows),
        draw=partial(_stacked, title, [(t, s["by_kind"]) for t, s in titled], gettext("Over the stage"))
        if known
        else None,
    )


def stage_outcomes(assessment: Assessment) -> Panel | None:
    found = [
        (stage, name, harm)
        for stage, figures in assessment.result["risk"]["stages"].items()
        for name, harm in figures.get("outcomes", {}).items()
    ]
    if not found:
        return None
    columns = [Column(gettext("Stage")), Column(gettext("Outcome")), *measure_columns("")]
    rows: list[list[Value]] = [
        [assessment.part_title("stages", stage), assessment.harm_title(name), *measure_cells(counted(harm))]
        for stage, name, harm in found
    ]
    if any(harm["verdict"] for *_, harm in found):
        columns.append(Column(gettext("Verdict")))
        for row, (*_, harm) in zip(rows, found, strict=True):
            row.append(verdicts.summary(harm))
    units = [assessment.unit(name, harm["yearly"]) for _, name, harm in found]
    return Panel("stage-outcomes", gettext("Outcomes at each stage"), table=with_units(columns, rows, units, 2))


def _stacked(title: str, rows: Sequence[tuple[str, Mapping[str, Any]]], axis: str) -> str:
    """Kinds beyond the number of colours are drawn as one."""
    kinds = list(dict.fromkeys(kind for _, parts in rows for kind in parts))
    colours = len(pictures.svg.PALETTE)
    coloured = kinds if len(kinds) <= colours else kinds[: colours - 1]
    others = kinds[len(coloured) :]
    if len(rows) > _MAX_DRAWN:
        rows = sorted(rows, key=lambda row: -sum(row[1].values()))[:_MAX_DRAWN]
    bars = [
        pictures.bars.Bar(
            label,
            [*(parts.get(kind, 0) for kind in coloured), sum(parts.get(kind, 0) for kind in others)],
            money(sum(parts.values())),
        )
        for label, parts in rows
    ]
    legend = [*map(kind_title, coloured), *([gettext("Other kinds")] if others else [])]
    return pictures.bars.bar_chart(title, bars, parts=legend, x_label=axis, language=language())


def workforce(assessment: Assessment) -> Panel | None:
    found: Mapping[str, Any] = assessment.result.get("workforce") or {}
    if not found:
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
        for worker, row in zip(assessment.model.workforce, found["workers"], strict=True)
    ]
    facts = [Fact(title, found[key], assessment.money, note) for key, (title, note) in figures.items()]
    title = per(gettext("Workforce losses"), assessment.workforce_period)
    return Panel("workforce", title, facts=facts, table=ResultTable(columns, rows))
