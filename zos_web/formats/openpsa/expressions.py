"""Open-PSA expressions as the model file's arithmetic."""

import math
import re
from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from zos_web.engine.schema.fields import MAX_TEXT_LENGTH
from zos_web.formats.openpsa.definitions import Definition, Definitions
from zos_web.formats.openpsa.document import Document
from zos_web.formats.openpsa.xml_file import Element
from zos_web.i18n import N_

if TYPE_CHECKING:
    from zos_web.formats.openpsa.deviates import Deviates

MISSION_TIME = "mission_time"
DEFAULT_MISSION_TIME = 8760.0
TIME_TAGS = ("system-mission-time", "mission-time")
_MAX_DEPTH = 60
_FLOAT = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_SIGNS = {"add": " + ", "sub": " - ", "mul": " * ", "div": " / "}
_SAME_NAME = "abs exp log10 sqrt ceil floor sin cos tan asin acos atan sinh cosh tanh".split()  # noqa: SIM905
# Each element's forms, by the number of its arguments. Any value but 0 counts as true.
_FORMS: dict[str, dict[int, str]] = {
    **{name: {1: name + "({0})"} for name in _SAME_NAME},
    "pi": {0: repr(math.pi)},
    "neg": {1: "(-{0})"},
    "log": {1: "ln({0})"},
    "pow": {2: "({0} ^ {1})"},
    "mod": {2: "mod(trunc({0}), trunc({1}))"},
    "not": {1: "if(abs({0}), 0, 1)"},
    "eq": {2: "if(abs({0} - {1}), 0, 1)"},
    "df": {2: "if(abs({0} - {1}), 1, 0)"},
    "lt": {2: "if({1} - {0}, 1, 0)"},
    "gt": {2: "if({0} - {1}, 1, 0)"},
    "leq": {2: "if({0} - {1}, 0, 1)"},
    "geq": {2: "if({1} - {0}, 0, 1)"},
    "ite": {3: "if(abs({0}), {1}, {2})"},
    "uniform-deviate": {2: "(({0} + {1}) / 2)"},
    "normal-deviate": {2: "{0}"},
    "lognormal-deviate": {2: "exp({0} + {1} ^ 2 / 2)", 3: "{0}"},
    "gamma-deviate": {2: "({0} * {1})"},
    "beta-deviate": {2: "({0} / ({0} + {1}))"},
}
BUILT_INS = {
    "exponential": {2: "exponential"},
    "GLM": {4: "glm"},
    "Weibull": {4: "weibull"},
    "periodic-test": {4: "periodic_test", 5: "periodic_repair", 11: "periodic_full"},
}


class Expressions:
    def __init__(self, definitions: Definitions, document: Document) -> None:
        self._definitions, self._document = definitions, document
        self.deviates: Deviates | None = None  # until one is met
        self._path: tuple[str, Mapping[str, str]] | None = None

    def on_path(self, element: Element, owner: Definition, initiator: str, states: Mapping[str, str]) -> str:
        """An operand in an event tree, where it can test the initiating event and the `states` of the forks passed."""
        self._path = initiator, states
        text = self._text(element, owner, 0)
        self._path = None
        return text

    def evidence(self, element: Element, owner: Definition) -> dict[str, Any]:
        if element.tag == "exponential":
            rate, time = (self.number(child, owner) for child in element.arguments(2))
            return {"rate": {"value": rate, "time": time}}
        return {"probability": self.number(element, owner)}

    def number(self, element: Element, owner: Definition) -> float | str:
        if element.tag in ("float", "int"):
            return _constant(element)
        text = self._text(element, owner, 0)
        text = text[1:-1] if text.startswith("(") else text
        return float(text) if _FLOAT.fullmatch(text) else text

    def _text(self, element: Element, owner: Definition, depth: int) -> str:
        """An operand: anything with a sign in it is wholly in brackets."""
        tag = element.tag
        if tag in ("float", "int"):
            value = _constant(element)
            text = repr(value).removesuffix(".0")
            return f"({text})" if text.startswith("-") else text
        if tag in ("bool", "constant"):
            return str(int(element.truth()))
        if tag == "parameter":
            parameter = self._definitions.resolve(element, owner.scope)
            _check_unit(element, parameter.element.attributes.get("unit", "").strip())
            return parameter.name
        if tag in TIME_TAGS:
            element.arguments(0)
            _check_unit(element, "hours")
            return MISSION_TIME
        if self._path and tag in ("test-initiating-event", "test-functional-event"):
            element.arguments(0)
            (initiator, states), name = self._path, element.require("name")
            holds = (
                name == initiator if tag == "test-initiating-event" else states.get(name) == element.require("state")
            )
            return str(int(holds))
        if depth > _MAX_DEPTH:
            raise element.error(N_("<{tag}> is nested more than {limit} levels deep"), limit=_MAX_DEPTH)
        parts = [self._text(child, owner, depth + 1) for child in _arguments(element)]
        text = _combine(element, parts)
        if is_deviate(element.tag) and len(text) <= MAX_TEXT_LENGTH:
            if self.deviates is None:
                from zos_web.formats.openpsa import deviates  # most files are read sooner without it

                self.deviates = deviates.Deviates(self._document, self._definition_of)
            text = self.deviates.operand(element, owner, parts, text)
        if len(text) > MAX_TEXT_LENGTH:
            raise element.error(N_("<{tag}> is too long for one expression. Move parts of it into parameters"))
        return text

    def _definition_of(self, name: str) -> str | None:
        """A parameter's expression, unless that is random."""
        if (one := self._parameters.get(name)) is None:
            return repr(self._document.sections["parameters"][name]["value"]) if name == MISSION_TIME else None
        if len(one.body) != 1 or any(is_deviate(part.tag) for part in one.body[0].walk()):
            return None
        return self._text(one.body[0], one, 0)

    @cached_property
    def _parameters(self) -> dict[str, Definition]:
        return {one.name: one for one in self._definitions.all if one.kind == "parameter"}


