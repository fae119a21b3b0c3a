"""The answer, the verdict, the warnings and the what-if, in sentences."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext, ngettext

from zos_web.engine import warning_codes
from zos_web.engine.evidence import Evidence
from zos_web.engine.losses.risk import exceeds
from zos_web.engine.model.scenario import Changes
from zos_web.i18n import N_
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.evidence import describe_evidence
from zos_web.runs.reading.parts import Fact, Value
from zos_web.systems.wording import BASES
from zos_web.web.forms import language
from zos_web.web.templatetags.zos import exact, number, percent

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


class Verdict(NamedTuple):
    tone: str
    title: str
    reason: str


class Answer(NamedTuple):
    name: str
    sentence: str
    caveat: str
    verdict: Verdict | None
    facts: list[Fact]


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


def verdict(code: str | None, norm: float | None = None) -> Verdict | None:
    if code is None:
        return None
    tone, title, reason = _VERDICTS[code]
    return Verdict(tone, gettext(title), gettext(reason).format(norm=number(norm)))


def answers(reading: Reading, most: int = 8) -> list[Answer]:
    """When there is no room for all, outcomes that break their norms come first."""
    names = list(reading.outcomes)
    if len(names) > most:
        urgency = {"not_met": 0, "undecided": 1}
        names.sort(key=lambda name: urgency.get(reading.outcomes[name].get("verdict", ""), 2))
    return [answer(reading, name) for name in names[:most]]


def totals(reading: Reading) -> list[Fact]:
    """The sums of money that stand beside the answer."""
    risk, premium, facts = reading.result["risk"], reading.result.get("premium"), []
    if any(outcome.losses for outcome in reading.model.outcomes.values()):
        if risk["expected"] is not None:
            facts.append(Fact(gettext("Expected loss for a year"), risk["expected"], reading.money))
        facts.append(Fact(gettext("Ceiling of the loss"), risk["ceiling"], reading.money))
    if reading.outcomes and (workforce := reading.result.get("workforce")):
        facts.append(
            Fact(gettext("Workforce losses"), workforce["possibilistic"], reading.money, gettext("Possibilistic risk"))
        )
    if premium:
        facts.append(Fact(gettext("Net premium"), premium["net"], reading.money, gettext(BASES[premium["basis"]])))
        facts.append(Fact(gettext("Net rate"), premium["net_rate"], rate))
    return facts


def answer(reading: Reading, name: str) -> Answer:
    figures, harm = reading.outcomes[name], reading.harm(name)
    probability, (low, high) = harm["probability"], harm["bounds"]
    caveat = ""
    if high == 0:
        template = gettext("By these figures, “{name}” does not happen.")
        if reading.success:
            template = gettext("By these figures, “{name}” does not fail.")
    elif probability:
        template = gettext("“{name}” fails {often}.") if reading.success else gettext("“{name}” happens {often}.")
        if how_often(high) != how_often(probability):
            caveat = gettext("At the upper bound: {often}.").format(often=how_often(high))
    else:
        template = gettext("At worst, “{name}” happens {often}.")
        if reading.success:
            template = gettext("At worst, “{name}” fails {often}.")
        if not figures["exact"]:
            caveat = gettext("The exact probability was out of reach; this is its guaranteed upper bound.")
        elif probability is None:
            caveat = gettext("The evidence gives no probability; this is its upper bound.")
        else:
            caveat = gettext("The probability itself is 0; this is its upper bound.")
    sentence = template.format(name=reading.title(name), often=how_often(probability or high) if high else "")
    other = figures["opposite"]
    low, high = map(short_of_one, figures["bounds"], reversed(other["bounds"]))
    facts = [
        Fact(
            gettext("Probability"),
            short_of_one(figures["probability"], other["probability"]),
            note=_probability_note(reading, figures),
        ),
        Fact(gettext("Bounds"), span(low, high), note=gettext("As far as the evidence allows it to move")),
        Fact(gettext("Possibility"), figures["possibility"], note=gettext("How far the evidence admits it")),
        Fact(gettext("Necessity"), figures["necessity"], note=gettext("How far the evidence compels it")),
    ]
    if reading.success:  # the sentence and the verdict are about the failure, so these must say whose they are
        facts = [fact._replace(label=gettext(label)) for fact, label in zip(facts, _OF_SUCCESS, strict=True)]
    found = verdict(figures["verdict"], figures["norm"])
    if found and figures["verdict"] == "undecided" and probability and exceeds(probability, figures["norm"]):
        found = found._replace(reason=f"{gettext('The probability itself is above the norm.')} {found.reason}")
    return Answer(name, sentence, caveat, found, facts)


def _probability_note(reading: Reading, figures: Mapping[str, Any]) -> str:
    if figures["probability"] is None:
        return gettext("Not known: use the bounds")
    return gettext("The chance of success in one year") if reading.success else gettext("The chance in one year")


def short_of_one(value: float | None, rest: float | None) -> Value:
    """A float cannot hold 1 − 1e-20, but the opposite figure can."""
    return f"1 − {number(rest)}" if value == 1 and rest else value


def span(low: Value, high: Value) -> str:
    return "\u00a0… ".join(dict.fromkeys(end if isinstance(end, str) else number(end) for end in (low, high)))


def rate(share: float | None) -> str:
    return percent(share, 4)


def warnings(reading: Reading) -> list[str]:
    """They call an outcome by its label, as the rest of the page does."""
    found = []
    for warning in reading.result["warnings"]:
        values = dict(warning.get("values", {}))
        values |= {key: reading.title(values[key]) for key in ("outcome", "name") if key in values}
        if warning["code"] == "over_budget":
            values["names"] = "; ".join(_left_out(reading, part) for part in values["names"].split(", "))
        elif warning["code"] in _ABOUT_NAMES and "names" in values:
            values["names"] = ", ".join(_quoted(reading, name) for name in values["names"].split(", "))
        found.append(warning_codes.describe({**warning, "values": values}, gettext, language()))
    return found


def _quoted(reading: Reading, name: str) -> str:
    title = reading.title(name)
    return name if title == name else gettext("“{name}”").format(name=title)


def _left_out(reading: Reading, part: str) -> str:
    """The engine names a part by its key in the result, after its outcome and a dot if it has one."""
    outcome, _, key = part.rpartition(".")
    return gettext(_PARTS[key]).format(outcome=reading.title(outcome)) if key in _PARTS else part


def without_outcomes(reading: Reading) -> str:
    """The answer for a model that has no outcome to speak of."""
    if workforce := reading.result.get("workforce"):
        template = gettext("The possibilistic risk to the workforce is {sum} a year.")
        return template.format(sum=reading.money(workforce["possibilistic"]))
    return gettext("The model has no outcomes, so there is no event to measure.")


def settings(reading: Reading, changes: Changes) -> list[str]:
    """A `set` of a run, a stage or a protection."""
    found = []
    for name, change in changes.items():
        if isinstance(change, Evidence):
            template = gettext("“{name}” has other evidence: {evidence}")
            found.append(template.format(name=reading.title(name), evidence=describe_evidence(change)))
        else:
            template = gettext("“{name}” is set to {value}")
            found.append(template.format(name=reading.parameter_title(name), value=exact(change)))
    return found


def what_if(reading: Reading) -> list[str]:
    """Each way in which the run departs from the model as it is saved."""
    options, changes = reading.options, settings(reading, reading.options.set)
    changes += [gettext("“{name}” is excluded").format(name=reading.title(name)) for name in options.exclude]
    changes += [gettext("“{name}” is taken as certain").format(name=reading.title(name)) for name in options.certain]
    return changes
