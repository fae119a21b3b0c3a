"""The figure of each node of the drawing, with its unit. The simplest come first, until the time is spent."""

import time
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache, partial
from itertools import chain
from typing import Any

from django.utils.translation import gettext

from zos_web.engine.analysis import compute
from zos_web.engine.model.options import Options
from zos_web.engine.model.records import Event, Model, Outcome, Precondition
from zos_web.engine.model.scenario import Scenario
from zos_web.engine.syntax.formulas import names_in, parse_formula
from zos_web.presentation.formatting import number, span
from zos_web.presentation.precondition_units import precondition_units
from zos_web.presentation.units import Unit, unit_name
from zos_web.systems import preview

MAX_FIGURES = 400
SECONDS = 1.5
SECONDS_FOR_ONE = 0.5
MAX_PARTS_UNDER_ONE = 2000
DIGITS = 3
GIVEN = "\n"  # between the formula of a branch and that of the way to its fork
Figure = dict[str, Any]


def figures_of(model: Model, formulas: Sequence[str], never: Collection[str] = ()) -> dict[str, Figure]:
    """By formula: a part's name, or the text of a group inside one. Those in `never` are supposed not to happen.

    Two formulas with GIVEN between them ask for the chance of the first, given the second.

    A figure's `state` is "exact", "bounds", "lacking" (something under it is a draft) or "hard" (over the budget).
    """
    deadline = time.monotonic() + SECONDS
    definitions = model.definitions
    # A barrier stands beside its tree's initiator also where no harm follows it.
    harmless = {
        f"{name}[{row}]": Outcome.model_construct(formula=tree.formula_of(one))
        for name, tree in model.event_trees.items()
        for row, one in enumerate(tree.sequences)
        if one.outcome is None and tree.start is not None
    }
    model = model.model_copy(
        update={"outcomes": {name: definitions[name] for name in model.outcomes}, "event_trees": {}}
    )
    units = _units(model.model_copy(update={"outcomes": {**model.outcomes, **harmless}}))
    branches = {text: text.partition(GIVEN)[::2] for text in formulas if GIVEN in text}
    asked = dict.fromkeys(text for text in formulas if text not in branches)
    model, names = _with_groups(model, {**asked, **dict.fromkeys(chain(*branches.values()))})
    supposed = _without(model, never)
    found = {}
    inputs_of = cache(partial(_inputs, model))
    causes = {name: _causes(name, inputs_of) for name in names.values()}
    for formula, name in sorted(names.items(), key=lambda pair: (pair[0] not in asked, len(causes[pair[1]]))):
        if len(causes[name]) > MAX_PARTS_UNDER_ONE:
            found[formula] = {"state": "hard"}
            continue
        figure = _figure(model, name, units, deadline)
        if not causes[name].isdisjoint(never):
            other = _figure(supposed, name, units, deadline, never)
            if other.get("text") == number(0) and "unit" in figure:
                other["unit"] = figure["unit"]
            was = {"was": figure["text"], "was_unit": figure["unit"]} if "text" in figure else {}
            figure = {**other, **was, "supposed": "yes"}
        found[formula] = figure
    for text, (branch, way) in branches.items():
        if branch in found and way in found and _divides(causes[names[branch]], causes[names[way]], units):
            found[text] = _chance(found[branch], found[way])
    return {text: found[text] for text in formulas if text in found}


def _inputs(model: Model, name: str) -> set[str]:
    definition = model.definition(name)
    return {used for used, _ in definition.uses()} if definition else set()


def _causes(name: str, inputs_of: Callable[[str], set[str]]) -> set[str]:
    """The name and all under it. The walk stops past the limit, as hundreds of gates may each hold the whole model."""
    found, pending = {name}, [name]
    while pending and len(found) <= MAX_PARTS_UNDER_ONE:
        fresh = inputs_of(pending.pop()) - found
        found |= fresh
        pending += fresh
    return found


def _divides(branch: set[str], way: set[str], units: dict[str, Unit]) -> bool:
    """One frequency is a share of another only if both have the same initiators, and no yearly cause beside them."""
    counted = {units[name] for name in branch if name in units}
    has_own = any(units.get(name) == "frequency" for name in branch - way)
    return "frequency" not in counted or (counted <= {"frequency", "occasion"} and not has_own)


def _chance(branch: Figure, way: Figure) -> Figure:
    if branch.get("value") is None or not way.get("value"):
        return {"state": "lacking"}
    return {"state": "exact", "text": number(min(1.0, branch["value"] / way["value"]), DIGITS)}


