"""Tells several whole models from the parts of one."""

from collections.abc import Sequence
from typing import NamedTuple

from zos_web.engine.problems import InputError
from zos_web.formats.openpsa.definitions import Definitions
from zos_web.formats.openpsa.gates import REFERENCES
from zos_web.formats.openpsa.xml_file import Element, XmlFile

_OWN_NAMES = ("parameter", "event-tree", "sequence", "rule")


class _Part(NamedTuple):
    """Names stand with their kind. All kinds of event share their names."""

    offers: set[tuple[str, str]]
    needs: set[tuple[str, str]]
    has_gates: bool

    @property
    def self_contained(self) -> bool:
        return self.has_gates and not self.needs


def split_models(files: Sequence[tuple[str, bytes]]) -> list[list[XmlFile]]:
    """Files belong together when one refers to something that it does not define and another does.

    A faulty file is not refused here, but when its group is read.
    """
    parsed = [XmlFile(*file) for file in files]
    if len(parsed) < 2:
        return [parsed] if parsed else []
    parts = [_describe(file) for file in parsed]
    group = list(range(len(parts)))

    def join(one: int, other: int) -> None:
        kept, dropped = sorted((group[one], group[other]))
        group[:] = [kept if number == dropped else number for number in group]

    for index, part in enumerate(parts):
        wanted = set(part.needs)
        # A whole tree is drawn in only for what no other file has: unrelated trees often share names like e1.
        for self_contained in (False, True):
            givers = [
                at for at, other in enumerate(parts) if other.self_contained == self_contained and wanted & other.offers
            ]
            for giver in givers:
                join(index, giver)
            wanted.difference_update(*(parts[giver].offers for giver in givers))
    models = {group[index] for index, part in enumerate(parts) if part.has_gates}
    if len(models) == 1:
        return [parsed]  # what has no gate can only be an addition to the one model
    return [[file for file, number in zip(parsed, group, strict=True) if number == own] for own in sorted(set(group))]


def _describe(file: XmlFile) -> _Part:
    try:
        definitions = Definitions([file.root])
        offers: set[tuple[str, str]] = set()
        needs = set()
        for one in (*definitions.all, *definitions.of_trees):
            if one.kind in ("initiating-event", "functional-event", "branch"):
                if tree := one.element.attributes.get("event-tree"):
                    needs.add(("event-tree", tree.strip()))
            else:
                offers.update(
                    (_kind(one.kind), name) for name in (one.path, one.path if one.private else one.given_name)
                )
            if one.kind == "basic-event" and not one.body:
                needs.add(("event", one.given_name))  # a common-cause group elsewhere may give its probability
            for part in one.body:
                for element in part.walk():
                    if element.tag == "set-house-event":
                        element = Element("house-event", element.attributes, element.file, element.line)
                    if (element.tag in REFERENCES or element.tag in _OWN_NAMES) and not definitions.find(
                        element, one.scope
                    ):
                        needs.add((_kind(element.tag), element.require("name")))
    except InputError:
        return _Part(set(), set(), has_gates=_mentions_gate(file))
    needs -= {offer for offer in offers if offer[0] == "event-tree"}
    needs -= {("event", member.given_name) for members in definitions.members.values() for member in members}
    return _Part(
        offers, needs, any(one.kind in ("gate", "event-tree") for one in (*definitions.all, *definitions.of_trees))
    )


def _kind(tag: str) -> str:
    return tag if tag in _OWN_NAMES else "event"


def _mentions_gate(file: XmlFile) -> bool:
    """A file that cannot be parsed counts as a model of its own, so that the others are still computed."""
    try:
        return any(element.tag in ("define-gate", "define-event-tree") for element in file.root.walk())
    except InputError:
        return True
