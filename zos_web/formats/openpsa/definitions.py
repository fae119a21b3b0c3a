"""What the files define, in which scope, and which definition a reference means."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from zos_web.engine.problems import InputError, Problem
from zos_web.engine.syntax.names import unknown
from zos_web.formats.openpsa.xml_file import Element
from zos_web.i18n import N_

EVENT_KINDS = ("gate", "basic-event", "house-event")
GROUP = "CCF-group"
MAX_COMPONENT_DEPTH = 50
_DATA = {"define-basic-event", "define-house-event", "define-parameter"}
_IN_TREE = {*_DATA, "define-gate", "define-CCF-group", "define-component"}
# Some tools write gates and data straight into the root, which has only one possible meaning.
_OF_EVENT_TREES = {"define-initiating-event", "define-event-tree", "define-rule"}
_IN_EVENT_TREE = {"define-functional-event", "define-sequence", "define-branch"}
_IN_ROOT = {*_IN_TREE, *_OF_EVENT_TREES, "define-fault-tree", "model-data"}
_CONTENTS = {"define-fault-tree": _IN_TREE, "define-component": _IN_TREE, "model-data": _DATA}
_UNDEFINED = {
    "gate": N_("no file given defines the gate"),
    "basic-event": N_("no file given defines the basic event"),
    "house-event": N_("no file given defines the house event"),
    "event": N_("no file given defines the event"),
    "parameter": N_("no file given defines the parameter"),
    "event-tree": N_("no file given defines the event tree"),
    "sequence": N_("no file given defines the sequence"),
    "rule": N_("no file given defines the rule"),
    "branch": N_("this event tree does not define the branch"),
    "functional-event": N_("this event tree does not define the functional event"),
}
_MAX_PROBLEMS = 20


@dataclass(slots=True, eq=False)
class Definition:
    kind: str
    given_name: str
    scope: str
    private: bool
    element: Element
    body: list[Element]
    remarks: dict[str, Any]
    name: str = ""  # in the model file
    used: bool = False

    @property
    def path(self) -> str:
        return f"{self.scope}.{self.given_name}" if self.scope else self.given_name


class Definitions:
    def __init__(self, roots: Iterable[Element]) -> None:
        self.all: list[Definition] = []
        self.of_trees: list[Definition] = []  # event trees, their parts, initiating events and rules
        self.undeclared: list[Definition] = []  # basic events that are used, and defined nowhere
        self._by_name: dict[str, list[Definition]] = {}
        self._scopes: dict[str, Element] = {}
        self.containers: list[tuple[Element, dict[str, Any]]] = []
        self.members: dict[Definition, list[Definition]] = {}
        self._public: dict[tuple[str, str], Definition] = {}
        self._by_path: dict[tuple[str, str], Definition] = {}
        self._problems: list[Problem] = []
        for root in roots:
            self._collect(root, "", private=False)
        for group in [one for one in self.all if one.kind == GROUP]:
            self._collect_members(group)
        if self._problems:
            raise InputError(self._problems[:_MAX_PROBLEMS])

    def find(self, reference: Element, scope: str) -> Definition | None:
        """The nearest scope's own definition comes first, then a public one, then one named by its path."""
        kind, name = reference.tag, reference.require("name")
        if kind == "event":
            kind = reference.attributes.get("type", kind).strip()
            if kind not in (*EVENT_KINDS, "event"):
                raise reference.error(N_("“{name}” is not a type of event"), name=kind[:50])
        # The first two steps of the search below, by themselves, since nearly every reference ends there.
        if known := self._by_path.get((kind, f"{scope}.{name}")) or self._public.get((kind, name)):
            return known
        kinds = EVENT_KINDS if kind == "event" else (kind,)
        places = [(self._by_path, f"{scope}.{name}"), (self._public, name), (self._by_path, name)]
        while scope := scope.rpartition(".")[0]:
            places.append((self._by_path, f"{scope}.{name}"))
        for table, key in places:
            found = [table[kind, key] for kind in kinds if (kind, key) in table]
            if len(found) > 1:
                raise reference.error(N_("several kinds of event are named “{name}”. Give its type"), name=name)
            if found:
                return found[0]
        return None

    def resolve(self, reference: Element, scope: str) -> Definition:
        reference.arguments(0)
        found = self.find(reference, scope)
        if found:
            return found
        name = reference.require("name")
        kinds = EVENT_KINDS if reference.tag == "event" else (reference.tag,)
        for other in self._by_name.get(name, ()):
            if other.kind in kinds and other.private:
                raise reference.error(
                    N_("“{name}” is private here. Refer to it as “{path}”"), name=name, path=other.path
                )
            if other.kind in EVENT_KINDS and reference.tag != "parameter":
                raise reference.error(N_("“{name}” is defined as <{other}>"), name=name, other=other.kind)
        if reference.attributes.get("type", reference.tag).strip() == "basic-event" and "." not in name:
            self._add(draft := Definition("basic-event", name, "", False, reference, [], {}))
            self.undeclared.append(draft)
            return draft
        raise self.undefined(reference, reference.tag, name)

    def named(self, kind: str, element: Element, attribute: str, tree: str = "") -> Definition:
        """What a part of an event tree names. Only branches and functional events belong to their `tree`."""
        name = element.require(attribute)
        own = kind in ("branch", "functional-event")
        found = self._by_path.get((kind, f"{tree}.{name}" if own else name)) or self._public.get((kind, name))
        if not found:
            raise self.undefined(element, kind, name, tree if own else None)
        return found

    def undefined(self, element: Element, kind: str, name: str, scope: str | None = None) -> InputError:
        kinds, drafts = EVENT_KINDS if kind == "event" else (kind,), set(self.undeclared)
        known = [
            one.given_name
            for one in (*self.all, *self.of_trees)
            if one.kind in kinds and one not in drafts and scope in (None, one.scope)
        ]
        problem = unknown(name, known, _UNDEFINED[kind])
        return element.error(problem.template, **problem.values)

    def _collect(self, container: Element, scope: str, private: bool) -> None:
        container.check()
        if scope.count(".") > MAX_COMPONENT_DEPTH:
            raise container.error(N_("<{tag}> is nested more than {limit} levels deep"), limit=MAX_COMPONENT_DEPTH)
        remarks, body = _split(container)
        self.containers.append((container, remarks))
        allowed = _CONTENTS.get(container.tag, _IN_ROOT)
        for element in body:
            if element.tag not in allowed:
                self._problems += element.unsupported().problems
            elif element.tag == "model-data":
                self._collect(element, "", private=False)
            elif element.tag in _CONTENTS:
                name = element.require("name")
                path = f"{scope}.{name}" if scope else name
                if (first := self._scopes.setdefault(path, element)) is not element:
                    self._repeated(name, element, first)
                self._collect(element, path, _is_private(element, private))
            elif element.tag in _OF_EVENT_TREES:
                self._collect_of_tree(element, "")
            else:
                element.check()
                remarks, inner = _split(element)
                kind, name = element.tag.removeprefix("define-"), element.require("name")
                self._add(Definition(kind, name, scope, _is_private(element, private), element, inner, remarks))

    def _collect_of_tree(self, element: Element, tree: str) -> None:
        element.check()
        remarks, body = _split(element)
        kind, name = element.tag.removeprefix("define-"), element.require("name")
        own = kind in ("branch", "functional-event")
        new = Definition(kind, name, tree if own else "", own, element, [], remarks, name)
        self._add(new, self.of_trees)
        for part in body:
            if kind == "event-tree" and part.tag in _IN_EVENT_TREE:
                self._collect_of_tree(part, name)
            elif kind in ("initiating-event", "functional-event") or (kind == "event-tree") != (
                part.tag == "initial-state"
            ):
                raise part.unsupported()
            else:
                new.body.append(part)

    def _collect_members(self, group: Definition) -> None:
        """A group defines its members. One may also be declared, with no probability, to carry a label."""
        self.members[group] = []
        for reference in group_part(group, "members").arguments():
            if reference.tag != "basic-event":
                raise reference.unsupported()
            reference.arguments(0)
            member = self.find(reference, group.scope)
            if member is None or member.body or (group.private and member.scope != group.scope):
                member = Definition(
                    "basic-event", reference.require("name"), group.scope, group.private, reference, [], {}
                )
                self._add(member)
            self.members[group].append(member)

    def _add(self, new: Definition, among: list[Definition] | None = None) -> None:
        first = self._by_path.setdefault((new.kind, new.path), new)
        if first is new and not new.private:
            first = self._public.setdefault((new.kind, new.given_name), new)
        if first is new:
            (self.all if among is None else among).append(new)
            self._by_name.setdefault(new.given_name, []).append(new)
        else:
            self._repeated(new.given_name, new.element, first.element)

    def _repeated(self, name: str, element: Element, first: Element) -> None:
        if len(self._problems) < _MAX_PROBLEMS:
            template = N_("“{name}” is already defined in {other}, line {first}")
            self._problems += element.error(template, name=name, other=first.file, first=first.line).problems