def _with_groups(model: Model, formulas: Iterable[str]) -> tuple[Model, dict[str, str]]:
    """Each group becomes an event, under a name that no part can have."""
    names, groups = {}, {}
    for text in formulas:
        formula = parse_formula(text)
        if all(name in model.preconditions or model.definition(name) for name in names_in(formula)):
            names[text] = formula if isinstance(formula, str) else f"({text})"
            if not isinstance(formula, str):
                groups[names[text]] = Event.model_construct(formula=formula)
    return model.model_copy(update={"events": {**model.events, **groups}}), names


def _without(model: Model, never: Collection[str]) -> Model:
    """Preconditions are left to the run's option `exclude`, which knows of common causes."""
    impossible = {"formula": False, "paths": None, "network": None}
    sections = {
        key: {name: one.model_copy(update=impossible) if name in never else one for name, one in parts.items()}
        for key, parts in (("events", model.events), ("outcomes", model.outcomes))
    }
    return model.model_copy(update=sections)


def _units(model: Model) -> dict[str, Unit]:
    """What each precondition counts in the outcomes that use it. A draft of an event stands as a precondition."""
    drafts = {name for name, one in {**model.events, **model.outcomes}.items() if not one.has_logic}
    whole = {
        "preconditions": {**model.preconditions, **dict.fromkeys(drafts, Precondition.model_construct())},
        "events": {name: one for name, one in model.events.items() if name not in drafts},
        "outcomes": {name: one for name, one in model.outcomes.items() if name not in drafts},
    }
    return precondition_units(Scenario(model.model_copy(update=whole)))


def _figure(model: Model, name: str, units: dict[str, Unit], deadline: float, never: Collection[str] = ()) -> Figure:
    if name in model.preconditions:
        if name in never:
            return {"state": "exact", "text": number(0), "unit": _unit_name(units[name])}
        figures = preview.measures_of(model, name)
        return _worded(figures, units[name]) if figures else {"state": "lacking"}
    if (left := deadline - time.monotonic()) <= 0:
        return {"state": "hard"}
    causes = preview.causes_of(model, [name])
    if any(preview.is_draft(model, cause) for cause in causes if cause not in never):
        return {"state": "lacking"}

    part = preview.only(model, [name], set(causes))
    blank = {key: Precondition(probability=0) for key, one in part.preconditions.items() if not one.kind}
    part.preconditions.update(blank)
    if name not in model.outcomes:
        # Alone, a gate would pass for yearly. Beside its outcome's initiator it is a chance on one occasion.
        for key, one in part.preconditions.items():
            if units[key] == "occasion":
                part.preconditions[key] = one.model_copy(update={"per": "occasion"})
    excluded = [key for key in never if key in part.preconditions]
    options = Options(time_limit=min(left, SECONDS_FOR_ONE), node_limit=preview.BUDGET.node_limit, exclude=excluded)
    result: Any = compute(part, options)["outcomes"][name]

    if not result["exact"] and list(result["bounds"]) == [0, 1]:
        return {"state": "hard"}
    used = model.used_by([name]).keys() & part.preconditions.keys()
    unit: Unit
    if not result["yearly"]:
        unit = "mixed" if preview.is_mixed(part, name, result) else "occasion"
    elif result["initiators"]:
        unit = "frequency"
    else:
        unit = "either" if name not in model.outcomes and any(units[key] == "either" for key in used) else "year"
    figure = _worded(result, unit, counts=bool(result["initiators"]))
    if result["initiators"] and model.describes == "success":
        figure["unit"] = gettext("failure: {unit}").format(unit=figure["unit"])
    return figure


def _unit_name(unit: Unit) -> str:
    """Short enough for a node."""
    return gettext("in a year, or on one occasion") if unit == "either" else unit_name(unit)


def _worded(figures: Any, unit: Unit, *, counts: bool = False) -> Figure:
    """With no single figure, its bounds."""
    counts = counts or unit == "frequency"
    value = figures.get("frequency" if counts else "probability")
    exact = figures.get("exact", True)
    if value is not None and exact:
        text = number(value, DIGITS)
        if not counts and value < 1 and text == number(1):
            text = f"1 − {number((figures.get('opposite') or {}).get('probability') or 1 - value, 2)}"
    else:
        text = span(*(number(end, DIGITS) for end in figures["frequency_bounds" if counts else "bounds"]))
    divisible = {"value": float(value)} if value is not None and exact and not (counts and unit == "mixed") else {}
    return {"state": "exact" if exact else "bounds", "text": text, "unit": _unit_name(unit), **divisible}
