"""Logic formulas: text to a tree of gates, and back."""

import re
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from zos_web.engine.syntax.names import RESERVED, is_name
from zos_web.engine.syntax.tokens import Tokens, renamed
from zos_web.i18n import N_

Kind = Literal["and", "or", "xor", "not", "atleast", "exactly"]


class Gate(NamedTuple):
    kind: Kind
    inputs: "tuple[Formula, ...]"
    k: int = 0


Formula = Gate | str | bool

_TOKEN = re.compile(r"&&|\|\||[!~¬&∧·⋅*|∨+(),;]|[^\s!~¬&∧·⋅*|∨+(),;]+")
_NOT = {"!", "~", "¬", "not", "не"}
_BINARY: dict[str, Kind] = {
    **dict.fromkeys(["&", "&&", "∧", "·", "⋅", "*", "and", "и"], "and"),
    "xor": "xor",
    **dict.fromkeys(["|", "||", "∨", "+", "or", "или"], "or"),
}
_TIGHTNESS = {"or": 1, "xor": 2, "and": 3}
_VOTES: dict[str, Kind] = {"atleast": "atleast", "exactly": "exactly"}
PLAIN_SIGNS = {"and": " & ", "or": " | ", "xor": " xor ", "not": "!"}


def parse_formula(text: str) -> Formula:
    tokens = Tokens(text, _TOKEN)
    formula = _chain(tokens, 1)
    tokens.finish()
    return formula


def _chain(tokens: Tokens, loosest: int) -> Formula:
    formula = _operand(tokens)
    while (kind := _BINARY.get(tokens.next.lower())) and _TIGHTNESS[kind] >= loosest:
        inputs = [formula]
        while _BINARY.get(tokens.next.lower()) == kind:
            tokens.take()
            inputs.append(_chain(tokens, _TIGHTNESS[kind] + 1))
        formula = Gate(kind, tuple(inputs))
    return formula


def _operand(tokens: Tokens) -> Formula:
    word = tokens.next.lower()
    if word in _NOT:
        with tokens.nested():
            tokens.take()
            return Gate("not", (_operand(tokens),))
    if word == "(":
        with tokens.nested():
            tokens.take()
            formula = _chain(tokens, 1)
        _close(tokens)
        return formula
    if word in ("true", "false"):
        tokens.take()
        return word == "true"
    if word in RESERVED or not is_name(tokens.next):
        raise tokens.no_operand()
    name = tokens.take()
    return _vote(tokens, _VOTES[word]) if word in _VOTES and tokens.next == "(" else name


def _vote(tokens: Tokens, kind: Kind) -> Gate:
    tokens.take()
    position = tokens.position
    if not re.fullmatch(r"[0-9]{1,9}", tokens.next):
        raise tokens.error(N_("{kind} needs a whole number first, at character {position}"), kind=kind)
    k = int(tokens.take())
    inputs = []
    with tokens.nested():
        while tokens.next in (",", ";"):
            tokens.take()
            inputs.append(_chain(tokens, 1))
    _close(tokens)
    if k > len(inputs) or not inputs:
        template = N_("{kind} at character {position} asks for {k} of only {count}")
        raise tokens.error(template, kind=kind, k=k, count=len(inputs), position=position)
    return Gate(kind, tuple(inputs), k)


def _close(tokens: Tokens) -> None:
    if tokens.next not in ("", ")"):
        tokens.finish()
    tokens.expect(")")


def names_in(formula: Formula) -> Iterator[str]:
    """Every use of a name, from left to right."""
    pending = [formula]
    while pending:
        part = pending.pop()
        if isinstance(part, Gate):
            pending.extend(reversed(part.inputs))
        elif isinstance(part, str):
            yield part


def write_formula(formula: Formula, signs: Mapping[str, str] = PLAIN_SIGNS, _around: int = 0) -> str:
    """Text that parses back to the same tree."""
    if not isinstance(formula, Gate):
        return formula if isinstance(formula, str) else str(formula).lower()
    if formula.kind == "not":
        return signs["not"] + write_formula(formula.inputs[0], signs, max(_TIGHTNESS.values()))
    if formula.kind in _VOTES:
        return f"{formula.kind}({formula.k}, {', '.join([write_formula(part, signs) for part in formula.inputs])})"
    if len(formula.inputs) < 2:
        return write_formula(formula.inputs[0] if formula.inputs else formula.kind == "and", signs, _around)
    tightness = _TIGHTNESS[formula.kind]
    text = signs[formula.kind].join([write_formula(part, signs, tightness) for part in formula.inputs])
    return f"({text})" if tightness <= _around else text


def rename_in_formula(text: str, old: str, new: str) -> str:
    """Keeps the author's spelling and spacing."""
    return renamed(text, _TOKEN, old, new)
