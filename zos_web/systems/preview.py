"""Figures that follow the model as it is edited. They are computed in the request, so under a small budget."""

from collections.abc import Mapping
from itertools import chain, islice
from typing import Any, NamedTuple

from django.utils.translation import gettext

from zos_web.engine.analysis import compute
from zos_web.engine.evidence import Evidence
from zos_web.engine.model.options import Options
from zos_web.engine.model.records import Model, Outcome
from zos_web.engine.model.scenario import Scenario
from zos_web.pictures.exceedance import exceedance
from zos_web.systems.sections import SECTIONS, SINGLE_SECTIONS
from zos_web.web.forms import language

MAX_OUTCOMES = 6
MAX_PARTS = 2000  # of a model that is checked and computed at every pause in typing
BUDGET = Options(time_limit=1, node_limit=200_000)


class Preview(NamedTuple):
    """`figures` are as in a result, or None while `lacking` names what has no evidence or logic."""

    title: str
    figures: Mapping[str, Any] | None
    lacking: list[str]
    name: str = ""
    of_failure: bool = False  # the frequency is that of its failure
    is_mixed: bool = False


def is_small(model: Model) -> bool:
    return sum(len(section.parts(model)) for section in SECTIONS.values() if section.in_preview) <= MAX_PARTS


def of_outcomes(model: Model, names: list[str] | None = None) -> list[Preview]:
    """Of these events or outcomes; by default, of the first outcomes."""
    names = names or list(islice(model.outcomes, MAX_OUTCOMES))
    causes = {name: causes_of(model, [name]) for name in names}
    lacking = {name: [cause for cause in causes[name] if is_draft(model, cause)] for name in names}
    ready = [name for name in names if not lacking[name]]
    needed = {cause for name in ready for cause in causes[name]}
    figures = compute(only(model, ready, needed), BUDGET)["outcomes"] if ready else {}
    return [
        Preview(
            model.label_of(name),
            figures.get(name),
            [model.label_of(cause) for cause in lacking[name]],
            name,
            model.describes == "success",
            name in figures and is_mixed(model, name, figures[name]),
        )
        for name in names
    ]


def is_mixed(model: Model, name: str, figures: Mapping[str, Any]) -> bool:
    """Whether the figure adds a chance on one occasion to a yearly one."""
    used = (model.preconditions.get(cause) for cause in model.used_by([name]))
    return not figures["yearly"] and (bool(figures["initiators"]) or any(one and one.per == "year" for one in used))


def measures_of(model: Model, name: str) -> dict[str, Any]:
    """A precondition's own; empty in a draft."""
    precondition, scope = model.preconditions[name], Scenario(model).scope
    if not precondition.kind:
        return {}
    measure = precondition.measure(scope)
    return {**(measure.negated() if precondition.negated else measure).figures(), **precondition.details(scope)}


def of_precondition(model: Model, name: str) -> tuple[Preview | None, str]:
    """A precondition's measures, and the picture of an exceedance as SVG."""
    precondition, scope = model.preconditions[name], Scenario(model).scope
    if not (figures := measures_of(model, name)):
        return None, ""
    figures.update(initiators=precondition.frequency is not None, yearly=precondition.per != "occasion")
    known, picture = precondition.exceedance, ""
    if known and known.margin is None:
        unit = known.unit or (model.impacts[known.impact].unit if isinstance(known.impact, str) else "")
        picture = exceedance(*known.laws(scope), unit=unit, translate=gettext, language=language())
    return Preview(gettext("This precondition"), figures, []), picture


def of_money(model: Model, key: str) -> dict[str, Any]:
    """The `workforce` or the `premium` of a result, or the names that it still waits for."""
    cases = [case.outcome for worker in model.workforce for case in worker.cases if case.outcome]
    names = list(dict.fromkeys(cases)) if key == "workforce" else model.insured
    needed = causes_of(model, names)
    if lacking := [model.label_of(name) for name in needed if is_draft(model, name)]:
        return {"previews": [Preview("", None, lacking)]}
    own = {"workforce": model.workforce} if key == "workforce" else _covered_parts(model, set(needed))
    result = compute(only(model, names, set(needed)).model_copy(update=own), BUDGET)
    if not all(figures["exact"] for figures in result["outcomes"].values()):
        return {"too_large": True}
    return {key: result.get(key), "not_yearly": not all(figures["yearly"] for figures in result["outcomes"].values())}


def _covered_parts(model: Model, needed: set[str]) -> dict[str, Any]:
    """The cover, with the workforce and the stages that it names."""
    if (cover := model.cover) is None:
        return {}
    unused, stages = model.preconditions.keys() - needed, {}
    for name in cover.stages or ():
        stage = model.stages[name]
        kept = {key: one for key, one in stage.set.items() if key not in unused or not isinstance(one, Evidence)}
        stages[name] = stage.model_copy(update={"set": kept})
    return {
        "cover": cover.model_copy(update={"outcomes": model.covered}),
        "workforce": model.workforce if cover.workforce else [],
        "stages": stages,
    }


def causes_of(model: Model, names: list[str]) -> list[str]:
    """The names themselves and all that they rest on, with the whole common-cause group of each."""
    used = model.used_by(names)
    groups = (group.members for group in model.common_causes.values() if any(name in used for name in group.members))
    return list(dict.fromkeys(chain(used, *groups)))


def is_draft(model: Model, name: str) -> bool:
    definition = model.definition(name)
    return not (definition.has_logic if definition else model.preconditions[name].kind)


def only(model: Model, names: list[str], needed: set[str]) -> Model:
    """The model cut down to what these names need, each of them as an outcome."""
    definitions = {name: one for name, one in model.definitions.items() if name in needed}
    return model.model_copy(
        update={
            "preconditions": {name: one for name, one in model.preconditions.items() if name in needed},
            "events": {name: one for name, one in definitions.items() if name not in names},
            "outcomes": {name: Outcome.model_construct(**dict(definitions[name])) for name in names},
            "common_causes": {name: one for name, one in model.common_causes.items() if one.members[0] in needed},
            **{key: {} for key, section in SECTIONS.items() if not section.in_preview},
            **{key: Model.model_fields[key].get_default(call_default_factory=True) for key in SINGLE_SECTIONS},
        }
    )
