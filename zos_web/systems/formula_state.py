"""A formula as the tree editor needs it. The page writes formulas, but only the engine reads them."""

import re
from typing import Any

from django.utils.translation import gettext

from zos_web.engine.model.records import Event, Model
from zos_web.engine.problems import InputError
from zos_web.engine.syntax.formulas import Formula, Gate, names_in, parse_formula
from zos_web.engine.syntax.names import unknown
from zos_web.i18n import N_
from zos_web.systems.wording import sentence

MAX_CAUSES_DRAWN = 500


def formula_state(text: str, model: Model, own_name: str | None) -> dict[str, Any]:
    """`tree` is None when it cannot be drawn; `fault` holds a message and the text around the faulty place."""
    text = text.replace("\r\n", "\n")
    state: dict[str, Any] = {"tree": None, "labels": {}, "sentence": "", "fault": None}
    if not text.strip():
        return {**state, "tree": {"kind": "or", "inputs": []}}
    try:
        formula = parse_formula(text)
    except InputError as error:
        problem = error.problems[0]
        start = min(problem.values.get("position", 1), len(text.rstrip())) - 1
        end = start + max(1, len(problem.values.get("token", "")))
        return {**state, "fault": _fault(problem.cause(gettext), text, start, end)}

    names = list(names_in(formula))
    strangers = [name for name in names if name not in model.preconditions and not model.definition(name)]
    if strangers:
        known = [name for name in (*model.preconditions, *model.events, *model.outcomes) if name != own_name]
        found = re.search(rf"(?<![\w-]){re.escape(strangers[0])}(?![\w-])", text)
        message = unknown(strangers[0], known, N_("unknown name")).cause(gettext)
        state["fault"] = {**_fault(message, text, *(found.span() if found else (0, 0))), "unknown": strangers[0]}
    if len(names) <= MAX_CAUSES_DRAWN:
        state["tree"] = _tree(formula)
        state["labels"] = {name: model.label_of(name) for name in set(names).difference(strangers)}
    state["sentence"] = sentence(model, Event.model_construct(formula=formula))
    return state


def _fault(message: str, text: str, start: int, end: int) -> dict[str, str]:
    return {"message": message, "before": text[:start], "marked": text[start:end], "after": text[end:]}


def _tree(formula: Formula) -> dict[str, Any]:
    if not isinstance(formula, Gate):
        return {"name": formula} if isinstance(formula, str) else {"name": str(formula).lower(), "constant": True}
    if formula.kind == "not":
        inner = _tree(formula.inputs[0])
        return {**inner, "not": not inner.get("not")}
    return {"kind": formula.kind, "k": formula.k, "inputs": [_tree(part) for part in formula.inputs]}
