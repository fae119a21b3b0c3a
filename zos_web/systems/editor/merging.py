"""Joins one editor's work to what others have saved meanwhile. Where both changed one thing, a person chooses."""

import re
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

from zos_web.engine.model.event_trees import EventTree
from zos_web.engine.model.records import LOGIC_KINDS, Event
from zos_web.engine.schema.errors import read
from zos_web.engine.validation import validate_stored
from zos_web.systems.documents import EVIDENCE_KEYS, Document
from zos_web.systems.editor.edits import Parts, parts_of, renamed, with_parts
from zos_web.systems.editor.state import TREES, outside_users

Part = tuple[str, Any] | None
# Keys that mean something only together: one editor's figure must not be joined to another's unit or source.
_TOGETHER = {
    **dict.fromkeys((*EVIDENCE_KEYS, "per", "negated", "illustrative", "source", "log", "reference"), "evidence"),
    **dict.fromkeys(LOGIC_KINDS, "logic"),
}


class Clash(NamedTuple):
    """Each side is a section and the keys in dispute, or None if that side deleted the part."""

    id: str
    name: str
    mine: Part
    theirs: Part


class Merged(NamedTuple):
    document: Document  # with the names that the newest revision has
    names: dict[str, str]  # the renames that are still to be made
    clashes: list[Clash]
    kept: list[str]  # deleted by one side, but used by the other
    mine: Document


def merge(
    base: Document,
    mine: Document,
    theirs: Document,
    *,
    my_names: Mapping[str, str],
    their_names: Mapping[str, str],
    choices: Mapping[str, str],
) -> Merged:
    """`my_names` and `their_names` give new names by key. `choices` says "mine" or "theirs" for a clash's id."""
    moved = _alignment(base, mine, theirs, their_names)
    base, mine = renamed(base, moved), renamed(mine, moved)
    sides, clashes = (parts_of(base), parts_of(mine), parts_of(theirs)), []

    def choose(clash: Clash) -> Part:
        if clash.id not in choices:
            clashes.append(clash)
        return clash.mine if choices.get(clash.id) == "mine" else clash.theirs

    parts: Parts = {}
    for name in {**sides[2], **sides[1]}:
        was, own, other = (side.get(name) for side in sides)
        if own in (was, other):
            part = other
        elif other == was:
            part = own
        elif was and own and other and own[0] == other[0]:
            record = dict(other[1])
            for unit, (old, new, rival) in _units(was[1], own[1], other[1]):
                if new not in (old, rival):
                    clash = Clash(f"{name} {unit}", name, (own[0], new), (other[0], rival))
                    if rival == old or choose(clash) is clash.mine:
                        record = {key: one for key, one in record.items() if key in new or key not in rival} | new
            part = own[0], record
        else:
            part = choose(Clash(name, name, own, other))
        if part:
            parts[name] = part

    names = {}
    for key, wanted in my_names.items():
        name = moved.get(key, key)
        if name in parts and name != wanted:
            section = parts[name][0]
            clash = Clash(f"{name} name", name, (section, {"name": wanted}), (section, {"name": name}))
            if key not in their_names or choose(clash) is clash.mine:
                names[name] = wanted
    kept = list(_bring_back(parts, {**sides[1], **sides[2]}, theirs))
    return Merged(with_parts(theirs, parts), names, clashes, kept, mine)


def _alignment(base: Document, mine: Document, theirs: Document, their_names: Mapping[str, str]) -> dict[str, str]:
    """Their new names, and others for those of my parts whose names they gave to something else."""
    old, own, other = parts_of(base), parts_of(mine), parts_of(theirs)
    moved, taken = dict(their_names), {*old, *own, *other}
    reused = set(their_names.values())
    while True:
        # Both may have added the very same part, as when a save is sent twice.
        aligned = parts_of(renamed(mine, moved)) if not (reused & {*old, *own}) - moved.keys() else own
        clashing = [
            key
            for key in {**old, **own}
            if key not in moved and (key in reused or (key not in old and other.get(key, aligned[key]) != aligned[key]))
        ]
        if not clashing:
            return moved
        for key in clashing:
            stem = re.sub("[0-9]+$", "", key)
            moved[key] = next(name for number in count(1) if (name := f"{stem}{number}") not in taken)
            taken.add(moved[key])


def _units(*records: Document) -> Iterator[tuple[str, list[Document]]]:
    for unit in dict.fromkeys(_TOGETHER.get(key, key) for record in records for key in record):
        yield unit, [{key: one for key, one in side.items() if _TOGETHER.get(key, key) == unit} for side in records]


def _bring_back(parts: Parts, known: Parts, theirs: Document) -> Iterator[str]:
    pending = [*parts, *outside_users(validate_stored(theirs))]
    seen = set()
    while pending:
        if (name := pending.pop()) in seen or name not in known:
            continue
        seen.add(name)
        if name not in parts:
            parts[name] = known[name]
            yield name
        if parts[name][0] == TREES:
            tree = read(EventTree, parts[name][1])
            pending += [*(used for used, _ in tree.uses()), *tree.ends]
        logic = {key: one for key, one in parts[name][1].items() if key in LOGIC_KINDS}
        pending += [used for used, _ in read(Event, logic).uses()] if logic else []
