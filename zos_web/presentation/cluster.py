"""A cluster's result."""

from zos_web import pictures
from zos_web.engine.results import ClusterResult
from zos_web.engine.warning_codes import describe
from zos_web.locale import gettext, language
from zos_web.presentation.blocks import Column, Fact, Panel, ResultTable, Value
from zos_web.presentation.cluster_verdict import verdict
from zos_web.presentation.formatting import money, number


def forecast(result: ClusterResult) -> Panel:
    payouts = result["payouts"]
    facts = [
        Fact(gettext("Contracts"), result["contracts"]),
        Fact(gettext("Insured value"), result["insured_value"], money),
        Fact(gettext("Net premiums for the year"), result["premiums"], money),
        Fact(gettext("Reserve"), result["reserve"], money),
        Fact(gettext("Mean total payout"), payouts["mean"], money),
        Fact(gettext("Standard deviation"), payouts["std"], money),
        Fact(gettext("Confidence"), result["confidence"]),
        Fact(gettext("Quantile"), payouts["quantile"], money),
        *([Fact(gettext("Mean of the worst years (TVaR)"), payouts["tvar"], money)] if "tvar" in payouts else []),
        Fact(gettext("Ruin probability"), result["ruin_probability"]),
        Fact(gettext("Loading"), result["loading"]),
        Fact(gettext("Shortfall of the reserve"), result["shortfall"], money),
    ]
    if not payouts["exact"]:
        facts += [
            Fact(gettext("Step of the grid"), payouts["step"], money),
            Fact(gettext("Ruin probability, at least"), result["ruin_bounds"][0]),
            Fact(gettext("Ruin probability, at most"), result["ruin_bounds"][1]),
        ]
    elif result["ruin_bounds"][1] > result["ruin_probability"] == 0:
        facts.append(Fact(gettext("Ruin probability, at most"), result["ruin_bounds"][1]))
    return Panel("forecast", gettext("Forecast"), finding=verdict(result).text, facts=facts)


def at_ceiling(result: ClusterResult) -> Panel | None:
    if not (ceiling := result.get("at_ceiling")):
        return None
    facts = [
        Fact(gettext("Mean total payout"), ceiling["mean"], money),
        Fact(gettext("Quantile"), ceiling["quantile"], money),
        Fact(gettext("Ruin probability"), ceiling["ruin_probability"]),
    ]
    about = gettext("With every figure at the worst that the data allow, the same premiums, and no reinsurance.")
    return Panel("ceiling", gettext("At the ceiling"), about, facts=facts)


def reinsurance(result: ClusterResult) -> Panel | None:
    if not (layer := result.get("reinsurance")):
        return None
    facts = [
        Fact(gettext("Retention"), layer["retention"], money),
        Fact(gettext("Width of the layer"), gettext("no limit") if layer["limit"] is None else layer["limit"], money),
        Fact(gettext("Reinsurance premium"), layer["premium"], money),
        Fact(gettext("Mean payout of the reinsurer"), layer["expected"], money),
        Fact(gettext("Quantile of what is kept"), layer["quantile"], money),
        Fact(gettext("Ruin probability"), layer["ruin_probability"]),
    ]
    if layer["ruin_bounds"][1] > 1.01 * layer["ruin_probability"]:
        facts.append(Fact(gettext("Ruin probability, at most"), layer["ruin_bounds"][1]))
    about = gettext("Its premium is taken off the funds. The cluster's other figures are before reinsurance.")
    return Panel("reinsurance", gettext("Reinsurance"), about, facts=facts)


def return_periods(result: ClusterResult) -> Panel | None:
    if not (periods := result["payouts"].get("return_periods")):
        return None
    columns = [Column(gettext("Return period, years"), number), Column(gettext("Total payout"), money)]
    return Panel(
        "return-periods",
        gettext("Return periods"),
        gettext("A year's total is above this payout once in so many years on average, or more seldom."),
        table=ResultTable(columns, [(one["years"], one["payout"]) for one in periods]),
        draw=lambda: _draw_exceedance(result),
    )


def exceedance(result: ClusterResult) -> Panel | None:
    if not (points := result["payouts"].get("exceedance")):
        return None
    columns = [Column(gettext("Total payout"), money), Column(gettext("Chance of a greater total"), number)]
    return Panel("exceedance", gettext("Exceedance curve"), table=ResultTable(columns, points))


