"""Random deviates as parameters with laws. At the laws' means, every expression has the deviates' means."""

import math
from collections.abc import Callable, Mapping
from statistics import NormalDist
from typing import Any

from pydantic import ValidationError

from zos_web.engine.evidence.sampling import Z95
from zos_web.engine.model.parameters import Parameter
from zos_web.engine.model.records import FORMAT, Precondition
from zos_web.engine.model.scenario import Scenario
from zos_web.engine.model.uncertain_scope import UncertainScope
from zos_web.engine.problems import InputError
from zos_web.engine.syntax.expressions import parse_expression
from zos_web.engine.validation import validate
from zos_web.formats.openpsa.definitions import Definition
from zos_web.formats.openpsa.document import Document
from zos_web.formats.openpsa.naming import valid_name
from zos_web.formats.openpsa.xml_file import Element

Law = dict[str, Any]
_MAX_DEPTH = 8  # parameters, one defined by the next, under a deviate's argument


class Deviates:
    """`definition_of` gives a parameter's expression by its name, or None if it holds a deviate."""

    def __init__(self, document: Document, definition_of: Callable[[str], str | None]) -> None:
        self._document, self._definition_of = document, definition_of
        self._made: dict[tuple[Element, str], str] = {}
        self._owners: dict[str, str] = {}  # of each parameter that has a law
        self._values: dict[str, float] = {}
        self.means: dict[str, float] = {}  # of those parameters
        self.at_mean: dict[str, None] = {}  # the owners of deviates that could not become laws
        self.fixed_shape: dict[str, None] = {}

    def operand(self, element: Element, owner: Definition, parts: list[str], mean: str) -> str:
        """`parts` are the arguments, and `mean` the operand that gives the deviate's mean."""
        key = (element, " ".join(parts))  # the paths of an event tree share one draw
        if key not in self._made:
            try:
                self._made[key] = self._operand(element, owner, parts, mean)
            except (InputError, ValidationError, ArithmeticError, ValueError):
                self._made[key], self.at_mean[owner.name] = mean, None
        return self._made[key]

    def _operand(self, element: Element, owner: Definition, parts: list[str], mean: str) -> str:
        """A law's figures are constants. So arguments that follow parameters shift and stretch a standard law."""
        tag, follows = element.tag, [bool(parse_expression(part).names) for part in parts]

        def add(law: Law) -> str:
            return self._add(law, element, owner, is_whole=not any(follows))

        if not any(follows):
            return add(_law(tag, [self._value(part) for part in parts]))
        if tag == "normal-deviate":
            return f"({parts[0]} + {parts[1]} * {add(_law(tag, [0, 1]))})"
        if tag == "uniform-deviate":
            return f"({mean} + ({parts[1]} - {parts[0]}) * {add(_law(tag, [-0.5, 0.5]))})"
        if tag == "lognormal-deviate":
            law = _law(tag, [1, *map(self._value, parts[1:])]) | {"mean": 1}
            text, shaping = f"({mean} * {add(law)})", follows[1:]
        elif tag == "gamma-deviate":
            shape = self._value(parts[0])
            text, shaping = f"({mean} * {add({'law': 'gamma', 'shape': shape, 'rate': shape})})", follows[:1]
        else:
            name, shaping = add(_law(tag, [self._value(part) for part in parts])), follows
            form = "({} * ({} / {!r}))" if tag == "beta-deviate" else "({} + ({} - ({!r})))"
            text = form.format(mean, name, self.means[name])
        if any(shaping):
            self.fixed_shape[owner.name] = None
        return text

    def _add(self, law: Law, element: Element, owner: Definition, *, is_whole: bool) -> str:
        """A parameter that is nothing but a deviate takes the law itself."""
        mean = Parameter.model_validate(law).plain
        assert isinstance(mean, float)
        if is_whole and owner.kind == "parameter" and owner.body[0] is element:
            name = owner.name
        else:
            name = self._document.names.fresh(valid_name(f"{owner.name[:150]}_deviate", parameter=True))
            if is_whole and owner.body[0] is element and "label" in owner.remarks:
                law = {"label": owner.remarks["label"], **law}
        self._document.put("parameters", name, law, element)
        self._owners[name], self.means[name] = owner.name, mean
        return name

    def _value(self, text: str, depth: int = 0) -> float:
        """A ValueError if it is random itself."""
        expression = parse_expression(text)
        for name in expression.names:
            if name not in self._values:
                if depth >= _MAX_DEPTH or (definition := self._definition_of(name)) is None:
                    raise ValueError(name)
                self._values[name] = self._value(definition, depth + 1)
        return float(expression.evaluate(self._values))

    def drop_unusable(self) -> None:
        """Laws give way to their means where a precondition has too many, or has no value at their ends."""
        parameters = self._document.sections["parameters"]
        try:
            scope = Scenario(validate({"format": FORMAT, "name": "laws", "parameters": parameters}, draft=True)).scope
        except InputError:
            return  # the model is refused with its place when it is validated
        if not isinstance(scope, UncertainScope):
            return
        dropped: dict[str, None] = {}
        for record in self._document.sections["preconditions"].values():
            dropped |= dict.fromkeys(_unusable(record, scope))
        for name in dropped:
            remarks = {key: value for key, value in parameters[name].items() if key in ("label", "unit", "attributes")}
            parameters[name] = {"value": self.means[name], **remarks}
            self.at_mean[self._owners[name]] = None


def _unusable(record: Mapping[str, Any], scope: UncertainScope) -> list[str]:
    laws: list[str] = []
    try:
        precondition = Precondition.model_validate(record)
        if laws := [name for name in scope.moved_in(precondition) if name in scope.laws]:
            precondition.measure(scope)
    except (InputError, ValidationError):
        return laws
    return []


def _law(tag: str, figures: list[float]) -> Law:
    first, second, *rest = figures
    if tag == "histogram":
        return {"law": "histogram", "edges": [first, *figures[1::2]], "weights": figures[2::2]}
    if tag == "lognormal-deviate" and not rest:
        return {"law": "lognormal", "mean": math.exp(first + second**2 / 2), "error_factor": math.exp(second * Z95)}
    if tag == "lognormal-deviate":
        # A law's error factor is that of the 95 % point.
        factor = second if rest[0] == 0.95 else math.exp(math.log(second) * Z95 / NormalDist().inv_cdf(rest[0]))
        return {"law": "lognormal", "mean": first, "error_factor": factor}
    if tag == "gamma-deviate":
        return {"law": "gamma", "shape": first, "rate": 1 / second}
    if tag == "beta-deviate":
        return {"law": "beta", "alpha": first, "beta": second}
    if tag == "normal-deviate":
        return {"law": "normal", "mean": first, "sigma": second}
    return {"law": "uniform", "low": first, "high": second}
