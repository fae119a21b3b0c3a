"""A model of failure as a model of success, and back."""

import re
from collections.abc import Container
from copy import deepcopy
from functools import partial
from typing import Any

from zos_web.engine.model.records import LOGIC_KINDS
from zos_web.engine.problems import refuse
from zos_web.engine.schema.fields import MAX_TEXT_LENGTH
from zos_web.engine.syntax.formulas import Formula, Gate, write_formula
from zos_web.engine.syntax.fresh_names import NamePool
from zos_web.engine.validation import validate
from zos_web.engine.views.formulas import formulas_of, negation
from zos_web.i18n import N_

_NOT, _NOT_IN_RUSSIAN = "NOT: ", "НЕ: "


def turn(document: dict[str, Any]) -> dict[str, Any]:
    """Every precondition, event and outcome becomes its own negation, and its label says so.

    Evidence, losses and cover stay as they are, and so do the risk and the premium. Paths and networks become formulas.
    An initiator stays what it is, since its absence has no frequency: the formulas negate it instead.
    """
    model = validate(document, draft=True)
    if model.event_trees:
        raise refuse(N_("an event tree leads to what is feared, so it needs a model of failure"), "event_trees")
    turned = deepcopy(document)
    turned["describes"] = "success" if model.describes == "failure" else "failure"
    names = NamePool([*model.preconditions, *model.events, *model.outcomes])
    initiators = {name for name, one in model.preconditions.items() if one.frequency is not None}
    for name, record in turned.get("preconditions", {}).items():
        if name in initiators:
            continue
        _turn_label(record, name, model.name)
        if not record.pop("negated", False):
            record["negated"] = True
    for section in ("events", "outcomes"):
        for name, event in getattr(model, section).items():
            record = turned[section][name]
            _turn_label(record, name, model.name)
            if not event.has_logic:
                continue
            for kind in LOGIC_KINDS:
                record.pop(kind, None)
            for part, formula in formulas_of(name, event, partial(names.fresh, f"{name}_part")).items():
                holder = record if part == name else turned.setdefault("events", {}).setdefault(part, {})
                holder["formula"] = write_formula(dual(formula, initiators))
    return turned


def dual(formula: Formula, kept: Container[str] = ()) -> Formula:
    """The formula of the negation, over the negations of the names. Those in `kept` mean what they did."""
    if not isinstance(formula, Gate):
        return formula if isinstance(formula, str) and formula not in kept else negation(formula)
    inputs = tuple([dual(part, kept) for part in formula.inputs])
    count = len(inputs)
    match formula.kind:
        case "and":
            return Gate("or", inputs)
        case "or":
            return Gate("and", inputs)
        case "not":
            return negation(inputs[0])
        case "xor":
            return Gate("xor", inputs) if count % 2 else negation(Gate("xor", inputs))
        case "atleast" if formula.k:
            return Gate("atleast", inputs, count - formula.k + 1)
        case "atleast":
            return negation(Gate("atleast", inputs, 0))
    return negation(Gate("exactly", inputs, count - formula.k))


def _turn_label(record: dict[str, Any], name: str, title: str) -> None:
    label = record.get("label") or name
    if label.startswith((_NOT, _NOT_IN_RUSSIAN)):
        record["label"] = label.partition(": ")[2]
        if record["label"] == name:
            del record["label"]
    else:
        russian = re.search("[а-яё]", label + title, re.IGNORECASE)
        record["label"] = ((_NOT_IN_RUSSIAN if russian else _NOT) + label)[:MAX_TEXT_LENGTH]
