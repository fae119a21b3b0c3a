"""Checksums of figures, by which evidence tells whether it still holds what a log or a reference gave it."""

import json
import zlib
from collections.abc import Mapping
from typing import Any

from zos_web.engine.schema.fields import Record


def fingerprint(figure: Any) -> str:
    """The same for a record as for the JSON that it was read from."""
    return f"{zlib.crc32(json.dumps(plain(figure), sort_keys=True).encode()):08x}"


def plain(value: Any) -> Any:
    if isinstance(value, Record):
        fields = type(value).model_fields
        value = {name: inner for name, inner in value if inner != fields[name].default}
    if isinstance(value, Mapping):
        return {name: plain(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return list(map(plain, value))
    return f"{value:.12g}" if isinstance(value, int | float) else str(value)
