"""The model file's formulas as Open-PSA gates, in the narrow form that SCRAM accepts.

There a gate has no repeated input, AND and OR have two inputs or more, XOR has exactly two,
and a vote asks for more than one and fewer than all.
"""

from collections.abc import Callable, Mapping
from xml.etree.ElementTree import Element

from zos_web.engine.formula import Formula, Gate
from zos_web.engine.views.formulas import negation
from zos_web.formats.openpsa.written_numbers import element


def plain(formula: Formula, set_apart: Callable[[Formula], str]) -> Formula:
    """The same function with no constant inside it. `set_apart` makes a gate of a plain formula, and names it."""
    if not isinstance(formula, Gate):
        return formula
    inputs = [plain(part, set_apart) for part in formula.inputs]
    if formula.kind == "not":
        return negation(inputs[0])
    certain = sum(part is True for part in inputs)
    open_inputs = [part for part in inputs if not isinstance(part, bool)]
    if formula.kind == "xor":
        odd = _odd(open_inputs, set_apart)
        return negation(odd) if certain % 2 else odd
    k = {"and": len(inputs), "or": 1}.get(formula.kind, formula.k) - certain
    if formula.kind != "exactly":
        return _at_least(k, open_inputs, set_apart)
    named: list[Formula] = [part if isinstance(part, str) else set_apart(part) for part in open_inputs]
    return plain(Gate("and", (_at_least(k, named, set_apart), negation(_at_least(k + 1, named, set_apart)))), set_apart)


def formula_element(formula: Formula, references: Mapping[str, tuple[str, str]]) -> Element:
    """`references` has the tag and the written name for each name."""
    if isinstance(formula, bool):
        return element("constant", value=str(formula).lower())
    if isinstance(formula, str):
        tag, name = references[formula]
        return element(tag, name=name)
    made = element(formula.kind, *[formula_element(part, references) for part in formula.inputs])
    if formula.kind == "atleast":
        made.set("min", str(formula.k))
    return made


def _at_least(k: int, inputs: list[Formula], set_apart: Callable[[Formula], str]) -> Formula:
    if not 0 < k <= len(inputs):
        return k <= 0
    if 1 < k < len(inputs):
        return Gate("atleast", _distinct(inputs, set_apart), k)
    once = tuple(dict.fromkeys(inputs))
    return once[0] if len(once) == 1 else Gate("or" if k == 1 else "and", once)


def _odd(inputs: list[Formula], set_apart: Callable[[Formula], str]) -> Formula:
    if len(inputs) < 2:
        return inputs[0] if inputs else False
    half = len(inputs) // 2
    return Gate("xor", _distinct([_odd(inputs[:half], set_apart), _odd(inputs[half:], set_apart)], set_apart))


def _distinct(inputs: list[Formula], set_apart: Callable[[Formula], str]) -> tuple[Formula, ...]:
    """Where a repeat counts, it gets a gate of its own."""
    found: dict[Formula, None] = {}
    for part in inputs:
        found[set_apart(part) if part in found else part] = None
    return tuple(found)
