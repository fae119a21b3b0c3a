"""Reading tables: text, workbooks, web pages and DOCX. The bytes tell the format, since extensions lie."""

import re
from contextlib import suppress

from zos_web.engine.problems import refuse
from zos_web.formats.tables.delimited import read_delimited
from zos_web.formats.tables.table import MAX_BYTES, Sheet, too_large
from zos_web.formats.tables.workbook import read_workbook
from zos_web.formats.text import decode
from zos_web.i18n import N_

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FILES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf", b"{\\rtf")


def read_tables(data: bytes, encoding: str | None = None, sheet: str | None = None) -> list[Sheet]:
    """Every sheet of the file. With `sheet`, the others come without their rows."""
    if len(data) > MAX_BYTES:
        raise too_large()
    if data.startswith(_WORKBOOKS):
        return read_workbook(data, sheet)
    if data.startswith(_OTHER_FILES):
        raise refuse(N_("This file is not a table. Save it as XLSX, XLS, ODS or CSV"))
    text = decode(data, encoding or _declared_encoding(data))
    if re.match(r"\s*<(?:\?xml|!doctype|!--|html|table|meta|head|body|style|div|workbook)", text[:1000], re.IGNORECASE):
        return read_workbook(text, sheet)
    return [read_delimited(text)]


def _declared_encoding(data: bytes) -> str | None:
    """The code page that a web page or XML names. Sound UTF-8 outranks it, since editors leave the old name in."""
    named = re.match(rb"""(?is)\s*<.{0,4000}?(?:charset|encoding)=["']?(windows-125[12]|koi8-r|cp866)""", data[:4096])
    with suppress(UnicodeDecodeError):
        if not named or data.decode():
            return None
    return named[1].decode() if named else None
