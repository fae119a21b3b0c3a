"""What a director needs after the verdict: the leading causes, what to do, and what that buys."""

import math
from collections.abc import Mapping
from typing import Any

from zos_web.engine.losses.risk import exceeds
from zos_web.i18n import N_
from zos_web.locale import gettext
from zos_web.presentation import next_measurement, verdicts
from zos_web.presentation.accidents import collective_risk
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Panel, ResultTable, Value
from zos_web.presentation.causes import other_branches, ranking
from zos_web.presentation.conclusions import leaves_a_path_out
from zos_web.presentation.formatting import NOTHING, number, percent
from zos_web.presentation.protections import best_set, listed, risk_title
from zos_web.presentation.units import in_words

_CAUSES, _OUTCOMES = 3, 3


def summary(assessment: Assessment) -> list[Panel]:
    """It speaks of the gravest outcome that has a figure above zero, and is empty if there is none."""
    if not (names := _gravest_first(assessment)):
        return []
    causes = _causes(assessment, names[0])
    found = [*filter(None, [causes]), _action(assessment, names, bool(causes))]
    if deaths := collective_risk(assessment):
        found.append(Panel("collective-risk", gettext("Risk to life"), finding=deaths))
    return found


def _gravest_first(assessment: Assessment) -> list[str]:
    def gravity(name: str) -> tuple[float, ...]:
        harm = assessment.harm(name)
        urgency = {"not_met": 2, "undecided": 1}.get(harm["verdict"] or "", 0)
        figure = _figure(harm)
        return urgency, (harm["times_norm"] or 0) if urgency else 0, figure * harm["loss"], figure

    known = [
        name
        for name in assessment.model.outcomes
        if assessment.unit(name) != "mixed" and _figure(assessment.harm(name))
    ]
    return sorted(known, key=gravity, reverse=True)


def _figure(harm: Mapping[str, Any]) -> float:
    return harm["frequency"] or harm["frequency_bounds"][1]


def _causes(assessment: Assessment, name: str) -> Panel | None:
    shares, about = _shares(assessment, name)
    ranked = sorted((one for one in shares if shares[one] > 0), key=lambda one: -round(shares[one], 9))
    if not (leading := ranked[:_CAUSES]):
        return None
    if tied := sum(math.isclose(shares[one], shares[leading[-1]], rel_tol=1e-9) for one in ranked[_CAUSES:]):
        about += " " + gettext("Other causes that weigh as much as the third: {count}.").format(count=tied)
    rows = [(assessment.title(cause), min(1, round(shares[cause], 12) or shares[cause])) for cause in leading]
    table = ResultTable([Column(gettext("Cause")), Column(gettext("Share"), lambda share: percent(share, 2))], rows)
    title = gettext("Main causes")
    if len(assessment.outcomes) > 1:
        title += f": {assessment.harm_title(name)}"
    return Panel("main-causes", title, about, table=table, outcome=name)


def _shares(assessment: Assessment, name: str) -> tuple[dict[str, float], str]:
    """Of the harm, whichever way the model is written. `¬NAME` is the absence of a helpful precondition."""
    figures, frequency = assessment.outcomes[name], assessment.harm(name)["frequency"]
    rows: Mapping[str, Any] = figures.get("importance") or {}
    of_success = assessment.success and not figures["initiators"]  # then the rows speak of the success
    if not frequency:
        if of_success:
            about = gettext("How often the precondition decides the outcome, by the logic alone.")
            return {cause: abs(row["structural"] or 0) for cause, row in rows.items()}, about
        ranked = ranking(assessment, name)
        return (ranked.shares, ranked.about) if ranked else ({}, "")
    shares = {}
    for cause in sorted(rows, key=lambda cause: -abs(rows[cause]["significance"] or 0)):
        for key, change in ((cause, "contribution_minus"), (f"¬{cause}", "contribution_plus")):
            shares[key] = (rows[cause][change] or 0) / frequency * (1 if of_success else -1)
    for cause in other_branches(assessment, name):
        del shares[f"¬{cause}"]
    return shares, gettext(
        "The share of the cases that would not happen without this cause. Causes act together, so the shares need not "
        "add up to 100 %."
    )


