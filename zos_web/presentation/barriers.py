"""The barriers of event trees and the layers of protection: their words, their own chances, and what they share."""

from collections.abc import Iterable
from functools import cache, cached_property

from zos_web.engine.logic.compiler import definition_order
from zos_web.engine.syntax.formulas import Formula, Gate, names_in
from zos_web.locale import gettext
from zos_web.presentation.assessment import Assessment

_MAX_NAMES = 200  # in an event's logic with an initiator put in; a larger one keeps its name
_MAX_WORDS = 300


def signed(formula: Formula) -> tuple[Formula, bool]:
    """The barrier that a step of a path asks about, and the answer."""
    holds = True
    while isinstance(formula, Gate) and formula.kind == "not":
        formula, holds = formula.inputs[0], not holds
    return formula, holds


def parts(formula: Formula, kind: str) -> list[Formula]:
    """The inputs of nested gates of one kind, each once."""
    if isinstance(formula, Gate) and formula.kind == kind:
        return list(dict.fromkeys(part for one in formula.inputs for part in parts(one, kind)))
    return [] if formula is (kind == "and") else [formula]


def joined(kind: str, inputs: Iterable[Formula]) -> Formula:
    """An AND or an OR, without its constants."""
    found = list(dict.fromkeys(part for one in inputs for part in parts(one, kind)))
    if (kind == "or") in found:
        return kind == "or"
    if len(found) > 1:
        return Gate("and" if kind == "and" else "or", tuple(found))
    return found[0] if found else kind == "and"


class Barriers:
    def __init__(self, assessment: Assessment) -> None:
        self.assessment, self.model = assessment, assessment.model
        self._causes_of = cache(self._find_causes)

    def words(self, formula: Formula) -> str:
        text = self._words(formula, nested=False)
        return text if len(text) <= _MAX_WORDS else text[:_MAX_WORDS] + "…"

    def _words(self, formula: Formula, *, nested: bool = True) -> str:
        if isinstance(formula, bool):
            return gettext("always holds") if formula else gettext("never holds")
        if isinstance(formula, str):
            return self.assessment.title(formula)
        inputs = [self._words(one) for one in formula.inputs]
        if formula.kind == "not":
            return gettext("not “{name}”").format(name=inputs[0])
        if formula.kind in ("and", "or", "xor"):
            text = f" { {'and': '∧', 'or': '∨', 'xor': 'xor'}[formula.kind] } ".join(inputs)
            return f"({text})" if nested else text
        return f"{'≥' if formula.kind == 'atleast' else '='} {formula.k} ({'; '.join(inputs)})"

    def chance(self, formula: Formula) -> float | None:
        """Taken by itself, where the result has it. An initiator has none."""
        name, holds = signed(formula)
        if not isinstance(name, str) or self.initiators(name) or (found := self._chances.get(name)) is None:
            return None
        return found if holds else 1 - found

    @cached_property
    def _chances(self) -> dict[str, float | None]:
        result, options = self.assessment.result, self.assessment.options
        named = {**result["preconditions"], **result["outcomes"]}
        found = {name: one["probability"] for name, one in named.items()}
        for tree in result.get("event_trees", {}).values():
            found |= tree.get("barriers", {})
        return found | dict.fromkeys(options.exclude, 0.0) | dict.fromkeys(options.certain, 1.0)

    def causes(self, formula: Formula) -> frozenset[str]:
        """Formulas with none of these in common are independent."""
        return frozenset[str]().union(*map(self._causes_of, names_in(formula)))

    def _find_causes(self, name: str) -> frozenset[str]:
        used = self.model.used_by([name]).keys() & self.model.preconditions.keys()
        groups = [key for key, group in self.model.common_causes.items() if not used.isdisjoint(group.members)]
        impacts = filter(None, (self.assessment.scenario.evidence_of(one).impact_name for one in used))
        return frozenset([*used, *(f"[{key}" for key in groups), *(f"]{key}" for key in impacts)])  # no name has these

    def initiators(self, formula: Formula) -> set[str]:
        return {found for name in names_in(formula) for found in self._causes_of(name) & self._initiators}

    @cached_property
    def _initiators(self) -> frozenset[str]:
        return frozenset(name for name, one in self.model.preconditions.items() if one.frequency is not None)

    def logic(self, name: str) -> Formula:
        """One level of it. A precondition and a network stand for themselves."""
        found = self.model.definition(name)
        if found and found.paths:
            return joined("or", (joined("and", path) for path in found.paths))
        return name if found is None or found.formula is None else found.formula

    def frequency(self, initiator: str) -> float:
        excluded = initiator in self.assessment.options.exclude
        return 0.0 if excluded else self.assessment.result["preconditions"][initiator]["frequency"]

    def ways_at_rest(self, formula: Formula) -> list[Formula]:
        """Those that need no initiator."""
        return parts(self._given(formula, self._at_rest), "or")

    def layers(self, formula: Formula, initiator: str) -> list[Formula]:
        """All that must hold beside an initiator. Where there are several ways, what they differ in is one layer."""
        anyway = self.ways_at_rest(formula)
        values = {**self._at_rest, initiator: True}
        self._settle(values, (name for name, below in self._started.items() if initiator in below))
        ways = [parts(way, "and") for way in parts(self._given(formula, values), "or") if way not in anyway]
        if not ways:
            return [formula]
        common = [one for one in ways[0] if all(one in way for way in ways)]
        rest = joined("or", (joined("and", (one for one in way if one not in common)) for way in ways))
        return [*common, *parts(rest, "and")]

    @cached_property
    def _started(self) -> dict[str, frozenset[str]]:
        """The events and outcomes that have initiators under them, each after those that it uses."""
        found = {name: frozenset([name]) for name in self._initiators}
        definitions = self.model.definitions
        for name in definition_order(self.model):
            if below := frozenset[str]().union(*(found.get(used, ()) for used, _ in definitions[name].uses())):
                found[name] = below
        return {name: below for name, below in found.items() if name not in self._initiators}

    @cached_property
    def _at_rest(self) -> dict[str, Formula]:
        values: dict[str, Formula] = dict.fromkeys(self._initiators, False)
        self._settle(values, self._started)
        return values

    def _settle(self, values: dict[str, Formula], names: Iterable[str]) -> None:
        for name in names:
            values.pop(name, None)
            found = self._given(self.logic(name), values)
            values[name] = found if sum(1 for _ in names_in(found)) <= _MAX_NAMES else name

    def _given(self, formula: Formula, values: dict[str, Formula]) -> Formula:
        if not isinstance(formula, Gate):
            return values.get(formula, formula) if isinstance(formula, str) else formula
        inputs = tuple(self._given(one, values) for one in formula.inputs)
        if formula.kind in ("and", "or"):
            return joined(formula.kind, inputs)
        if formula.kind == "not":
            inner, holds = signed(inputs[0])
            return inner != holds if isinstance(inner, bool) else Gate("not", (inner,)) if holds else inner
        return formula._replace(inputs=inputs)
