"""What a director needs after the verdict: the leading causes, what to do, and what that buys."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from zos_web.engine.losses.risk import exceeds
from zos_web.engine.warning_codes import some_names
from zos_web.i18n import N_
from zos_web.locale import gettext
from zos_web.presentation import next_measurement, protections, verdicts
from zos_web.presentation.accidents import collective_risk
from zos_web.presentation.assessment import Assessment, is_unseen, size_of
from zos_web.presentation.blocks import Column, Panel, ResultTable, Value
from zos_web.presentation.causes import other_branches, ranking
from zos_web.presentation.conclusions import how_often
from zos_web.presentation.formatting import NOTHING, number, percent
from zos_web.presentation.protections import best_set, listed, risk_title

_CAUSES, _OUTCOMES = 3, 3


def summary(assessment: Assessment, event: str = "") -> list[Panel]:
    """It speaks of the gravest outcome that has a figure above zero, and is empty if there is none.

    The causes are those of an analysed `event`, if one was asked about.
    """
    if not (names := _with_figures(assessment, assessment.gravest_first(assessment.model.outcomes))):
        return []
    causes = _causes(assessment, _with_figures(assessment, filter(None, [event, names[0]]))[0])
    found = [*filter(None, [causes]), _action(assessment, names, bool(causes))]
    if deaths := collective_risk(assessment):
        found.append(Panel("collective-risk", gettext("Risk to life"), finding=deaths))
    return found


def _with_figures(assessment: Assessment, names: Iterable[str]) -> list[str]:
    return [name for name in names if assessment.unit(name) != "mixed" and size_of(assessment.outcomes[name])]


def _causes(assessment: Assessment, name: str) -> Panel | None:
    shares, about = _shares(assessment, name)
    ranked = sorted((one for one in shares if shares[one] > 0), key=lambda one: -round(shares[one], 9))
    if not (leading := ranked[:_CAUSES]):
        return None
    # Barriers that must all fail stand at 100 %, and would hide what starts the accident.
    initiators = [one for one in ranked if one.removeprefix("¬") in assessment.outcomes[name]["initiators"]]
    leading += [one for one in initiators[:1] if one not in leading]
    third, others = shares[ranked[:_CAUSES][-1]], (one for one in ranked if one not in leading)
    if tied := sum(math.isclose(shares[one], third, rel_tol=1e-9) for one in others):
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
        if assessment.success:
            about = gettext("How often the precondition decides the outcome, by the logic alone.")
            harms = {cause: (row["structural"] or 0) * (-1 if of_success else 1) for cause, row in rows.items()}
            return {cause if harm > 0 else f"¬{cause}": abs(harm) for cause, harm in harms.items()}, about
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
    panel, said = Panel("action", gettext("What to do")), list(_first_steps(assessment, names[0]))
    if not assessment.model.protections:
        said.append(gettext("The model has no protections yet. Add one with its cost to see what it buys."))
        if has_causes and len(said) == 1:
            said.append(gettext("Start with the main causes."))
    elif not assessment.result.get("protection"):
        said.append(gettext("This run did not weigh the model's protections."))
    else:
        advice, after = _advised(assessment, names)
        said += [*protections.closed_ones(assessment), advice]
        if after:
            panel.title, panel.table = gettext("What to do, and what it buys"), _gains(assessment, names, after)
            said.append(gettext("It costs {sum}.").format(sum=assessment.money(after["cost"])))
            said += _what_remains(assessment, names, after)
            panel.about = " ".join(_about_gains(assessment))
    panel.finding = " ".join(said)
    return panel


def _first_steps(assessment: Assessment, gravest: str) -> Iterator[str]:
    """What comes before any protection."""
    judged = {name: one["verdict"] for name, one in assessment.outcomes.items() if one["norm"] is not None}
    stages = dict.fromkeys(stage for name in judged for stage in assessment.worse_stages(name))
    made_up = any(one["code"] == "illustrative_figures" for one in assessment.result["warnings"])
    if made_up:
        yield gettext("First replace the made-up figures with your own.")
    if stages:
        titles = (gettext("“{name}”").format(name=assessment.part_title("stages", one)) for one in stages)
        yield gettext("These stages need protection or better data: {names}.").format(names=some_names(titles))
    elif set(judged.values()) == {"met"} and made_up:
        yield gettext("If they prove right, the norms call for nothing more.")
    elif set(judged.values()) == {"met"}:
        yield gettext("Every norm that is set is met, so the norms call for nothing more.")
    # An estimate above the norm calls for protection, whatever may be measured.
    if next_measurement.is_open(assessment, gravest) and not verdicts.is_above(assessment.outcomes[gravest]):
        template = gettext("To settle the verdict on “{outcome}”, start with better data on “{name}”.")
        for first in list(next_measurement.ranked(assessment, gravest))[:1]:
            yield template.format(outcome=assessment.title(gravest), name=assessment.title(first))


def _advised(assessment: Assessment, names: list[str]) -> tuple[str, Mapping[str, Any] | None]:
    """In words, and the figures under it. One protection is advised where money chooses no set that is still open."""
    found: Any = assessment.result["protection"]
    if found["chosen"] and all(protections.is_open(assessment, one) for one in found["chosen"]):
        return best_set(assessment), found
    for name in names:
        if single := _best_alone(assessment, name):
            template = gettext("Of the protections taken one at a time, “{name}” does most against this: {outcome}.")
            if not all(protections.is_open(assessment, one) for one in found["effects"]):
                template = gettext("Of the protections that are left, “{name}” does most against this: {outcome}.")
            told = template.format(name=listed(assessment, [single]), outcome=assessment.harm_title(name))
            return told, found["effects"][single]
    if all(protections.is_open(assessment, one) for one in found["effects"]):
        return gettext("No protection that can be afforded was found to help."), None
    return gettext("No other protection that can be afforded was found to help."), None


def _best_alone(assessment: Assessment, name: str, *, than: float = 1.0) -> str | None:
    """The one that leaves the least of an outcome, if that is less `than` so large a share of it."""
    found: Any = assessment.result["protection"]
    tried = [
        (protections.share_left(assessment.outcomes[name], after), one["cost"], protection)
        for protection, one in found["effects"].items()
        if (after := one.get("outcomes", {}).get(name))
        and protections.is_open(assessment, protection)
        and (found["budget"] is None or not exceeds(one["cost"], found["budget"]))
    ]
    return min(tried)[2] if tried and exceeds(than, min(tried)[0]) else None


def _what_remains(assessment: Assessment, names: list[str], after: Mapping[str, Any]) -> Iterator[str]:
    outcomes = after.get("outcomes") or {}
    if any(map(verdicts.is_above, outcomes.values())):
        yield gettext("That is not enough to meet every norm.")
    elif any(map(verdicts.standing, outcomes.values())):
        yield gettext("Even then, not every norm is shown to be met.")
    # The search weighs money alone, and so may pass over what saves lives or meets a norm.
    for name in filter(outcomes.get, names if after.get("chosen") else ()):
        before, then = assessment.outcomes[name], outcomes[name]
        matters = before.get("deaths") or verdicts.standing(then)
        single = _best_alone(assessment, name, than=min(1, protections.share_left(before, then))) if matters else None
        if single and single not in after["chosen"]:
            template = gettext("The set is chosen by money alone. “{name}” does more against this: {outcome}.")
            yield template.format(name=listed(assessment, [single]), outcome=assessment.harm_title(name))
            return


def _about_gains(assessment: Assessment) -> Iterator[str]:
    if assessment.model.stages:
        yield gettext("These figures are for the usual year.")
    if any(one["loss"] and is_unseen(one) for one in assessment.outcomes.values()):
        yield gettext("An estimate of 0 counts as no loss, so the expected loss understates what protection buys.")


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
    often = how_often(assessment, name, figures)
    often = often[0].upper() + often[1:]
    return f"{often}. {judged}" if often != NOTHING and (judged := verdicts.summary(figures)) else often
