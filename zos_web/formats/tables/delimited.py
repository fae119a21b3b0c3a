"""Tables saved as text."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.formats.tables.spaced import is_spaced, spaced_rows
from zos_web.formats.tables.table import MAX_ROWS, SPARE_ROWS, Row, Sheet, too_many_rows
from zos_web.i18n import N_

_MAX_LINE_LENGTH = 1 << 17
_MAX_LINES = 4 * MAX_ROWS
# Where two fit equally, the earlier wins: a comma is also met inside numbers and titles.
_DELIMITERS = "\t;|,"
_SHORT_UNIT = r"\s*(?:[^,]*[/%°][^,]*|[^,]{1,3})\s*"


def read_delimited(text: str) -> Sheet:
    if not text or text.isspace():
        raise refuse(N_("The file is empty"))
    lines = max(text.count("\n"), text.count("\r")) + 1
    if lines > _MAX_LINES:
        raise too_many_rows()
    declared = re.match(r'"?sep=([^\w\r\n"])"?[ \t;,]*(?=[\r\n])', text, re.IGNORECASE)
    delimiter = declared[1] if declared else _delimiter(text[: 1 << 16])
    if delimiter == " ":
        return Sheet("", lambda: spaced_rows(text), lines, delimiter)
    data = text[declared.end() if declared else 0 :].encode(errors="replace")
    if lines > MAX_ROWS + SPARE_ROWS and _has_too_many_rows(data, delimiter):
        raise too_many_rows()
    return Sheet("", lambda: _rows(data, delimiter), lines, delimiter)


def _has_too_many_rows(data: bytes, delimiter: str) -> bool:
    """A count with none of the work of `_rows`, which will name the place of any fault."""
    records = csv.reader(io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline=""), delimiter=delimiter)
    filled = filter(str.strip, map("".join, records))
    try:
        return any(islice(filled, MAX_ROWS + SPARE_ROWS, None))
    except csv.Error:
        return False


def _delimiter(head: str) -> str:
    lines = [line.strip(" ") for line in re.split(r"[\r\n]+", re.sub(r'"[^"\r\n]*"', "q", head)) if line.strip()][:200]
    if is_spaced(lines):
        return " "
    counts = {mark: sum(mark in line for line in lines) for mark in _DELIMITERS}
    if counts["\t"] and all(re.search(r"[;,]\t", line) for line in lines if "\t" in line):
        counts["\t"] = 0
    best = next(mark for mark in _DELIMITERS if counts[mark] > 0.6 * max(counts.values()) or mark == ",")
    # One column of numbers with decimal commas, under a title such as «Концентрация, мг/м3».
    numbers = [bool(re.fullmatch(r"-?[\d \u00a0]+(,\d+)?", line)) for line in lines]
    if best == "," and any(numbers) and (first := numbers.index(True)):
        header = lines[first - 1]
        if "," not in header or re.fullmatch(f"[^,]+,{_SHORT_UNIT}", header):
            return ";" if sum(numbers) > (len(lines) - first) / 2 else ","
    return best


def _rows(data: bytes, delimiter: str) -> Iterator[Row]:
    source = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    record: list[str] = []

    def lines() -> Iterator[str]:
        while text := source.readline(_MAX_LINE_LENGTH):
            if len(text) == _MAX_LINE_LENGTH:
                raise InputError([Problem(N_("The line is too long for a row of a table"), line=line)])
            record.append(text)
            yield text

    line = 1
    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
            if len(record) > 1:
                _check_quotes(record, delimiter, len(cells))
            trimmed: list = [cell.strip() for cell in cells]
            if any(trimmed):
                yield line, trimmed
            line += len(record)
            record.clear()
    except csv.Error:
        template = N_("A quotation mark opens here and swallows the rows below. Close it or remove it")
        raise InputError([Problem(template, line=line)]) from None


def _check_quotes(record: list[str], delimiter: str, width: int) -> None:
    """A cell may span lines, but a stray quotation mark must not hide whole rows inside one."""
    padded = re.compile(f'" +(?={re.escape(delimiter)}|\\s*$)')
    list(
        csv.reader((padded.sub('"', line) for line in record), delimiter=delimiter, skipinitialspace=True, strict=True)
    )
    if width > 1 and all(line.count(delimiter) == width - 1 for line in record):
        raise csv.Error
