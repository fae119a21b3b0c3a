"""The names of a cluster's figures, for the command's tables and the workbook."""

from typing import Any, Literal

from zos_web.engine.warning_codes import describe
from zos_web.i18n import N_, Translate

Kind = Literal["money", "number"]
Figure = tuple[str, Any, Kind]

HEAVIEST_COLUMNS: list[tuple[str, str, Kind]] = [
    (N_("Share of the variance"), "variance_share", "number"),
    (N_("Number of objects"), "count", "number"),
    (N_("Net premium"), "premium", "money"),
    (N_("Mean payout"), "mean", "money"),
    (N_("Largest payout for one object"), "largest", "money"),
]


def figures(result: dict[str, Any]) -> list[Figure]:
    payouts = result["payouts"]
    rows: list[Figure] = [
        (N_("Contracts"), result["contracts"], "number"),
        (N_("Insured value"), result["insured_value"], "money"),
        (N_("Net premiums for the year"), result["premiums"], "money"),
        (N_("Reserve"), result["reserve"], "money"),
        (N_("Mean total payout"), payouts["mean"], "money"),
        (N_("Standard deviation"), payouts["std"], "money"),
        (N_("Confidence"), result["confidence"], "number"),
        (N_("Quantile"), payouts["quantile"], "money"),
        (N_("Ruin probability"), result["ruin_probability"], "number"),
        (N_("Loading"), result["loading"], "number"),
        (N_("Shortfall of the reserve"), result["shortfall"], "money"),
    ]
    if not payouts["exact"]:
        rows.append((N_("Step of the grid"), payouts["step"], "money"))
        rows.append((N_("Ruin probability, at least"), result["ruin_bounds"][0], "number"))
        rows.append((N_("Ruin probability, at most"), result["ruin_bounds"][1], "number"))
    return rows


def tariff_figures(tariff: dict[str, Any]) -> list[Figure]:
    return [
        (N_("Probability of a claim on a contract"), tariff["probability"], "number"),
        (N_("Mean payout of a claim"), tariff["mean_payout"], "money"),
        (N_("Base rate, per 100 insured"), tariff["base_rate"], "number"),
        (N_("Risk margin, per 100 insured"), tariff["risk_margin"], "number"),
        (N_("Net rate, per 100 insured"), tariff["net_rate"], "number"),
        (N_("Gross rate, per 100 insured"), tariff["gross_rate"], "number"),
        (N_("Net premiums at this tariff"), tariff["premiums"], "money"),
    ]


def warnings(result: dict[str, Any], translate: Translate, language: str) -> list[str]:
    return [
        describe(warning | {"code": warning.get("wording", warning["code"])}, translate, language)
        for warning in result["warnings"]
    ]
