"""Keeps a system's rows in step with its model file, writing only those that differ."""

import json
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from zos_web.engine.evidence import KINDS
from zos_web.engine.model.records import LOGIC_KINDS
from zos_web.systems.documents import Document
from zos_web.systems.models import System
from zos_web.systems.sections import SECTIONS, ModelSection

BATCH = 500
Renames = Mapping[tuple[str, str], str]  # (section, old name) → new name


def write_rows(system: System, before: Document, after: Document, renames: Renames) -> None:
    for key, section in SECTIONS.items():
        old, new = before.get(key, {}), after.get(key, {})
        if json.dumps(old) != json.dumps(new):
            _write_section(system, section, new, renames)


def _write_section(system: System, section: ModelSection, records: Document, renames: Renames) -> None:
    rows = section.rows(system).values_list("id", "name", "position", "text", named=True)
    stored = {renames.get((section.key, row.name), row.name): row for row in rows}
    gone = [row.id for name, row in stored.items() if name not in records]
    for start in range(0, len(gone), BATCH):
        section.table.objects.filter(id__in=gone[start : start + BATCH]).delete()

    # Positions may have gaps, so that deleting the first row does not rewrite all the others.
    end = max((row.position for row in stored.values()), default=0)
    positions = [stored[name].position if name in stored else (end := end + 1) for name in records]
    if any(first >= second for first, second in pairwise(positions)):
        positions = list(range(len(records)))

    changed = []
    for position, (name, record) in zip(positions, records.items(), strict=True):
        text, row = json.dumps(record, ensure_ascii=False), stored.get(name)
        if row is None or (row.name, row.position, row.text) != (name, position, text):
            fields = {"name": name, "position": position, "text": text, **_index(name, record)}
            changed.append(section.new_row(system, **fields, **({"id": row.id} if row else {})))
    section.table.objects.bulk_create(
        changed,
        batch_size=BATCH,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["name", "position", "text", "label", "kind", "search"],
    )


def _index(name: str, record: Any) -> dict[str, str]:
    """The columns by which lists show, filter and find a row."""
    record = record if isinstance(record, dict) else {}
    label = record.get("label", "")
    kind = next((kind for kind in (*KINDS, *LOGIC_KINDS) if record.get(kind) is not None), "")
    return {"label": label, "kind": kind, "search": f"{name}\n{label}".casefold()}
