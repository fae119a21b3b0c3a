"""Open-PSA event trees as those of a model file. Each sequence that is reached becomes an outcome."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from zos_web.engine.model.records import FORMAT
from zos_web.engine.model.scenario import Scenario
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.expressions import parse_expression
from zos_web.engine.syntax.formulas import Formula, Gate, write_formula
from zos_web.engine.validation import validate
from zos_web.engine.views.formulas import joined, negation
from zos_web.formats.openpsa.carried import Carried, take_carried
from zos_web.formats.openpsa.definitions import Definition, Definitions
from zos_web.formats.openpsa.document import Document
from zos_web.formats.openpsa.expressions import Expressions
from zos_web.formats.openpsa.gates import Gates
from zos_web.formats.openpsa.house_settings import HouseSettings, Setting
from zos_web.formats.openpsa.naming import valid_name
from zos_web.formats.openpsa.tree_walk import Branch, Collected, Place, Trees
from zos_web.formats.openpsa.weights import ONE, Chances, Weight, product
from zos_web.formats.openpsa.xml_file import Element
from zos_web.i18n import N_

MAX_COPIES = 50_000  # of gates, for the house events that paths set
Columns = dict[Branch, list[Formula]]


class EventTrees:
    """Works in two steps, because sequences choose their names before the gates that they collect."""

    def __init__(self, definitions: Definitions, gates: Gates, expressions: Expressions, document: Document) -> None:
        self._gates, self._expressions, self._document = gates, expressions, document
        self._trees = trees = Trees(definitions)
        self._owners = dict(trees.instructions)
        self._carried = {one: take_carried(one.remarks, one.element) or Carried() for one in definitions.of_trees}
        for element, _ in trees.instructions:
            if element.tag == "collect-formula":
                gates.resolve(element.children[0], "")
        every = [one for one in definitions.of_trees if one.kind == "event-tree"]
        linked = {meant for element, meant in trees.meant.items() if element.tag == "event-tree"}
        self._started = {
            one: definitions.named("event-tree", one.element, "event-tree")
            for one in definitions.of_trees
            if one.kind == "initiating-event" and "event-tree" in one.element.attributes
        } or {one: one for one in every if one not in linked}
        reached = {*linked, *self._started.values()}
        self.unstarted = [one.given_name for one in every if one not in reached]
        self.from_zos = any(self._carried[one].as_written for one in every)
        self.bare: dict[str, None] = {}  # the outcomes that lost a path on which nothing is collected
        self.renamed: list[str] = []
        self._sequences = [one for one in definitions.of_trees if one.kind == "sequence"]
        self._outcomes: dict[tuple[Definition | None, Definition], str] = {}
        self._conditions: dict[str, str] = {}
        self._formulas: dict[Element, Formula] = {}
        self._branch_events: dict[tuple[Definition, Formula], str] = {}
        self._copies = 0

    def name_outcomes(self) -> None:
        """A sequence that ZOS wrote is one outcome in all its trees, together with the gate of its name."""
        marked = {gate.given_name for gate in self._gates.all if self.from_zos}
        links = {owner for element, owner in self._owners.items() if element.tag == "event-tree"}
        for sequence in self._sequences:
            if self._carried[sequence].auxiliary or sequence.given_name in marked or sequence in links:
                continue
            if len(self._started) == 1 or self._carried[sequence].outcome:
                self._outcomes[None, sequence] = self._fresh_outcome(sequence.given_name)

    def read(self) -> None:
        self._check_instructions()
        starts = Counter(self._started.values())
        for initiator, tree in self._started.items():
            root = self._trees.unfolded(tree, initiator.given_name, self._decide)
            self._prune(root)
            numeric = any(one.element.tag == "collect-expression" for part in root.walk() for one in part.collected)
            if numeric:
                columns = self._weighed(root, initiator)
            else:
                columns = self._collected(root, as_written=self._carried[tree].as_written)
            record = {**initiator.remarks, **tree.remarks}
            if columns[root]:
                record["start"] = write_formula(joined("and", columns[root]))
            record["sequences"] = sequences = list(self._rows(root, columns, initiator))
            labels = self._carried[tree].labels
            for sequence, label in zip(sequences, labels if len(labels) == len(sequences) else (), strict=False):
                sequence |= {"label": label} if label else {}
            name = tree.given_name if starts[tree] == 1 else f"{initiator.given_name}_{tree.given_name}"
            self._document.put("event_trees", self._document.tree_names.fresh(valid_name(name)), record, tree.element)

    def _check_instructions(self) -> None:
        """Also those that no path reaches."""
        for element, owner in self._owners.items():
            if element.tag == "collect-formula":
                (_, self._formulas[element], _), *parts = self._gates.converted(
                    valid_name(owner.given_name), element.children[0], self._document.names
                )
                for name, formula, source in parts:
                    self._document.put_event(name, {}, formula, source)
            elif element.tag in ("collect-expression", "if"):
                self._weight(element.children[0], owner, Place(""))

    def _rows(self, root: Branch, columns: Columns, initiator: Definition) -> Iterator[dict[str, Any]]:
        paths: dict[Branch, list[str]] = {root: []}
        for branch in root.walk():
            paths |= {one: [*paths[branch], *map(write_formula, columns[one])] for one in branch.onward}
            if not branch.onward:
                assert branch.end
                ends = {} if self._carried[branch.end].auxiliary else {"outcome": self._outcome(initiator, branch.end)}
                yield {"path": paths[branch], **ends}

    def _outcome(self, initiator: Definition, sequence: Definition) -> str:
        marked = self._carried[sequence].outcome
        if marked and (name := self._document.restored_outcomes.get(sequence.given_name)):
            return name
        key = (None if marked or len(self._started) == 1 else initiator, sequence)
        if key not in self._outcomes:
            prefix = f"{initiator.given_name}_" if key[0] else ""
            self._outcomes[key] = self._fresh_outcome(prefix + sequence.given_name)
        self._document.put("outcomes", self._outcomes[key], dict(sequence.remarks), sequence.element)
        return self._outcomes[key]

    def _fresh_outcome(self, wanted: str) -> str:
        name = self._document.names.fresh(valid_name(wanted))
        self.renamed += [f"{wanted} → {name}"] * (name != wanted)
        return name

    def _prune(self, root: Branch) -> None:
        """SCRAM counts a path that collects nothing only if no path to its sequence collects anything, and once."""
        branches, collects = list(root.walk()), {root: bool(root.collected)}
        ends = defaultdict(list)
        for branch in branches:
            collects |= {one: collects[branch] or bool(one.collected or one.condition) for one in branch.onward}
            if not branch.onward:
                ends[branch.end].append(branch)
        dropped = set(ends.pop(None, ()))
        for sequence, leaves in ends.items():
            bare = [one for one in leaves if not collects[one]]
            if len(bare) == len(leaves):
                dropped.update(bare[1:])
            elif bare and sequence:
                dropped.update(bare)
                self.bare[sequence.given_name] = None
        for branch in reversed(branches):
            if branch.onward:
                branch.onward = [one for one in branch.onward if one not in dropped]
                dropped.update([] if branch.onward else [branch])

    # Trees that collect formulas

    def _collected(self, root: Branch, *, as_written: bool) -> Columns:
        columns = {branch: list(map(self._formula, branch.collected)) for branch in root.walk()}
        if as_written:
            return {branch: [one for one in found if one is not True] for branch, found in columns.items()}
        cores = defaultdict(set)
        for branch, found in columns.items():
            if branch.event and found:
                cores[branch.event].add(_core(found[0]))
        for branch, found in columns.items():
            if branch.event and found and not isinstance(core := _core(found[0]), bool):
                name = self._branch_event(branch, branch.event, core, alone=len(cores[branch.event]) == 1)
                found[0] = name if core == found[0] else negation(name)
            if branch.condition:
                name = self._condition(branch.condition[0], branch.element)
                found.insert(0, name if branch.condition[1] else negation(name))
        return columns

    def _formula(self, collected: Collected) -> Formula:
        values = {house.name: value for house, value in collected.place.houses.items()}
        formula = self._formulas[collected.element]
        return self._settings.applied(formula, values) if values else formula

    def _branch_event(self, branch: Branch, event: Definition, core: Formula, *, alone: bool) -> str:
        """What a fork asks, under the name and the label of its functional event."""
        if (event, core) not in self._branch_events:
            sections = self._document.sections
            record = next((one[core] for one in (sections["events"], sections["preconditions"]) if core in one), None)
            if core == event.given_name and record is not None:
                name = event.given_name
                record |= event.remarks | record
            else:
                named = f"{event.given_name}_{core}" if isinstance(core, str) and not alone else event.given_name
                name = self._document.names.fresh(valid_name(named))
                own = {"label": record["label"]} if record and record.get("label") else {}
                self._document.put_event(name, own | event.remarks, core, branch.element)
            self._branch_events[event, core] = name
        return self._branch_events[event, core]

    @cached_property
    def _settings(self) -> HouseSettings:
        houses = {one.name for one in self._trees.meant.values() if one.kind == "house-event"}
        return HouseSettings(dict(self._document.formulas), houses, self._add_copy)

    def _add_copy(self, gate: str, setting: Setting, formula: Formula) -> str:
        document = self._document
        source = document.sources.get(("events", gate), document.sources[()])
        self._copies += 1
        if self._copies > MAX_COPIES:
            raise source.error(N_("the house events set on paths need over {limit} copies of gates"), limit=MAX_COPIES)
        name = document.names.fresh("_".join([gate, *(house if value else f"no_{house}" for house, value in setting)]))
        document.put_event(name, document.sections["events"].get(gate, {}), formula, source)
        return name

    def _condition(self, text: str, element: Element) -> str:
        if text not in self._conditions:
            self._conditions[text] = self._precondition("condition", {}, text, element)
        return self._conditions[text]

    def _decide(self, test: Element, place: Place) -> bool | str:
        weight = self._weight(test, self._test_owners[test], place)
        return f"if(abs({weight}), 1, 0)" if weight.text else weight.value != 0

    @cached_property
    def _test_owners(self) -> dict[Element, Definition]:
        return {element.children[0]: owner for element, owner in self._owners.items() if element.tag == "if"}

    # Trees that collect expressions

    def _weighed(self, root: Branch, initiator: Definition) -> Columns:
        def keep(branch: Branch, total: Weight) -> Weight:
            event = branch.onward[0].event or initiator
            name = self._document.names.fresh(valid_name(f"{event.given_name}_total", parameter=True))
            self._document.put("parameters", name, total.text, branch.element)
            return Weight(total.value, name)

        chances = Chances(root, {branch: self._own_weight(branch) for branch in root.walk()}, keep)
        columns: Columns = {root: []}
        if (start := chances.start).value > 1:
            name = self._document.names.fresh(valid_name(initiator.given_name))
            self._document.put("preconditions", name, {**initiator.remarks, "frequency": start.number}, root.element)
            columns[root] = [name]
        elif start != ONE:
            columns[root] = [self._precondition(initiator.given_name, initiator.remarks, start.number, root.element)]
        chance_of = self._branch_chances()
        for branch in root.walk():
            passed: list[Formula] = []
            for one, chance in chances.of_fork(branch) if branch.onward else ():
                if chance is None or (chance == 1 and len(branch.onward) == 1):
                    columns[one] = list(passed)
                else:
                    columns[one] = [*passed, name := chance_of(one, chance)]
                    passed.append(negation(name))
        return columns

    def _branch_chances(self) -> Callable[[Branch, float | str], str]:
        """No path forks twice on one event, so its forks in one tree can share the chances that are equal."""
        known: dict[object, str] = {}

        def name_of(branch: Branch, chance: float | str) -> str:
            event = branch.event
            key = (event, branch.state, chance) if event else branch
            if key not in known:
                label = event and event.remarks.get("label")
                remarks = {**event.remarks, "label": f"{label}: {branch.state}"} if event and label else {}
                wanted = f"{event.given_name}_{branch.state}" if event else "condition" if branch.condition else "link"
                known[key] = self._precondition(wanted, remarks, chance, branch.element)
            return known[key]

        return name_of

    def _precondition(self, wanted: str, remarks: dict[str, Any], chance: float | str, source: Element) -> str:
        name = self._document.names.fresh(valid_name(wanted))
        self._document.put("preconditions", name, {**remarks, "probability": chance, "per": "occasion"}, source)
        return name

    def _own_weight(self, branch: Branch) -> Weight:
        weights = []
        if branch.condition:
            text, holds = branch.condition
            weights.append(self._valued(text if holds else f"(1 - {text})"))
        for element, place in branch.collected:
            weights.append(weight := self._weight(element.children[0], self._owners[element], place))
            if not 0 <= weight.value < math.inf:
                raise element.error(N_("<{tag}> needs a number of 0 or more, not {value}"), value=f"{weight.value:g}")
        return product(weights)

    def _weight(self, element: Element, owner: Definition, place: Place) -> Weight:
        weight = self._valued(self._expressions.on_path(element, owner, place.initiator, place.states))
        if math.isnan(weight.value) and place.initiator:
            raise element.error(N_("<{tag}> has no finite value"))
        return weight

    def _valued(self, text: str) -> Weight:
        expression = parse_expression(text)
        # A deviate on a path adds its parameter after the scope is made.
        means = deviates.means if (deviates := self._expressions.deviates) else {}
        values = {name: means[name] if name in means else self._scope.parameters[name] for name in expression.names}
        value = float(expression.evaluate(values))
        return Weight(value, text if expression.names else "")

    @cached_property
    def _scope(self) -> Scope:
        document = {"format": FORMAT, "name": "parameters", "parameters": self._document.sections["parameters"]}
        with self._document.located():
            return Scenario(validate(document, draft=True)).scope


def _core(formula: Formula) -> Formula:
    return formula.inputs[0] if isinstance(formula, Gate) and formula.kind == "not" else formula
