"""The statistics log from which a precondition took its figure. It travels in the model file, so every result can
say what is doubtful about that figure."""

import json
import zlib
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from zos_web.engine.evidence import KINDS, Evidence
from zos_web.engine.schema.fields import Record, Text
from zos_web.i18n import N_

MAX_DOUBTS = 20


class LogOrigin(Record):
    name: Text
    # The `fingerprint` of the evidence, or of the impact, that the log gave.
    gave: Text = ""
    doubts: Annotated[list[Text], Field(max_length=MAX_DOUBTS)] = []

    titles = {"name": N_("Name of the log"), "gave": N_("Checksum of the log’s figure"), "doubts": N_("Open questions")}

    def is_typed_over(self, evidence: Evidence) -> bool:
        given = {kind: getattr(evidence, kind) for kind in KINDS if getattr(evidence, kind) is not None}
        impact = evidence.exceedance.impact if evidence.exceedance else None
        return bool(self.gave) and self.gave not in (fingerprint(given), fingerprint(impact))


def fingerprint(figure: Any) -> str:
    """The same for a record as for the JSON that it was read from."""
    return f"{zlib.crc32(json.dumps(_plain(figure), sort_keys=True).encode()):08x}"


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        fields = type(value).model_fields
        value = {name: inner for name, inner in value if inner != fields[name].default}
    if isinstance(value, Mapping):
        return {name: _plain(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return f"{value:.12g}" if isinstance(value, int | float) else str(value)
