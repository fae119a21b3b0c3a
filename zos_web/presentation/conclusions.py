"""The answer, the verdict, the warnings and the what-if, in sentences."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from zos_web.engine import warning_codes
from zos_web.engine.evidence import Evidence
from zos_web.engine.model.records import BASES
from zos_web.engine.model.scenario import Changes
from zos_web.i18n import N_
from zos_web.locale import gettext, language
from zos_web.presentation import verdicts
from zos_web.presentation.assessment import Assessment, size_of
from zos_web.presentation.blocks import Fact
from zos_web.presentation.formatting import NOTHING, exact, number, rate, short_of_one, span
from zos_web.presentation.units import Unit, in_words, per

_OF_SUCCESS = (
    N_("Probability of success"),
    N_("Bounds on success"),
    N_("Possibility of success"),
    N_("Necessity of success"),
)
_ABOUT_NAMES = (
    *("no_probability", "unused_precondition", "no_losses", "initiators_coincide", "taken_per_occasion"),
    *("not_yearly", "may_recur", "illustrative_figures", "no_events_seen", "log_in_doubt", "log_typed_over"),
    *("constants_folded", "draws_clipped"),
)
_ABOUT_PARTS = {
    "stages_not_priced": "stages",
    "likely_common_cause": "common_causes",
    "sequences_overlap": "event_trees",
    "sequences_incomplete": "event_trees",
}
# These say that a figure is not what it seems, so they are never folded away behind others.
_FIRST = (
    *("not_yearly", "initiators_coincide", "may_recur", "likely_common_cause"),
    *("illustrative_figures", "log_in_doubt", "log_typed_over"),
)
# In a model of success these are about the failure; the second kind only with initiators.
_ABOUT_HARM = ("not_yearly", "may_recur", "initiators_coincide")
_ABOUT_FREQUENCY = ("simulation_disagrees", "wide_fuzzy_result")
# Results of earlier releases do not name these wordings.
_OF_A_SUCCESS = {
    "possibility_below_probability": "possibility_below_success",
    "target_not_met": "failure_target_not_met",
}
_MAX_ALIKE, _MAX_STAGES = 2, 3
_PARTS = {
    "fn": N_("the F–N curve"),
    "fg": N_("the F–G curve"),
    "paths": N_("the paths of “{outcome}”"),
    "barriers": N_("the barriers of “{outcome}”"),
    "importance": N_("the importance of the causes of “{outcome}”"),
    "fuzzy": N_("the fuzzy probability of “{outcome}”"),
    "narrowing": N_("what to measure next for “{outcome}”"),
    "uncertainty": N_("the uncertainty analysis"),
    "sweep": N_("the dependence on a parameter"),
    "inverse": N_("the inverse task"),
    "protection": N_("the effect of the protections"),
}


class Answer(NamedTuple):
    name: str
    sentence: str
    caveat: str
    verdict: verdicts.VerdictText | None
    facts: list[Fact]

    @property
    def details(self) -> str:
        """The caveat and the verdict, as running text."""
        return f"{self.caveat} {f'{self.verdict.summary}. {self.verdict.reason}' if self.verdict else ''}".strip()


def answers(assessment: Assessment, limit: int = 8, event: str = "") -> list[Answer]:
    """An analysed `event` that was asked about comes first."""
    return [answer(assessment, name) for name in dict.fromkeys(filter(None, [event, *leading(assessment, limit)]))]


def leading(assessment: Assessment, limit: int = 8) -> list[str]:
    """All the outcomes, in the model's order; with no room for all, the gravest."""
    names = list(assessment.outcomes)
    return assessment.gravest_first(names)[:limit] if len(names) > limit else names


def totals(assessment: Assessment) -> list[Fact]:
    """The sums of money that stand beside the answer."""
    risk, premium, facts = assessment.result["risk"], assessment.result.get("premium"), []
    if any(outcome.losses for outcome in assessment.model.outcomes.values()):
        costly = [name for name, one in assessment.outcomes.items() if one["loss"]]
        too_low = any(assessment.leaves_a_path_out(name) or assessment.may_recur(name) for name in costly)
        note = gettext("Too low: see the warnings") if too_low else ""
        if risk["expected"] is not None:
            doubt = note or (
                gettext("The data do not rule a loss out") if risk["expected"] == 0 < risk["ceiling"] else ""
            )
            facts.append(
                Fact(per(gettext("Expected loss"), assessment.loss_period), risk["expected"], assessment.money, doubt)
            )
        facts.append(
            Fact(per(gettext("Ceiling of the loss"), assessment.loss_period), risk["ceiling"], assessment.money, note)
        )
    if assessment.outcomes and (workforce := assessment.result.get("workforce")):
        facts.append(
            Fact(
                per(gettext("Workforce losses"), assessment.workforce_period),
                workforce["possibilistic"],
                assessment.money,
                gettext("Possibilistic risk"),
            )
        )
    if premium:
        note = gettext(BASES[premium["basis"]])
        if premium["term_years"] != 1:  # the sums beside it are for one year
            note += f". {gettext('Term, years')}: {number(premium['term_years'])}"
        facts.append(Fact(gettext("Net premium"), premium["net"], assessment.money, note))
        facts.append(Fact(gettext("Net rate"), premium["net_rate"], rate))
    return facts


