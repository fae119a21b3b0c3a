"""The elements that repeat: rows which the user adds and removes."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple

from django.utils.translation import gettext

from zos_web.engine.problems import Place
from zos_web.i18n import N_
from zos_web.systems.documents import overlay
from zos_web.systems.forms.elements import THE_KEY, Edit, Element, Key, Values, place_all
from zos_web.web.errors import TooLarge

MAX_ROWS = 1000
# A row that came from the record is known by its index there, so it keeps the keys that the form does not show.
_ROW_ID = re.compile("n?[0-9]{1,15}")


class Row(NamedTuple):
    id: str
    old: Values
    elements: list[Element]


@dataclass
class Repeater(Element):
    """A list of records. `look` is "line" (a row's fields side by side under one heading) or "block"."""

    template = "systems/elements/repeater.html"

    key: str
    legend: str
    elements: Sequence[Element]
    _: KW_ONLY
    add: str
    help: str = ""
    look: str = "line"
    blank_rows: int = 1
    required: bool = False

    def unpack(self, value: Any) -> list[Values]:
        return value or []

    def pack(self, records: list[dict[Any, Any]]) -> Any:
        return records

    def outer_place(self, index: int, record: Values, place: Place) -> Place:
        return (self.key, index, *place)

    @property
    def name(self) -> str:
        return f"{self.position.prefix}{self.key}"

    def place(self) -> None:
        self.old = self.unpack(self.position.old.get(self.key))
        self.too_long = len(self.old) > MAX_ROWS
        olds = {} if self.too_long else {str(index): record for index, record in enumerate(self.old)}
        data: Any = self.position.form.data
        sent = data.getlist(self.name) if data else []
        # The page always sends an empty id, which tells a table with no rows left from one that it did not show.
        ids = list(dict.fromkeys(filter(_ROW_ID.fullmatch, sent))) if sent else list(olds)
        if len(ids) > 2 * MAX_ROWS:
            raise TooLarge.of(N_("too many items: the limit is {max_length}"), max_length=2 * MAX_ROWS)
        if not ids and not self.too_long:
            ids = [f"n{number}" for number in range(self.blank_rows)]
        real = self.position.in_row or not self.position.depth
        self.rows = [self._row(row_id, olds.get(row_id, {}), in_row=real) for row_id in ids]
        self.blank = self._row(f"__{self.position.depth}__", {}, in_row=False)

    def _row(self, row_id: str, old: Values, *, in_row: bool) -> Row:
        position = replace(
            self.position, prefix=f"{self.name}-{row_id}-", old=old, depth=self.position.depth + 1, in_row=in_row
        )
        return Row(row_id, old, place_all(self.elements, position))

    def filled_rows(self) -> list[Row]:
        return [row for row in self.rows if not all(element.is_blank() for element in row.elements)]

    def read(self) -> Edit:
        edit = Edit()
        if self.too_long:
            return edit
        records: list[dict[Any, Any]] = []
        for row in self.filled_rows() or (self.rows[:1] if self.required else []):
            inner = Edit.of(row.elements)
            record = overlay(row.old, inner.changes)
            for place, name in inner.fields.items():
                edit.fields[self.outer_place(len(records), record, place)] = name
            records.append(record)
        if not records and self.rows and (first := getattr(self.rows[0].elements[0], "name", None)):
            edit.fields[self.key,] = first  # the place for “this value is required”
        if records != self.old:
            edit.changes[self.key] = self.pack(records) if records else None
        return edit

    def owned_keys(self) -> list[Key]:
        return [self.key]

    def is_blank(self) -> bool:
        return not self.too_long and not self.filled_rows()


class ValueRepeater(Repeater):
    """A list of plain values. Its one input has the key "value"."""

    def unpack(self, value: Any) -> list[Values]:
        return [{"value": item} for item in value or ()]

    def pack(self, records: list[dict[Any, Any]]) -> list[Any]:
        return [record.get("value") for record in records]

    def outer_place(self, index: int, record: Values, place: Place) -> Place:
        return (self.key, index)


class KeyedRepeater(Repeater):
    """A mapping. Its elements have the keys "key" and "value"."""

    def unpack(self, value: Any) -> list[Values]:
        return [{"key": key, "value": item} for key, item in (value or {}).items()]

    def pack(self, records: list[dict[Any, Any]]) -> dict[str, Any]:
        packed = {}
        for row, record in zip(self.filled_rows(), records, strict=False):
            if "key" in record and record["key"] in packed:
                message = gettext(N_("duplicate key “{key}”: keep one of them")).format(key=record["key"])
                self.position.form.add_error(f"{self.name}-{row.id}-key", message)
            packed[record.get("key", "")] = record.get("value")
        return packed

    def outer_place(self, index: int, record: Values, place: Place) -> Place:
        return (self.key, record.get("key", ""), *((THE_KEY,) if place == ("key",) else place[1:]))
