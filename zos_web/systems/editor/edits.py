"""The page's unsaved work: the parts that differ from the revision that it started from."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from pydantic import BaseModel, model_validator

from zos_web.engine.problems import refuse
from zos_web.engine.syntax.names import name_problem
from zos_web.engine.validation import validate_stored
from zos_web.i18n import N_
from zos_web.systems.documents import Document
from zos_web.systems.editor.state import DRAWN, TREE_MARK, TREES, key_of, name_of
from zos_web.systems.references import rename_all
from zos_web.systems.sections import CAUSES

Parts = dict[str, tuple[str, Any]]  # key → its section and record


class PartEdit(BaseModel):
    """Records refer to parts by key, so a new `name` changes no other record. A deleted part has no `section`."""

    key: str
    name: str = ""
    section: Literal["preconditions", "events", "outcomes", "event_trees"] | None = None
    record: dict[str, Any] = {}

    @model_validator(mode="after")
    def _marked(self) -> "PartEdit":
        if self.section and self.key.startswith(TREE_MARK) != (self.section == TREES):
            raise ValueError("the keys of event trees, and no others, have their mark")
        if self.section == TREES and self.name not in ("", self.key):
            raise ValueError("an event tree keeps its name")
        return self


def parts_of(document: Document) -> Parts:
    return {
        key_of(section, name): (section, record)
        for section in DRAWN
        for name, record in document.get(section, {}).items()
    }


def titles_of(document: Document) -> dict[str, str]:
    """By key."""
    return {key: record.get("label") or name_of(section, key) for key, (section, record) in parts_of(document).items()}


def with_parts(document: Document, parts: Parts) -> Document:
    """Those that the document has keep their places, and new ones come last."""
    changed = dict(document)
    for section in DRAWN:
        own = {name_of(section, key): record for key, (where, record) in parts.items() if where == section}
        if not own and document.get(section):
            del changed[section]
        elif own:
            changed[section] = {name: own[name] for name in (*document.get(section, ()), *own) if name in own}
    return changed


def edited(document: Document, edits: Sequence[PartEdit]) -> Document:
    """Still under the parts' keys."""
    parts = parts_of(document)
    for edit in edits:
        if edit.section is None:
            parts.pop(edit.key, None)
        else:
            parts[edit.key] = edit.section, _as_stored(parts.get(edit.key, ("", None))[1], edit.record)
    return with_parts(document, parts)


def _as_stored(stored: Any, sent: Any) -> Any:
    """A browser writes 1.0 as 1, and sorts keys that are numbers. What it did not change stays as it was."""
    if isinstance(stored, dict) and isinstance(sent, dict):
        return {key: _as_stored(stored.get(key), sent[key]) for key in {**stored, **sent} if key in sent}
    return stored if stored == sent else sent


def renamed(document: Document, names: Mapping[str, str]) -> Document:
    """A copy in which all these parts have their new names at once, wherever they are used."""
    parts = parts_of(document)
    names = {old: new for old, new in names.items() if old in parts and old != new}
    if not names:
        return document
    taken = parts.keys() - names.keys()
    for old, new in names.items():
        if parts[old][0] != TREES and (problem := name_problem(new, ())):
            raise refuse(problem.template, parts[old][0], old, **problem.values)
        if new in taken:
            raise refuse(N_("the name “{name}” is taken. Choose another"), parts[old][0], old, name=new)
        taken.add(new)
    changed = rename_all(document, validate_stored(document), CAUSES.references, names)
    for section in changed.keys() & set(DRAWN):
        keys = {key_of(section, name): record for name, record in changed[section].items()}
        changed[section] = {name_of(section, names.get(key, key)): record for key, record in keys.items()}
    return changed
