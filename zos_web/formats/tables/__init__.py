"""Reading CSV, TSV, XLSX, XLS and ODS. The bytes tell the format, since extensions lie."""

import re

from zos_web.engine.problems import refuse
from zos_web.formats.tables.delimited import read_delimited
from zos_web.formats.tables.table import MAX_BYTES, Sheet, too_large
from zos_web.formats.tables.workbook import read_workbook
from zos_web.formats.text import decode
from zos_web.i18n import N_

XLS_MARK = b"\xd0\xcf\x11\xe0"
_WORKBOOKS = (b"PK\x03\x04", XLS_MARK)
_OTHER_FILES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf", b"{\\rtf")


def read_tables(data: bytes, encoding: str | None = None, sheet: str | None = None) -> list[Sheet]:
    """Every sheet of the file. With `sheet`, the others come without their rows."""
    if len(data) > MAX_BYTES:
        raise too_large()
    if data.startswith(_WORKBOOKS):
        return read_workbook(data, sheet)
    if data.startswith(_OTHER_FILES):
        raise refuse(N_("This file is not a table. Save it as XLSX, XLS, ODS or CSV"))
    text = decode(data, encoding)
    if re.match(r"\s*<(?:\?xml|!doctype|html|table|meta|head|body)", text[:1000], re.IGNORECASE):
        raise refuse(N_("This file is a web page or XML. Open it in a spreadsheet program and save it as XLSX"))
    return [read_delimited(text)]
