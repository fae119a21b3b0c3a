"""Open-PSA files to a model file."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from zos_web.engine.model.records import FORMAT, Model
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.results import ResultWarning
from zos_web.engine.schema.fields import MAX_TEXT_LENGTH
from zos_web.engine.syntax.formulas import Formula, Gate, write_formula
from zos_web.engine.syntax.fresh_names import NamePool
from zos_web.engine.validation import validate
from zos_web.engine.warning_codes import notice, some_names
from zos_web.formats.openpsa.carried import Carried, take_carried
from zos_web.formats.openpsa.definitions import GROUP, Definition, Definitions, group_part
from zos_web.formats.openpsa.document import Document, Sources, locate
from zos_web.formats.openpsa.expressions import DEFAULT_MISSION_TIME, MISSION_TIME, TIME_TAGS, Expressions, is_deviate
from zos_web.formats.openpsa.gates import REFERENCES, Gates
from zos_web.formats.openpsa.naming import name_definitions
from zos_web.formats.openpsa.phi_factors import as_alpha_factors
from zos_web.formats.openpsa.xml_file import Element, XmlFile
from zos_web.i18n import N_

if TYPE_CHECKING:
    from zos_web.formats.openpsa.event_trees import EventTrees

_FIRST_LEVEL = {"MGL": 2, "alpha-factor": 1, "phi-factor": 1}
_NOT_HOURLY = ("years", "years-1", "fit")


@dataclass(frozen=True)
class Imported:
    document: dict[str, Any]
    warnings: list[ResultWarning]
    sources: Sources
    undeclared: Callable[[], InputError] | None = None  # why it is only a draft

    def validate(self, *, draft: bool = False) -> Model:
        if self.undeclared and not draft:
            raise self.undeclared()
        try:
            return validate(self.document, draft=draft)
        except InputError as error:
            raise self.locate(error) from None

    def locate(self, error: InputError) -> InputError:
        return locate(error, self.sources)


def read_openpsa(files: Sequence[tuple[str, bytes] | XmlFile], *, mission_time: float | None = None) -> Imported:
    """Reads the files of one model. `mission_time` is in hours."""
    if not files:
        raise refuse(N_("give at least one Open-PSA file"))
    roots = [(file if isinstance(file, XmlFile) else XmlFile(*file)).root for file in files]
    return _ModelReader(roots, DEFAULT_MISSION_TIME if mission_time is None else mission_time).result()


class _ModelReader:
    def __init__(self, roots: list[Element], mission_time: float) -> None:
        self.definitions = Definitions(roots)
        self.gates = Gates(self.definitions)
        self.document = Document(roots[0])
        self.expressions = Expressions(self.definitions, self.document)
        self._put = self.document.put
        self.trees: EventTrees | None = None
        if self.definitions.of_trees:
            from zos_web.formats.openpsa import event_trees  # a fault tree is read sooner without it

            self.trees = event_trees.EventTrees(self.definitions, self.gates, self.expressions, self.document)
        self.has_trees = any(one.kind == "event-tree" for one in self.definitions.of_trees)
        if not self.gates.all and not self.has_trees:
            raise roots[0].error(N_("there is no gate to compute. Give this file together with its fault tree"))
        self.timed = any(
            element.tag in TIME_TAGS
            for one in (*self.definitions.all, *self.definitions.of_trees)
            if one.kind != "gate"
            for part in one.body
            for element in part.walk()
        )
        if self.timed:
            self.document.sections["parameters"][MISSION_TIME] = {"value": mission_time, "unit": "hours"}
            self.document.names.claim(MISSION_TIME)

    def result(self) -> Imported:
        definitions, trees = self.definitions, self.trees
        if trees:
            trees.name_outcomes()
        named = sorted((one for one in definitions.all if one.kind != GROUP), key=_claim_to_name)
        renamed = name_definitions(named, self.document.names) + name_definitions(list(definitions.members), NamePool())
        for one in renamed:
            one.remarks.setdefault("label", one.path if one.private else one.given_name)
        carried = {one: take_carried(one.remarks, one.element) for one in named}
        auxiliary = {one.name for one, found in carried.items() if found and found.auxiliary}
        merged = self._merge_lower_gates(carried)
        for one in definitions.all:
            if one.kind == GROUP or one in merged:
                continue
            if one.kind == "basic-event" and trees and self.has_trees and not trees.from_zos:
                one.remarks["per"] = "occasion"
            if (found := carried[one]) and self._restored(one, found, auxiliary):
                continue
            if one.kind == "gate":
                self._gate(one, auxiliary if found and found.outcome else None)
            else:
                self._datum(one)
        for group in definitions.members:
            self._group(group)
        if trees:
            trees.read()
        if self.expressions.deviates:
            self.expressions.deviates.drop_unusable()
        document = self._head()
        document |= {key: section for key, section in self.document.sections.items() if section}
        undeclared = self._undeclared if definitions.undeclared else None
        return Imported(document, self._warnings(renamed), self.document.sources, undeclared)

    def _merge_lower_gates(self, carried: dict[Definition, Carried | None]) -> set[Definition]:
        """An outcome that formulas use is written as a top gate over a lower one. They become one again."""
        merged = set()
        for top, found in carried.items():
            if found and found.outcome and top.kind == "gate" and top.body[0].tag == "gate":
                lower = self.definitions.resolve(top.body[0], top.scope)
                if (marks := carried[lower]) and marks.lower:
                    top.body, lower.name = lower.body, top.name
                    merged.add(lower)
        return merged

    def _undeclared(self) -> InputError:
        first = self.definitions.undeclared[:10]
        errors = [self.definitions.undefined(one.element, one.kind, one.given_name) for one in first]
        return InputError(problem for error in errors for problem in error.problems)

    def _restored(self, one: Definition, carried: Carried, auxiliary: set[str]) -> bool:
        """Whether what ZOS wrote beside a definition takes its place. A probability changed since then prevails."""
        one.remarks |= carried.marks()
        if carried.negated and one.kind == "basic-event" and (failure := self._subtracted(one)):
            evidence = self.expressions.evidence(failure, one)
            self._put("preconditions", one.name, {**one.remarks, **evidence, "negated": True}, one.element)
            return True
        if not (carried.evidence or carried.auxiliary):
            return False
        is_gate = one.kind == "gate"
        if not (
            (carried.auxiliary or self._uses_only(one, auxiliary)) if is_gate else self._is_unchanged(one, carried)
        ):
            if is_gate or carried.auxiliary or "frequency" in carried.evidence:
                template = N_(
                    "“{name}” stands for a frequency or a shared impact, and its figure was changed after the export. "
                    "Undo that, and change the evidence in ZOS"
                )
                raise one.element.error(template, name=one.given_name)
            return False
        if not carried.auxiliary:
            self._put("preconditions", one.name, {**one.remarks, **carried.evidence}, one.element)
        return True

    def _uses_only(self, gate: Definition, names: set[str]) -> bool:
        leaves = (part for part in gate.body[0].walk() if not part.children)
        return all(
            part.tag in REFERENCES and self.definitions.resolve(part, gate.scope).name in names for part in leaves
        )

    def _subtracted(self, one: Definition) -> Element | None:
        """The x of an expression 1 − x."""
        parts = one.body[0].arguments() if [part.tag for part in one.body] == ["sub"] else []
        is_complement = len(parts) == 2 and parts[0].tag == "float" and self.expressions.number(parts[0], one) == 1
        return parts[1] if is_complement else None

    def _is_unchanged(self, one: Definition, carried: Carried) -> bool:
        if carried.figures:
            given = [part for top in one.body for part in top.walk() if part.tag in ("float", "int")]
            given.reverse()  # a walk meets the last argument first
            return len(given) == len(carried.figures) and all(
                _is_rounded(float(self.expressions.number(part, one)), figure)
                for part, figure in zip(given, carried.figures, strict=True)
            )
        written = carried.written
        is_plain = len(one.body) == 1 and not any(is_deviate(part.tag) for part in one.body[0].walk())
        now = self.expressions.number(one.body[0], one) if is_plain else None
        return isinstance(now, float) and written is not None and _is_rounded(now, written)

    def _gate(self, gate: Definition, auxiliary: set[str] | None) -> None:
        """`auxiliary` is given for an outcome that ZOS wrote. One of these gates repeats its sequences."""
        for name, formula, element in self.gates.converted(gate.name, gate.body[0], self.document.names):
            if name != gate.name:
                self.document.put_event(name, {}, formula, element)
            elif auxiliary is None and (gate.used or self.has_trees):
                self.document.put_event(name, gate.remarks, formula, gate.element)
            else:
                own = _without(formula, auxiliary) if auxiliary else formula
                logic = {} if own is None else {"formula": write_formula(own)}
                self._put("outcomes", name, {**gate.remarks, **logic}, gate.element)
                self.document.restored_outcomes[gate.given_name] = name

    def _datum(self, one: Definition) -> None:
        if len(one.body) > 1 or (one.kind == "parameter" and not one.body):
            raise one.element.error(N_("“{name}” needs exactly one expression"), name=one.given_name)
        if one.kind == "basic-event":
            evidence = self.expressions.evidence(one.body[0], one) if one.body else {}
            self._put("preconditions", one.name, {**one.remarks, **evidence}, one.element)
        elif one.kind == "house-event":
            if one.body and one.body[0].tag not in ("constant", "bool"):
                raise one.body[0].unsupported()
            state = "true" if one.body and one.body[0].truth() else "false"
            self._put("events", one.name, {**one.remarks, "formula": state}, one.element)
        else:
            value = self.expressions.number(one.body[0], one)
            unit = one.element.attributes.get("unit", "").strip()
            more = {**one.remarks, **({"unit": unit} if unit else {})}
            if value == one.name and (law := self.document.sections["parameters"].get(one.name)):
                self._put("parameters", one.name, {**law, **more}, one.element)
            else:
                self._put("parameters", one.name, {"value": value, **more} if more else value, one.element)

    def _group(self, group: Definition) -> None:
        model = group.element.require("model")
        if model not in ("beta-factor", *_FIRST_LEVEL):
            template = N_(
                "the common-cause model “{name}” is not supported. Use beta-factor, MGL, alpha-factor or phi-factor"
            )
            raise group.element.error(template, name=model[:50])
        for element in group.body:
            if element.tag not in ("members", "distribution", "factors", "factor"):
                raise element.unsupported()
        members = self.definitions.members[group]
        distribution = group_part(group, "distribution")
        carried = take_carried(group.remarks, group.element)
        for member, marks in zip(members, carried.members if carried else (), strict=False):
            member.remarks |= marks.marks()
        factors = self._factors(group, _FIRST_LEVEL.get(model, len(members)), len(members))
        (expression,) = distribution.arguments(1)
        evidence = self.expressions.evidence(expression, group)
        if model == "phi-factor":
            total, factors = as_alpha_factors(self.expressions.number(expression, group), factors, group.element)
            model, evidence = "alpha-factor", {"probability": total}
        for member in members:
            self._put("preconditions", member.name, {**member.remarks, **deepcopy(evidence)}, distribution)
        record = {**group.remarks, "members": [member.name for member in members], "model": model, "factors": factors}
        self._put("common_causes", group.name, record, group.element)

    def _factors(self, group: Definition, first: int, last: int) -> list[float | str]:
        """A factor for each level from `first` to `last`. Levels above the highest given never fail together."""
        part = group_part(group, "factors", "factor")
        given: dict[int, float | str] = {}
        level = first - 1
        for factor in part.arguments() if part.tag == "factors" else [part]:
            if factor.tag != "factor":
                raise factor.unsupported()
            level = factor.integer("level") if "level" in factor.attributes else level + 1
            if level in given or not first <= level <= last:
                template = N_(
                    "this group takes one factor for each level from {first} to {last}, not this level {level}"
                )
                raise factor.error(template, first=first, last=last, level=level)
            given[level] = self.expressions.number(factor.arguments(1)[0], group)
        for level in range(first, max(given)):
            if level not in given:
                raise part.error(N_("the factor of level {level} is missing"), level=level)
        return [given.get(level, 0.0) for level in range(first, last + 1)]

    def _head(self) -> dict[str, Any]:
        """The model file has no fault trees or components, so their labels and attributes go into its note."""
        containers = self.definitions.containers
        named = [name for element, _ in containers if (name := element.attributes.get("name", "").strip())]
        if not containers[0][0].attributes.get("name", "").strip() and not (self.trees and self.trees.from_zos):
            named[:0] = self.document.sections["event_trees"]
        head: dict[str, Any] = {
            "format": FORMAT,
            "name": named[0] if named else PurePath(self.document.sources[()].file).stem.strip() or "Open-PSA",
        }
        lines = []
        for index, (element, remarks) in enumerate(containers):
            if carried := take_carried(remarks, element):
                head |= carried.model_dump(include={"describes"}, exclude_defaults=True)
                self._add_impacts(carried.impacts, element)
            said = [f"{name} = {value}" for name, value in remarks.get("attributes", {}).items()]
            label = remarks.get("label")
            if label and "label" not in head and (index == 0 or element.attributes.get("name") == head["name"]):
                head["label"] = label
            elif label:
                said.insert(0, label)
            if said:
                lines.append(f"{element.attributes.get('name', element.tag)}: {'; '.join(said)}")
        if note := "\n".join(lines):
            head["note"] = note if len(note) <= MAX_TEXT_LENGTH else note[: MAX_TEXT_LENGTH - 1] + "…"
        return head

    def _add_impacts(self, impacts: dict[str, Any], source: Element) -> None:
        for name, impact in impacts.items():
            if first := self.document.sources.get(("impacts", name)):
                template = N_("“{name}” is already defined in {other}, line {first}")
                raise source.error(template, name=name, other=first.file, first=first.line)
            self._put("impacts", name, impact, source)

    def _warnings(self, renamed: list[Definition]) -> list[ResultWarning]:
        other_units = [
            one.name
            for one in self.definitions.all
            if self.timed and one.element.attributes.get("unit", "").strip() in _NOT_HOURLY
        ]
        deviates = self.expressions.deviates
        found = {
            "deviate_at_mean": list(deviates.at_mean) if deviates else [],
            "deviate_shape_fixed": list(deviates.fixed_shape) if deviates else [],
            "renamed_on_import": [f"{one.path if one.private else one.given_name} → {one.name}" for one in renamed],
            "units_not_converted": other_units,
            "undeclared_on_import": [one.name for one in self.definitions.undeclared],
        }
        if self.trees:
            found["renamed_on_import"][:0] = self.trees.renamed
            found |= {"event_tree_not_started": self.trees.unstarted, "bare_path_left_out": list(self.trees.bare)}
        return [notice(code, names=some_names(names)) for code, names in found.items() if names]


def _is_rounded(now: float, written: float) -> bool:
    """Another tool may have saved it with six digits. A tolerance would take 0.999995 for 0.999999."""
    return any(now == float(f"{written:.{digits}g}") for digits in range(6, 18))


def _without(formula: Formula, names: set[str]) -> Formula | None:
    inputs = formula.inputs if isinstance(formula, Gate) and formula.kind == "or" else (formula,)
    kept = tuple(part for part in inputs if part not in names)
    return Gate("or", kept) if kept else None


def _claim_to_name(one: Definition) -> int:
    """Top gates choose first, then the other events."""
    return 2 if one.kind == "parameter" else int(one.kind != "gate" or one.used)
