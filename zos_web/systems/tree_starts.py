"""Gives all the sequences of an event tree a yearly meaning at once, by starting the tree from an initiator."""

from typing import Any

from zos_web.engine.model.records import Model
from zos_web.engine.problems import refuse
from zos_web.engine.syntax.formulas import Gate
from zos_web.i18n import N_
from zos_web.systems.models import Revision, System
from zos_web.systems.revisions import commit, editing
from zos_web.systems.services import place_part
from zos_web.web.actor import Actor
from zos_web.web.transactions import brief


def tree_to_start(model: Model, outcome: str) -> str | None:
    """The first tree that ends in the outcome and has no initiator. None if only its own logic lacks one."""
    trees = [name for name, tree in model.event_trees.items() if outcome in tree.ends]
    waiting = [name for name in trees if not model.initiators_of(used for used, _ in model.event_trees[name].uses())]
    return next(iter(waiting if model.outcomes[outcome].has_logic else waiting or trees), None)


@brief
def start_tree(
    *, actor: Actor, system: System, tree: str, initiator: str, record: Any = None, base: int | None = None
) -> Revision:
    """The initiator is a new precondition, or with no `record` an existing one. A start that the tree has stays too."""
    with editing(actor, system, base, [("event_trees", tree)]) as document:
        model = system.head.model
        found = model.event_trees[tree]
        for name in model.used_by(used for used, _ in found.uses()):
            if (one := model.preconditions.get(name)) and (one.frequency is not None or one.per == "year"):
                template = N_(
                    "“{name}” is counted by the year already, so a frequency cannot be joined to the whole tree. "
                    "Add it as a precondition, and put it in the tree's start"
                )
                raise refuse(template, name=model.label_of(name))
        if record is not None:
            place_part(document, system.head, "preconditions", initiator, record, None)
        if document.get("preconditions", {}).get(initiator, {}).get("frequency") is None:
            raise refuse(N_("this value is required"), "preconditions", initiator, "frequency")
        written, start = document["event_trees"][tree], initiator
        if found.start is not None:
            old = written["start"].strip()
            start += f" & ({old})" if isinstance(found.start, Gate) and found.start.kind != "and" else f" & {old}"
        written["start"] = start
        return commit(actor, system, document, "changed", found.label or tree)
