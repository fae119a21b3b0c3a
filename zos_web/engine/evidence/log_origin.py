"""The statistics log from which a precondition took its figure. It travels in the model file, so every result can
say what is doubtful about that figure."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from zos_web.engine.evidence import Evidence
from zos_web.engine.evidence.fingerprint import fingerprint, plain
from zos_web.engine.schema.fields import Record, Text
from zos_web.i18n import N_

MAX_DOUBTS = 20
KEPT = ("time", "prior")


class LogOrigin(Record):
    name: Text
    # The `fingerprint` of the evidence, or of the impact, that the log gave.
    gave: Text = ""
    doubts: Annotated[list[Text], Field(max_length=MAX_DOUBTS)] = []

    titles = {"name": N_("Name of the log"), "gave": N_("Checksum of the log’s figure"), "doubts": N_("Open questions")}

    def is_typed_over(self, evidence: Evidence) -> bool:
        impact = evidence.exceedance.impact if evidence.exceedance else None
        given = observed(plain(evidence.figures))
        return bool(self.gave) and self.gave not in (fingerprint(given), fingerprint(impact))


def observed(figures: Mapping[str, Any]) -> dict[str, Any]:
    """Evidence by its kinds, without what a log leaves alone: a prior, and the mission time of a counted rate."""
    return {
        kind: {key: one for key, one in figure.items() if key not in KEPT}
        if isinstance(figure, dict) and "events" in figure
        else figure
        for kind, figure in figures.items()
    }