def is_deviate(tag: str) -> bool:
    return tag.endswith("-deviate") or tag == "histogram"


def _arguments(element: Element) -> list[Element]:
    tag = element.tag
    if forms := _FORMS.get(tag) or BUILT_INS.get(tag):
        children = element.arguments(*forms)
        if tag.endswith("-deviate"):
            _check_deviate(element)
        return children
    if tag in (*_SIGNS, "min", "max", "mean", "and", "or"):
        return element.arguments()
    if tag == "switch":
        *cases, otherwise = element.arguments()
        return [*_pairs(cases, "case"), otherwise]
    if tag == "histogram":
        start, *bins = element.arguments()
        if not bins:
            raise element.error(N_("<{tag}> is empty"))
        children = [start, *_pairs(bins, "bin")]
        edges = [_constant(edge) for edge in (start, *children[1::2]) if edge.tag in ("float", "int")]
        weights = [_constant(weight) for weight in children[2::2] if weight.tag in ("float", "int")]
        if edges != sorted(edges) or min(weights, default=0) < 0:
            raise element.error(N_("the arguments of <{tag}> are outside their range"))
        return children
    raise element.unsupported()


def _pairs(elements: list[Element], tag: str) -> list[Element]:
    for element in elements:
        if element.tag != tag:
            raise element.unsupported()
    return [child for element in elements for child in element.arguments(2)]


def _combine(element: Element, parts: list[str]) -> str:
    tag = element.tag
    if tag in _FORMS:
        return _FORMS[tag][len(parts)].format(*parts)
    if tag in BUILT_INS:
        return f"{BUILT_INS[tag][len(parts)]}({', '.join(parts)})"
    if tag in _SIGNS:
        return f"({_SIGNS[tag].join(parts)})"
    if tag in ("min", "max"):
        return f"{tag}({', '.join(parts)})"
    if tag == "mean":
        return f"(({' + '.join(parts)}) / {len(parts)})"
    if tag in ("and", "or"):
        return f"if({'min' if tag == 'and' else 'max'}({', '.join(f'abs({part})' for part in parts)}), 1, 0)"
    if tag == "switch":
        cases = [f"if(abs({test}), {value}, " for test, value in zip(parts[:-1:2], parts[1::2], strict=True)]
        return "".join(cases) + parts[-1] + ")" * len(cases)
    bins, weights = pairwise([parts[0], *parts[1::2]]), parts[2::2]
    total = " + ".join(f"({low} + {high}) * {weight}" for (low, high), weight in zip(bins, weights, strict=True))
    return f"(({total}) / (2 * ({' + '.join(weights)})))"


def _check_deviate(element: Element) -> None:
    """The mean would hide these faults. NaN, which fails no comparison here, stands for a computed argument."""
    first, second, *level = (
        _constant(child) if child.tag in ("float", "int") else math.nan for child in element.children
    )
    if element.tag == "lognormal-deviate" and not level and first > 0 and second > 1:
        raise element.error(
            N_(
                "<{tag}> with two arguments takes μ and σ, but these look like a mean and an error factor. "
                "Add the confidence level, such as 0.95, as a third"
            )
        )
    if element.tag == "uniform-deviate":
        wrong = first > second
    elif level:
        wrong = first <= 0 or second < 1 or level[0] <= 0 or level[0] >= 1
    else:
        wrong = second < 0 or (element.tag in ("gamma-deviate", "beta-deviate") and (first <= 0 or second <= 0))
    if wrong:
        raise element.error(N_("the arguments of <{tag}> are outside their range"))


def _constant(element: Element) -> float:
    element.arguments(0)
    text = element.require("value")
    value = float(text) if _FLOAT.fullmatch(text) else math.nan
    if not math.isfinite(value):
        raise element.error(N_("“{text}” is not an Open-PSA number. Write it as 0.5 or 1e-5"), text=text[:50])
    if element.tag == "int" and not value.is_integer():
        raise element.error(
            N_("“{name}” of <{tag}> must be a whole number, not “{text}”"), name="value", text=text[:50]
        )
    return value


def _check_unit(reference: Element, defined: str) -> None:
    asked = reference.attributes.get("unit", defined).strip()
    if asked != defined:
        template = N_("<{tag}> is asked for in “{asked}” but is given in “{defined}”. Units are not converted")
        raise reference.error(template, asked=asked[:50], defined=defined[:50])
