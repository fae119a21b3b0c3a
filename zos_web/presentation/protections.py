"""What the protections would change: the money, and each outcome's frequency and verdict."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, cast

from zos_web import pictures
from zos_web.engine.losses.risk import exceeds
from zos_web.engine.warning_codes import some_names
from zos_web.locale import gettext, language
from zos_web.presentation import verdicts
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Fact, Panel, ResultTable, Value
from zos_web.presentation.formatting import change, money, number
from zos_web.presentation.measures import with_units
from zos_web.presentation.units import per


def risk_title(assessment: Assessment, criterion: str) -> str:
    title = gettext("Ceiling of the loss") if criterion == "ceiling" else gettext("Expected loss")
    return per(title, assessment.loss_period)


def listed(assessment: Assessment, names: Iterable[str]) -> str:
    return "; ".join(assessment.part_title("protections", name) for name in names)


def best_set(assessment: Assessment) -> str:
    found: Any = assessment.result["protection"]
    chosen, budget = listed(assessment, found["chosen"]), assessment.money(found["budget"])
    if not chosen and not found["baseline"]:
        return gettext("The expected loss is 0, so compare the protections by their effect on the outcomes.")
    if not chosen:
        return gettext("No protection that can be afforded lowers the loss.")
    if found["budget"] is None:
        return gettext("With no limit on cost, the least risk comes from: {names}.").format(names=chosen)
    return gettext("The best set within {budget} is: {names}.").format(budget=budget, names=chosen)


def share_left(before: Mapping[str, Any], after: Mapping[str, Any]) -> float:
    """Of an outcome's present figure. An estimate is compared only with an estimate."""
    if after["yearly"] != before["yearly"] or not before["frequency_bounds"][1]:
        return 1.0
    if before["frequency"] and after["frequency"] is not None:
        return after["frequency"] / before["frequency"]
    return after["frequency_bounds"][1] / before["frequency_bounds"][1]


def is_open(assessment: Assessment, name: str) -> bool:
    return assessment.status_of(name) not in ("done", "dropped")


def closed_ones(assessment: Assessment) -> list[str]:
    """Sentences on what the action plan has closed. No figure depends on a status, so the search weighs these too."""
    found: Any = assessment.result["protection"]
    chosen, said = found["chosen"] or (), []

    def helps(name: str) -> bool:
        after = found["effects"][name].get("outcomes", {}).items()
        return name in chosen or any(exceeds(1, share_left(assessment.outcomes[key], one)) for key, one in after)

    if done := [name for name in found["effects"] if assessment.status_of(name) == "done" and helps(name)]:
        template = gettext(
            "Marked as carried out, but not counted in these figures: {names}. Put what has changed into the "
            "evidence, and compute again."
        )
        said.append(template.format(names=some_names(assessment.part_title("protections", one) for one in done)))
    if dropped := [name for name in chosen if assessment.status_of(name) == "dropped"]:
        template = gettext(
            "The best set holds what was dropped: {names}. To find the best set without that, delete it from the model."
        )
        said.append(template.format(names=listed(assessment, dropped)))
    return said


def protections(assessment: Assessment) -> Panel | None:
    if not (found := assessment.result.get("protection")) or not found["effects"]:
        return None
    finding, facts = "", []
    if found["chosen"] is not None:
        finding = " ".join([best_set(assessment), *closed_ones(assessment)])
        before = gettext("Without them: {sum}")
        facts = [
            Fact(gettext("Cost"), found["cost"], assessment.money),
            Fact(
                risk_title(assessment, found["criterion"]),
                found["risk"],
                assessment.money,
                before.format(sum=assessment.money(found["baseline"])),
            ),
        ]
        if found["premium"] is not None:
            note = before.format(sum=assessment.money(assessment.result["premium"]["net"]))
            facts.append(Fact(gettext("Net premium"), found["premium"], assessment.money, note))
    titles = {
        "cost": gettext("Cost"),
        "risk": risk_title(assessment, found["criterion"]),
        "risk_change": gettext("Change in risk"),
        "premium": gettext("Net premium"),
        "premium_change": gettext("Change in premium"),
    }
    columns = [Column(gettext("Protection")), *(Column(title, money) for title in titles.values())]
    rows = [
        [assessment.part_title("protections", name), *(cast(float | None, one.get(key)) for key in titles)]
        for name, one in found["effects"].items()
    ]
    about = gettext("The table gives the effect of each protection by itself.")
    return Panel(
        "protections", gettext("Recommended protections"), about, finding, facts, ResultTable(columns, rows).filled()
    )


def effects(assessment: Assessment) -> Panel | None:
    if not (found := assessment.result.get("protection")):
        return None
    after = [(listed(assessment, [name]), one.get("outcomes")) for name, one in found["effects"].items()]
    if len(found["chosen"] or ()) > 1:
        after.append((gettext("The best set"), found.get("outcomes")))
    return outcomes_after(assessment, after)


def outcomes_after(assessment: Assessment, after: Sequence[tuple[str, Mapping[str, Any] | None]]) -> Panel | None:
    """Each of `after` is a title and the outcomes' figures under it. Earlier releases stored no such figures."""
    rows: list[list[Value]] = []
    units = []
    for name in assessment.model.outcomes if any(outcomes for _, outcomes in after) else ():
        before = assessment.outcomes[name]
        for title, outcomes in [(gettext("No protection"), {name: before}), *after]:
            if one := (outcomes or {}).get(name):
                high, unit = one["frequency_bounds"][1], assessment.unit(name, one["yearly"])
                known = one["frequency"] is not None and before["frequency"] is not None
                pair = [before["frequency"], one["frequency"]] if known else [before["frequency_bounds"][1], high]
                moved = change(pair)[0] or gettext("no change")
                told = "" if one is before or unit != assessment.unit(name) else moved
                rows.append([assessment.harm_title(name), title, one["frequency"], high, told, verdicts.summary(one)])
                units.append(unit)
    if not rows:
        return None
    columns = [Column(gettext("Outcome")), Column(gettext("Protection")), Column("", number)]
    columns += [Column(gettext("Upper bound"), number), Column(gettext("Change")), Column(gettext("Verdict"))]
    table = with_units(columns, rows, units, 2).filled()
    return Panel("protected-outcomes", gettext("Outcomes with each protection"), table=table)


def frontier(assessment: Assessment) -> Panel | None:
    found: Mapping[str, Any] = assessment.result.get("protection") or {}
    if len(points := found.get("frontier") or ()) < 2:
        return None
    title, risk, cost = gettext("Cost–risk frontier"), risk_title(assessment, found["criterion"]), gettext("Cost")
    rows = [[listed(assessment, one["chosen"]) or gettext("No protection"), one["cost"], one["risk"]] for one in points]
    costs, risks = [one["cost"] for one in points], [one["risk"] for one in points]

    def draw() -> str:
        budget = found["budget"]
        within = budget is not None and budget <= 2 * costs[-1]
        return pictures.charts.line_chart(
            title,
            costs,
            [pictures.charts.Series("", risks, dots=True, steps=True)],
            marks=[pictures.charts.Mark(gettext("Budget"), budget)] if within else [],
            x_label=cost,
            y_label=risk,
            log_y=min(risks) > 0 and max(risks) > 100 * min(risks),
            language=language(),
        )

    table = ResultTable([Column(gettext("Protections")), Column(cost, money), Column(risk, money)], rows)
    about = gettext("For each sum spent, the least risk that it can buy.")
    return Panel("frontier", title, about, table=table, draw=draw)
