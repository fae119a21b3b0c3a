"""What a workbook shows by its looks alone: rows that are hidden, cells that are struck out or merged."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from defusedxml.ElementTree import fromstring, iterparse

from zos_web.formats.tables.shown_cells import shows_per_cent
from zos_web.formats.tables.table import MAX_COLUMNS, MAX_ROWS, SPARE_ROWS, Merge, column_number

_XLSX_HIDDEN = re.compile(rb'<(?:\w+:)?row\s(?=[^<>]*\b(?:hidden="(?:1|true)"|ht="0"))[^<>]*?\br="(\d+)"')
_XLSX_STRUCK = rb'<(?:\w+:)?c\s(?=[^<>]*\bs="(?:%s)")[^<>]*?\br="([A-Z]{1,3})(\d+)"'
_ODS_SIGNS = re.compile(rb'visibility="(?:collapse|filter)"|line-through-style="(?!none)|rows-spanned="(?!1")')


@dataclass
class Marks:
    """Of one sheet. Lines count from 1, and columns from 0."""

    hidden: set[int] = field(default_factory=set)
    struck: dict[int, set[int]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    per_cents: dict[int, set[int]] = field(default_factory=dict)

    def strike(self, line: int, column: int) -> None:
        self.struck.setdefault(line, set()).add(column)


def read_marks(workbook: bytes) -> dict[str, Marks]:
    """By the sheet's name."""
    if not workbook.startswith(b"PK"):
        return dict(_xls(workbook))
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        if "content.xml" in archive.namelist():
            return dict(_ods(archive.read("content.xml")))
        return dict(_xlsx(archive)) if "xl/workbook.xml" in archive.namelist() else {}


def attributes(element: Any) -> dict[str, str]:
    """Without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _xlsx(archive: zipfile.ZipFile) -> Iterator[tuple[str, Marks]]:
    parts = archive.namelist()
    styles = _struck_styles(archive.read("xl/styles.xml")) if "xl/styles.xml" in parts else b""
    targets = {one.get("Id"): one.get("Target") for one in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    for sheet in map(attributes, fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")):
        part = posixpath.normpath(posixpath.join("/xl", targets.get(sheet.get("id"), "")))[1:]
        xml, marks = archive.read(part) if part in parts else b"", Marks()
        if b'hidden="1"' in xml or b'hidden="true"' in xml or b'ht="0"' in xml:
            marks.hidden = {int(line) for line in _XLSX_HIDDEN.findall(xml)}
        for found in re.finditer(_XLSX_STRUCK % styles, xml) if styles else ():
            marks.strike(int(found[2]), column_number(found[1].decode()))
        yield sheet["name"], marks


def _struck_styles(xml: bytes) -> bytes:
    """The numbers of the cell styles that strike their text out, as a pattern."""
    root = fromstring(xml)
    fonts = {
        str(number)
        for number, font in enumerate(root.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val") not in ("0", "false") for strike in font.iterfind("{*}strike"))
    }
    styles = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    return b"|".join(b"%d" % number for number, style in styles if style.get("fontId") in fonts)


def _xls(workbook: bytes) -> Iterator[tuple[str, Marks]]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=workbook,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    struck = {style.xf_index for style in book.xf_list if book.font_list[style.font_index].struck_out}
    formats = {key for key, one in book.format_map.items() if shows_per_cent(one.format_str or "")}
    per_cents = {style.xf_index for style in book.xf_list if style.format_key in formats}
    for sheet in book.sheets():
        marks = Marks({row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden})
        for row in range(sheet.nrows):
            for column in range(sheet.row_len(row)):
                if (style := sheet.cell_xf_index(row, column)) in struck:
                    marks.strike(row + 1, column)
                if style in per_cents:
                    marks.per_cents.setdefault(row + 1, set()).add(column)
        yield sheet.name, marks


def _ods(xml: bytes) -> Iterator[tuple[str, Marks]]:
    if not _ODS_SIGNS.search(xml):
        return
    struck: set[str | None] = set()
    column_styles: list[str | None] = []
    marks, line = Marks(), 1
    for _, element in iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag not in ("style", "table-column", "table-row", "table"):
            continue
        about = attributes(element)
        if tag == "style":
            if any(attributes(one).get("text-line-through-style", "none") != "none" for one in element):
                struck.add(about.get("name", ""))
        elif tag == "table-column":
            column_styles += [about.get("default-cell-style-name")] * _repeats(about, "columns", MAX_COLUMNS)
        elif tag == "table-row":
            lines = range(line, line + _repeats(about, "rows", MAX_ROWS + SPARE_ROWS))
            _mark_ods_row(element, lines, marks, struck, column_styles)
            line = lines.stop
        else:
            yield about.get("name", ""), marks
            marks, line, column_styles = Marks(), 1, []
        element.clear()


def _mark_ods_row(row: Any, lines: range, marks: Marks, struck: set[str | None], styles: list[str | None]) -> None:
    column, of_row = 0, attributes(row)
    for cell in row:
        about = attributes(cell)
        columns = range(column, min(MAX_COLUMNS, column + _repeats(about, "columns", MAX_COLUMNS)))
        if (height := int(about.get("number-rows-spanned", 1))) > 1:
            marks.merges.append((lines[0], lines[0] + height - 1, column))
        for at in columns if "value-type" in about else ():
            inherited = of_row.get("default-cell-style-name") or (styles[at] if at < len(styles) else None)
            for line in lines if about.get("style-name", inherited) in struck else ():
                marks.strike(line, at)
        column = columns.stop
    if of_row.get("visibility") in ("collapse", "filter") and any(map(len, row)):
        marks.hidden.update(lines)


def _repeats(about: dict[str, str], what: str, most: int) -> int:
    return min(most, int(about.get(f"number-{what}-repeated", 1)))