def _action(assessment: Assessment, names: list[str], has_causes: bool) -> Panel:
    panel = Panel("action", gettext("What to do"))
    said = []
    if all(one["verdict"] in ("met", None) for one in assessment.outcomes.values()):
        judged = [one["verdict"] for one in assessment.outcomes.values() if one["norm"] is not None]
        if judged and all(judged):
            said.append(gettext("Every norm that is set is met, so the norms call for nothing more."))
    # An estimate above the norm calls for protection, whatever may be measured.
    if next_measurement.is_open(assessment, names[0]) and not exceeds(assessment.harm(names[0])["times_norm"] or 0, 1):
        template = gettext("To settle the verdict on “{outcome}”, start with better data on “{name}”.")
        for first in list(next_measurement.ranked(assessment, names[0]))[:1]:
            said.append(template.format(outcome=assessment.title(names[0]), name=assessment.title(first)))
    found: Any = assessment.result.get("protection")
    if not assessment.model.protections:
        said.append(gettext("The model has no protections yet. Add one with its cost to see what it buys."))
        if has_causes and len(said) == 1:
            said.append(gettext("Start with the main causes."))
    elif not found:
        said.append(gettext("This run did not weigh the model's protections."))
    elif found["chosen"]:
        said.append(best_set(assessment))
        panel.table = _gains(assessment, names, found)
    elif single := _best_alone(assessment, names[0]):
        template = gettext("Of the protections taken one at a time, “{name}” does most against this: {outcome}.")
        said.append(template.format(name=listed(assessment, [single]), outcome=assessment.harm_title(names[0])))
        found = found["effects"][single]
        panel.table = _gains(assessment, names, found)
    else:
        said.append(gettext("No protection that can be afforded was found to help."))
    if panel.table:
        panel.title = gettext("What to do, and what it buys")
        said.append(gettext("It costs {sum}.").format(sum=assessment.money(found["cost"])))
        if any(one["verdict"] == "not_met" for one in (found.get("outcomes") or {}).values()):
            said.append(gettext("That is not enough to meet every norm."))
    panel.finding = " ".join(said)
    return panel


def _best_alone(assessment: Assessment, name: str) -> str | None:
    """For where money chooses no set: there are no losses, or too many protections to search."""
    found: Any = assessment.result["protection"]
    before = assessment.outcomes[name]

    def left(after: Mapping[str, Any]) -> float:
        """As a share of the present figure. An estimate is compared only with an estimate."""
        if before["frequency"] and after["frequency"] is not None:
            return after["frequency"] / before["frequency"]
        return after["frequency_bounds"][1] / before["frequency_bounds"][1]

    tried = [
        (left(after), one["cost"], protection)
        for protection, one in found["effects"].items()
        if (after := one.get("outcomes", {}).get(name))
        and after["yearly"] == before["yearly"]
        and (found["budget"] is None or not exceeds(one["cost"], found["budget"]))
    ]
    return min(tried)[2] if tried and exceeds(1, min(tried)[0]) else None


def _gains(assessment: Assessment, names: list[str], after: Mapping[str, Any]) -> ResultTable:
    found: Any = assessment.result["protection"]
    rows: list[list[Value]] = []
    for name in names[:_OUTCOMES]:
        if then := (after.get("outcomes") or {}).get(name):
            pair = [_told(assessment, name, one) for one in (assessment.outcomes[name], then)]
            rows.append([assessment.harm_title(name), *pair])
    if found["baseline"] or after["risk"]:
        sums = map(assessment.money, (found["baseline"], after["risk"]))
        rows.append([risk_title(assessment, found["criterion"]), *sums])
    if after["premium"] is not None:
        premium, label = assessment.result["premium"], gettext("Net premium")
        if premium["term_years"] != 1:  # the loss above it is for one year
            label += f". {gettext('Term, years')}: {number(premium['term_years'])}"
        rows.append([label, *map(assessment.money, (premium["net"], after["premium"]))])
    return ResultTable(
        [Column(gettext(title)) for title in (N_("What changes"), N_("As it is"), N_("With protection"))], rows
    )


def _told(assessment: Assessment, name: str, figures: Mapping[str, Any]) -> str:
    unit = assessment.unit(name, figures["yearly"])
    if unit == "mixed" or (leaves_a_path_out(assessment, name) and not figures["frequency"]):
        return NOTHING
    if not (figure := _figure(figures)):
        often = gettext("does not happen")
    elif figures["frequency"]:
        often = in_words(figure, unit)
    else:
        often = gettext("at worst, {often}").format(often=in_words(figure, unit))
    often = often[0].upper() + often[1:]
    return f"{often}. {judged}" if (judged := verdicts.summary(figures)) else often
