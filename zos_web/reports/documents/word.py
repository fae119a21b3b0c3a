"""A Document as DOCX."""

import io
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt, RGBColor

from zos_web.pictures.svg import xml_text
from zos_web.reports.documents.layout import Document
from zos_web.reports.documents.pdf import rasterise

_TEXT_WIDTH = Mm(172)
_MAX_KEPT_ROWS = 8  # a longer table may run over to the next page
_ACCENT, _MUTED, _INK = RGBColor(0x14, 0x58, 0x7A), RGBColor(0x55, 0x62, 0x70), RGBColor(0x1B, 0x26, 0x30)


def write_docx(document: Document) -> bytes:
    writer = _Writer(document)
    for at, block in enumerate(document.blocks):
        following = [one["kind"] for one in document.blocks[at + 1 : at + 3]]
        writer.signed = "signatures" in following
        captioned = block["kind"] == "paragraph" and following == ["paragraph", "picture"]
        writer.introduces = (
            writer.signed or captioned or bool({"facts", "table", "picture"}.intersection(following[:1]))
        )
        getattr(writer, block["kind"])(**{key: value for key, value in block.items() if key != "kind"})
    output = io.BytesIO()
    writer.file.save(output)
    return output.getvalue()


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


class _Writer:
    """A method for each kind of block."""

    def __init__(self, document: Document) -> None:
        self.file: Any = docx.Document()
        self.introduces = False  # the next block must stay on the page of this one
        self.signed = False  # the signatures follow, and must not stand on a page alone
        self.pictures = iter(rasterise([block["svg"] for block in document.blocks if block["kind"] == "picture"]))
        about = self.file.core_properties
        about.title, about.author, about.comments, about.language = document.title, "ZOS", "", document.language
        about.created = about.modified = datetime.now(UTC)
        self._styles(document.language)
        self._page(f"{document.title} · {document.footer}")
        self._write(self.file.add_paragraph(style="Title"), document.title)
        self._write(self.file.add_paragraph(), document.subject, size=16)

    def heading(self, text: str, level: int) -> None:
        self._write(self.file.add_heading(level=level), text)

    def appendix(self, text: str) -> None:
        heading = self.file.add_heading(level=1)
        heading.paragraph_format.page_break_before = True
        self._write(heading, text, size=18)

    def paragraph(self, text: str, style: str) -> None:
        look = {"strong": {"bold": True}, "quiet": {"colour": _MUTED, "size": 9.5}}.get(style, {})
        paragraph = self.file.add_paragraph()
        paragraph.paragraph_format.keep_with_next = self.introduces or style == "strong"
        paragraph.paragraph_format.keep_together = self.introduces
        self._write(paragraph, text, **look)  # type: ignore[arg-type]

    def notice(self, title: str, items: list[str]) -> None:
        ((cell,),) = self._grid(1, [1.0])
        self._shade(cell, "FDF3DC")
        self._write(cell.paragraphs[0], title, bold=True)
        for item in items:
            self._write(cell.add_paragraph(style="List Bullet"), item, size=10)
        self._gap()

    def facts(self, rows: list[list[str]]) -> None:
        shares = [0.3, 0.25, 0.45] if any(row[2] for row in rows) else [0.28, 0.72]
        grid = self._grid(len(rows), shares)
        self._keep_together(grid)
        for cells, row in zip(grid, rows, strict=True):
            for at, cell in enumerate(cells):
                cell.paragraphs[0].style = self.cell_style
                if self.signed:
                    cell.paragraphs[0].paragraph_format.keep_with_next = True
                self._write(cell.paragraphs[0], row[at], colour=None if at == 1 else _MUTED)
        self._gap()

    def table(self, header: list[str], rows: list[list[str]], numeric: list[bool], shares: list[float]) -> None:
        grid = self._grid(len(rows) + 1, shares, ruled=True)
        self._keep_together(grid)
        size = 8 if len(header) > 6 else 9
        grid[0][0]._tc.getparent().get_or_add_trPr().append(_element("tblHeader"))
        style_id = self.cell_style.style_id
        for cells, row in zip(grid, [header, *rows], strict=True):
            for at, (cell, text) in enumerate(zip(cells, row, strict=True)):
                paragraph = cell.paragraphs[0]
                paragraph._p.style = style_id  # by id: looking a style up for each cell is slow
                self._write(paragraph, text, bold=row is header, size=size - 0.5 * (row is header))
                if numeric[at]:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                elif at and numeric[at - 1]:
                    paragraph.paragraph_format.left_indent = Mm(2)
        for cell in grid[0]:
            self._shade(cell, "EEF2F5")
        self._gap()

    def picture(self, svg: str, title: str, share: float) -> None:
        shape = self.file.add_picture(io.BytesIO(next(self.pictures)), width=Emu(int(_TEXT_WIDTH * share)))
        self.file.paragraphs[-1].alignment = WD_ALIGN_PARAGRAPH.CENTER
        shape._inline.docPr.set("descr", xml_text(title))

    def signatures(self, roles: list[str], captions: list[str]) -> None:
        for cells, role in zip(self._grid(len(roles), [0.18, 0.4, 0.24, 0.18]), roles, strict=True):
            for cell, text in zip(cells, [role, "_" * 32, "_" * 18, "_" * 13], strict=True):
                layout = cell.paragraphs[0].paragraph_format
                layout.space_before, layout.space_after, layout.keep_with_next = Pt(18), Pt(0), True
                self._write(cell.paragraphs[0], text)
            for cell, caption in zip(cells[1:], captions, strict=True):
                self._write(cell.add_paragraph(), caption, size=8, colour=_MUTED)

    def _styles(self, language: str) -> None:
        for name, size, colour in (
            ("Normal", 11, _INK),
            ("Title", 24, _ACCENT),
            ("Heading 1", 14, _ACCENT),
            ("Heading 2", 11.5, _INK),
        ):
            font = self.file.styles[name].font
            font.size, font.color.rgb = Pt(size), colour
            # The theme's fonts would win over a named one.
            font.element.get_or_add_rPr().get_or_add_rFonts().attrib.clear()
            font.name = "Times New Roman"
            self.file.styles[name].paragraph_format.space_after = Pt(6)
        normal = self.file.styles["Normal"]
        normal.paragraph_format.line_spacing = 1.0
        normal.element.get_or_add_rPr().append(_element("lang", val="ru-RU" if language == "ru" else "en-GB"))
        self.cell_style = self.file.styles.add_style("Table Text", normal.type)
        self.cell_style.base_style, self.cell_style.font.size = normal, Pt(9.5)
        self.cell_style.paragraph_format.space_before = self.cell_style.paragraph_format.space_after = Pt(2)

    def _page(self, footer: str) -> None:
        page = self.file.sections[0]
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin, page.right_margin, page.top_margin, page.bottom_margin = Mm(22), Mm(16), Mm(18), Mm(22)
        line = page.footer.paragraphs[0]
        line.style = self.file.styles.add_style("Page Foot", WD_STYLE_TYPE.PARAGRAPH)
        line.style.base_style = self.file.styles["Normal"]
        line.style.font.size, line.style.font.color.rgb = Pt(9), _MUTED
        line.paragraph_format.tab_stops.add_tab_stop(_TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
        self._write(line, footer + "\t")
        line._p.append(_element("fldSimple", instr="PAGE"))

    def _grid(self, rows: int, shares: list[float], *, ruled: bool = False) -> list[Any]:
        table = self.file.add_table(0, len(shares))
        table.autofit = False
        borders, margins = _element("tblBorders"), _element("tblCellMar")
        for side in ("top", "bottom", "insideH") if ruled else ():
            borders.append(_element(side, val="single", sz="4", color="C5CED6"))
        for side in ("left", "right"):
            margins.append(_element(side, w="60", type="dxa"))
        # Word insists on the schema's order of a table's properties.
        layout = table._tbl.tblPr.find(qn("w:tblLayout"))
        layout.addprevious(borders)
        layout.addnext(margins)
        for column, share in zip(table.columns, shares, strict=True):
            column.width = Emu(int(_TEXT_WIDTH * share))
        added = [table.add_row() for _ in range(rows)]
        for row in added if rows > 1 else ():  # a notice is one row, and may be longer than a page
            row._tr.get_or_add_trPr().append(_element("cantSplit"))
        return [row.cells for row in added]

    @staticmethod
    def _keep_together(grid: list[Any]) -> None:
        """A short table stays on one page, and a long one keeps its first row with its second."""
        for cells in grid[:-1] if len(grid) <= _MAX_KEPT_ROWS else grid[:1]:
            for cell in cells:
                cell.paragraphs[0].paragraph_format.keep_with_next = True

    def _gap(self) -> None:
        """Two tables with nothing between them would be joined."""
        layout = self.file.add_paragraph().paragraph_format
        layout.space_after, layout.line_spacing = Pt(0), Pt(8)
        layout.keep_with_next = self.signed

    @staticmethod
    def _shade(cell: Any, colour: str) -> None:
        cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", color="auto", fill=colour))

    @staticmethod
    def _write(
        paragraph: Any, text: str, *, bold: bool = False, size: float | None = None, colour: RGBColor | None = None
    ) -> None:
        run = paragraph.add_run(xml_text(text))
        if bold:
            run.bold = True
        if size:
            run.font.size = Pt(size)
        if colour:
            run.font.color.rgb = colour
