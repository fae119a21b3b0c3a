"""Sample journals, and ways to make more."""

import io
from pathlib import Path

from openpyxl import Workbook

from zos_web.formats.journals.journal import ReadOptions
from zos_web.formats.journals.reader import read_journal

SAMPLES = Path(__file__).parent / "logs"


def read(content, **options):
    return read_journal(content.encode() if isinstance(content, str) else content, ReadOptions(**options))


def entries(content, **options):
    """The entries of a file that must have no problems, with their dates as text."""
    journal = read(content, **options)
    assert [problem.text() for problem in journal.problems] == []
    return [(day and day.isoformat(), *figures) for day, *figures in journal.entries]


def workbook(merge=(), **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merge:
            sheet.merge_cells(cells)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()
