"""The net premium of a cover on its three bases."""

from collections.abc import Mapping

from zos_web.engine.losses.risk import Figures, exceeds, total
from zos_web.engine.model.records import BASES, Cover
from zos_web.engine.results import Harm, Premium, PremiumCase, ResultWarning
from zos_web.engine.warning_codes import notice, some_names


def payout(cover: Cover, loss: float) -> float:
    """The deductible comes off before the limit."""
    deductible = cover.deductible or (cover.deductible_percent or 0) * cover.sum_insured / 100
    return min(max(loss - deductible, 0.0), cover.sum_insured, *([] if cover.limit is None else [cover.limit]))


def price(cover: Cover, figures: Figures) -> tuple[Premium, list[ResultWarning]]:
    """`figures` holds, for every outcome, the measures and the `loss` of the harmful event."""
    cases = {name: _case(cover, figures[name]) for name in cover.outcomes or figures}
    joined = {name for group in cover.joint for name in group}
    groups = [*cover.joint, *([name] for name in cases if name not in joined)]

    def group_premium(group: list[str]) -> float:
        return float(min(figures[name]["possibility"] for name in group) * min(cases[name]["payout"] for name in group))

    leading = max(groups, key=group_premium, default=[])
    by_basis = {basis: total(case["by_basis"][basis] for case in cases.values()) for basis in BASES}
    by_basis["possibility"] = group_premium(leading) * cover.term_years if leading else 0.0
    net = by_basis[cover.basis]
    for name, case in cases.items():
        if not net:
            case["share"] = None if net is None else 0.0
        elif cover.basis == "possibility":
            case["share"] = 1 / len(leading) if name in leading else 0.0
        else:
            case["share"] = (case["by_basis"][cover.basis] or 0.0) / net
    premium: Premium = {
        "basis": cover.basis,
        "net": net,
        "net_rate": None if net is None else net / cover.sum_insured,
        "gross": None if net is None else net / (1 - cover.expense_share),
        "by_basis": by_basis,
        "currency": cover.currency,
        "term_years": cover.term_years,
        "sum_insured": cover.sum_insured,
        "cases": cases,
    }
    return premium, _warnings(cover, figures, cases, net)


def _case(cover: Cover, figures: Harm) -> PremiumCase:
    paid = payout(cover, figures["loss"])
    measures = (figures["possibility"], figures["probability"], figures["bounds"][1])
    by_basis = {
        basis: None if measure is None and paid else (measure or 0.0) * paid * cover.term_years
        for basis, measure in zip(BASES, measures, strict=True)
    }
    return {"loss": figures["loss"], "payout": paid, "by_basis": by_basis, "share": None}


def _warnings(
    cover: Cover, figures: Figures, cases: Mapping[str, PremiumCase], net: float | None
) -> list[ResultWarning]:
    warnings = []
    # Where a case has no probability, its lower bound still tells the least that it will cost.
    expected = cover.term_years * sum(
        (figures[name]["probability"] or figures[name]["bounds"][0]) * case["payout"] for name, case in cases.items()
    )
    if net is not None and exceeds(expected, net):
        warnings.append(notice("below_expected_loss", net=net, expected=expected))
    if free := [name for name, case in cases.items() if not case["loss"]]:
        warnings.append(notice("no_losses", names=some_names(free)))
    return warnings