def answer(assessment: Assessment, name: str) -> Answer:
    found = verdicts.explained(assessment.harm(name), assessment.outcomes[name]["norm"])
    if found:
        stages = _at_stages(assessment, name)
        said = (found.reason, chance_above_norm(assessment, name), stages, _advice(assessment, name))
        found = found._replace(reason=" ".join(filter(None, said)))
        if stages and found.tone == "ok":
            found = found._replace(tone="warn", title=gettext("Norm met in the usual year only"))
    return Answer(name, *_sentences(assessment, name), found, _facts(assessment, name))


def _at_stages(assessment: Assessment, name: str) -> str:
    stages = assessment.worse_stages(name)
    worst = sorted(stages, key=lambda one: (-verdicts.standing(stages[one]), -(stages[one]["times_norm"] or 0)))
    template = gettext("At the stage “{stage}”: {verdict}.")
    said = [
        template.format(stage=assessment.part_title("stages", one), verdict=told[0].lower() + told[1:])
        for one in worst[:_MAX_STAGES]
        for told in [verdicts.summary(stages[one]).replace(": ", ", ", 1)]
    ]
    if more := len(worst[_MAX_STAGES:]):
        said.append(gettext("Other stages that are worse than the usual year: {count}.").format(count=more))
    return " ".join(said)


def chance_above_norm(assessment: Assessment, name: str) -> str:
    if not assessment.outcomes[name].get("uncertainty"):
        return ""
    from zos_web.presentation import spread  # a plain run starts sooner without it

    return spread.chance_above_norm(assessment, name)


def _advice(assessment: Assessment, name: str) -> str:
    if assessment.outcomes[name]["verdict"] != "undecided":
        return ""
    from zos_web.presentation import next_measurement

    return next_measurement.advice(assessment, name)


def how_often(assessment: Assessment, name: str, figures: Mapping[str, Any]) -> str:
    """For a cell of a table. `figures` are the outcome's own, or those under a protection."""
    unit = assessment.unit(name, figures["yearly"])
    if unit == "mixed" or (assessment.leaves_a_path_out(name) and not figures["frequency"]):
        return NOTHING
    if not (figure := size_of(figures)):
        return gettext("does not happen")
    often = in_words(figure, unit)
    return often if figures["frequency"] else gettext("at worst, {often}").format(often=often)


def _sentences(assessment: Assessment, name: str) -> tuple[str, str]:
    """The headline and its caveat."""
    harm, unit, success = assessment.harm(name), assessment.unit(name), assessment.success
    figure, high = harm["frequency"], harm["frequency_bounds"][1]
    title, caveat = assessment.title(name), ""
    if unit == "mixed":
        template = gettext("“{name}” has no single figure yet: its causes are counted in different units.")
        return template.format(name=title), ""
    if assessment.leaves_a_path_out(name):
        caveat = gettext("A path that needs two frequencies at once is not counted, so the true figure is higher.")
        if not figure:
            return gettext("“{name}” has no figure yet.").format(name=title), caveat
        template = gettext("“{name}” fails {often}.") if success else gettext("“{name}” happens {often}.")
    elif high == 0:
        template = gettext("By these figures, “{name}” does not happen.")
        if success:
            template = gettext("By these figures, “{name}” does not fail.")
    elif figure:
        template = gettext("“{name}” fails {often}.") if success else gettext("“{name}” happens {often}.")
        if in_words(high, unit) != in_words(figure, unit):
            caveat = gettext("At the upper bound: {often}.").format(often=in_words(high, unit))
    else:
        template = gettext("At worst, “{name}” happens {often}.")
        if success:
            template = gettext("At worst, “{name}” fails {often}.")
        if not assessment.outcomes[name]["exact"]:
            caveat = gettext("The exact probability was out of reach; this is its guaranteed upper bound.")
        elif figure is None:
            caveat = gettext("The evidence gives no probability; this is its upper bound.")
        else:
            caveat = gettext("The estimate is 0, but the data do not rule it out; this is its upper bound.")
    if assessment.may_recur(name):
        caveat = f"{caveat} {gettext('It can happen several times a year, but only the first is counted.')}".strip()
    return template.format(name=title, often=in_words(figure or high, unit) if high else ""), caveat


