"""A model file as Open-PSA, with a list of what the format could not carry."""

import math
import re
from collections.abc import Container, Iterator
from functools import partial
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from zos_web.engine.evidence import KINDS, Evidence
from zos_web.engine.logic.compiler import definition_order, place_of
from zos_web.engine.model.event_trees import EventTree, Sequence
from zos_web.engine.model.parameters import Parameter
from zos_web.engine.model.records import CommonCause, Model
from zos_web.engine.model.scenario import Scenario
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.schema.fields import Labelled, Record, parameters_in
from zos_web.engine.syntax.expressions import Expression
from zos_web.engine.syntax.formulas import Formula, Gate, names_in
from zos_web.engine.syntax.fresh_names import NamePool
from zos_web.engine.validation import validate
from zos_web.engine.views.formulas import formulas_of, joined
from zos_web.engine.warning_codes import some_names
from zos_web.formats.openpsa.carried import ATTRIBUTE, MEANING, Carried, Marks
from zos_web.formats.openpsa.expressions import BUILT_INS, DEFAULT_MISSION_TIME, MISSION_TIME, is_deviate
from zos_web.formats.openpsa.written_dependence import Dependence, initiated
from zos_web.formats.openpsa.written_gates import Simplifier, formula_element
from zos_web.formats.openpsa.written_laws import Reach, clipped, deviate, posterior, reach
from zos_web.formats.openpsa.written_numbers import constant, element, written
from zos_web.formats.openpsa.written_trees import Forks, Row
from zos_web.i18n import N_

_MIN_SUBTRACTED = 1e-10  # SCRAM computes 1 − exp(−λt) as written, and below this loses the sixth digit
_TINY = 1e-100  # in place of 0, by which SCRAM would refuse to divide
_UNITS = ("bool", "int", "float", "hours", "hours-1", "years", "years-1", "fit", "demands")
# Letters that every XML parser takes in a name.
_NOT_IN_NAME = re.compile("[^-_0-9A-Za-zÀ-ÖØ-öø-ÿΑ-ΡΣ-Ωα-ωЁ-ЌЎ-яё-ќўџҐґ]|-(?=-|$)")
_NOT_IN_TEXT = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_ONLY_PROBABILITY = N_("Only the probability is written, without the evidence, bounds and possibility, for {names}.")
_IN_ATTRIBUTE = N_(
    "Other tools get only the estimate for {names}, with no bounds or possibility. ZOS reads the evidence back."
)
_POSTERIOR = N_("Other tools get the posterior law of {names} as a deviate, without the prior and the data.")
_MARKED = N_("Other tools are not told that these chances are for one occasion, not for a year: {names}.")
_MADE_UP = N_("Other tools are not told that the figures of {names} are made up.")
_IN_DOUBT = N_("Other tools are not told that the figures of {names} come from logs with open questions.")
_SHARED = N_("{names} share an impact, so they are written as gates over conditional chances. The figures are exact.")
_FREQUENCY = N_(
    "The figure of the top gates {names} is a frequency, not a probability: multiplied by {scale}, it is how many "
    "times a year they come about. That holds for an exact method, such as SCRAM's --bdd."
)
_FAILURE_FREQUENCY = N_(
    "The top gates {names} have initiators. 1 less their figure, multiplied by {scale}, is how many times a year they "
    "fail. That holds for an exact method, such as SCRAM's --bdd."
)
_SEQUENCE_FREQUENCY = N_(
    "The figure of the sequences {names} is a frequency, not a probability: multiplied by {scale}, it is how many "
    "times a year they come about. That holds for an exact method, such as SCRAM's --bdd."
)
_PARTLY = N_("A sequence gives only its own tree's part of {names}. The top gate of the same name gives the whole.")
_DEATHS = N_("Deaths are left out for {names}.")
_ONLY_VALUE = N_("Only the present value is written, without the expression, for {names}.")
_AS_GATES = N_("These networks are written as gates: {names}.")
_SPELT_OUT = N_("Votes over large or overlapping inputs are written with AND and OR in {names}.")
_RENAMED = N_("These names are not valid in Open-PSA, and were changed: {names}.")
_UNUSED = N_("No outcome uses {names}, so each will be read as a top gate.")
_NO_FIGURE = N_("These unused preconditions have no probability, and are left out: {names}.")
_REMARKS = N_("Notes, sources, units or attributes that the format cannot hold are left out for {names}.")
_LOSSES = N_("Losses and norms are left out for {names}.")
_SECTIONS = {
    "stages": N_("The stages of the life cycle are left out."),
    "protections": N_("The protections are left out."),
    "workforce": N_("The workforce is left out."),
    "cover": N_("The cover is left out."),
    "minimum_wage": N_("The minimum wage is left out."),
}


