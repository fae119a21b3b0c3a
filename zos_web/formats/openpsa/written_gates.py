"""The model file's formulas as Open-PSA gates, in the narrow form that SCRAM accepts.

There a gate has no repeated input, AND and OR have two inputs or more, XOR has exactly two,
and a vote asks for more than one and fewer than all.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from zos_web.engine.problems import refuse
from zos_web.engine.syntax.formulas import Formula, Gate, names_in
from zos_web.engine.views.formulas import negation
from zos_web.formats.openpsa.written_numbers import element
from zos_web.i18n import N_

_MAX_SEARCHED = 100  # names under a vote
_MAX_SPELT_SIZE = 100_000  # inputs × the number asked for


@dataclass
class Simplifier:
    """`gates` has the formula of every event, and `new_name` names one more."""

    gates: dict[str, Formula]
    new_name: Callable[[], str]
    spelt_out: bool = False

    def plain(self, formula: Formula) -> Formula:
        """The same function with no constant inside it."""
        if not isinstance(formula, Gate):
            return formula
        inputs = [self.plain(part) for part in formula.inputs]
        if formula.kind == "not":
            return negation(inputs[0])
        certain = sum(part is True for part in inputs)
        inputs = [part for part in inputs if not isinstance(part, bool)]
        if formula.kind == "xor":
            return negation(self._odd(inputs)) if certain % 2 else self._odd(inputs)
        k = {"and": len(formula.inputs), "or": 1}.get(formula.kind, formula.k) - certain
        if formula.kind != "exactly":
            return self._at_least(k, inputs)
        inputs = list(map(self._named, inputs))
        return self.plain(Gate("and", (self._at_least(k, inputs), negation(self._at_least(k + 1, inputs)))))

    def any_path(self, paths: list[list[Formula]]) -> Formula:
        """The OR of the ANDs of formulas that are plain already."""
        possible: list[list[Formula]] = [
            [part for part in path if part is not True] for path in paths if False not in path
        ]
        return True if [] in possible else self._at_least(1, [self._at_least(len(path), path) for path in possible])

    def set_apart(self, formula: Formula) -> str:
        name = self.new_name()
        self.gates[name] = formula
        return name

    def _named(self, formula: Formula) -> Formula:
        return self.set_apart(formula) if isinstance(formula, Gate) else formula

    def _at_least(self, k: int, inputs: list[Formula]) -> Formula:
        if not 0 < k <= len(inputs):
            return k <= 0
        if 1 < k < len(inputs):
            return Gate("atleast", tuple(inputs), k) if self._independent(inputs) else self._spelt_vote(k, inputs)
        once = tuple(dict.fromkeys(inputs))
        return once[0] if len(once) == 1 else Gate("or" if k == 1 else "and", once)

    def _independent(self, inputs: list[Formula]) -> bool:
        """False also if it would take long to tell."""
        found_under: dict[str, int] = {}
        for index, part in enumerate(inputs):
            pending = list(names_in(part))
            while pending:
                name = pending.pop()
                if name not in found_under:
                    found_under[name] = index
                    pending += names_in(self.gates.get(name, False))
                if found_under[name] != index or len(found_under) > len(inputs) + _MAX_SEARCHED:
                    return False
        return True

    def _spelt_vote(self, k: int, inputs: list[Formula]) -> Formula:
        """With AND and OR. SCRAM 0.16 miscounts inputs that it finds equal: it takes 2 of (a, a, b) to be b."""
        if k * len(inputs) > _MAX_SPELT_SIZE:
            raise refuse(N_("this vote is too large to write as gates"))
        self.spelt_out = True
        reached: list[Formula] = [True, *[False] * k]
        for seen, part in enumerate(map(self._named, inputs), 1):
            for count in range(min(k, seen), max(0, k - 1 - (len(inputs) - seen)), -1):
                reached[count - 1] = self._named(reached[count - 1])
                with_part = Gate("and", (part, reached[count - 1]))
                reached[count] = self.plain(Gate("or", (self._named(reached[count]), with_part)))
        return reached[k]

    def _odd(self, inputs: list[Formula]) -> Formula:
        if len(inputs) < 2:
            return inputs[0] if inputs else False
        first, second = self._odd(inputs[: len(inputs) // 2]), self._odd(inputs[len(inputs) // 2 :])
        return Gate("xor", (first, self.set_apart(second) if first == second else second))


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
