"""Why a premium is what it is, and how much of it is the price of thin data."""

from zos_web.engine.losses.risk import exceeds
from zos_web.engine.results import Premium
from zos_web.locale import gettext
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.formatting import percent
from zos_web.presentation.units import is_yearly


def reasons(assessment: Assessment) -> str:
    premium = assessment.result.get("premium")
    if not premium:
        return ""
    if premium["net"] is None:
        return gettext("There is no premium: the average payout needs a probability for every case.")
    sentences = [_why(premium), _thin_data(assessment, premium, premium["net"])]
    if not any(premium["by_basis"].values()):
        sentences = [gettext("The premium is 0: by these figures and terms, the cover pays nothing.")]
    if not is_yearly(assessment.period(assessment.model.insured)):
        sentences.insert(0, gettext("This is no price for the whole term: it rests on a chance on one occasion."))
    return " ".join([*sentences, *_limits(assessment, premium)])


def _limits(assessment: Assessment, premium: Premium) -> list[str]:
    if (cover := assessment.model.cover) and cover.aggregate_limit is not None:
        template = gettext("All the cases of a year together are paid at most {limit}, and the price allows for that.")
        return [template.format(limit=assessment.money(cover.aggregate_limit))]
    if exceeds(premium["net_rate"] or 0.0, 1.0):
        return [
            gettext(
                "The premium is above the sum insured, because that sum limits each case, not the year. "
                "To cap the year, set the limit for all cases in a year."
            )
        ]
    return []


def _why(premium: Premium) -> str:
    follows, known = premium["follows"], premium["by_basis"]["expected"] is not None
    if follows is None:
        return gettext("The premium is the sum of the stages' prices, each balanced under its own conditions.")
    if follows == "expected":
        return gettext("The premium is the average payout: how often each case comes, times what is paid for it.")
    if follows == "ceiling":
        if not known:
            return gettext(
                "Some cases have no probability, so the premium is the average payout with every figure at the worst "
                "that the data allow."
            )
        return gettext("The premium is the average payout with every figure at the worst that the data allow.")
    rule = gettext(
        "The premium follows the possibility rule: the worst case's payout, times how far the data admit that case, "
        "as if its causes always came together."
    )
    if "workforce" in premium:
        rule += " " + gettext("Each worker's worst case is priced so, and added.")
    if premium["basis"] != "balanced":
        return rule
    if known:
        return f"{rule} {gettext('That price lies between the average payout and the most that the data allow.')}"
    return f"{rule} {gettext('Some cases have no probability, so nothing holds that price down.')}"


def _thin_data(assessment: Assessment, premium: Premium, net: float) -> str:
    """Only what the bounds allow is owed to thin data. The possibility rule can ask more of exact figures."""
    expected, ceiling = premium["by_basis"]["expected"], premium["by_basis"]["ceiling"] or 0.0
    if expected is None:
        return gettext("The average payout is not known, so the price of thin data cannot be told apart.")
    if exceeds(expected, net):
        template = gettext("It is {gap} below the average payout, and holds nothing for thin data.")
    elif not exceeds(net, expected):
        template = gettext("Nothing is added for thin data.")
    elif not exceeds(ceiling, expected):
        template = gettext(
            "The average payout is {expected}. The other {gap} ({share}) comes from that rule alone, "
            "not from thin data."
        )
    elif exceeds(net, ceiling):
        template = gettext(
            "The average payout is {expected}, and thin data explain at most {room} more. "
            "The other {beyond} comes from that rule alone."
        )
    elif premium["follows"] == "possibility":
        template = gettext(
            "The average payout is {expected}. That rule adds {gap} ({share}), which thin data leave room for."
        )
    else:
        template = gettext(
            "By the estimates themselves the average payout is {expected}. The other {gap} ({share}) is the price "
            "of thin data: narrower bounds would lower it."
        )
    sums = {"expected": expected, "gap": abs(net - expected), "room": ceiling - expected, "beyond": net - ceiling}
    share = percent(sums["gap"] / net) if net else ""
    return template.format(share=share, **{key: assessment.money(value) for key, value in sums.items()})
