"""Entries by the million: telling new ones from those a log has, and writing them without a model instance each."""

import uuid
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import connection
from django.db.models import Q

from zos_web.engine.evidence.log_estimates import EXTRAS, FIGURES
from zos_web.logs.models import Entry, Import, Log

Values = tuple[Any, ...]
_BATCH = 900


@dataclass(frozen=True)
class Overlap:
    new: Sequence[Values]
    # The packed ids of the log's entries that the file holds too.
    repeats: bytes = b""
    # How many days get new entries while they have others that the file lacks: perhaps those were corrected.
    changed_days: int = 0
    # By the id of an entry that the file holds too: the days lost or the deaths that only the file knows.
    learnt: dict[uuid.UUID, dict[str, int]] = field(default_factory=dict)


def compare(log: Log | None, entries: Sequence[Values]) -> Overlap:
    """Compares as multisets: if the file has an entry three times and the log has it once, two are new."""
    if log is None or not log.totals.rows:
        return Overlap(entries)
    days = {entry[0] for entry in entries}
    near = Q(date__range=(min(dated), max(dated))) if (dated := days - {None}) else Q()
    near |= Q(date=None) if None in days else Q()
    stored = log.entries.filter(near | Q(imported_as__isnull=False)).values_list("id", "imported_as", *log.entry_fields)
    width = 1 + len(FIGURES[log.kind])

    def identity(values: Values) -> Values:
        return (
            (*values[:2], values[2] if len(values) > 2 and values[2] is not None else 1)
            if log.kind == "incidents"
            else values[:width]
        )

    plain = log.kind != "incidents" and len(entries[0]) == width
    keys = entries if plain else list(map(identity, entries))
    fuller = {} if plain else {key: entry for key, entry in zip(keys, entries, strict=True) if any(entry[width:])}
    wanted = Counter(keys)
    # Among entries that look alike, there is no telling which one the file means.
    counted = wanted.copy() if fuller else wanted
    repeats, unmatched, learnt = bytearray(), [], {}
    for row in stored.iterator(10_000):
        key = identity(row[2:])
        if row[1] and wanted[original := identity((row[1][0] and date.fromisoformat(row[1][0]), *row[1][1:]))]:
            key = original
        if wanted[key]:
            wanted[key] -= 1
            repeats += row[0].bytes
            if key in fuller and not row[1] and counted[key] == 1:
                known = zip(log.entry_fields, row[2:], fuller[key], strict=False)
                learnt[row[0]] = {name: new for name, old, new in known if old is None and new is not None}
        else:
            unmatched += [row] if row[2] in days else []
    new = []
    for key, entry in zip(keys, entries, strict=True):
        if wanted[key]:
            wanted[key] -= 1
            new.append(entry)
    if log.kind == "incidents":
        new, closed = _closed_cases(new, [row for row in unmatched if not row[1]], log.entry_fields)
        repeats += b"".join(entry.bytes for entry in closed)
        unmatched, learnt = [row for row in unmatched if row[0] not in closed], learnt | closed
    changed_days = len({row[2] for row in unmatched} & {entry[0] for entry in new} - {None})
    learnt = {entry: values for entry, values in learnt.items() if values}
    return Overlap(new, zlib.compress(repeats, 1) if repeats else b"", changed_days, learnt)


def _closed_cases(
    new: list[Values], stored: list[Values], names: Sequence[str]
) -> tuple[list[Values], dict[uuid.UUID, dict[str, int]]]:
    """Days lost are written in when the sick leave ends, so an incident may be in one file with them and in another
    without. Gives the entries that are new all the same, and what the file adds to each stored one that it holds.
    """
    waiting = defaultdict(list)
    for row in stored:
        waiting[row[2], 1 if row[4] is None else row[4], row[3] is None].append(row)
    left, closed = [], {}
    for entry in new:
        events = entry[2] if len(entry) > 2 and entry[2] is not None else 1
        if entry[0] and (rows := waiting.get((entry[0], events, entry[1] is not None))):
            row = rows.pop()
            known = zip(names, row[2:], entry, strict=False)
            closed[row[0]] = {name: value for name, old, value in known if old is None and value is not None}
        else:
            left.append(entry)
    return left, closed


def repeated_ids(job: Import) -> Iterator[list[uuid.UUID]]:
    """In batches that fit one query."""
    packed = zlib.decompress(job.repeats) if job.repeats else b""
    for start in range(0, len(packed), 16 * _BATCH):
        batch = packed[start : start + 16 * _BATCH]
        yield [uuid.UUID(bytes=batch[at : at + 16]) for at in range(0, len(batch), 16)]


def insert(log: Log, origin: Import, entries: Sequence[Values]) -> None:
    if not entries:
        return
    # With dates in order and ids that count up, rows are appended to each index instead of scattered over it.
    entries = sorted(entries, key=lambda entry: entry[0] or date.min)
    stem = uuid.uuid4().hex[:26]
    owners = (log.id.hex, origin.id.hex)
    days = {day: day and day.isoformat() for day in {entry[0] for entry in entries}}
    rows = ((f"{stem}{number:06x}", *owners, days[entry[0]], *entry[1:]) for number, entry in enumerate(entries))
    names = ("id", "log_id", "origin_id", *("date", *FIGURES[log.kind], *EXTRAS.get(log.kind, ()))[: len(entries[0])])
    table = f"{Entry._meta.db_table} ({', '.join(map(connection.ops.quote_name, names))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {table} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(names))})", rows)  # type: ignore[arg-type]
