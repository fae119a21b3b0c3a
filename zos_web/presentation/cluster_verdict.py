"""Whether a cluster's money lasts the year, in words."""

import math
from typing import NamedTuple

from zos_web.engine.losses.risk import exceeds
from zos_web.engine.results import ClusterResult
from zos_web.locale import gettext
from zos_web.presentation.formatting import money, number, percent

_MIN_PERCENT = 1e-5  # below it, a power of ten with a per cent sign would only confuse
# Warnings of a risk that the figures may leave out.
_UNDERSTATING = {"one_system", "may_recur", "initiators_coincide", "log_in_doubt", "shock_prevents"}


class Verdict(NamedTuple):
    answer: str
    tone: str
    badge: str
    text: str


def verdict(result: ClusterResult, overspent: float = 0.0, incurred: float = 0.0) -> Verdict:
    """`incurred` is what is already paid or due, and `overspent` by how much that exceeds the funds."""
    answer = gettext("The chance that the year's payouts exceed the premiums and the reserve is {chance}.").format(
        chance=_ruin(result["ruin_probability"], result["ruin_bounds"][1])
    )
    if layer := result.get("reinsurance"):
        answer += " " + gettext("With the reinsurance, the chance that the money runs out is {chance}.").format(
            chance=_ruin(layer["ruin_probability"], layer["ruin_bounds"][1])
        )
    if overspent:
        forecast = gettext("The forecast did not count them.")
        return Verdict(overspending(overspent, result["currency"]), "bad", gettext("Funds exceeded"), forecast)
    tone, badge, text = _judged(result)
    if incurred:
        text += " " + gettext(
            "This forecast is for a whole year, and does not count the {amount} that is already paid or due."
        ).format(amount=f"{money(incurred)} {result['currency']}")
    return Verdict(answer, tone, badge, text)


def overspending(amount: float, currency: str) -> str:
    template = gettext("The claims that are paid or due already exceed the funds by {amount}.")
    return template.format(amount=f"{money(amount)} {currency}")


def _judged(result: ClusterResult) -> tuple[str, str, str]:
    confidence, undecided = percent(result["confidence"], 6), gettext("Confidence undecided")
    if lack := _lack(result, result["payouts"]["quantile"]):
        template = (
            gettext(
                "For a confidence of {confidence}, raise the net premiums by {loading}, or add {amount} to the reserve."
            )
            if result["premiums"]
            else gettext("For a confidence of {confidence}, add {amount} to the reserve.")
        )
        loading, amount = percent(lack / (result["premiums"] or 1)), f"{money(lack)} {result['currency']}"
        return (
            "bad",
            gettext("Confidence not met"),
            template.format(confidence=confidence, loading=loading, amount=amount),
        )
    if any(one["code"] == "not_yearly" for one in result["warnings"]):
        text = gettext("Some contracts are counted for one occasion, so a whole year's payouts may be far higher.")
        return "warn", undecided, text
    if not (ceiling := result.get("at_ceiling")):
        text = gettext("These figures rest on the estimates alone. Compute again to see the worst that the data allow.")
        return "warn", undecided, text
    if lack := _lack(result, ceiling["quantile"]):
        template = gettext(
            "By the estimates, a confidence of {confidence} is met. But the data allow worse: at their ceiling the "
            "chance that the payouts exceed the premiums and the reserve is {chance}, "
            "and the reserve is {amount} short."
        )
        chance, amount = _chance(ceiling["ruin_probability"]), f"{money(lack)} {result['currency']}"
        return "warn", undecided, template.format(confidence=confidence, chance=chance, amount=amount)
    if any(one["code"] in _UNDERSTATING for one in result["warnings"]):
        text = gettext("These figures meet a confidence of {confidence}, but a warning says that they may be too low.")
        return "warn", undecided, text.format(confidence=confidence)
    text = gettext("The money is enough with a confidence of {confidence}, even at the worst that the data allow.")
    return "ok", gettext("Confidence met"), text.format(confidence=confidence)


def _lack(result: ClusterResult, total: float) -> float:
    """What the funds lack to pay the insurer's own part of this total."""
    if layer := result.get("reinsurance"):
        width = math.inf if layer["limit"] is None else layer["limit"]
        total += layer["premium"] - min(max(total - layer["retention"], 0.0), width)
    funds = result["premiums"] + result["reserve"]
    return total - funds if exceeds(total, funds) else 0.0


def _ruin(chance: float, at_most: float) -> str:
    return _chance(chance) if chance or not at_most else gettext("below {chance}").format(chance=_chance(at_most))


def _chance(chance: float) -> str:
    return (percent if chance >= _MIN_PERCENT else number)(chance)