def _facts(assessment: Assessment, name: str) -> list[Fact]:
    figures, unit = assessment.outcomes[name], assessment.unit(name)
    other = figures["opposite"]
    bounds = span(*map(short_of_one, figures["bounds"], reversed(other["bounds"])))
    facts = [
        Fact(
            gettext("Probability"),
            short_of_one(figures["probability"], other["probability"]),
            note=_probability_note(assessment, figures, unit),
        ),
        Fact(gettext("Bounds"), bounds, note=gettext("As far as the evidence allows it to move")),
        Fact(gettext("Possibility"), figures["possibility"], note=gettext("How far the evidence admits it")),
        Fact(gettext("Necessity"), figures["necessity"], note=gettext("How far the evidence compels it")),
    ]
    if assessment.success:  # the sentence and the verdict are about the failure, so these must say whose they are
        facts = [fact._replace(label=gettext(label)) for fact, label in zip(facts, _OF_SUCCESS, strict=True)]
    if unit != "frequency":
        return facts
    label = gettext("Frequency of failure") if assessment.success else gettext("Frequency")
    note = gettext("Not known: use the bounds") if figures["frequency"] is None else gettext("Times a year, on average")
    return [
        Fact(label, figures["frequency"], note=note),
        Fact(
            gettext("Bounds"), span(*figures["frequency_bounds"]), note=gettext("Times a year, as the evidence allows")
        ),
        *facts[::2],
    ]


def _probability_note(assessment: Assessment, figures: Mapping[str, Any], unit: Unit) -> str:
    if figures["probability"] is None:
        return gettext("Not known: use the bounds")
    if unit == "frequency" and not assessment.success:
        return gettext("The chance of at least one in a year")
    return per(gettext("The chance of success") if assessment.success else gettext("The chance"), unit)


def warnings(assessment: Assessment, *, each: bool = False) -> list[str]:
    """They call an outcome by its label. Unless `each` is wanted, one that many outcomes earn is told once."""
    found = []
    stored: list[Any] = sorted(assessment.result["warnings"], key=lambda warning: warning["code"] not in _FIRST)
    earned: dict[str, list[Any]] = {}
    for warning in stored:
        if "outcome" in warning.get("values", {}) and not each:
            earned.setdefault(warning["code"], []).append(warning)
    for warning in stored:
        code, values = warning["code"], dict(warning.get("values", {}))
        alike = earned[code] if len(earned.get(code, ())) > _MAX_ALIKE and "outcome" in values else [warning]
        if warning is not alike[0]:
            continue
        if assessment.success and (figures := assessment.outcomes.get(values.get("outcome", ""))):
            if code in _ABOUT_HARM or (code in _ABOUT_FREQUENCY and figures["initiators"]):
                values["outcome"] = "¬" + values["outcome"]
            elif code in _OF_A_SUCCESS:
                warning = {"wording": _OF_A_SUCCESS[code], **warning}
        values |= {key: assessment.title(values[key]) for key in ("outcome", "name") if key in values}
        if code == "over_budget":
            values["names"] = "; ".join(_left_out(assessment, part) for part in values["names"].split(", "))
        elif code in (*_ABOUT_NAMES, *_ABOUT_PARTS) and "names" in values:
            names = values["names"].split(", ")
            values["names"] = ", ".join(_quoted(assessment, name, _ABOUT_PARTS.get(code, "")) for name in names)
        found.append(warning_codes.describe({**warning, "values": values}, gettext, language()))
        if others := [_quoted(assessment, one["values"]["outcome"]) for one in alike[1:]]:
            template = gettext("Other outcomes with this warning ({count}): {names}.")
            found[-1] += " " + template.format(count=len(others), names=warning_codes.some_names(others))
    return found


def _quoted(assessment: Assessment, name: str, section: str = "") -> str:
    is_part = section and name in getattr(assessment.model, section)
    title = assessment.part_title(section, name) if is_part else assessment.title(name)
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
