"""A document laid out as headings, paragraphs, tables and pictures, which the PDF and DOCX writers both take."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from zos_web.pictures.svg import size_of
from zos_web.presentation.blocks import ResultTable

_TEXT_WIDTH = 830  # of the page's text, in a picture's units
_LINE_LETTERS = 100  # in a row of a table; one of over six columns has smaller type
_MAX_CELL_LENGTH = 700  # a row must fit on a page


@dataclass
class Document:
    title: str
    subject: str
    footer: str
    language: str
    blocks: list[dict[str, Any]] = field(default_factory=list)

    def heading(self, text: str, level: int = 1) -> None:
        self._add("heading", text=text, level=level)

    def appendix(self, text: str) -> None:
        """Starts a page."""
        self._add("appendix", text=text)

    def paragraph(self, text: str, style: str = "plain") -> None:
        """`style` is plain, strong or quiet. A strong one stays on the page of what follows it."""
        if text:
            self._add("paragraph", text=text, style=style)

    def notice(self, title: str, items: Iterable[str] = ()) -> None:
        self._add("notice", title=title, items=list(items))

    def facts(self, rows: Iterable[Sequence[str]]) -> None:
        """Each row is a label, a value and a note."""
        if listed := [list(row) for row in rows]:
            self._add("facts", rows=listed)

    def table(self, table: ResultTable, limit: int) -> None:
        rows = [[_cut(cell.text) for cell in row] for row in table.cells(0, limit)]
        header = table.header
        numeric = [column.numeric for column in table.columns]
        widths = _widths(header, rows, numeric)
        self._add("table", header=header, rows=rows, numeric=numeric, shares=[one / sum(widths) for one in widths])
        self.paragraph(table.cut_note(limit), "quiet")

    def picture(self, svg: str, title: str) -> None:
        """`share` is of the text's width. A tall picture is narrowed until it fits a page."""
        width, height = size_of(svg)
        self._add("picture", svg=svg, title=title, share=min(1, width / _TEXT_WIDTH, 1.25 * width / height))

    def signatures(self, roles: Sequence[str], captions: Sequence[str]) -> None:
        self._add("signatures", roles=list(roles), captions=list(captions))

    def _add(self, kind: str, **parts: Any) -> None:
        self.blocks.append({"kind": kind, **parts})


def _cut(text: str) -> str:
    return text if len(text) <= _MAX_CELL_LENGTH else text[:_MAX_CELL_LENGTH] + " …"


def _widths(header: list[str], rows: list[list[str]], numeric: list[bool]) -> list[float]:
    """In letters. Each column first gets room for its longest word or figure. Texts share the rest."""
    least, more = [], []
    for at, title in enumerate(header):
        cells = [row[at] for row in rows]
        longest = max(map(len, cells), default=0)
        word = min(22, max((len(word) for text in (title, *cells) for word in text.split(" ")), default=0))
        least.append(2 + max(word, longest * numeric[at]))
        more.append(max(1, min(50, longest if longest < 14 else 7 + longest / 2) + 3 - least[-1]))
    share = min(1, max(0.1, (_LINE_LETTERS * (1.15 if len(header) > 6 else 1) - sum(least)) / sum(more)))
    return [room + share * extra for room, extra in zip(least, more, strict=True)]