class Exported(NamedTuple):
    xml: str
    omitted: list[Problem]


def write_openpsa(document: Any) -> Exported:
    """Each outcome is a top gate or a sequence with the same probability, or its frequency if initiators start it."""
    model = validate(document)
    if not model.outcomes:
        raise refuse(N_("Open-PSA holds fault trees, and this model has no outcome"), "outcomes")
    return _Writing(model).result()


class _Writing:
    def __init__(self, model: Model) -> None:
        self.model = model
        scenario = Scenario(model)
        self.scope = scenario.scope
        self.reach = Reach(scenario)
        self.lost: dict[str, dict[str, None]] = {}
        events = [*model.outcomes, *model.events, *model.preconditions]
        self.names = NamePool()
        self.event_names = self._written_names(events, self.names)
        self.parameter_names = self._written_names(list(model.parameters), NamePool())
        for name in events:
            self.names.claim(name)  # so that a new gate's name is free on both sides
        self.references = {
            name: ("basic-event" if name in model.preconditions else "gate", written_name)
            for name, written_name in self.event_names.items()
        }
        self.gates: dict[str, Formula] = {}
        self.dependence = Dependence(model, self._new_gate_name)
        self.initiated: list[str] = []  # the top gates whose figure is a frequency, over the scale
        self.scale = 1.0
        self.frequency_laws: dict[str, Parameter | Expression] = {}  # of the initiators that have them
        self.under_chances: Container[str] = ()  # what the other outcomes use
        self.columns: dict[Formula, Formula] = {}  # the formulas of event trees, as they are written
        self.unions: set[str] = set()  # the gates that repeat an outcome's sequences
        self.lower: set[str] = set()  # the gates through which formulas use outcomes, beside event trees

    def result(self) -> Exported:
        model = self.model
        self._collect_gates()
        used = {name for formula in (*self.gates.values(), *self.columns.values()) for name in names_in(formula)}
        unused = [name for name in model.events if name not in used and not isinstance(self.gates[name], bool)]
        for name in unused:
            self._lose(_UNUSED, name)
        self.initiated = initiated(model, [*model.outcomes, *unused])
        self.under_chances = model.used_by(model.outcomes.keys() - self.initiated)
        auxiliary = [*self._dependent_events(used)]
        groups = [*self._groups(used)]
        data = [*self._house_events(), *self._basic_events(used), *auxiliary, *self._parameters()]
        title = _valid_name(model.name)
        gates = [*self._gates(used)]
        trees = [*self._event_trees(), *([element("define-fault-tree", *gates, name=title)] if gates else [])]
        impacts = {name: self._plain(impact, name) for name, impact in model.impacts.items()}
        carried = Carried(describes=model.describes, impacts=impacts).attributes()
        root = element(
            "opsa-mef", *self._remarks(model.name, model, carried, model.label or model.name), *trees, *groups
        )
        root.append(element("model-data", *data))
        self._use_system_time(root)
        ElementTree.indent(root)
        xml = f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
        return Exported(xml, list(self._omitted()))

    def _lose(self, template: str, name: str) -> None:
        self.lost.setdefault(template, {})[name] = None

    def _meaning(self, names: list[str]) -> Problem:
        template = _FAILURE_FREQUENCY if self.model.describes == "success" else _FREQUENCY
        return Problem(template, {"names": some_names(names), "scale": f"{self.scale:.0f}"})

    def _omitted(self) -> Iterator[Problem]:
        if tops := [name for name in self.initiated if name in self.gates]:
            yield self._meaning(tops)
        if ends := [name for name in self.initiated if self._ending_in(name)]:
            yield Problem(_SEQUENCE_FREQUENCY, {"names": some_names(ends), "scale": f"{self.scale:.0f}"})
        if self.model.describes == "success" and not set(self.initiated).issuperset(self.model.outcomes):
            yield Problem(N_("The model describes success, so its top gates give the probability of success."))
        for name, outcome in self.model.outcomes.items():
            if outcome.losses or outcome.norm is not None:
                self._lose(_LOSSES, name)
            if outcome.deaths is not None:
                self._lose(_DEATHS, name)
        yield from (Problem(template, {"names": some_names(names)}) for template, names in self.lost.items())
        yield from (Problem(template) for section, template in _SECTIONS.items() if getattr(self.model, section))

    def _written_names(self, given: list[str], names: NamePool) -> dict[str, str]:
        kept = {name for name in given if name == _valid_name(name)}
        for name in kept:
            names.claim(name)
        found = {name: name if name in kept else names.fresh(_valid_name(name)) for name in given}
        for name, new in found.items():
            if new != name:
                self._lose(_RENAMED, f"{name} → {new}")
        return found

    def _new_gate_name(self, owner: str) -> str:
        name = self.names.fresh(f"{self.event_names.get(owner, _valid_name(owner))[:150]}_part")
        self.references[name] = ("gate", name)
        return name

    def _collect_gates(self) -> None:
        model = self.model
        self.gates = dict.fromkeys([*model.outcomes, *model.events], False)  # the order in which they are written
        referred = {used for event in model.definitions.values() for used, _ in event.uses()}
        referred.update(used for tree in model.event_trees.values() for used, _ in tree.uses())
        for name in definition_order(model):
            event = model.outcomes.get(name) or model.events[name]
            simplifier = Simplifier(self.gates, partial(self._new_gate_name, name))
            try:
                for part, formula in formulas_of(name, event, simplifier.new_name).items() if event.has_logic else ():
                    self.gates[part] = simplifier.plain(formula)
                if trees := self._ending_in(name):
                    self._add_sequences(name, simplifier, as_gate=event.has_logic or len(trees) > 1 or name in referred)
            except InputError as error:
                raise error.under(*place_of(model, name)) from None
            if event.network:
                self._lose(_AS_GATES, name)
            if simplifier.spelt_out:
                self._lose(_SPELT_OUT, name)
        for name, tree in model.event_trees.items():
            simplifier = Simplifier(self.gates, partial(self._new_gate_name, name))
            for sequence in tree.sequences:
                self._columns(tree, sequence, simplifier)

    def _ending_in(self, outcome: str) -> list[EventTree]:
        return [tree for tree in self.model.event_trees.values() if outcome in tree.ends]

    def _columns(self, tree: EventTree, sequence: Sequence, simplifier: Simplifier) -> list[Formula]:
        formulas = sequence.path if tree.start is None else [tree.start, *sequence.path]
        for formula in formulas:
            if formula not in self.columns:
                self.columns[formula] = simplifier.plain(formula)
        return [self.columns[formula] for formula in formulas]

    def _add_sequences(self, name: str, simplifier: Simplifier, *, as_gate: bool) -> None:
        """An outcome needs a gate too if one sequence is not the whole of it, or if a formula refers to it."""
        if not as_gate:
            del self.gates[name]
            return
        trees, has_logic = self._ending_in(name), self.model.outcomes[name].has_logic
        paths = [
            self._columns(tree, one, simplifier) for tree in trees for one in tree.sequences if one.outcome == name
        ]
        union = simplifier.set_apart(simplifier.any_path(paths))
        self.unions.add(union)
        own = self.gates[name]
        if has_logic and isinstance(own, bool):
            own = simplifier.set_apart(own)
        self.gates[name] = joined("or", [own, union]) if has_logic else union
        if has_logic or len(trees) > 1:
            self._lose(_PARTLY, name)

    def _event_trees(self) -> Iterator[Element]:
        """All the trees of a file share their sequences, so the first that ends in one defines it."""
        model, defined = self.model, set[str]()
        for name, written_name in self._written_names(list(model.event_trees), NamePool()).items():
            tree, harmless = model.event_trees[name], self.names.fresh("no_harm")
            ends = {one.outcome: self.event_names.get(one.outcome or "", harmless) for one in tree.sequences}
            rows = [Row([self.columns[part] for part in one.path], ends[one.outcome]) for one in tree.sequences]
            events, initial = Forks(self.references).written(
                None if tree.start is None else self.columns[tree.start], rows
            )
            sequences = [self._sequence(outcome, end) for outcome, end in ends.items() if end not in defined]
            defined.update(ends.values())
            labels = [one.label for one in tree.sequences]
            if any(one.note for one in tree.sequences):
                self._lose(_REMARKS, name)
            remarks = self._remarks(name, tree, Carried(as_written=True, labels=labels * any(labels)).attributes())
            yield element("define-initiating-event", name=written_name, **{"event-tree": written_name})
            yield element("define-event-tree", *remarks, *events, *sequences, initial, name=written_name)

    def _sequence(self, outcome: str | None, name: str) -> Element:
        carried = Carried(auxiliary=outcome is None, outcome=outcome is not None).attributes()
        if outcome in self.initiated:
            carried[MEANING] = Problem(_SEQUENCE_FREQUENCY, {"names": name, "scale": f"{self.scale:.0f}"}).text()
        record = Labelled() if outcome is None else self.model.outcomes[outcome]
        return element("define-sequence", *self._remarks(outcome or name, record, carried), name=name)

    def _dependent_events(self, used: set[str]) -> Iterator[Element]:
        """Makes gates of the initiators and of the sharers of an impact, and yields the basic events under them."""
        dependence = self.dependence
        initiators = [
            name for name, one in self.model.preconditions.items() if name in used and one.frequency is not None
        ]
        laws = {
            name: found for name in initiators if (found := self.reach.of_frequency(self.model.preconditions[name]))
        }
        self.scale = dependence.add_initiators(used, self.scope, {name: high for name, (_, high) in laws.items()})
        self.frequency_laws = {name: law for name, (law, _) in laws.items()}
        for name in dependence.add_sharers(used):
            self._lose(_SHARED, name)
        self.gates |= dependence.gates
        self.references |= {name: ("gate", self.event_names.get(name, name)) for name in dependence.gates}
        for name, chance in dependence.chances.items():
            self.references[name] = ("basic-event", name)
            if name not in dependence.random:
                remarks = self._remarks(name, Labelled(), Carried(auxiliary=True, written=chance).attributes())
                yield element("define-basic-event", *remarks, constant(chance), name=name)
        yield from self._random_initiators()

    def _random_initiators(self) -> Iterator[Element]:
        """Each has the chance of its frequency over what those before it have left of the scale."""
        taken = set(self.parameter_names.values())

        def auxiliary(kind: str, name: str, made: Element) -> Element:
            carried = Carried(auxiliary=True, figures=_floats(made)).attributes()
            return element(f"define-{kind}", *self._remarks(name, Labelled(), carried), made, name=name)

        def new_name(owner: str) -> str:
            return next(name for name in iter(partial(self._new_gate_name, owner), None) if name not in taken)

        left = constant(self.dependence.room)
        for chance, name in self.dependence.random.items():
            law, (rate, room) = self.frequency_laws[name], (new_name(name), new_name(name))
            drawn = deviate(law) if isinstance(law, Parameter) else element("max", self._number(law, name), constant(0))
            yield auxiliary("parameter", rate, drawn)
            yield auxiliary("parameter", room, element("max", left, constant(_TINY)))
            share = element("div", element("parameter", name=rate), element("parameter", name=room))
            yield auxiliary("basic-event", chance, element("min", share, constant(1)))
            left = element("sub", element("parameter", name=room), element("parameter", name=rate))

    def _house_events(self) -> Iterator[Element]:
        for name, event in self.model.events.items():
            if isinstance(self.gates[name], bool):
                self.references[name] = ("house-event", self.event_names[name])
                state = formula_element(self.gates.pop(name), {})
                yield element("define-house-event", *self._remarks(name, event), state, name=self.event_names[name])

    def _gates(self, used: set[str]) -> Iterator[Element]:
        for name in [name for name in self.model.outcomes if name in used]:
            # Only a gate that no other uses is a top gate, so the others use the gate below it.
            below = self._new_gate_name(name)
            if self.model.event_trees:
                self.lower.add(below)
            self.gates[below], self.gates[name] = self.gates[name], below
            self.references[name] = ("gate", below)
        for name, formula in self.gates.items():
            if name in self.dependence.gates or name in self.unions:
                precondition = self.model.preconditions.get(name)
                carried = self._carried(name) if precondition else Carried(auxiliary=True)
                remarks = self._remarks(name, precondition or Labelled(), carried.attributes())
            else:
                meaning = {MEANING: self._meaning([name]).text()} if name in self.initiated else {}
                is_outcome = bool(self.model.event_trees) and name in self.model.outcomes
                meaning |= Carried(outcome=is_outcome, lower=name in self.lower).attributes()
                remarks = self._remarks(name, self.model.definition(name) or Labelled(), meaning)
            inner = formula_element(formula, self.references)
            yield element("define-gate", *remarks, inner, name=self.event_names.get(name, name))

    def _basic_events(self, used: set[str]) -> Iterator[Element]:
        grouped = {member for group in self.model.common_causes.values() for member in group.members}
        for name, precondition in self.model.preconditions.items():
            if name in grouped or name in self.dependence.gates:
                continue
            if (probability := self._probability(name, name in used)) is not None:
                measure = precondition.measure(self.scope)
                value = measure.p_not if precondition.negated else measure.p
                if probability.tag == "float":
                    probability = constant(value)
                elif 0 < value < _MIN_SUBTRACTED:
                    self._lose(_ONLY_VALUE, name)
                    probability = constant(value)
                elif precondition.negated:
                    probability = element("sub", constant(1), probability)
                remarks = self._remarks(name, precondition, self._carried(name, float(value), probability).attributes())
                yield element("define-basic-event", *remarks, probability, name=self.event_names[name])

    def _marks(self, name: str) -> Marks:
        precondition = self.model.preconditions[name]
        if precondition.per == "occasion" and name in self.under_chances:
            self._lose(_MARKED, name)
        if precondition.illustrative:
            self._lose(_MADE_UP, name)
        if (log := precondition.log) and log.doubts and not log.is_typed_over(precondition):
            self._lose(_IN_DOUBT, name)
        return Marks(per=precondition.per, illustrative=precondition.illustrative, log=self._plain(log, name))

    def _carried(self, name: str, value: float | None = None, made: Element | None = None) -> Carried:
        precondition, marks = self.model.preconditions[name], self._marks(name).marks()
        is_plain = _fits(precondition)
        # A negated chance has another possibility than the same figure given outright, so the negation is carried.
        if is_plain and not (precondition.negated and made is not None and made.tag == "float"):
            return Carried(**marks, negated=precondition.negated)
        figures = _figures(made)
        is_plain |= isinstance(precondition.frequency, float | Expression) and not self.scope.at_ends(precondition)
        if figures or isinstance(self.frequency_laws.get(name), Parameter):
            self._lose(_POSTERIOR, name)
        elif not is_plain and name not in self.frequency_laws:
            self._lose(_IN_ATTRIBUTE, name)
        given = self._plain(precondition, name)
        evidence = {key: given[key] for key in (*KINDS, "necessity", "negated") if key in given}
        return Carried(**marks, evidence=evidence, written=value, figures=figures)

    def _plain(self, part: Any, owner: str) -> Any:
        """As in a model file. An expression stays one if its parameters will be read under the same names."""
        if isinstance(part, Record):
            given = (key for key in type(part).model_fields if key in part.model_fields_set)
            return {key: self._plain(getattr(part, key), owner) for key in given}
        if isinstance(part, list | tuple):
            return [self._plain(inner, owner) for inner in part]
        if not isinstance(part, Expression):
            return part
        if all(self.parameter_names[name] == name and name not in self.references for name in parameters_in(part)):
            return part.text
        self._lose(_ONLY_VALUE, owner)
        return float(self.scope.value(part))

    def _probability(self, name: str, used: bool) -> Element | None:
        """That of the evidence, before `negated`."""
        evidence = self.model.preconditions[name]
        rate = evidence.rate
        probability = evidence.measure(self.scope).p
        if math.isnan(probability) and used:
            template = N_("Open-PSA needs a probability, and only a possibility is known here. Give it a probability")
            raise refuse(template, "preconditions", name)
        if math.isnan(probability):
            self._lose(_NO_FIGURE, name)
            return None
        if (rate or evidence.counts) and (update := evidence.details(self.scope).get("update")):
            law = posterior(update)
            if rate:
                return element("exponential", deviate(law), self._in_range(rate.time, name))
            return clipped(deviate(law), *reach(law), 1)
        if not _fits(evidence):
            return constant(probability)
        if rate and rate.value is not None:
            return element("exponential", self._in_range(rate.value, name), self._in_range(rate.time, name))
        assert evidence.probability is not None
        return self._in_range(evidence.probability, name, 1, is_probability=True)

    def _in_range(
        self, number: float | Expression, owner: str, most: float = math.inf, *, is_probability: bool = False
    ) -> Element:
        made = self._number(number, owner, is_probability=is_probability)
        return made if made.tag in ("float", *BUILT_INS) else clipped(made, *self.reach.of(number), most)

    def _number(self, number: float | Expression, owner: str, *, is_probability: bool = False) -> Element:
        made = written(number, self.scope.parameters, self.parameter_names, is_probability)
        if made is None:
            self._lose(_ONLY_VALUE, owner)
            return constant(self.scope.value(number))
        return made

    def _parameters(self) -> Iterator[Element]:
        for name, parameter in self.model.parameters.items():
            made = element("define-parameter", name=self.parameter_names[name])
            if isinstance(parameter, Parameter):
                made.extend(self._remarks(name, parameter))
                if parameter.unit in _UNITS:
                    made.set("unit", parameter.unit)
                elif parameter.unit:
                    self._lose(_REMARKS, name)
            if isinstance(parameter, Parameter) and parameter.law:
                made.append(deviate(parameter))
            else:
                made.append(self._number(parameter.plain if isinstance(parameter, Parameter) else parameter, name))
            yield made

    def _groups(self, used: set[str]) -> Iterator[Element]:
        written_names = self._written_names(list(self.model.common_causes), NamePool())
        for name, group in self.model.common_causes.items():
            probability = self._probability(group.members[0], not used.isdisjoint(group.members))
            if probability is not None:
                members = element("members", *[self._member(member, member in used) for member in group.members])
                parts = (members, element("distribution", probability), element("factors", *self._factors(name, group)))
                if not _fits(self.model.preconditions[group.members[0]]):
                    for member in group.members:
                        self._lose(_POSTERIOR if _figures(probability) else _ONLY_PROBABILITY, member)
                marks = [self._marks(member) for member in group.members]
                carried = Carried(members=marks if any(one.marks() for one in marks) else [])
                remarks = self._remarks(name, group, carried.attributes())
                yield element("define-CCF-group", *remarks, *parts, name=written_names[name], model=group.model)

    def _member(self, name: str, used: bool) -> Element:
        """A group holds failures, so a negated member is a gate over the failure."""
        precondition, own_name = self.model.preconditions[name], self.event_names[name]
        if any(getattr(precondition, key) for key in ("label", "note", "source", "reference", "attributes")):
            self._lose(N_("A common-cause group has no place for the labels and notes of {names}."), name)
        if not (precondition.negated and used):
            return element("basic-event", name=own_name)
        failure = self.names.fresh(f"{own_name[:150]}_negated")
        self.references |= {failure: ("basic-event", failure), name: ("gate", own_name)}
        self.gates[name] = Gate("not", (failure,))
        return element("basic-event", name=failure)

    def _factors(self, name: str, group: CommonCause) -> Iterator[Element]:
        first = len(group.members) - len(group.factors) + 1
        for level, factor in enumerate(group.factors, first):
            yield element("factor", self._in_range(factor, name, 1), level=str(level))

    def _remarks(
        self, name: str, record: Labelled, own: dict[str, str] | None = None, label: str = ""
    ) -> list[Element]:
        """`own` are the attributes that ZOS adds."""
        made = []
        if text := _valid_text(label or record.label):
            made.append(element("label"))
            made[0].text = text
        given = {key: _valid_text(value) for key, value in getattr(record, "attributes", {}).items()}
        kept = {
            key: value
            for key, value in given.items()
            if value and key == _valid_name(key) and key not in (ATTRIBUTE, MEANING)
        }
        if both := kept | (own or {}):
            made.append(element("attributes", *[element("attribute", name=key, value=both[key]) for key in both]))
        if record.note or getattr(record, "source", "") or getattr(record, "reference", None) or kept != given:
            self._lose(_REMARKS, name)
        return made

    def _use_system_time(self, root: Element) -> None:
        """A file cannot set the mission time, so the parameter becomes it only while it has the default value.

        It must also stand only as the time of a built-in: SCRAM checks other expressions for every time from 0.
        """
        uses = list(root.iterfind(f".//parameter[@name='{MISSION_TIME}']"))
        times = {made[-1] for tag in BUILT_INS for made in root.iter(tag)}
        definition = root.find(f"model-data/define-parameter[@name='{MISSION_TIME}']")
        is_default = definition is not None and [made.get("value") for made in definition] == [
            str(DEFAULT_MISSION_TIME)
        ]
        if definition is not None and is_default and uses and times.issuperset(uses):
            root[-1].remove(definition)
            for use in uses:
                use.tag, use.attrib = "system-mission-time", {}


def _fits(evidence: Evidence) -> bool:
    """Whether a basic event's expression says all that it does."""
    return evidence.kind == "probability" or (evidence.rate is not None and not evidence.rate.is_random)


def _figures(made: Element | None) -> list[float]:
    """The numbers in an expression, if it has a deviate."""
    if made is None or not any(is_deviate(part.tag) for part in made.iter()):
        return []
    return _floats(made)


def _floats(made: Element) -> list[float]:
    return [float(part.attrib["value"]) for part in made.iter("float")]


def _valid_name(text: str) -> str:
    name = _NOT_IN_NAME.sub("_", text.strip())
    return "_" + name if name[:1] in "-0123456789" else name


def _valid_text(text: str) -> str:
    return " ".join(_NOT_IN_TEXT.sub(" ", text).split())
