"""The process that parses a workbook: pickled bytes in; pickled sheets, or the name of a refusal, out."""

import contextlib
import io
import pickle
import resource
import sys
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from zos_web.formats.tables.marks import Marks, read_marks
from zos_web.formats.tables.shown_cells import as_per_cent, as_shown
from zos_web.formats.tables.table import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, SPARE_ROWS, Row

_MAX_MEMORY = 1200 * 2**20
_WORD_PART = "word/document.xml"


def parse(data: bytes | str, wanted: str | None) -> list[Any] | str:
    if isinstance(data, str) or (data.startswith(b"PK") and _WORD_PART.encode() in data and _is_document(data)):
        return _parse_markup(data, wanted)
    book = CalamineWorkbook.from_filelike(io.BytesIO(as_shown(data)))
    looks = _looks(data)
    sheets: list[Any] = []
    cells = 0
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        hidden = about.visible != SheetVisibleEnum.Visible
        if wanted in book.sheet_names and about.name != wanted:
            sheets.append(_packed(about.name, hidden, 0, Marks(), ()))
            continue
        sheet = book.get_sheet_by_index(index)
        cells += sheet.height * sheet.width
        if cells > MAX_CELLS or sheet.width > MAX_COLUMNS:
            return "cells"
        if sheet.height > MAX_ROWS + SPARE_ROWS:
            return "rows"
        marks = (looks or {}).get(about.name) or Marks()
        marks.merges += [
            (top + 1, bottom + 1, column)
            for (top, column), (bottom, _) in sheet.merged_cell_ranges or ()
            if bottom > top
        ]
        sheets.append(_packed(about.name, hidden, sheet.end[0] + 1 if sheet.end else 0, marks, _rows(sheet, marks)))
        sheets[-1][0]["looks_known"] = looks is not None
        del sheet
    return sheets


def _looks(data: bytes) -> dict[str, Marks] | None:
    try:
        return read_marks(data)
    except (MemoryError, ImportError):
        raise
    except Exception:  # The cells were read, so the file is not refused for its formatting.
        return None


def _is_document(data: bytes) -> bool:
    return _WORD_PART in zipfile.ZipFile(io.BytesIO(data)).namelist()


def _parse_markup(data: bytes | str, wanted: str | None) -> list[Any] | str:
    from zos_web.formats.tables.markup import TooWide, read_document, read_markup

    try:
        grids = (
            read_markup(data)
            if isinstance(data, str)
            else read_document(zipfile.ZipFile(io.BytesIO(data)).read(_WORD_PART))
        )
    except TooWide:
        return "cells"
    if any(len(grid.rows) > MAX_ROWS + SPARE_ROWS for grid in grids):
        return "rows"
    left_out = {grid.name for grid in grids} - {wanted} if any(grid.name == wanted for grid in grids) else set()
    return [
        _packed(grid.name, grid.hidden, grid.line, grid.marks, () if grid.name in left_out else grid.rows)
        for grid in grids
    ] or "no_table"


def _packed(name: str, hidden: bool, last_line: int, marks: Marks, rows: Iterable[Row]) -> tuple[Any, list[bytes]]:
    """The fields of a `Sheet`, and its rows in batches."""
    rows, batches = iter(rows), []
    while batch := list(islice(rows, 2000)):
        batches.append(zlib.compress(pickle.dumps(batch), 1))
    about = {"name": name, "hidden": hidden, "last_line": last_line}
    return about | {"merges": marks.merges, "hidden_lines": marks.hidden, "struck": marks.struck}, batches


def _rows(sheet: CalamineSheet, marks: Marks) -> Iterator[Row]:
    if sheet.start is None:
        return
    # The parser gives the empty rows above the table, but not the empty columns left of it.
    margin: list[Any] = [""] * sheet.start[1]
    for line, cells in enumerate(sheet.iter_rows(), 1):
        # As text, TRUE cannot pass for the number 1. NaN, which alone differs from itself, is an XLS error.
        row = margin + [
            str(cell).strip() if isinstance(cell, str | bool) else cell if cell == cell else "#ERROR" for cell in cells
        ]
        for at in marks.per_cents.get(line, ()):
            if at < len(row) and isinstance(row[at], int | float):
                row[at] = as_per_cent(row[at])
        if row.count("") < len(row):
            yield line, row


def main() -> None:
    for limit, size in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, _MAX_MEMORY)):
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(limit, (size, size))
    data, wanted = pickle.load(sys.stdin.buffer)
    try:
        answer = parse(data, wanted)
    except PasswordError:
        answer = "password"
    except MemoryError:
        answer = "cells"
    except BaseException as error:  # A panic in the parser is no Exception.
        answer = "cells" if "limit exceeded" in str(error).lower() else "damaged"
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
