"""One outcome or event as a model of its own."""

from typing import Any

from zos_web.engine.model.records import FORMAT, Event, Model, Outcome
from zos_web.engine.schema.fields import parameters_in


def part_for(model: Model, name: str) -> Model:
    """A model whose only outcome is this outcome or event."""
    reached = model.used_by([name])
    groups = {key: group for key, group in model.common_causes.items() if not reached.keys().isdisjoint(group.members)}
    reached |= {member: None for group in groups.values() for member in group.members}
    events = {key: event for key in reached if (event := model.definition(key))}
    outcome = _as(Outcome, events[name])
    preconditions = {key: one for key, one in model.preconditions.items() if key in reached}
    met = {one.impact_name for one in preconditions.values()}
    sections: dict[str, Any] = {
        "impacts": {key: impact for key, impact in model.impacts.items() if key in met},
        "preconditions": preconditions,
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
