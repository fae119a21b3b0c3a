"""The machine file: one outcome as a model file of its own, with only what it needs."""

import json
from collections.abc import Iterator
from typing import Any

from zos_web.engine.model.records import FORMAT, Event, Model, Outcome
from zos_web.engine.schema.fields import Record, parameters_in
from zos_web.engine.syntax.expressions import Expression
from zos_web.engine.syntax.formulas import write_formula
from zos_web.engine.views.request import CUT_ROWS, Request, View
from zos_web.i18n import N_

_MAX_TEXT_LENGTH = 100_000


def machine_file(request: Request) -> View:
    text = "\n".join(request.first(_lines(_part_for(request.model, request.name))))
    if len(text) > _MAX_TEXT_LENGTH:
        text = text[:_MAX_TEXT_LENGTH] + "…"
        request.cut(CUT_ROWS, shown=text.count("\n") + 1)
    if request.complete:
        request.note(N_("This is a whole model file: it can be imported or computed as it is."))
    return request.text(text)


def _part_for(model: Model, name: str) -> Model:
    """A model whose only outcome is this outcome or event."""
    reached = model.used_by([name])
    groups = {key: group for key, group in model.common_causes.items() if not reached.keys().isdisjoint(group.members)}
    reached |= {member: None for group in groups.values() for member in group.members}
    events = {key: event for key in reached if (event := model.definition(key))}
    outcome = model.outcomes.get(name) or _as(Outcome, events[name])
    sections: dict[str, Any] = {
        "preconditions": {key: one for key, one in model.preconditions.items() if key in reached},
        "events": {key: _as(Event, event) for key, event in events.items() if key != name},
        "outcomes": {name: outcome},
        "common_causes": groups,
    }
    needed = set(parameters_in(sections)) if model.parameters else set()
    pending = list(needed)
    while pending:
        more = set(parameters_in(model.parameters[pending.pop()])) - needed
        needed |= more
        pending += more
    parameters = {key: value for key, value in model.parameters.items() if key in needed}
    return Model.model_construct(
        format=FORMAT, name=model.name, describes=model.describes, parameters=parameters, **sections
    )


def _as(kind: type[Event], event: Event) -> Event:
    if type(event) is kind:
        return event
    return kind.model_construct(
        **{key: getattr(event, key) for key in event.model_fields_set & set(Event.model_fields)}
    )


def _lines(model: Model) -> Iterator[str]:
    """JSON with one named thing a line."""
    yield "{"
    yield from (f"  {_json(key)}: {_json(getattr(model, key))}," for key in ("format", "name", "describes"))
    for section in ("parameters", "preconditions", "common_causes", "events", "outcomes"):
        if records := getattr(model, section):
            yield f"  {_json(section)}: {{"
            for number, (key, record) in enumerate(records.items(), 1):
                yield f"    {_json(key)}: {_json(record)}" + "," * (number < len(records))
            yield "  }" + "," * (section != "outcomes")
    yield "}"


def _json(part: Any) -> str:
    return json.dumps(part, ensure_ascii=False, default=_plain)


def _plain(part: Expression | Record) -> Any:
    if isinstance(part, Expression):
        return part.text
    given = {key: field for key, field in type(part).model_fields.items() if key in part.model_fields_set}
    plain = {field.alias or key: getattr(part, key) for key, field in given.items()}
    if plain.get("formula") is not None:
        plain["formula"] = write_formula(plain["formula"])
    return plain
