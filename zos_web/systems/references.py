"""Where a model uses a name: for renaming it everywhere, and for saying what depends on it."""

from collections.abc import Iterator
from typing import Any

from zos_web.engine.model.records import Model
from zos_web.engine.problems import Place
from zos_web.engine.schema.fields import Record
from zos_web.engine.syntax.expressions import Expression, rename_in_expression
from zos_web.engine.syntax.formulas import rename_in_formula
from zos_web.systems.documents import Document, rename_key, value_at

LOGIC_SECTIONS = ("preconditions", "events", "outcomes")


def uses(model: Model, section: str, name: str) -> list[Place]:
    """The places in the model file, each once. A `set` uses a name as a key, and the place then ends with it."""
    if section == "parameters":
        found = [*_expressions_with(model, name, ()), *_settings_of(model, name, evidence=False)]
    elif section in LOGIC_SECTIONS:
        found = [*_logic_with(model, name), *_lists_with(model, name), *_settings_of(model, name, evidence=True)]
    else:
        found = []
    return list(dict.fromkeys(found))


def dependants(model: Model, section: str, name: str) -> list[Place]:
    """The parts that use the name, as (section, name), or (section,) for the cover and the workforce."""
    owners = (place[:1] if place[0] in ("cover", "workforce") else place[:2] for place in uses(model, section, name))
    return list(dict.fromkeys(owners))


def rename(document: Document, model: Model, section: str, old: str, new: str) -> None:
    """`model` is the validated `document`."""
    for place in uses(model, section, old):
        holder, last = value_at(document, place[:-1]), place[-1]
        if len(place) == 4 and place[0] in ("stages", "protections"):
            rename_key(holder, old, new)
        elif section == "parameters":
            holder[last] = rename_in_expression(holder[last], old, new)
        else:
            holder[last] = rename_in_formula(holder[last], old, new) if last == "formula" else new
    rename_key(document[section], old, new)


def _expressions_with(part: Any, name: str, place: Place) -> Iterator[Place]:
    if isinstance(part, Expression):
        if name in part.names:
            yield place
    elif isinstance(part, Record):
        for field in type(part).model_fields:
            if field in part.model_fields_set:
                yield from _expressions_with(getattr(part, field), name, (*place, field))
    elif isinstance(part, list | dict):
        for step, inner in part.items() if isinstance(part, dict) else enumerate(part):
            yield from _expressions_with(inner, name, (*place, step))


def _logic_with(model: Model, name: str) -> Iterator[Place]:
    for section in ("events", "outcomes"):
        for owner, event in getattr(model, section).items():
            yield from ((section, owner, *place) for used, place in event.uses() if used == name)


def _lists_with(model: Model, name: str) -> Iterator[Place]:
    lists: dict[Place, list[str]] = {
        ("common_causes", owner, "members"): group.members for owner, group in model.common_causes.items()
    }
    if model.cover:
        lists["cover", "outcomes"] = model.cover.outcomes or []
        lists.update({("cover", "joint", row): group for row, group in enumerate(model.cover.joint)})
    for place, names in lists.items():
        yield from ((*place, index) for index, used in enumerate(names) if used == name)
    for row, worker in enumerate(model.workforce):
        for column, case in enumerate(worker.cases):
            if case.outcome == name:
                yield "workforce", row, "cases", column, "outcome"


def _settings_of(model: Model, name: str, *, evidence: bool) -> Iterator[Place]:
    for section in ("stages", "protections"):
        for owner, part in getattr(model, section).items():
            if name in part.set and isinstance(part.set[name], Record) == evidence:
                yield section, owner, "set", name
