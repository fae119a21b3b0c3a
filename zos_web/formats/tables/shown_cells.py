"""Cells that the parser gives otherwise than the sheet shows them.

An error such as #DIV/0!, or a formula that was never computed, comes as an empty cell, and 0.5 % as a bare 0.005.
So the parser gets a copy of the workbook in which such cells are text.
"""

import io
import math
import re
import struct
import zipfile
from decimal import Decimal

from defusedxml.ElementTree import fromstring

_NUMBER = rb"(-?[0-9.]{1,40}(?:[eE][-+]?[0-9]{1,2})?)"
_XLSX_ERROR = re.compile(rb'(<(?:\w+:)?c\s[^<>]*?\bt=")e(?=")')
# A result that is empty text has the type "str", and is rightly empty.
_XLSX_NOT_COMPUTED = re.compile(
    rb'<c( r="\w+")(?![^<>]*\bt="str")[^<>]*><f\b[^<>]*(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>'
)
_XLSX_STYLED = rb'<c( r="\w+") s="(?:%s)"(?: t="n")?>(?:<f\b[^<>]*(?:/>|>[^<]*</f>))?<v>' + _NUMBER + rb"</v>"
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}
_ODS_ERROR = b'office:string-value="" calcext:value-type="error"'
_ODS_PERCENT = re.compile(rb'office:value-type="percentage" office:value="' + _NUMBER + b'"')
# A FORMULA record: its type, length, row, column and format, then a result that is one of the seven errors.
_XLS_ERROR = re.compile(rb"(\x06\x00.[\x00-\x20].{6})\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a]\x00{3}\xff\xff", re.DOTALL)


def as_shown(workbook: bytes) -> bytes:
    if not workbook.startswith(b"PK"):
        # Records cannot grow in place, so an error becomes NaN.
        return _XLS_ERROR.sub(lambda found: found[1] + struct.pack("<d", math.nan), workbook)
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = archive.namelist()
        styles = _percent_styles(archive.read("xl/styles.xml")) if "xl/styles.xml" in parts else b""
        # Reading each part in full also catches an archive that understates its unpacked size.
        changed = {part: text for part in parts if (text := _rewritten(archive.read(part), styles))}
        if not changed:
            return workbook
        output = io.BytesIO()
        with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for part in parts:
                copy.writestr(part, changed.pop(part, b"") or archive.read(part))
    return output.getvalue()


def _rewritten(xml: bytes, percent_styles: bytes) -> bytes | None:
    """None when the part has no such cells. The plain searches spare most sheets the slow ones."""
    text = xml
    if b't="e"' in text:
        text = _XLSX_ERROR.sub(rb"\1str", text)
    if b"<f>" in text or b"<f " in text:
        text = _XLSX_NOT_COMPUTED.sub(rb'<c\1 t="str"><v>=\2</v></c>', text)
    if percent_styles:
        styled = re.compile(_XLSX_STYLED % percent_styles)
        text = styled.sub(lambda cell: b'<c%s t="str"><v>%s</v>' % (cell[1], _percent(cell[2])), text)
    text = text.replace(_ODS_ERROR, b"")
    text = _ODS_PERCENT.sub(
        lambda cell: b'office:value-type="string" office:string-value="%s"' % _percent(cell[1]), text
    )
    return text if text != xml else None


def _percent_styles(xml: bytes) -> bytes:
    """The numbers of the cell styles that show a per cent, as a pattern."""
    root = fromstring(xml)
    formats = _BUILT_IN_PERCENT_FORMATS | {
        one.get("numFmtId")
        for one in root.iterfind("{*}numFmts/{*}numFmt")
        if shows_per_cent(one.get("formatCode", ""))
    }
    styles = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    return b"|".join(b"%d" % number for number, style in styles if style.get("numFmtId") in formats)


def _percent(fraction: bytes) -> bytes:
    return as_per_cent(float(fraction)).encode()


def shows_per_cent(number_format: str) -> bool:
    """A quoted or escaped sign is only printed, and multiplies nothing."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def as_per_cent(fraction: float) -> str:
    text = f"{Decimal(repr(fraction)).scaleb(2):f}"
    # 1.125 could be read as thousands, and 1.1250 cannot.
    return f"{text}{'0' if text[-4:-3] == '.' else ''}%"
