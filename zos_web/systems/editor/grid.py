"""A precondition as a row of the grid. Three kinds of evidence fit one cell: a number, `0.1..0.3` and `7 of 2000`."""

import re
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext

from zos_web.engine.evidence import PER
from zos_web.engine.model.records import Precondition
from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.systems.documents import EVIDENCE_KEYS, Document, overlay, with_evidence
from zos_web.systems.forms.counting import FREQUENCY
from zos_web.systems.forms.inputs import Number, Share
from zos_web.web.forms import language

_INTERVAL = re.compile(r"\s*(?:\.{2,3}|…|–|—)\s*")
_COUNTS = re.compile(r"\s+(?:of|из)\s+", re.IGNORECASE)
# As a spreadsheet may word the column "What it counts", beside the page's own words.
COUNTS_WORDS = {
    FREQUENCY: ("frequency", "times a year", "частота", "раз в год", "1/год"),
    "occasion": ("occasion", "on one occasion", "demand", "за один раз", "за раз", "на требование"),
    "year": ("year", "in a year", "за год", "год"),
}
_NUMBER, _SHARE = Number("", ""), Share("", "")


def cells_of(precondition: Precondition, record: Document) -> dict[str, Any]:
    """`figure` is None where the evidence needs its own form."""
    figure = None
    match precondition.kind, record.get(precondition.kind or ""):
        case (kind, _) if not kind:
            figure = ""
        case ("probability" | "frequency", value) if not isinstance(value, dict):
            figure = _NUMBER.show(value)
        case ("interval", [low, high]):
            figure = f"{_SHARE.show(low)} … {_SHARE.show(high)}"
        case ("counts", {"events": events, "trials": trials, **rest}) if not rest:
            figure = gettext("{events} of {trials}").format(events=_NUMBER.show(events), trials=_NUMBER.show(trials))
    return {
        "figure": None if precondition.negated else figure,
        "counts": FREQUENCY if precondition.frequency is not None else precondition.per or "",
        "summary": precondition.describe(gettext, language()) if figure is None or precondition.negated else "",
    }


def read_row(old: Document, cells: Mapping[str, str]) -> Document:
    """The record with the row's `figure` and `counts`. With no `figure`, the evidence stays."""
    counts = cells.get("counts", "")
    if counts not in ("", FREQUENCY, *PER):
        raise refuse(N_("“{text}” does not say what the figure counts. Choose that from the list"), text=counts)
    per = {"per": counts if counts in PER else None}
    if "figure" not in cells:
        if (counts == FREQUENCY) != (old.get("frequency") is not None):
            raise refuse(N_("This kind of evidence does not give such a figure."))
        return overlay(old, per)
    if not (text := cells["figure"].strip()):
        return overlay(old, {**dict.fromkeys(EVIDENCE_KEYS), **per})
    if old.get("negated"):
        raise refuse(N_("this precondition is negated, so give its figure in its own form"))
    return overlay(with_evidence(old, _evidence(text, counts)), per)


def _evidence(text: str, counts: str) -> Document:
    ends, cases = _INTERVAL.split(text), _COUNTS.split(text)
    if counts == FREQUENCY:
        if len(ends) > 1 or len(cases) > 1:
            raise refuse(N_("a frequency is one number here. Its own form takes bounds, or cases in so many years"))
        return {"frequency": _NUMBER.parse(text)}
    if len(ends) == 2:
        if "%" in ends[1] and "%" not in ends[0]:
            raise refuse(N_("put the % sign after both ends, or after neither"))
        return {"interval": [_SHARE.parse(end) for end in ends]}
    if len(cases) == 2:
        if counts == "year":
            raise refuse(N_("This kind of evidence does not give such a figure."))
        return {"counts": {"events": _NUMBER.parse(cases[0]), "trials": _NUMBER.parse(cases[1])}}
    return {"probability": _SHARE.parse(text)}
