"""Gives an outcome that is counted per occasion a yearly meaning, by joining to it how often the occasion comes."""

from django.utils.translation import gettext

from zos_web.engine.model.event_trees import EventTree, Sequence
from zos_web.engine.model.records import LOGIC_KINDS, Event, Link, Model
from zos_web.engine.problems import refuse
from zos_web.engine.syntax.formulas import Gate
from zos_web.i18n import N_
from zos_web.systems import references
from zos_web.systems.documents import Document
from zos_web.systems.naming import Namer
from zos_web.systems.sections import CAUSES

MAX_LABEL_LENGTH = 200
_IN_LOGIC = [reference for reference in CAUSES.references if reference.record in (Event, Link)]
_IN_LOGIC += [references.InFormula(EventTree, "start"), references.InFormula(Sequence, "path")]


def yearly_causes(model: Model, outcome: str) -> list[str]:
    """The outcome's preconditions that are counted by the year already."""
    used = ((name, model.preconditions.get(name)) for name in model.used_by([outcome]))
    return [name for name, one in used if one and (one.frequency is not None or one.per == "year")]


def join_initiator(document: Document, model: Model, outcome: str, initiator: str) -> None:
    """The harm then needs the initiator too. No other outcome changes its meaning."""
    if yearly := [name for name in yearly_causes(model, outcome) if name != initiator]:
        template = N_(
            "“{name}” is counted by the year already, so the job cannot be joined to the whole outcome. "
            "Add the job as a precondition, and in the logic join it to the causes that belong to one occasion"
        )
        raise refuse(template, name=model.label_of(yearly[0]))
    record, logic, success = document["outcomes"][outcome], model.outcomes[outcome], model.describes == "success"
    is_used = bool(references.dependants(model, _IN_LOGIC, outcome))
    if logic.paths and not success and not is_used:
        record["paths"] = [list(dict.fromkeys([initiator, *path])) for path in record["paths"]]
        return
    if logic.formula is None or is_used:
        rest = _move_to_event(document, model, outcome)
    else:
        needs_brackets = isinstance(logic.formula, Gate) and logic.formula.kind != ("or" if success else "and")
        rest = f"({record['formula'].strip()})" if needs_brackets else record["formula"].strip()
    record["formula"] = f"!{initiator} | {rest}" if success else f"{initiator} & {rest}"


def _move_to_event(document: Document, model: Model, outcome: str) -> str:
    """What used the outcome then uses the event."""
    namer = Namer("events", model)
    name = next(name for name in iter(lambda: namer.name_for(""), None) if name not in document["preconditions"])
    references.rename_uses(document, model, _IN_LOGIC, outcome, name)
    record = document["outcomes"][outcome]
    logic = {kind: record.pop(kind) for kind in LOGIC_KINDS if kind in record}
    label = gettext("{outcome}, on one occasion").format(outcome=model.label_of(outcome)[:MAX_LABEL_LENGTH])
    document.setdefault("events", {})[name] = {"label": label, **logic}
    return name
