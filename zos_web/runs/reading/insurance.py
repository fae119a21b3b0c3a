"""The premium on all three bases, and what the protections would change."""

from collections.abc import Iterable

from django.utils.translation import gettext

from zos_web.engine.model.records import Cover
from zos_web.i18n import N_
from zos_web.pictures.charts import Mark, Series, line_chart
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.parts import Column, Fact, Panel, Table
from zos_web.runs.reading.words import rate
from zos_web.systems.wording import BASES
from zos_web.web.forms import language
from zos_web.web.templatetags.zos import money, number, percent

_MEANINGS = {
    "possibility": N_("The greatest product of payout and possibility"),
    "expected": N_("What the insurer pays on average"),
    "ceiling": N_("No probabilities within the bounds cost more"),
}


def premium(reading: Reading) -> Panel | None:
    if not (found := reading.result.get("premium")) or not (cover := reading.model.cover):
        return None
    expenses = gettext("With expenses of {share}").format(share=percent(cover.expense_share))
    facts = [
        Fact(gettext("Net premium"), found["net"], reading.money, gettext(BASES[found["basis"]])),
        Fact(gettext("Net rate"), found["net_rate"], rate, gettext("The net premium as a share of the sum insured")),
        Fact(gettext("Gross premium"), found["gross"], reading.money, expenses),
    ]
    columns = [Column(gettext("Basis")), Column(gettext("Net premium"), money), Column(gettext("What it means"))]
    rows = [[gettext(title), found["by_basis"][basis], gettext(_MEANINGS[basis])] for basis, title in BASES.items()]
    return Panel("premium", gettext("Premium"), _terms(reading, cover), facts=facts, table=Table(columns, rows))


def _terms(reading: Reading, cover: Cover) -> str:
    terms = {gettext("Sum insured"): reading.money(cover.sum_insured), gettext("Term, years"): number(cover.term_years)}
    if cover.deductible or cover.deductible_percent:
        share = percent((cover.deductible_percent or 0) / 100)
        terms[gettext("Deductible")] = reading.money(cover.deductible) if cover.deductible else share
    if cover.limit is not None:
        terms[gettext("Limit")] = reading.money(cover.limit)
    return " ".join(f"{label}: {value}." for label, value in terms.items())


def cases(reading: Reading) -> Panel | None:
    if not (found := (reading.result.get("premium") or {}).get("cases")):
        return None
    columns = [
        Column(gettext("Outcome")),
        Column(gettext("Loss if it happens"), money),
        Column(gettext("Payout"), money),
    ]
    columns += [Column(gettext(title), money) for title in BASES.values()]
    columns.append(Column(gettext("Share of the premium"), percent))
    rows = [
        [
            reading.harm_title(name),
            one["loss"],
            one["payout"],
            *(one["by_basis"][basis] for basis in BASES),
            one["share"],
        ]
        for name, one in found.items()
    ]
    return Panel("cases", gettext("Covered cases"), table=Table(columns, rows))


def _risk_title(reading: Reading) -> str:
    by_ceiling = reading.result["protection"]["criterion"] == "ceiling"
    return gettext("Ceiling of the loss") if by_ceiling else gettext("Expected loss")


def _listed(reading: Reading, names: Iterable[str]) -> str:
    return "; ".join(reading.part_title("protections", name) for name in names)


def protections(reading: Reading) -> Panel | None:
    if not (found := reading.result.get("protection")) or not found["effects"]:
        return None
    finding, facts = "", []
    if found["chosen"] is not None:
        chosen, budget = _listed(reading, found["chosen"]), reading.money(found["budget"])
        if found["budget"] is None:
            finding = gettext("With no limit on cost, the least risk comes from: {names}.").format(names=chosen)
        else:
            finding = gettext("The best set within {budget} is: {names}.").format(budget=budget, names=chosen)
        if not chosen:
            finding = gettext("No protection that can be afforded lowers the risk.")
        before = gettext("Without them: {sum}")
        facts = [
            Fact(gettext("Cost"), found["cost"], reading.money),
            Fact(
                _risk_title(reading), found["risk"], reading.money, before.format(sum=reading.money(found["baseline"]))
            ),
        ]
        if found["premium"] is not None:
            note = before.format(sum=reading.money(reading.result["premium"]["net"]))
            facts.append(Fact(gettext("Net premium"), found["premium"], reading.money, note))
    titles = {
        "cost": gettext("Cost"),
        "risk": _risk_title(reading),
        "risk_change": gettext("Change in risk"),
        "premium": gettext("Net premium"),
        "premium_change": gettext("Change in premium"),
    }
    columns = [Column(gettext("Protection")), *(Column(title, money) for title in titles.values())]
    rows = [
        [reading.part_title("protections", name), *(one[key] for key in titles)]
        for name, one in found["effects"].items()
    ]
    about = gettext("The table gives the effect of each protection by itself, for one year.")
    return Panel(
        "protections", gettext("Recommended protections"), about, finding, facts, Table(columns, rows).filled()
    )


def frontier(reading: Reading) -> Panel | None:
    found = reading.result.get("protection") or {}
    if len(points := found.get("frontier") or ()) < 2:
        return None
    title, risk, cost = gettext("Cost–risk frontier"), _risk_title(reading), gettext("Cost")
    rows = [[_listed(reading, one["chosen"]) or gettext("No protection"), one["cost"], one["risk"]] for one in points]
    costs, risks = [one["cost"] for one in points], [one["risk"] for one in points]
    marks = [Mark(gettext("Budget"), found["budget"])] if found["budget"] is not None else []
    return Panel(
        "frontier",
        title,
        gettext("For each sum spent, the least risk that it can buy."),
        table=Table([Column(gettext("Protections")), Column(cost, money), Column(risk, money)], rows),
        draw=lambda: line_chart(
            title,
            costs,
            [Series("", risks, dots=True, steps=True)],
            marks=[mark for mark in marks if mark.value <= 2 * costs[-1]],
            x_label=cost,
            y_label=risk,
            log_y=min(risks) > 0 and max(risks) > 100 * min(risks),
            language=language(),
        ),
    )
