"""Arithmetic over parameters. It is parsed to a list of steps, and never reaches `eval`."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from zos_web.engine.problems import InputError
from zos_web.engine.syntax import unavailability
from zos_web.engine.syntax.names import is_name, unknown
from zos_web.engine.syntax.numbers import parse_number
from zos_web.engine.syntax.tokens import Tokens, renamed
from zos_web.i18n import N_

# A float, or an array of them when many scenarios are computed at once.
Value = Any
Step = float | str | tuple[str, int]

_SIGNS = r"\-−+*·×/^(),;"
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?:\s*%)?"
_TOKEN = re.compile(rf"{_NUMBER}|[{_SIGNS}]|[^\s{_SIGNS}]+")
_SPELLINGS = {"−": "-", "·": "*", "×": "*"}
ANY_COUNT = 0
FUNCTIONS: dict[str, tuple[Callable[..., Value], int]] = {
    "exp": (np.exp, 1),
    "ln": (np.log, 1),
    "log10": (np.log10, 1),
    "sqrt": (np.sqrt, 1),
    "abs": (np.abs, 1),
    "floor": (np.floor, 1),
    "ceil": (np.ceil, 1),
    "mod": (np.fmod, 2),
    "min": (lambda *values: reduce(np.minimum, values), ANY_COUNT),
    "max": (lambda *values: reduce(np.maximum, values), ANY_COUNT),
    "if": (lambda test, then, otherwise: np.where(np.isnan(test), np.nan, np.where(test > 0, then, otherwise)), 3),
    "trunc": (np.trunc, 1),
    **{name: (getattr(np, name), 1) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")},
    "exponential": (unavailability.exponential, 2),
    "glm": (unavailability.glm, 4),
    "weibull": (unavailability.weibull, 4),
    "periodic_test": (unavailability.periodic_test, 4),
    "periodic_repair": (unavailability.periodic_repair, 5),
    "periodic_full": (unavailability.periodic_full, 11),
}
_OPERATIONS: dict[str, Callable[..., Value]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": lambda base, power: np.where(np.isnan(base + power), np.nan, np.power(base, power)),
    "negate": np.negative,
    "1-exp": lambda power: -np.expm1(power),
    **{name: function for name, (function, _) in FUNCTIONS.items()},
}


@dataclass(frozen=True)
class Expression:
    text: str
    steps: tuple[Step, ...]

    @property
    def names(self) -> list[str]:
        return [step for step in self.steps if isinstance(step, str)]

    def evaluate(self, parameters: Mapping[str, Value]) -> Value:
        """NaN wherever any step on the way has no finite value."""
        stack: list[Value] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if isinstance(step, tuple):
                    operation, count = step
                    value = _OPERATIONS[operation](*stack[-count:])
                    stack[-count:] = [np.where(np.isfinite(value), value, math.nan)[()]]
                elif isinstance(step, str):
                    if step not in parameters:
                        raise InputError([unknown(step, parameters, N_("unknown parameter"))])
                    stack.append(parameters[step])
                else:
                    stack.append(step)
        return stack[0]


def parse_expression(text: str) -> Expression:
    tokens = Tokens(text, _TOKEN)
    steps = _sum(tokens)
    if tokens.next == ",":
        raise tokens.error(N_("inside an expression write a decimal point, not the comma at character {position}"))
    tokens.finish()
    return Expression(text, tuple(steps))


def rename_in_expression(text: str, old: str, new: str) -> str:
    return renamed(text, _TOKEN, old, new)


def _sign(tokens: Tokens) -> str:
    return _SPELLINGS.get(tokens.next, tokens.next)


def _sum(tokens: Tokens) -> list[Step]:
    steps = _product(tokens)
    while (sign := _sign(tokens)) in ("+", "-"):
        tokens.take()
        right = _product(tokens)
        if sign == "-" and steps == [1.0] and right[-1] == ("exp", 1):
            steps = [*right[:-1], ("1-exp", 1)]  # subtracting would lose the digits of a small probability
        else:
            steps += [*right, (sign, 2)]
    return steps


def _product(tokens: Tokens) -> list[Step]:
    steps = _power(tokens)
    while (sign := _sign(tokens)) in ("*", "/"):
        tokens.take()
        steps += [*_power(tokens), (sign, 2)]
    return steps


def _power(tokens: Tokens) -> list[Step]:
    with tokens.nested():
        if (sign := _sign(tokens)) in ("+", "-"):
            tokens.take()
            return [*_power(tokens), ("negate", 1)] if sign == "-" else _power(tokens)
        steps = _operand(tokens)
        if tokens.next == "^":
            tokens.take()
            steps += [*_power(tokens), ("^", 2)]
        return steps


def _operand(tokens: Tokens) -> list[Step]:
    if re.fullmatch(_NUMBER, tokens.next):
        return [parse_number(tokens.take())]
    if tokens.next == "(":
        tokens.take()
        steps = _sum(tokens)
        tokens.expect(")")
        return steps
    if not is_name(tokens.next, parameter=True):
        raise tokens.no_operand()
    name = tokens.take()
    return _call(tokens, name.lower()) if tokens.next == "(" else [name]


def _call(tokens: Tokens, name: str) -> list[Step]:
    if name not in FUNCTIONS:
        raise InputError([unknown(name, FUNCTIONS, N_("unknown function"))])
    steps: list[Step] = []
    separators: list[int] = []
    while not steps or tokens.next in (",", ";"):
        separators.append(tokens.position)
        tokens.take()
        steps += _sum(tokens)
    _refuse_decimal_commas(tokens, separators[1:])
    count = len(separators)
    tokens.expect(")")
    wanted = FUNCTIONS[name][1]
    if wanted not in (ANY_COUNT, count):
        raise tokens.error(N_("{name} takes {wanted} values, not {count}"), name=name, wanted=wanted, count=count)
    return [*steps, (name, count)]


def _refuse_decimal_commas(tokens: Tokens, positions: list[int]) -> None:
    """In min(0,5, x) one comma may be a decimal one. In min(1,2*x) and max(1,2,3) none can be meant so."""
    around = [tokens.text[max(0, position - 3) : position + 1] for position in positions]
    spaced = any(re.search(r"(,\s|;.?)$", text) for text in around)
    for position, text in zip(positions, around, strict=True):
        if len(positions) > 1 and re.search(r"[0-9],[0-9]$" if spaced else r"[^0-9.]0,[0-9]$", text):
            template = N_("the comma at character {position} is ambiguous. Write a decimal point, or a space after it")
            raise tokens.error(template, position=position)
