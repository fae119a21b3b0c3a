"""Writing XLSX and CSV in which users' text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
CSV_TYPE = "text/csv; charset=utf-8"

Value = str | int | float | Decimal | date | None

# What XML cannot hold.
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])")
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # a reader of XLSX takes `_x0041_` for the letter A
_MAX_CELL_LENGTH = 32_767


@dataclass(frozen=True)
class Worksheet:
    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[Value]] = ()


def write_xlsx(sheets: Iterable[Worksheet]) -> bytes:
    """A workbook with a bold, frozen header on each sheet that has one. No cell is ever a formula."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for sheet in sheets:
        page = book.create_sheet(_free_title(sheet.title, book.sheetnames))
        rows = iter(sheet.rows)
        first = list(islice(rows, 100))
        for column, width in _widths([sheet.header, *first]).items():
            page.column_dimensions[get_column_letter(column + 1)].width = width
        if sheet.header:
            page.freeze_panes = "A2"
            header = [_xlsx_cell(page, title) for title in sheet.header]
            for cell in header:
                cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
            page.append(header)
        for row in chain(first, rows):
            page.append([_xlsx_cell(page, value) for value in row])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def write_csv(header: Sequence[str], rows: Iterable[Sequence[Value]], language: str = "en") -> bytes:
    """UTF-8 with a mark, as Excel needs. In Russian: semicolons and decimal commas."""
    output = io.StringIO()
    writer = csv.writer(output, delimiter=";" if language == "ru" else ",")
    writer.writerows([_csv_cell(value, language) for value in row] for row in chain([header], rows))
    return output.getvalue().encode("utf-8-sig")


def guard(text: str) -> str:
    """Text for a CSV cell, with an apostrophe before what a spreadsheet would run as a formula."""
    text = _ILLEGAL.sub("\ufffd", text)
    return "'" + text if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """Takes off the apostrophe that `guard` put on."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def _csv_cell(value: Value, language: str) -> str:
    if value is None:
        return ""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, str):
        return guard(value)
    return str(value).replace(".", ",") if language == "ru" else str(value)


def _xlsx_cell(page: Any, value: Value) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, float | Decimal) and not math.isfinite(value):
        value = str(value)
    if isinstance(value, float):
        # openpyxl keeps 16 digits, and a float needs up to 17.
        cell = WriteOnlyCell(page, repr(float(value)))
        cell.data_type = "n"
        return cell
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(page, _ESCAPE.sub("_x005F_", _ILLEGAL.sub("\ufffd", value))[:_MAX_CELL_LENGTH])
    cell.data_type = "s"
    if _FORMULA.match(value):
        # It stays text even after someone edits the cell.
        cell.quotePrefix = True
    return cell


def _free_title(title: str, taken: Sequence[str]) -> str:
    """Excel takes 31 characters, none of `[]:*?/\\`, and no two titles alike."""
    base = re.sub(r"[\[\]:*?/\\\s]+", " ", _ESCAPE.sub(" ", _ILLEGAL.sub("", title)))[:31].strip("' ") or "1"
    free, number = base, 1
    while free.casefold() in {name.casefold() for name in taken}:
        number += 1
        free = f"{base[:25]} ({number})"
    return free


def _widths(rows: Iterable[Sequence[Value]]) -> dict[int, int]:
    widths: dict[int, int] = {}
    for row in rows:
        for column, value in enumerate(row):
            widths[column] = max(widths.get(column, 13), min(50, len(value) + 2) if isinstance(value, str) else 0)
    return widths