def group_part(group: Definition, *tags: str) -> Element:
    found = [element for element in group.body if element.tag in tags]
    if len(found) != 1:
        raise group.element.error(N_("<{tag}> needs exactly one <{part}>"), part=tags[0])
    return found[0]


def _is_private(element: Element, inherited: bool) -> bool:
    role = element.attributes.get("role")
    if role is None:
        return inherited
    if role.strip() not in ("private", "public"):
        raise element.error(N_("a role is private or public, not “{name}”"), name=role[:50])
    return role.strip() == "private"


def _split(element: Element) -> tuple[dict[str, Any], list[Element]]:
    """An element's label and attributes, as the model file has them, and the rest of its children."""
    remarks: dict[str, Any] = {}
    body = []
    for child in element.children:
        if child.tag not in ("label", "attributes"):
            body.append(child)
        elif child.tag in remarks:
            raise element.error(N_("<{tag}> needs exactly one <{part}>"), part=child.tag)
        elif child.tag == "label":
            child.arguments(0)
            remarks["label"] = " ".join(child.text.split())
        else:
            remarks["attributes"] = _attributes(child)
    return remarks, body


def _attributes(element: Element) -> dict[str, str]:
    element.check()
    found: dict[str, str] = {}
    for child in element.children:
        if child.tag != "attribute":
            raise child.unsupported()
        child.arguments(0)
        name = child.require("name")
        if name in found:
            raise child.error(N_("the attribute “{name}” is given twice"), name=name[:50])
        found[name] = child.attributes.get("value", "")
    return found
