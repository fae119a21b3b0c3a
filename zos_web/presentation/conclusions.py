"""The answer, the verdict, the warnings and the what-if, in sentences."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from zos_web.engine import warning_codes
from zos_web.engine.evidence import Evidence
from zos_web.engine.losses.risk import exceeds
from zos_web.engine.model.records import BASES
from zos_web.engine.model.scenario import Changes
from zos_web.i18n import N_
from zos_web.locale import gettext, language, ngettext
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Fact
from zos_web.presentation.formatting import exact, number, rate, short_of_one, span

_VERDICTS = {
    "met": ("ok", N_("Norm met"), N_("Even the upper bound is within the norm of {norm} a year.")),
    "not_met": ("bad", N_("Norm not met"), N_("Even the lower bound is above the norm of {norm} a year.")),
    "undecided": (
        "warn",
        N_("Norm undecided"),
        N_(
            "The norm of {norm} a year lies between the bounds. Better evidence for the leading causes would settle it."
        ),
    ),
}
_OF_SUCCESS = (
    N_("Probability of success"),
    N_("Bounds on success"),
    N_("Possibility of success"),
    N_("Necessity of success"),
)
_ABOUT_NAMES = ("no_probability", "unused_precondition", "no_losses")
_PARTS = {
    "paths": N_("the paths of “{outcome}”"),
    "barriers": N_("the barriers of “{outcome}”"),
    "importance": N_("the importance of the causes of “{outcome}”"),
    "fuzzy": N_("the fuzzy probability of “{outcome}”"),
    "sweep": N_("the dependence on a parameter"),
    "inverse": N_("the inverse task"),
    "protection": N_("the effect of the protections"),
}


class VerdictText(NamedTuple):
    tone: str
    title: str
    reason: str


class Answer(NamedTuple):
    name: str
    sentence: str
    caveat: str
    verdict: VerdictText | None
    facts: list[Fact]

    @property
    def details(self) -> str:
        """The caveat and the verdict, as running text."""
        return f"{self.caveat} {f'{self.verdict.title}. {self.verdict.reason}' if self.verdict else ''}".strip()


def how_often(probability: float) -> str:
    """A probability for one year, above 0, as a frequency."""
    if probability >= 0.995:
        return gettext("every year") if probability == 1 else gettext("almost every year")
    if probability > 0.1:
        years = round(probability * 100)
        template = ngettext("in about {count} year out of 100", "in about {count} years out of 100", years)
        return template.format(count=years)
    if probability < 1e-9:
        return gettext("less than once in a billion years")
    years = int(float(f"{1 / probability:.2g}"))
    return ngettext("about once in {count} year", "about once in {count} years", years).format(count=number(years))


def verdict(code: str | None, norm: float | None = None) -> VerdictText | None:
    if code is None:
        return None
    tone, title, reason = _VERDICTS[code]
    return VerdictText(tone, gettext(title), gettext(reason).format(norm=number(norm)))


def answers(assessment: Assessment, limit: int = 8) -> list[Answer]:
    """When there is no room for all, outcomes that break their norms come first."""
    names = list(assessment.outcomes)
    if len(names) > limit:
        urgency = {"not_met": 0, "undecided": 1}
        names.sort(key=lambda name: urgency.get(assessment.outcomes[name].get("verdict") or "", 2))
    return [answer(assessment, name) for name in names[:limit]]


def totals(assessment: Assessment) -> list[Fact]:
    """The sums of money that stand beside the answer."""
    risk, premium, facts = assessment.result["risk"], assessment.result.get("premium"), []
    if any(outcome.losses for outcome in assessment.model.outcomes.values()):
        if risk["expected"] is not None:
            facts.append(Fact(gettext("Expected loss for a year"), risk["expected"], assessment.money))
        facts.append(Fact(gettext("Ceiling of the loss"), risk["ceiling"], assessment.money))
    if assessment.outcomes and (workforce := assessment.result.get("workforce")):
        facts.append(
            Fact(
                gettext("Workforce losses"), workforce["possibilistic"], assessment.money, gettext("Possibilistic risk")
            )
        )
    if premium:
        facts.append(Fact(gettext("Net premium"), premium["net"], assessment.money, gettext(BASES[premium["basis"]])))
        facts.append(Fact(gettext("Net rate"), premium["net_rate"], rate))
    return facts


def answer(assessment: Assessment, name: str) -> Answer:
    figures, harm = assessment.outcomes[name], assessment.harm(name)
    probability, high = harm["probability"], harm["bounds"][1]
    caveat = ""
    if high == 0:
        template = gettext("By these figures, “{name}” does not happen.")
        if assessment.success:
            template = gettext("By these figures, “{name}” does not fail.")
    elif probability:
        template = gettext("“{name}” fails {often}.") if assessment.success else gettext("“{name}” happens {often}.")
        if how_often(high) != how_often(probability):
            caveat = gettext("At the upper bound: {often}.").format(often=how_often(high))
    else:
        template = gettext("At worst, “{name}” happens {often}.")
        if assessment.success:
            template = gettext("At worst, “{name}” fails {often}.")
        if not figures["exact"]:
            caveat = gettext("The exact probability was out of reach; this is its guaranteed upper bound.")
        elif probability is None:
            caveat = gettext("The evidence gives no probability; this is its upper bound.")
        else:
            caveat = gettext("The probability itself is 0; this is its upper bound.")
    sentence = template.format(name=assessment.title(name), often=how_often(probability or high) if high else "")
    other = figures["opposite"]
    bounds = span(*map(short_of_one, figures["bounds"], reversed(other["bounds"])))
    facts = [
        Fact(
            gettext("Probability"),
            short_of_one(figures["probability"], other["probability"]),
            note=_probability_note(assessment, figures),
        ),
        Fact(gettext("Bounds"), bounds, note=gettext("As far as the evidence allows it to move")),
        Fact(gettext("Possibility"), figures["possibility"], note=gettext("How far the evidence admits it")),
        Fact(gettext("Necessity"), figures["necessity"], note=gettext("How far the evidence compels it")),
    ]
    if assessment.success:  # the sentence and the verdict are about the failure, so these must say whose they are
        facts = [fact._replace(label=gettext(label)) for fact, label in zip(facts, _OF_SUCCESS, strict=True)]
    found = verdict(figures["verdict"], figures["norm"])
    if found and figures["verdict"] == "undecided" and probability and exceeds(probability, figures["norm"] or 0):
        found = found._replace(reason=f"{gettext('The probability itself is above the norm.')} {found.reason}")
    return Answer(name, sentence, caveat, found, facts)


def _probability_note(assessment: Assessment, figures: Mapping[str, Any]) -> str:
    if figures["probability"] is None:
        return gettext("Not known: use the bounds")
    return gettext("The chance of success in one year") if assessment.success else gettext("The chance in one year")


def warnings(assessment: Assessment) -> list[str]:
    """They call an outcome by its label, as the rest of the page does."""
    found = []
    for warning in assessment.result["warnings"]:
        values: dict[str, Any] = dict(warning.get("values", {}))
        values |= {key: assessment.title(values[key]) for key in ("outcome", "name") if key in values}
        if warning["code"] == "over_budget":
            values["names"] = "; ".join(_left_out(assessment, part) for part in values["names"].split(", "))
        elif warning["code"] in _ABOUT_NAMES and "names" in values:
            values["names"] = ", ".join(_quoted(assessment, name) for name in values["names"].split(", "))
        found.append(warning_codes.describe({**warning, "values": values}, gettext, language()))
    return found


def _quoted(assessment: Assessment, name: str) -> str:
    title = assessment.title(name)
    return name if title == name else gettext("“{name}”").format(name=title)


def _left_out(assessment: Assessment, part: str) -> str:
    """The engine names a part by its key in the result, after its outcome and a dot if it has one."""
    outcome, _, key = part.rpartition(".")
    return gettext(_PARTS[key]).format(outcome=assessment.title(outcome)) if key in _PARTS else part


def without_outcomes(assessment: Assessment) -> str:
    """The answer for a model that has no outcome to speak of."""
    if workforce := assessment.result.get("workforce"):
        template = gettext("The possibilistic risk to the workforce is {sum} a year.")
        return template.format(sum=assessment.money(workforce["possibilistic"]))
    return gettext("The model has no outcomes, so there is no event to measure.")


def settings(assessment: Assessment, changes: Changes) -> list[str]:
    """A `set` of a run, a stage or a protection."""
    found = []
    for name, change in changes.items():
        if isinstance(change, Evidence):
            template = gettext("“{name}” has other evidence: {evidence}")
            found.append(template.format(name=assessment.title(name), evidence=change.describe(gettext, language())))
        else:
            template = gettext("“{name}” is set to {value}")
            found.append(template.format(name=assessment.parameter_title(name), value=exact(change)))
    return found


def what_if(assessment: Assessment) -> list[str]:
    """Each way in which the run departs from the model as it is saved."""
    options, changes = assessment.options, settings(assessment, assessment.options.set)
    changes += [gettext("“{name}” is excluded").format(name=assessment.title(name)) for name in options.exclude]
    changes += [gettext("“{name}” is taken as certain").format(name=assessment.title(name)) for name in options.certain]
    return changes
