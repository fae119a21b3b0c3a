"""Files for the browser to save."""

import re
from collections.abc import Iterable

from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

_MAX_NAME_LENGTH = 100


def download(
    content: bytes | str | Iterable[bytes], filename: str, content_type: str, *, inline: bool = False
) -> HttpResponseBase:
    """`filename` may hold whatever a user typed; it is made fit for a header and for any file system."""
    response_class = HttpResponse if isinstance(content, bytes | str) else StreamingHttpResponse
    response = response_class(content, content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(not inline, safe_filename(filename)) or ""
    return response


def safe_filename(filename: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in filename)
    stem, dot, extension = re.sub(r'[\\/:*?"<>|\s]+', " ", printable).rpartition(".")
    if not dot:
        stem, extension = extension, ""
    return (stem[:_MAX_NAME_LENGTH].strip(" .") or "zos") + dot + extension
