"""A table of contracts, a row each."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from zos_web.engine.cluster.schema import MAX_ALIKE
from zos_web.engine.model.records import BASES, DEDUCTIBLE_KINDS
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.syntax.money import match_sum, other_currency, parse_money
from zos_web.formats.spreadsheet import unguard
from zos_web.formats.tables import read_tables
from zos_web.formats.tables.dates import DateReader
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.numbers import DECIMAL_MARKS, WHICH_MARK, NumberReader, plain_digits
from zos_web.formats.tables.table import Cell, Sheet, cell_text, column_letter, too_many_cells
from zos_web.i18n import N_
from zos_web.insurance.imports.columns import COLUMNS, WORDS, Found, column_of, titles_read
from zos_web.insurance.imports.rows import MAX_ROWS, Listed, Row, too_many_rows
from zos_web.insurance.models.clusters import MAX_NAME_LENGTH
from zos_web.locale import translator

_HEADER_WITHIN = 50  # rows
_DASHES = ("", "-", "–", "—")
_TOTAL = re.compile(r"(?:итого|всего|(?:grand )?totals?)\W*")
_NO_HEADER = N_("no header with the column “System” or “Quote” was found. Start from the blank workbook")
_UNKNOWN = N_("this column is not known. Give it a title from the blank workbook, or ask to skip unknown columns")
_WHICH_ORDER = N_("in “{text}” the day may come first or second. Say which order the file uses")


class _Header(NamedTuple):
    sheet: Sheet
    line: int
    cells: list[Cell]
    columns: dict[int, Found]


def read_table(content: bytes, currency: str, options: Mapping[str, Any]) -> Listed:
    """`options` are `sheet`, `decimal`, `date_order` and `skip_unknown`."""
    header = _find_header(content, options.get("sheet") or None)
    decimal, order = DECIMAL_MARKS.get(options.get("decimal") or ""), options.get("date_order") or None
    reader = _Reader(header, currency, decimal, order)
    listed = reader.read(bool(options.get("skip_unknown")))
    numbers, dates = reader.numbers, reader.dates
    if not numbers.ambiguous and not dates.ambiguous:
        return listed
    if numbers.ambiguous and not (decimal := numbers.verdict()):
        mark, text = next(iter(numbers.ambiguous.items()))
        raise refuse(WHICH_MARK, "decimal", text=text, mark=mark)
    if dates.ambiguous and not (order := dates.verdict()):
        raise refuse(_WHICH_ORDER, "date_order", text=dates.ambiguous)
    return _Reader(header, currency, decimal, order).read(bool(options.get("skip_unknown")))


def _find_header(content: bytes, wanted: str | None) -> _Header:
    russian = translator("ru")
    known = titles_read({title: russian(title) for column in COLUMNS for title in column.titles})
    headers = []
    for sheet in read_tables(content, sheet=wanted):
        is_read = sheet.name in (wanted, "") if wanted else not sheet.hidden
        for line, cells in islice(sheet.rows(), _HEADER_WITHIN if is_read else 0):
            columns = {at: found for at, cell in enumerate(cells) if (found := column_of(cell, known))}
            keys = {found.column.key for found in columns.values()}
            if keys & {"system", "quote"} and (len(keys) > 1 or len(cells) == 1):
                headers.append(_Header(sheet, line, cells, columns))
                break
    if not headers:
        raise refuse(_NO_HEADER, "file")
    if len(headers) > 1:
        names = ", ".join(f"“{one.sheet.name}”" for one in headers)
        raise refuse(N_("several sheets hold contracts: {sheets}. Name one"), "sheet", sheets=names)
    return headers[0]


class _Reader:
    def __init__(self, header: _Header, currency: str, decimal: str | None, order: str | None) -> None:
        self.header, self.currency = header, currency
        self.numbers, self.dates = NumberReader(decimal), DateReader(order, periods=False)
        self.columns = {at: one for at, one in header.columns.items() if one.column.part not in ("aside", "computed")}
        # A fault may be that a column is missing, which is then named in the header's language.
        in_russian = not all(cell_text(header.cells[at]).isascii() for at in self.columns)
        self.titles = {one.key: one.titles[in_russian] for one in COLUMNS if one.part in ("contract", "cover")}
        self.titles |= {one.column.key: cell_text(header.cells[at]) for at, one in self.columns.items()}
        russian, shown = translator("ru"), dict[Any, str](BASES) | DEDUCTIBLE_KINDS
        self.words = {
            (key, fold(word)): value
            for key, values in WORDS.items()
            for value, words in values.items()
            for word in (value, *words, *([shown[value], russian(shown[value])] if value in shown else []))
        }

    def read(self, skip_unknown: bool) -> Listed:
        listed, sheet, filled = Listed(), self.header.sheet, set[int]()
        for count, (line, cells) in enumerate(self._body()):
            if count >= MAX_ROWS + _HEADER_WITHIN:
                raise too_many_rows()
            if self._is_no_contract(cells):
                listed.skipped_lines.append(line)
            elif line in sheet.hidden_lines or self.columns.keys() & set(sheet.struck.get(line, ())):
                listed.problems.append(
                    Problem(N_("this row is hidden or struck out. Delete it, or show it"), line=line)
                )
            elif sheet.delimiter and any(cell != "" for cell in cells[len(self.header.cells) :]):
                listed.problems.append(too_many_cells(sheet, line))
            else:
                filled.update(at for at, cell in enumerate(cells) if cell != "")
                self._add_row(listed, line, cells)
        if len(listed.rows) > MAX_ROWS:
            raise too_many_rows()
        listed.problems[:0] = self._header_problems(listed, sorted(filled - self.columns.keys()), skip_unknown)
        return listed

    def _body(self) -> Iterator[tuple[int, list[Cell]]]:
        """A cell that is merged downwards stands in each of its rows."""
        starts: dict[int, list[tuple[int, int]]] = {}
        for first, last, at in self.header.sheet.merges:
            starts.setdefault(first, []).append((last, at))
        merged: dict[int, tuple[int, Cell]] = {}
        for line, own in self.header.sheet.rows():
            if line > self.header.line:
                cells = [*own, *[""] * (len(self.header.cells) - len(own))]
                merged |= {at: (last, cells[at]) for last, at in starts.get(line, ()) if at < len(cells)}
                merged = {at: (last, cell) for at, (last, cell) in merged.items() if line <= last}
                yield line, [merged[at][1] if at in merged else cell for at, cell in enumerate(cells)]

    def _is_no_contract(self, cells: list[Cell]) -> bool:
        """The header again, the columns' numbers under it, or a total."""
        texts = [cell_text(cell) for cell in cells if cell != ""]
        if len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]:
            return True
        if not texts or texts == [cell_text(cell) for cell in self.header.cells if cell != ""]:
            return True
        subjects = (cells[at] for at, one in self.columns.items() if one.column.key in ("system", "quote"))
        return bool(_TOTAL.fullmatch(texts[0].lower())) and all(cell in ("", texts[0]) for cell in subjects)

    def _header_problems(self, listed: Listed, unread: list[int], skip_unknown: bool) -> Iterator[Problem]:
        cells, columns, line = self.header.cells, self.header.columns, self.header.line
        is_export = any(one.column.key == "model_hash" for one in columns.values())
        for at in unread:
            title = cell_text(cells[at]) if at < len(cells) and cells[at] != "" else column_letter(at)
            listed.skipped_columns.append(title)
            if not (skip_unknown or (at in columns and (is_export or columns[at].column.part == "aside"))):
                yield Problem(_UNKNOWN, place=(title,), line=line)
        seen = set()
        for at, one in self.columns.items():
            if one.column.key in seen:
                yield Problem(N_("another column says the same. Keep one"), place=(cell_text(cells[at]),), line=line)
            seen.add(one.column.key)

    def _add_row(self, listed: Listed, line: int, cells: list[Cell]) -> None:
        row, known = Row(line, titles=self.titles), len(listed.problems)
        parts: dict[str, dict[str, Any]] = {"contract": {}, "subject": {}, "cover": {}}
        for at, found in self.columns.items():
            if cells[at] not in _DASHES:
                try:
                    parts[found.column.part][found.column.key] = self._value(cells[at], found)
                except InputError as error:
                    listed.problems += row.placed(error.under(found.column.key))
        if len(listed.problems) > known:
            return
        cover, subject = parts["cover"], parts["subject"]
        if (currency := cover.pop("currency", self.currency)) != self.currency:
            listed.problems += row.placed(InputError([other_currency(currency, self.currency, ("currency",))]))
            return
        row.contract = parts["contract"]
        row.cover = {key: float(one) if isinstance(one, Decimal) else one for key, one in cover.items()} or None
        row.quote, row.system, row.revision = (
            subject.get("quote", ""),
            subject.get("system", ""),
            subject.get("revision"),
        )
        listed.rows.append(row)

    def _value(self, cell: Cell, found: Found) -> Any:
        key, kind = found.column.key, found.column.kind
        if key == "currency":
            return (parse_money(f"1 {cell}").currency if match_sum(f"1 {cell}") else None) or cell_text(cell).upper()
        if kind == "text":
            if (
                len(text := unguard(cell_text(plain_digits(cell) if isinstance(cell, str) else cell, 1000)))
                > MAX_NAME_LENGTH
            ):
                raise refuse(N_("this text is longer than {limit} characters"), limit=MAX_NAME_LENGTH)
            return text
        if kind == "names":
            return re.findall(r"[^\s,;]+", str(cell))
        if kind == "day":
            return self.dates.read(cell)
        if kind == "word":
            if (value := self.words.get((key, fold(cell_text(cell))))) is None:
                choices = ", ".join(str(one).lower() for one in WORDS[key])
                raise refuse(N_("“{text}” is none of {choices}"), text=cell_text(cell), choices=choices)
            return value
        number = self._number(cell, found)
        if kind == "whole" and (number != int(number) or not 1 <= number <= MAX_ALIKE):
            raise refuse(N_("give a whole number from 1 to {limit}"), limit=MAX_ALIKE)
        return int(number) if kind == "whole" else number

    def _number(self, cell: Cell, found: Found) -> Decimal:
        kind, scale, currency = found.column.kind, found.scale, found.currency
        text = plain_digits(cell) if isinstance(cell, str) else ""
        if text.endswith("%"):
            if kind not in ("share", "percent"):
                raise refuse(N_("write this number without the % sign"))
            cell, scale = text.removesuffix("%").strip(), Decimal("0.01" if kind == "share" else 1)
        elif kind == "money" and (written := match_sum(text)):
            unit = parse_money(f"{written['before'] or ''}1 {written['scale'] or ''} {written['after'] or ''}")
            cell, currency = written["number"].strip(), unit.currency or currency
            if written["scale"] or (unit.currency and scale != 1):  # the cell's own unit outranks the title's
                scale = Decimal(unit)
        if currency not in (None, self.currency):
            raise InputError([other_currency(str(currency), self.currency, ())])
        # Digits past the fifteenth are the noise of a spreadsheet's formula.
        number = Decimal(f"{self.numbers.read(cell):.15g}") * scale
        if found.column.key == "loading" and scale == 1 and number > 1:
            raise refuse(N_("“{text}” may be a share or per cent. Write it with the % sign"), text=cell_text(cell))
        return number
