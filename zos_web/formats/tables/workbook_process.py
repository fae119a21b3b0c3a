"""The process that parses a workbook: pickled bytes in; pickled sheets, or the name of a refusal, out."""

import contextlib
import io
import pickle
import resource
import sys
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from zos_web.formats.tables.shown_cells import as_shown
from zos_web.formats.tables.table import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, SPARE_ROWS, Row

_MAX_MEMORY = 1200 * 2**20


def parse(data: bytes, wanted: str | None) -> list[Any] | str:
    book = CalamineWorkbook.from_filelike(io.BytesIO(as_shown(data)))
    sheets: list[Any] = []
    cells = 0
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        hidden = about.visible != SheetVisibleEnum.Visible
        if wanted in book.sheet_names and about.name != wanted:
            sheets.append((about.name, hidden, 0, [], []))
            continue
        sheet = book.get_sheet_by_index(index)
        cells += sheet.height * sheet.width
        if cells > MAX_CELLS or sheet.width > MAX_COLUMNS:
            return "cells"
        if sheet.height > MAX_ROWS + SPARE_ROWS:
            return "rows"
        merges = [
            (top + 1, bottom + 1, column)
            for (top, column), (bottom, _) in sheet.merged_cell_ranges or ()
            if bottom > top
        ]
        rows, batches = _rows(sheet), []
        while batch := list(islice(rows, 2000)):
            batches.append(zlib.compress(pickle.dumps(batch), 1))
        sheets.append((about.name, hidden, sheet.end[0] + 1 if sheet.end else 0, merges, batches))
        del sheet
    return sheets


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    if sheet.start is None:
        return
    # The parser gives the empty rows above the table, but not the empty columns left of it.
    margin = [""] * sheet.start[1]
    for line, cells in enumerate(sheet.iter_rows(), 1):
        # As text, TRUE cannot pass for the number 1. NaN, which alone differs from itself, is an XLS error.
        row: list[Any] = [
            str(cell).strip() if isinstance(cell, str | bool) else cell if cell == cell else "#ERROR" for cell in cells
        ]
        if row.count("") < len(row):
            yield line, margin + row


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
