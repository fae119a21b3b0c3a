"""Edits of a model file that keep everything else in it, the order of keys too."""

from collections.abc import Mapping
from typing import Any

from zos_web.engine.evidence import KINDS
from zos_web.engine.evidence.citation import checksum
from zos_web.engine.model.records import PLAN_KEYS
from zos_web.engine.problems import Place

Document = dict[str, Any]
EVIDENCE_KEYS = (*KINDS, "necessity")
_SHARED_IN_GROUP = (*EVIDENCE_KEYS, "negated", "per", "reference")


def value_at(document: Any, place: Place) -> Any:
    """None where there is no such place."""
    for step in place:
        try:
            document = document[step]
        except (LookupError, TypeError):
            return None
    return document


def rename_key(mapping: dict[str, Any], old: str, new: str) -> None:
    items = [(new if key == old else key, value) for key, value in mapping.items()]
    mapping.clear()
    mapping.update(items)


def overlay(record: Mapping[str, Any], values: Mapping[str, Any]) -> Document:
    """The record with these values; None takes a key out."""
    return {key: value for key, value in {**record, **values}.items() if value is not None or key not in values}


def without_plan(document: Document) -> Document:
    """A valid model without its protections' owners, due dates and statuses."""
    if not (protections := document.get("protections")):
        return document
    blank = dict.fromkeys(PLAN_KEYS)
    return {**document, "protections": {name: overlay(one, blank) for name, one in protections.items()}}


def with_evidence(record: Mapping[str, Any], evidence: Mapping[str, Any]) -> Document:
    """What a chance counts is kept unless the evidence says; a frequency says by itself."""
    dropped = [*EVIDENCE_KEYS, *(["per"] if evidence.get("frequency") is not None else [])]
    return overlay(record, {**{key: None for key in dropped if key not in evidence}, **evidence})


def is_as_cited(record: Mapping[str, Any]) -> bool:
    figures = {kind: record[kind] for kind in KINDS if record.get(kind) is not None}
    return value_at(record, ("reference", "gave")) == checksum(figures, record.get("per"))


def unmarked(old: Any, new: Any) -> Any:
    """The new record, without a mark of made-up figures or a citation that was about other figures."""
    if isinstance(new, dict) and isinstance(new.get("reference"), dict) and new != old and not is_as_cited(new):
        new = overlay(new, {"reference": None})
    if not (isinstance(old, dict) and isinstance(new, dict) and old.get("illustrative")):
        return new
    edited = any(old.get(key) != new.get(key) for key in EVIDENCE_KEYS)
    return overlay(new, {"illustrative": None}) if edited else new


def each_unmarked(old: Any, new: Mapping[str, Any]) -> Document:
    """For evidence by name, as in the preconditions or a `set`."""
    return {name: unmarked(value_at(old, (name,)), record) for name, record in new.items()}


def put_part(document: Document, section: str, name: str, record: Any) -> None:
    """A precondition's new evidence goes to the rest of its common-cause group too."""
    records = document.setdefault(section, {})
    old, records[name] = records.get(name), record
    if old is None or not isinstance(record, dict):
        return
    if isinstance(record.get("set"), dict):
        records[name] = {**record, "set": each_unmarked(value_at(old, ("set",)), record["set"])}
    if section == "preconditions" and any(old.get(key) != record.get(key) for key in _SHARED_IN_GROUP):
        records[name] = unmarked(old, record)
        shared = {key: record.get(key) for key in _SHARED_IN_GROUP}
        for group in document.get("common_causes", {}).values():
            for other in group["members"] if name in group["members"] else ():
                if other != name:
                    records[other] = unmarked(records[other], overlay(records[other], shared))


def changed_only(before: Document, after: Document) -> tuple[Document, Document]:
    """Both documents without the keys and named records that they share."""
    old: Document = {}
    new: Document = {}
    for key in {**before, **after}:
        was, now = before.get(key), after.get(key)
        if was == now:
            continue
        if isinstance(was, dict) and isinstance(now, dict):
            old[key] = {name: part for name, part in was.items() if now.get(name) != part}
            new[key] = {name: part for name, part in now.items() if was.get(name) != part}
        else:
            old.update({key: was} if key in before else {})
            new.update({key: now} if key in after else {})
    return old, new