def _draw_exceedance(result: ClusterResult) -> str:
    points = result["payouts"]["exceedance"]
    if not (chances := [chance for _, chance in points if chance > 0]):
        return ""
    # A log scale has no 0, so the curve ends at the last total, on the chance of reaching that.
    heights = [chance or chances[-1] for _, chance in points]
    label = gettext("Chance of a greater total")
    return pictures.charts.line_chart(
        gettext("Exceedance curve"),
        [total for total, _ in points],
        [pictures.charts.Series(label, heights, steps=True)],
        marks=[pictures.charts.Mark(gettext("Premiums and reserve"), result["premiums"] + result["reserve"])],
        x_label=f"{gettext('Total payout')}, {result['currency']}",
        y_label=label,
        log_y=True,
        language=language(),
    )


def classic_tariff(result: ClusterResult) -> Panel | None:
    if not (tariff := result["classic_tariff"]):
        return None
    facts = [
        Fact(gettext("Probability of a claim on a contract"), tariff["probability"]),
        Fact(gettext("Mean payout of a claim"), tariff["mean_payout"], money),
        Fact(gettext("Base rate, per 100 insured"), tariff["base_rate"]),
        Fact(gettext("Risk margin, per 100 insured"), tariff["risk_margin"]),
        Fact(
            gettext("Net rate, per 100 insured"),
            tariff["net_rate"],
            note=gettext("against {rate} in this cluster").format(rate=number(tariff["own_net_rate"])),
        ),
        Fact(gettext("Gross rate, per 100 insured"), tariff["gross_rate"]),
        Fact(gettext("Net premiums at this tariff"), tariff["premiums"], money),
    ]
    about = gettext(
        "Methodology I of 1993, no longer in force. It takes the contracts as alike and their total as normal, and "
        "counts no reserve."
    )
    return Panel("tariff", gettext("Classic tariff"), about, facts=facts)


def distribution(result: ClusterResult) -> Panel:
    shown = result["payouts"]["distribution"]
    rows: list[tuple[Value, Value]] = [*zip(shown["values"], shown["probabilities"], strict=True)]
    rows.append((gettext("Any other total"), shown["rest"]))
    table = ResultTable([Column(gettext("Total payout"), money), Column(gettext("Probability"), number)], rows)
    return Panel("distribution", gettext("Distribution"), table=table, draw=lambda: _draw_distribution(result))


def _draw_distribution(result: ClusterResult) -> str:
    shown = result["payouts"]["distribution"]
    marks = {gettext("Net premiums"): result["premiums"]}
    if result["reserve"]:
        marks[gettext("Premiums and reserve")] = result["premiums"] + result["reserve"]
    marks[gettext("Quantile")] = result["payouts"]["quantile"]
    heights = sorted(shown["probabilities"])
    return pictures.charts.distribution(
        gettext("Distribution of the year's total payout"),
        shown["values"],
        shown["probabilities"],
        marks=[pictures.charts.Mark(label, value) for label, value in marks.items()],
        x_label=f"{gettext('Total payout')}, {result['currency']}",
        y_label=gettext("Probability"),
        # With rare claims, the bar of "nothing is paid" would flatten all the others.
        log_y=len(heights) > 1 and heights[-1] > 20 * heights[-2],
        language=language(),
    )


def heaviest(result: ClusterResult, *, numbered: bool = False) -> Panel:
    """`numbered` gives each contract its place in the cluster's file, where names may repeat."""
    columns = [
        Column(gettext("Contract")),
        Column(gettext("Share of the variance"), number),
        Column(gettext("Number of objects"), number),
        Column(gettext("Net premium"), money),
        Column(gettext("Mean payout"), money),
        Column(gettext("Largest payout for one object"), money),
    ]
    rows = [
        (
            f"{one['index'] + 1}. {one['name']}" if numbered else one["name"],
            one["variance_share"],
            one["count"],
            one["premium"],
            one["mean"],
            gettext("no limit") if one["largest"] is None else one["largest"],
        )
        for one in result["heaviest"]
    ]
    return Panel("heaviest", gettext("Heaviest contracts"), table=ResultTable(columns, rows))


def warnings(result: ClusterResult) -> list[str]:
    return [describe(warning, gettext, language()) for warning in result["warnings"]]
