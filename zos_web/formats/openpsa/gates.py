"""Open-PSA formulas as the model file's formulas."""

from collections.abc import Iterator

from zos_web.engine.syntax.formulas import Formula, Gate
from zos_web.engine.syntax.fresh_names import NamePool
from zos_web.formats.openpsa.definitions import EVENT_KINDS, Definition, Definitions
from zos_web.formats.openpsa.xml_file import Element
from zos_web.i18n import N_

REFERENCES = frozenset({*EVENT_KINDS, "event"})
_MAX_DEPTH = 30  # each level may take two of the levels that a formula allows


class Gates:
    """Converts gates in two steps, because names can be given only when the top gates are known."""

    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._meant: dict[Element, Definition] = {}
        self._parts: list[tuple[str, Element]] = []
        self.all = [one for one in definitions.all if one.kind == "gate"]
        for gate in self.all:
            if len(gate.body) != 1:
                raise gate.element.error(N_("the gate “{name}” needs exactly one formula"), name=gate.given_name)
            self.resolve(gate.body[0], gate.scope)

    def resolve(self, formula: Element, scope: str) -> None:
        for element in formula.walk():
            if element.tag in REFERENCES:
                meant = self._meant[element] = self._definitions.resolve(element, scope)
                meant.used = True

    def converted(self, owner: str, formula: Element, names: NamePool) -> Iterator[tuple[str, Formula, Element]]:
        """Name, formula and element of the whole, then of each part that had to become an event of its own."""
        self._names, self._owner = names, owner
        self._parts = [(owner, formula)]
        while self._parts:
            name, element = self._parts.pop()
            yield name, self._formula(element, 0), element

    def _formula(self, element: Element, depth: int) -> Formula:
        if meant := self._meant.get(element):
            return meant.name
        tag = element.tag
        if tag == "constant":
            return element.truth()
        if depth > _MAX_DEPTH:
            return self._set_apart(element)
        if tag in ("atleast", "cardinality"):
            return self._vote(element, depth)
        if tag not in ("and", "or", "xor", "not", "nand", "nor", "iff", "imply"):
            raise element.unsupported()
        counts = (1,) if tag == "not" else (2,) if tag in ("iff", "imply") else ()
        inputs = tuple([self._formula(child, depth + 1) for child in element.arguments(*counts)])
        match tag:
            case "and" | "or" | "xor" | "not":
                return Gate(tag, inputs)
            case "imply":
                return Gate("or", (Gate("not", inputs[:1]), inputs[1]))
        return Gate("not", (Gate("and" if tag == "nand" else "or" if tag == "nor" else "xor", inputs),))

    def _vote(self, element: Element, depth: int) -> Formula:
        children = element.arguments()
        least = element.integer("min")
        most = element.integer("max") if element.tag == "cardinality" else len(children)
        if least > min(most, len(children)):
            template = N_("<{tag}> asks for at least {least} of at most {most}")
            raise element.error(template, least=least, most=min(most, len(children)))
        if most >= len(children) or most == least:
            inputs = tuple([self._formula(child, depth + 1) for child in children])
            return Gate("atleast" if most >= len(children) else "exactly", inputs, least)
        # The inputs stand twice below, so nested ones get names: written out, they would double at each level.
        inputs = tuple([self._formula(child, _MAX_DEPTH + 1) for child in children])
        not_more = Gate("not", (Gate("atleast", inputs, most + 1),))
        return Gate("and", (Gate("atleast", inputs, least), not_more)) if least else not_more

    def _set_apart(self, element: Element) -> str:
        name = self._names.fresh(f"{self._owner}_part")
        self._parts.append((name, element))
        return name
