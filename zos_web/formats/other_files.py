"""Says what a file seems to be, when it is neither a model file nor Open-PSA."""

import re

from zos_web.engine.problems import InputError, refuse
from zos_web.formats.text import decode
from zos_web.i18n import N_, Phrase

_SAMPLE = 1 << 16
_SPREADSHEET, _DOCUMENT = N_("a spreadsheet"), N_("a text document")
_PICTURE, _ARCHIVE = N_("a picture"), N_("an archive")
_SAPHIRE = N_("a SAPHIRE file")
_BINARY = (
    (rb"%PDF-", N_("a PDF document")),
    (rb"PK\x03\x04.*(?:xl/|opendocument\.spreadsheet)", _SPREADSHEET),
    (rb"PK\x03\x04.*(?:word/|opendocument\.text)|\{\\rtf", _DOCUMENT),
    (rb"PK\x03\x04|\x1f\x8b|Rar!\x1a|7z\xbc\xaf", _ARCHIVE),
    (rb"\xd0\xcf\x11\xe0", N_("an Excel or Word file")),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", _PICTURE),
)
_TEXT = (
    (r'^[ \t]*toplevel[ \t]+"?[^\s";]', N_("a fault tree in the Galileo format")),
    (r"^\^EOS|^[\w-]+[ \t]*,[ \t]*[\w&/.-]+[ \t]*=[ \t]*\r?$|^\*[ \t]*SAPHIRE", _SAPHIRE),
    (r"^[ \t]*ENDTREE\b|^[\w-]+[ \t]+[*+](?:[ \t]+[/\w-]+){2,}[ \t]*\r?$", N_("a fault tree in the FTAP format")),
    (r"^[\w-]+[ \t]*:=[ \t]*\S", N_("a fault tree in the Aralia format")),
    (r"\A(?:[^\n\"{}]{0,200}[;,\t][^\n{}]{0,2000}(?:\n|\Z)){2}", N_("a table")),
)


def refuse_other_kind(data: bytes) -> None:
    """Lets pass whatever may be a model file, even a broken one."""
    if kind := _kind(data):
        template = N_(
            "this seems to be {kind}. ZOS reads its own model files (.json) and Open-PSA files (.xml). "
            "Export the model from its program as Open-PSA, or enter it in the editor"
        )
        raise refuse(template, kind=Phrase(kind))


def _kind(data: bytes) -> str | None:
    head = data[:_SAMPLE]
    if found := next((kind for start, kind in _BINARY if re.match(start, head, re.DOTALL)), None):
        return found
    if head.lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith((b"{", b"[")):
        return _SAPHIRE if re.match(rb'[^"]*(?:"version"[^{]*)?"saphiresolveinput"', head, re.IGNORECASE) else None
    try:
        text = decode(data)[:_SAMPLE]
    except InputError:
        text = head.decode("latin-1")
    if '"format"' in text:
        return None
    return next((kind for pattern, kind in _TEXT if re.search(pattern, text, re.MULTILINE | re.IGNORECASE)), None)
