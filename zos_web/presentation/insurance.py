"""The premium on each basis, and what the protections would change."""

from collections.abc import Iterable, Mapping
from typing import Any, cast

from zos_web import pictures
from zos_web.engine.model.records import BASES, Cover
from zos_web.i18n import N_
from zos_web.locale import gettext, language
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Fact, Panel, ResultTable
from zos_web.presentation.formatting import money, number, percent, rate

_MEANINGS = {
    "possibility": N_("The greatest product of payout and possibility"),
    "expected": N_("What the insurer pays on average"),
    "ceiling": N_("No probabilities within the bounds cost more"),
    "balanced": N_("The possibility price, held between the expected payout and the ceiling"),
}


def premium(assessment: Assessment) -> Panel | None:
    if not (found := assessment.result.get("premium")) or not (cover := assessment.model.cover):
        return None
    expenses = gettext("With expenses of {share}").format(share=percent(cover.expense_share))
    facts = [
        Fact(gettext("Net premium"), found["net"], assessment.money, gettext(BASES[found["basis"]])),
        Fact(gettext("Net rate"), found["net_rate"], rate, gettext("The net premium as a share of the sum insured")),
        Fact(gettext("Gross premium"), found["gross"], assessment.money, expenses),
    ]
    columns = [Column(gettext("Basis")), Column(gettext("Net premium"), money), Column(gettext("What it means"))]
    rows = [[gettext(BASES[basis]), net, gettext(_MEANINGS[basis])] for basis, net in found["by_basis"].items()]
    return Panel(
        "premium", gettext("Premium"), facts=facts, table=ResultTable(columns, rows), given=_terms(assessment, cover)
    )


def _terms(assessment: Assessment, cover: Cover) -> str:
    terms = {
        gettext("Sum insured"): assessment.money(cover.sum_insured),
        gettext("Term, years"): number(cover.term_years),
    }
    if cover.deductible or cover.deductible_percent:
        share = percent((cover.deductible_percent or 0) / 100)
        terms[gettext("Deductible")] = assessment.money(cover.deductible) if cover.deductible else share
    if cover.limit is not None:
        terms[gettext("Limit")] = assessment.money(cover.limit)
    return " ".join(f"{label}: {value}." for label, value in terms.items())


def cases(assessment: Assessment) -> Panel | None:
    if not (quoted := assessment.result.get("premium")) or not (found := quoted.get("cases")):
        return None
    columns = [
        Column(gettext("Outcome")),
        Column(gettext("Loss if it happens"), money),
        Column(gettext("Payout"), money),
    ]
    columns += [Column(gettext(BASES[basis]), money) for basis in quoted["by_basis"]]
    columns.append(Column(gettext("Share of the premium"), percent))
    rows = [
        [
            assessment.harm_title(name),
            one["loss"],
            one["payout"],
            *(one["by_basis"][basis] for basis in quoted["by_basis"]),
            one["share"],
        ]
        for name, one in found.items()
    ]
    return Panel("cases", gettext("Covered cases"), table=ResultTable(columns, rows))


def _risk_title(criterion: str) -> str:
    return gettext("Ceiling of the loss") if criterion == "ceiling" else gettext("Expected loss")


def _listed(assessment: Assessment, names: Iterable[str]) -> str:
    return "; ".join(assessment.part_title("protections", name) for name in names)


def protections(assessment: Assessment) -> Panel | None:
    if not (found := assessment.result.get("protection")) or not found["effects"]:
        return None
    finding, facts = "", []
    if found["chosen"] is not None:
        chosen, budget = _listed(assessment, found["chosen"]), assessment.money(found["budget"])
        if found["budget"] is None:
            finding = gettext("With no limit on cost, the least risk comes from: {names}.").format(names=chosen)
        else:
            finding = gettext("The best set within {budget} is: {names}.").format(budget=budget, names=chosen)
        if not chosen:
            finding = gettext("No protection that can be afforded lowers the risk.")
        before = gettext("Without them: {sum}")
        facts = [
            Fact(gettext("Cost"), found["cost"], assessment.money),
            Fact(
                _risk_title(found["criterion"]),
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
        "risk": _risk_title(found["criterion"]),
        "risk_change": gettext("Change in risk"),
        "premium": gettext("Net premium"),
        "premium_change": gettext("Change in premium"),
    }
    columns = [Column(gettext("Protection")), *(Column(title, money) for title in titles.values())]
    rows = [
        [assessment.part_title("protections", name), *(cast(float | None, one.get(key)) for key in titles)]
        for name, one in found["effects"].items()
    ]
    about = gettext("The table gives the effect of each protection by itself, for one year.")
    return Panel(
        "protections", gettext("Recommended protections"), about, finding, facts, ResultTable(columns, rows).filled()
    )


def frontier(assessment: Assessment) -> Panel | None:
    found: Mapping[str, Any] = assessment.result.get("protection") or {}
    if len(points := found.get("frontier") or ()) < 2:
        return None
    title, risk, cost = gettext("Cost–risk frontier"), _risk_title(found["criterion"]), gettext("Cost")
    rows = [
        [_listed(assessment, one["chosen"]) or gettext("No protection"), one["cost"], one["risk"]] for one in points
    ]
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
