"""The premium on each basis, and its parts."""

from zos_web.engine.model.loss_laws import LAW_FIELDS, LOSS_LAWS
from zos_web.engine.model.records import BASES, DEDUCTIBLE_KINDS, Cover
from zos_web.i18n import N_
from zos_web.locale import gettext
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Fact, Panel, ResultTable, Value
from zos_web.presentation.formatting import money, number, percent, rate
from zos_web.presentation.premium_reasons import reasons
from zos_web.presentation.units import is_yearly

MEANINGS = {
    "possibility": N_("The worst case's payout, times how far the data admit that case"),
    "expected": N_("What the insurer pays on average"),
    "ceiling": N_("The average payout with every figure at the worst that the data allow"),
    "balanced": N_(
        "The price by the possibility measure, held between the other two; with no average payout, the greater price"
    ),
}


def premium(assessment: Assessment) -> Panel | None:
    if not (found := assessment.result.get("premium")) or not (cover := assessment.model.cover):
        return None
    expenses = gettext("With expenses of {share}").format(share=percent(cover.expense_share))
    if cover.loading:
        expenses = gettext("With a loading of {loading} and expenses of {share}").format(
            loading=percent(cover.loading), share=percent(cover.expense_share)
        )
    facts = [
        Fact(gettext("Net premium"), found["net"], assessment.money, gettext(BASES[found["basis"]])),
        Fact(gettext("Net rate"), found["net_rate"], rate, gettext("The net premium as a share of the sum insured")),
        Fact(gettext("Gross premium"), found["gross"], assessment.money, expenses),
    ]
    if part := found.get("workforce"):
        note = gettext("Of the net premium")
        facts.append(Fact(gettext("The workforce's share"), part["share"], percent, note))
    columns = [Column(gettext("Basis")), Column(gettext("Net premium"), money), Column(gettext("What it means"))]
    rows = [[gettext(BASES[basis]), net, gettext(MEANINGS[basis])] for basis, net in found["by_basis"].items()]
    return Panel(
        "premium",
        gettext("Premium"),
        finding=reasons(assessment),
        facts=facts,
        table=ResultTable(columns, rows),
        given=_terms(assessment, cover),
    )


def _terms(assessment: Assessment, cover: Cover) -> str:
    terms = {
        gettext("Sum insured"): assessment.money(cover.sum_insured),
    }
    years = assessment.result["premium"]["term_years"]
    if years != 1 or is_yearly(assessment.period(assessment.model.insured)):
        terms[gettext("Term, years")] = number(years)
    if cover.deductible or cover.deductible_percent:
        share = percent((cover.deductible_percent or 0) / 100)
        terms[gettext("Deductible")] = assessment.money(cover.deductible) if cover.deductible else share
        if cover.deductible_kind == "conditional":
            terms[gettext("Kind of deductible")] = gettext(DEDUCTIBLE_KINDS["conditional"])
    if cover.limit is not None:
        terms[gettext("Limit")] = assessment.money(cover.limit)
    if cover.aggregate_limit is not None:
        terms[gettext("Limit for all cases in a year")] = assessment.money(cover.aggregate_limit)
    return " ".join(f"{label}: {value}." for label, value in terms.items())


def cases(assessment: Assessment) -> Panel | None:
    if not (quoted := assessment.result.get("premium")) or not (quoted["cases"] or "workforce" in quoted):
        return None
    columns = [
        Column(gettext("Outcome")),
        Column(gettext("Loss if it happens"), money),
        Column(gettext("Payout"), money),
    ]
    columns += [Column(gettext(BASES[basis]), money) for basis in quoted["by_basis"]]
    columns.append(Column(gettext("Share of the premium"), percent))
    rows: list[list[Value]] = [
        [
            assessment.harm_title(name),
            one["loss"],
            one["payout"],
            *(one["by_basis"][basis] for basis in quoted["by_basis"]),
            one["share"],
        ]
        for name, one in quoted["cases"].items()
    ]
    if part := quoted.get("workforce"):
        prices = (part["by_basis"][basis] for basis in quoted["by_basis"])
        rows.append([gettext("Workforce"), None, None, *prices, part["share"]])
    return Panel("cases", gettext("Covered cases"), table=ResultTable(columns, rows), given=about_payouts(assessment))


def about_payouts(assessment: Assessment) -> str:
    """What a reader needs to know of the payouts in the table of cases."""
    model = assessment.model
    spreads = [
        f"{model.label_of(name)}: {gettext(LOSS_LAWS[law.law])}, "
        f"{gettext(law.titles[LAW_FIELDS[law.law]])} = {number(getattr(law, LAW_FIELDS[law.law]))}."
        for name in model.covered
        if (law := model.outcomes[name].loss_law)
    ]
    lead = gettext("Where a loss varies from case to case, the loss and the payout are means.")
    sentences = [lead, *spreads] if spreads else []
    if model.cover and model.cover.aggregate_limit is not None:
        sentences.append(gettext("Each payout is shown before the limit for all cases in a year."))
    return " ".join(sentences)


def stages(assessment: Assessment) -> Panel | None:
    if not (quoted := assessment.result.get("premium")) or not (found := quoted.get("stages")):
        return None
    columns = [Column(gettext("Stage")), Column(gettext("Years"), number)]
    columns += [Column(gettext("Net premium"), money), Column(gettext(BASES["expected"]), money)]
    rows = [
        (
            assessment.part_title("stages", name),
            one["years"],
            one["by_basis"][quoted["basis"]],
            one["by_basis"]["expected"],
        )
        for name, one in found.items()
    ]
    return Panel("premium-stages", gettext("The premium by stage"), table=ResultTable(columns, rows))
