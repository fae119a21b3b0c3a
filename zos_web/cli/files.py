"""The files that `zos calc` and `zos convert` are given."""

import sys
from pathlib import Path

from zos_web.engine.problems import refuse
from zos_web.i18n import N_

MAX_FILE_BYTES = 256 << 20
_CHUNK = 1 << 20


def read_file(name: str) -> bytes:
    """`-` is standard input."""
    chunks: list[bytes] = []
    try:
        with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
            # One read up to the limit would ask for that much memory, however small the file.
            while chunk := file.read(_CHUNK):
                chunks.append(chunk)
                if len(chunks) * _CHUNK > MAX_FILE_BYTES:
                    raise refuse(N_("“{name}” is larger than {limit} MB"), name=name, limit=MAX_FILE_BYTES >> 20)
    except OSError as error:
        raise refuse(N_("cannot read “{name}”: {cause}"), name=name, cause=error.strerror) from None
    return b"".join(chunks)
