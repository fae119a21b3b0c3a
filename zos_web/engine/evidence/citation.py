"""The reference entry from which evidence was copied. It travels in the model file, so the model is whole by itself."""

from collections.abc import Mapping
from typing import Any

from zos_web.engine.evidence.fingerprint import fingerprint, plain
from zos_web.engine.evidence.kind import Wording
from zos_web.engine.schema.fields import Positive, Record, Text
from zos_web.i18n import N_

# What the user puts beside an entry's figures: the plant's own record, a mission time, a dose.
_OWN = {"events", "trials", "hours", "years", "time", "intensity", "impulse"}


class Citation(Record):
    id: Text
    title: Text
    source: Text
    field: Text = ""
    status: Text = ""
    checked: Text = ""
    taken: Text = ""
    hours: Positive | None = None  # of operation in a year, if they turned a rate into a frequency
    edition: Text = ""  # the checksum of the entry itself, which tells a copy that is out of date
    gave: Text = ""  # the `checksum` of what was copied

    titles = {
        "id": N_("Code of the entry"),
        "title": N_("Entry of the reference"),
        "source": N_("Source"),
        "field": N_("Field of the data"),
        "status": N_("Whether the source is in force"),
        "checked": N_("How it was checked"),
        "taken": N_("How it was taken"),
        "hours": N_("Operating hours in a year"),
        "edition": N_("Checksum of the entry"),
        "gave": N_("Checksum of the copied figures"),
    }

    def describe(self, wording: Wording, *, vouches: bool) -> str:
        if not vouches:
            template = N_("The figures are no longer those of the reference entry “{title}”, and have lost its source.")
            return wording.fill(template, title=self.title)
        told = ("source", "field", "status", "checked", "taken")
        facts = [f"{wording.translate(self.titles[key])}: {text}" for key in told if (text := getattr(self, key))]
        parts = [wording.fill(N_("From the reference: “{title}”"), title=self.title), *facts]
        return " ".join(part.removesuffix(".") + "." for part in parts)


def checksum(figures: Mapping[str, Any], per: str | None) -> str:
    """Of evidence by its kinds, without what the user supplies. Only a rate may become a chance in a year."""
    copied = {
        kind: {key: one for key, one in figure.items() if key not in _OWN} if isinstance(figure, dict) else figure
        for kind, figure in plain(figures).items()
    }
    return fingerprint([copied, per == "year" and "rate" not in copied])
