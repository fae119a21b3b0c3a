"""Keeps a system's rows in step with its model file, writing only those that differ."""

import json
import uuid
from collections.abc import Mapping
from itertools import chain, pairwise
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import QuerySet

from zos_web.engine.evidence import KINDS
from zos_web.engine.model.records import LOGIC_KINDS
from zos_web.systems.documents import Document
from zos_web.systems.models import System
from zos_web.systems.sections import SECTIONS, ModelSection

BATCH = 500
Renames = Mapping[tuple[str, str], str]  # (section, old name) → new name
_CHANGING = ("name", "position", "text", "label", "kind", "search")


class RowChanges(NamedTuple):
    section: ModelSection
    gone: list[uuid.UUID]
    statements: list[tuple[str, list[Any]]]


def plan_rows(system: System, before: Document, after: Document, renames: Renames) -> list[RowChanges]:
    """Reads, and writes nothing: all that is slow is done here, before the transaction."""
    return [
        _plan_section(system, section, after.get(key, {}), renames)
        for key, section in SECTIONS.items()
        if json.dumps(before.get(key, {})) != json.dumps(after.get(key, {}))
    ]


def write_rows(plan: list[RowChanges]) -> None:
    with transaction.get_connection().cursor() as cursor:
        for section, gone, statements in plan:
            for start in range(0, len(gone), BATCH):
                _delete(section.table.objects.filter(id__in=gone[start : start + BATCH]))
            for statement, values in statements:
                cursor.execute(statement, values)


def delete_rows(system: System) -> None:
    for section in SECTIONS.values():
        _delete(section.rows(system))


def _delete(rows: QuerySet[Any]) -> None:
    """Django reads every row of a table that others refer to. Here it gets only those that are referred to."""
    for relation in rows.model._meta.related_objects:
        rows.filter(id__in=relation.related_model._base_manager.values(relation.field.attname)).delete()
    rows._raw_delete(rows.db)


def _plan_section(system: System, section: ModelSection, records: Document, renames: Renames) -> RowChanges:
    rows = section.rows(system).values_list("id", "name", "position", "text", named=True)
    stored = {renames.get((section.key, row.name), row.name): row for row in rows}
    gone = [row.id for name, row in stored.items() if name not in records]

    # Positions may have gaps, so that deleting the first row does not rewrite all the others.
    end = max((row.position for row in stored.values()), default=0)
    positions = [stored[name].position if name in stored else (end := end + 1) for name in records]
    if any(first >= second for first, second in pairwise(positions)):
        positions = list(range(len(records)))

    # In order, so that the database fills its index page by page.
    new_ids = iter(sorted(uuid.uuid4() for name in records if name not in stored))
    changed = []
    for position, (name, record) in zip(positions, records.items(), strict=True):
        text, row = json.dumps(record, ensure_ascii=False), stored.get(name)
        if row is None or (row.name, row.position, row.text) != (name, position, text):
            fields = {"name": name, "position": position, "text": text, **_index(name, record)}
            changed.append(section.new_row(system, **fields, id=row.id if row else next(new_ids)))
    return RowChanges(section, gone, _upserts(section, changed))


def _upserts(section: ModelSection, rows: list[Any]) -> list[tuple[str, list[Any]]]:
    """Plain SQL: `bulk_create` would spend ten times as long in the transaction, making these same statements."""
    database, table = transaction.get_connection(), section.table._meta
    fields = table.concrete_fields
    values = [[field.get_db_prep_save(getattr(row, field.attname), database) for field in fields] for row in rows]
    columns = ", ".join(f'"{field.column}"' for field in fields)
    updates = ", ".join(f'"{name}" = EXCLUDED."{name}"' for name in _CHANGING)
    one_row = f"({', '.join(['%s'] * len(fields))})"
    size = min(BATCH, database.ops.bulk_batch_size(fields, rows)) or 1
    return [
        (
            f'INSERT INTO "{table.db_table}" ({columns}) VALUES {", ".join([one_row] * len(batch))} '
            f'ON CONFLICT ("id") DO UPDATE SET {updates}',
            list(chain.from_iterable(batch)),
        )
        for batch in (values[start : start + size] for start in range(0, len(values), size))
    ]


def _index(name: str, record: Any) -> dict[str, str]:
    """The columns by which lists show, filter and find a row."""
    record = record if isinstance(record, dict) else {}
    label = record.get("label", "")
    kind = next((kind for kind in (*KINDS, *LOGIC_KINDS) if record.get(kind) is not None), "")
    return {"label": label, "kind": kind, "search": f"{name}\n{label}".casefold()}
