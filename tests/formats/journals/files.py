"""Sample journals, and ways to make more."""

import io
from datetime import date
from pathlib import Path

from openpyxl import Workbook

from zos_web.engine.evidence.log_estimates import add_up, estimate
from zos_web.formats.journals.journal import ReadOptions
from zos_web.formats.journals.reader import read_journal

TODAY = date(2026, 7, 10)
SAMPLES = Path(__file__).parent / "logs"


def read(content, **options):
    return read_journal(content.encode() if isinstance(content, str) else content, ReadOptions(today=TODAY, **options))


def entries(content, **options):
    """The entries of a file that must have no problems, with their dates as text."""
    journal = read(content, **options)
    assert [problem.text() for problem in journal.problems] == []
    return [(day and day.isoformat(), *figures) for day, *figures in journal.entries]


def understood(content, **options):
    """The estimate of a file that must have no problems, and the codes of its warnings."""
    journal = read(content, **options)
    assert [problem.text() for problem in journal.problems] == []
    given = options.get("trials") or options.get("hours")
    found = estimate(journal.kind, add_up(journal.kind, journal.entries), given, journal.per_year)
    return found, [code for code, _ in journal.warnings]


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
