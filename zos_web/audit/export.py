"""The history as CSV."""

from collections.abc import Iterable, Iterator

from django.utils import timezone

from zos_web.audit.models import Record
from zos_web.formats.spreadsheet import Value, write_csv

COLUMNS = (
    "number",
    "time",
    "username",
    "action",
    "target_type",
    "target_id",
    "target_name",
    "before",
    "after",
    "token_name",
    "address",
    "request_id",
    "hash",
)


def csv_chunks(slices: Iterable[list[Record]], language: str) -> Iterator[bytes]:
    yield (header := write_csv(COLUMNS, [], language))
    for records in slices:
        yield write_csv(COLUMNS, map(_row, records), language).removeprefix(header)


def _row(entry: Record) -> list[Value]:
    shown = {
        "time": timezone.localtime(entry.time).isoformat(timespec="seconds"),
        "before": "" if entry.before == "null" else entry.before,
        "after": "" if entry.after == "null" else entry.after,
    }
    return [shown.get(column, getattr(entry, column)) for column in COLUMNS]
