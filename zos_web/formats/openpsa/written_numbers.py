"""The model file's arithmetic as Open-PSA expressions."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from zos_web.engine.syntax.expressions import Expression, Step, Value
from zos_web.formats.openpsa.expressions import BUILT_INS

_TAGS = {
    **{"+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow", "negate": "neg", "ln": "log"},
    **{name: name for name in ("exp", "log10", "sqrt", "abs", "floor", "ceil", "min", "max")},
    **{name: tag for tag, forms in BUILT_INS.items() for name in forms.values()},
}
# SCRAM refuses a zero at these positions, though the model has a value there.
_ABOVE_ZERO = {"^": (0,), "glm": (1,), "periodic_test": (0,), "periodic_repair": (0,), "periodic_full": (0, 6)}
_MAX_DEPTH = 50


def element(tag: str, *children: Element, **attributes: str) -> Element:
    made = Element(tag, attributes)
    made.extend(children)
    return made


def constant(value: Value) -> Element:
    return element("float", value=repr(float(value)))


def written(
    number: float | Expression, values: Mapping[str, Value], names: Mapping[str, str], is_probability: bool
) -> Element | None:
    """None if the expression uses something that the format lacks, or that SCRAM reads otherwise or refuses.

    SCRAM checks whatever is made from a built-in for all its values from 0 to 1. So one is written only
    as the whole probability of a basic event (`is_probability`).
    """
    if not isinstance(number, Expression):
        return constant(number)
    inner = number.steps[:-1] if is_probability else number.steps
    if any(isinstance(step, tuple) and _TAGS.get(step[0]) in BUILT_INS for step in inner):
        return None
    stack: list[tuple[Element, Value, int]] = []
    for step in number.steps:
        if isinstance(step, str):
            stack.append((element("parameter", name=names[step]), values[step], 0))
        elif not isinstance(step, tuple):
            stack.append((constant(step), step, 0))
        else:
            children, arguments, depths = zip(*stack[-step[1] :], strict=True)
            made = _operation(step[0], children, arguments)
            if made is None or max(depths) > _MAX_DEPTH:
                return None
            steps: tuple[Step, ...] = (*map(float, arguments), step)
            stack[-step[1] :] = [(made, Expression("", steps).evaluate({}), max(depths) + 1)]
    return stack[0][0]


def _operation(name: str, children: tuple[Element, ...], arguments: tuple[Value, ...]) -> Element | None:
    if name == "1-exp":
        return element("sub", constant(1), element("exp", *children))
    if name in ("min", "max") and len(children) == 1:
        return children[0]
    if name not in _TAGS or any(arguments[position] <= 0 for position in _ABOVE_ZERO.get(name, ())):
        return None
    return element(_TAGS[name], *children)
