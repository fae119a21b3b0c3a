"""Tables in a web page, in Excel 2003 XML and in a Word document. Reporting programs save the first two as `.xls`."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from html.parser import HTMLParser
from typing import Any, NamedTuple

from defusedxml.ElementTree import fromstring, iterparse

from zos_web.formats.tables.marks import Marks, attributes
from zos_web.formats.tables.shown_cells import as_per_cent, shows_per_cent
from zos_web.formats.tables.table import MAX_COLUMNS, MAX_ROWS, Cell, Row

_EXCEL_XML = "urn:schemas-microsoft-com:office:spreadsheet"
_STRUCK = re.compile(r"line-through(?! ?: ?none)", re.IGNORECASE)
_HIDDEN = re.compile(r"display ?: ?none", re.IGNORECASE)
_BLOCKS = {"p", "div", "br", "h1", "h2", "h3", "h4", "h5", "h6", "li", "caption"}


class TooWide(Exception):
    """A row reaches past the limit on columns."""


class Spanned(NamedTuple):
    value: Cell
    across: int = 1
    down: int = 1
    struck: bool = False
    # Its column, where the file states it.
    at: int | None = None


@dataclass
class Grid:
    """A sheet, filled a row at a time."""

    name: str = ""
    hidden: bool = False
    rows: list[Row] = field(default_factory=list)
    marks: Marks = field(default_factory=Marks)
    line: int = 0
    # For a column, the last line that a cell from above covers.
    _covered: dict[int, int] = field(default_factory=dict)

    def add(self, cells: Iterable[Spanned], *, hidden: bool = False) -> None:
        self.line += 1
        row: list[Cell] = []
        for cell in cells:
            at = len(row) if cell.at is None else max(cell.at, len(row))
            while cell.at is None and self._covered.get(at, 0) >= self.line:
                at += 1
            if at + cell.across > MAX_COLUMNS:
                if cell.value != "":
                    raise TooWide
                continue
            row += [""] * (at - len(row)) + [cell.value] + [""] * (cell.across - 1)
            if cell.struck:
                self.marks.strike(self.line, at)
            if cell.down > 1:
                last = self.line + min(cell.down, MAX_ROWS) - 1
                self._covered |= dict.fromkeys(range(at, at + cell.across), last)
                self.marks.merges.append((self.line, last, at))
        if row.count("") < len(row):
            self.rows.append((self.line, row))
            self.marks.hidden.update([self.line] if hidden else ())


Table = list[tuple[list[Spanned], bool]]


def read_markup(text: str) -> list[Grid]:
    if _EXCEL_XML in text[:4096] and re.search(r"<(?:\w+:)?Workbook\b", text[:4096]):
        return list(_excel_sheets(_without_empty_ends(re.sub(r"^\s*<\?xml[^>]*>", "", text))))
    page = _Page()
    page.feed(text)
    page.close()
    return _as_sheets(page.blocks)


def read_document(xml: bytes) -> list[Grid]:
    """From the main part of a DOCX file."""
    return _as_sheets(_word_blocks(fromstring(xml).find("{*}body")))


def _as_sheets(blocks: Iterable[str | Table]) -> list[Grid]:
    """Text between tables becomes rows, as titles and signatures are. Only a table with a new header starts a sheet."""
    grids, texts, header, any_table = [Grid()], [], None, False
    for block in blocks:
        if isinstance(block, str):
            texts.append(block)
            continue
        any_table, rows = True, [[cell.value for cell in cells] for cells, _ in block]
        if len(rows) > 1 and _has_number(rows[1:]) and not _has_number(rows[:1]):
            grids += [Grid()] if header not in (None, rows[0]) else []
            header = rows[0]
        for cells, hidden in [([Spanned(text)], False) for text in texts] + block:
            grids[-1].add(cells, hidden=hidden)
        texts = []
    for text in texts:
        grids[-1].add([Spanned(text)])
    for number, grid in enumerate(grids, 1):
        grid.name = str(number) if len(grids) > 1 else ""
    return grids if any_table else []


def _has_number(rows: Iterable[list[Cell]]) -> bool:
    return any(re.fullmatch(r"[-<]?\d[\d\s.,/:-]*", str(cell)) for row in rows for cell in row)


def _tidy(text: str) -> str:
    return "\n".join(filter(None, (re.sub(r"[ \t]+", " ", line).strip() for line in text.split("\n"))))


def _whole(text: str | None, default: int = 1) -> int:
    return int(text) if text and re.fullmatch(r"[0-9]{1,7}", text) and int(text) else default


class _Page(HTMLParser):
    """Closing tags are optional in HTML, so a cell also ends where the next begins."""

    def __init__(self) -> None:
        super().__init__()
        self.blocks: list[str | Table] = []
        self._depth = 0
        self._text: list[str] = []
        self._cell: dict[str, Any] | None = None
        self._rows: Table = []
        self._row_style = self._skipping = ""
        self._classes: dict[str, str] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        about = {name: value or "" for name, value in attrs}
        style = about.get("style", "") + "".join(self._classes.get(name, "") for name in about.get("class", "").split())
        if tag in ("style", "script", "title", "xml", "comment"):
            self._skipping = tag
        elif tag in ("table", "tr", "td", "th"):
            self._flush()
            if tag == "table":
                self._end_table()
                self._depth += 1
            elif tag == "tr" or not self._rows:
                self._row_style = style
                self._rows.append(([], "hidden" in about or bool(_HIDDEN.search(style))))
            if tag in ("td", "th") and self._depth:
                self._cell = {"across": _whole(about.get("colspan")), "down": _whole(about.get("rowspan"))}
        elif tag in _BLOCKS or tag == "sup":
            self._text.append("^" if tag == "sup" and "".join(self._text[-1:]).endswith("10") else "\n"[: tag != "sup"])
        if self._cell is not None and (tag in ("s", "strike", "del") or _STRUCK.search(style + self._row_style)):
            self._cell["struck"] = True

    def handle_endtag(self, tag: str) -> None:
        if tag == self._skipping:
            self._skipping = ""
        elif tag in ("table", "tr", "td", "th"):
            self._flush()
            if tag == "table":
                self._end_table()
                self._depth = max(0, self._depth - 1)

    def handle_data(self, data: str) -> None:
        if self._skipping == "style":
            self._classes |= dict(re.findall(r"\.([\w-]{1,50})\s{0,20}\{([^{}]{0,2000})\}", data))
        elif not self._skipping:
            self._text.append(re.sub(r"[\r\n]", " ", data))

    def close(self) -> None:
        super().close()
        self._flush()
        self._end_table()

    def _flush(self) -> None:
        text, self._text = _tidy("".join(self._text)), []
        if self._cell is not None:
            self._rows[-1][0].append(Spanned(text, **self._cell))
        elif text:
            self.blocks += text.split("\n")
        self._cell = None

    def _end_table(self) -> None:
        self.blocks += [self._rows] if self._rows else []
        self._rows = []


def _word_blocks(parent: Any) -> Iterator[str | Table]:
    for element in parent:
        tag = element.tag.rpartition("}")[2]
        if tag == "tbl":
            yield _word_table(element)
        elif tag == "p":
            yield from filter(None, [_word_text([element])])
        elif tag in ("sdt", "sdtContent"):
            yield from _word_blocks(element)


def _word_table(table: Any) -> Table:
    rows: Table = []
    # For a column, the cells of the row in which its merged cell began, and its place among them.
    tops: dict[int, tuple[list[Spanned], int]] = {}
    for row in table.iterfind("{*}tr"):
        cells: list[Spanned] = []
        at = _whole(_setting(row, "{*}trPr/{*}gridBefore"), 0)
        for cell in row.iterfind(".//{*}tc") if row.find("{*}sdt") is not None else row.iterfind("{*}tc"):
            across = _whole(_setting(cell, "{*}tcPr/{*}gridSpan"))
            if _setting(cell, "{*}tcPr/{*}vMerge") in ("", "continue") and at in tops:
                above, place = tops[at]
                above[place] = above[place]._replace(down=above[place].down + 1)
            else:
                runs = [run for run in cell.iterfind(".//{*}r") if run.find("{*}t") is not None]
                struck = bool(runs) and all(_setting(run, "{*}rPr/{*}strike") in ("", "1", "true") for run in runs)
                tops[at] = cells, len(cells)
                cells.append(Spanned(_word_text(cell.iterfind(".//{*}p")), across, 1, struck, at))
            at += across
        rows.append((cells, False))
    return rows


def _setting(element: Any, path: str) -> str | None:
    """None if it is not there, and empty if it has no value."""
    return None if (found := element.find(path)) is None else attributes(found).get("val", "")


def _word_text(paragraphs: Iterable[Any]) -> str:
    signs = {"br": "\n", "tab": " ", "noBreakHyphen": "-"}
    text = ""
    for paragraph in paragraphs:
        for run in paragraph.iterfind(".//{*}r"):
            raised = _setting(run, "{*}rPr/{*}vertAlign") == "superscript" and text.endswith("10")
            parts = ((part.tag.rpartition("}")[2], part.text or "") for part in run)
            text += "^" * raised + "".join(written if tag == "t" else signs.get(tag, "") for tag, written in parts)
        text += "\n"
    return _tidy(text)


def _without_empty_ends(xml: str) -> str:
    """LibreOffice writes out each of a million empty rows under a table."""
    *tables, rest = xml.split("</Table>")
    ends = (
        table.find("</Row>", last) if (last := table.rfind("Data>")) > table.rfind("<Table") else -1 for table in tables
    )
    return "</Table>".join(
        [*(table if end < 0 else f"{table[:end]}</Row>" for table, end in zip(tables, ends, strict=True)), rest]
    )


def _excel_sheets(xml: str) -> Iterator[Grid]:
    struck: set[str | None] = set()
    per_cents: set[str | None] = set()
    grid = Grid()
    for _, element in iterparse(io.StringIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag not in ("Style", "Row", "Worksheet"):
            continue
        about = attributes(element)
        if tag == "Style":
            looks = {name: value for one in element for name, value in attributes(one).items()}
            struck.update([about.get("ID", "")] if looks.get("StrikeThrough") == "1" else ())
            shown = looks.get("Format", "")
            per_cents.update([about.get("ID", "")] if shown == "Percent" or shows_per_cent(shown) else ())
        elif tag == "Row":
            grid.line = max(grid.line, _whole(about.get("Index")) - 1)
            cells = (_excel_cell(cell, about.get("StyleID"), struck, per_cents) for cell in element.iterfind("{*}Cell"))
            grid.add(cells, hidden=about.get("Hidden") == "1")
            grid.line += _whole(about.get("Span"), 0)
        else:
            grid.name, grid.hidden = about.get("Name", ""), "Hidden" in element.findtext(".//{*}Visible", "")
            yield grid
            grid = Grid()
        element.clear()


def _excel_cell(cell: Any, row_style: str | None, struck: set[str | None], per_cents: set[str | None]) -> Spanned:
    about, data = attributes(cell), cell.find("{*}Data")
    style = about.get("StyleID", row_style)
    text, kind = ("", "") if data is None else ("".join(data.itertext()).strip(), attributes(data).get("Type"))
    value: Cell = text
    if kind == "Number" and text:
        value = as_per_cent(float(text)) if style in per_cents else float(text)
    elif kind == "DateTime" and text:
        moment = datetime.fromisoformat(text)
        # A duration is kept as a moment just after the day from which Excel counts.
        zero = datetime(1899, 12, 31) - timedelta(moment >= datetime(1900, 3, 1))
        value = moment - zero if moment.year < 1930 else moment
    elif kind == "Boolean":
        value = str(text == "1")
    across, down = (1 + _whole(about.get(name), 0) for name in ("MergeAcross", "MergeDown"))
    return Spanned(value, across, down, style in struck, _whole(about["Index"]) - 1 if "Index" in about else None)
