"""Workbooks. The parser lays a sheet out as a full grid, which one far cell can blow up to gigabytes,
so it runs in a process of its own, under limits on memory and time."""

import io
import pickle
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial

from zos_web.engine.problems import refuse
from zos_web.formats.tables.table import MAX_UNPACKED_BYTES, Row, Sheet, too_many_rows
from zos_web.i18n import N_

_MAX_SECONDS = 300
_DAMAGED = N_(
    "The workbook cannot be read: it is damaged, spans far too many cells, or is not a spreadsheet. "
    "Open it and save the table again as XLSX"
)
# The part in which Excel keeps a workbook that is protected by a password.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_REFUSALS = {
    "damaged": _DAMAGED,
    "no_table": N_("This web page, XML file or document holds no table. Save the table as XLSX"),
    "password": N_("The workbook is protected by a password. Save a copy without one"),
    "cells": N_(
        "The workbook spans more than 12,000,000 cells or 1,000 columns. "
        "Delete any stray cells far from the table, or copy the table to a new workbook"
    ),
}


def read_workbook(data: bytes | str, sheet: str | None) -> list[Sheet]:
    """Text is a web page, or Excel 2003 XML."""
    if isinstance(data, bytes) and data.startswith(b"PK"):
        _check_unpacked_size(data)
    elif isinstance(data, bytes) and _ENCRYPTED in data:
        raise refuse(_REFUSALS["password"])
    command = [sys.executable, "-P", "-m", "zos_web.formats.tables.workbook_process"]
    try:
        done = subprocess.run(command, input=pickle.dumps((data, sheet)), capture_output=True, timeout=_MAX_SECONDS)
    except subprocess.TimeoutExpired:
        raise refuse(_REFUSALS["cells"]) from None
    if done.returncode > 0:
        raise RuntimeError(done.stderr.decode(errors="replace"))
    # A signal is how the parser ends when it is denied memory.
    answer = pickle.loads(done.stdout) if done.returncode == 0 else "cells"
    if isinstance(answer, str):
        raise too_many_rows() if answer == "rows" else refuse(_REFUSALS[answer])
    if not answer:
        raise refuse(_DAMAGED)
    return [Sheet(rows=partial(_rows, batches), **about) for about, batches in answer]


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise refuse(_DAMAGED) from None
    if size > MAX_UNPACKED_BYTES:
        raise refuse(N_("The workbook unpacks to more than 400 MB. Split it, or save the sheet as CSV"))


def _rows(batches: list[bytes]) -> Iterator[Row]:
    for batch in batches:
        yield from pickle.loads(zlib.decompress(batch))
