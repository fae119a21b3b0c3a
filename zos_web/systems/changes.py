"""The difference between two model files, in the words of the forms."""

from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any, NamedTuple

from django.utils.translation import gettext

from zos_web.engine.evidence.probit import HARM_MODELS
from zos_web.engine.model.records import DAMAGE_KINDS
from zos_web.engine.problems import Place
from zos_web.i18n import N_
from zos_web.systems import wording
from zos_web.systems.documents import Document, value_at
from zos_web.systems.sections import SECTIONS
from zos_web.web.difference import difference
from zos_web.web.key_labels import name_keys

MAX_VALUE_LENGTH = 600
LEAD_IN = 40
_KEY_TITLES = {
    **wording.KIND_TITLES,
    **{key: section.title for key, section in SECTIONS.items()},
    "a": N_("Coefficient a"),
    "accuracy_class": N_("Accuracy class, %"),
    "attenuation": N_("Attenuation"),
    "attributes": N_("Attributes"),
    "b": N_("Coefficient b"),
    "basis": N_("Basis of the premium"),
    "both_ways": N_("Both ways"),
    "bounds": N_("Confidence bounds of the rate"),
    "cases": N_("What can happen to them"),
    "core": N_("Core"),
    "cost": N_("Cost"),
    "count": N_("Number of people"),
    "cover": N_("Cover"),
    "currency": N_("Currency"),
    "daily_rate": N_("Cost of a lost day"),
    "days_lost": N_("Days lost"),
    "deductible": N_("Deductible"),
    "deductible_percent": N_("Deductible, %"),
    "describes": N_("The outcomes describe"),
    "events": N_("Cases"),
    "expense_share": N_("Share of expenses"),
    "exponent": N_("Exponent n"),
    "factors": N_("Factors"),
    "form": N_("Form of the possibility"),
    "format": N_("Format"),
    "formula": N_("Formula"),
    "from": N_("From node"),
    "full_scale": N_("Full scale"),
    "high": N_("Upper end"),
    "impact": N_("Impact"),
    "intensity": N_("Intensity"),
    "joint": N_("Joint cases"),
    "k": N_("Standard deviations in a spread"),
    "label": N_("Description"),
    "law": N_("Given as"),
    "left": N_("Spread downward"),
    "limit": N_("Limit for one case"),
    "links": N_("Links"),
    "losses": N_("Losses"),
    "low": N_("Lower end"),
    "mean": N_("Mean"),
    "measure": N_("Measure"),
    "median": N_("Median"),
    "members": N_("Members"),
    "minimum_wage": N_("Minimum wage"),
    "mode": N_("Likeliest value"),
    "model": N_("Model"),
    "name": N_("Name"),
    "necessity": N_("Necessity"),
    "negated": N_("Negated"),
    "network": N_("Link table"),
    "norm": N_("Norm"),
    "note": N_("Note"),
    "opinions": N_("Opinions"),
    "outcome": N_("Outcome"),
    "paths": N_("Paths"),
    "right": N_("Spread upward"),
    "scale": N_("Scale parameter"),
    "set": N_("What it changes"),
    "shape": N_("Shape"),
    "sigma": N_("Standard deviation of the logarithm"),
    "source": N_("Source of the figures"),
    "sources": N_("Source nodes"),
    "spread": N_("Spread"),
    "sum_insured": N_("Sum insured"),
    "susceptibility": N_("Susceptibility"),
    "target": N_("Target node"),
    "term": N_("How likely it is"),
    "term_years": N_("Term, years"),
    "time": N_("Time"),
    "to": N_("To node"),
    "treatment_days": N_("Days of treatment"),
    "treatment_rate": N_("Treatment a day"),
    "trials": N_("Trials"),
    "unit": N_("Unit"),
    "value": N_("Value"),
    "via": N_("Works when"),
    "weight": N_("Weight"),
    "workforce": N_("Workforce"),
    "years": N_("Length, years"),
}
_VALUE_TITLES: dict[Any, Mapping[str, str]] = {
    "basis": wording.BASES,
    "describes": wording.DESCRIBES,
    "form": wording.FORMS,
    "law": wording.LAWS,
    "model": {**wording.GROUP_MODELS, **{key: harm.title for key, harm in HARM_MODELS.items()}},
    "shape": wording.SHAPES,
    "term": wording.TERMS,
}
name_keys({**_KEY_TITLES, **DAMAGE_KINDS}, holders_of_names=[*SECTIONS, "set", "attributes"])


class Line(NamedTuple):
    part: str
    detail: str
    before: str
    after: str
    kind: str


def changes(before: Document, after: Document) -> Iterator[Line]:
    # An absent section is an empty one, so that its first part shows as one added part.
    old, new = ({**{section: {} for section in SECTIONS}, **document} for document in (before, after))
    for change in difference(old, new):
        place = change.place
        if place[0] in SECTIONS:
            label = value_at(new, (*place[:2], "label")) or value_at(old, (*place[:2], "label"))
            part, start = f"{gettext(SECTIONS[str(place[0])].one)} {place[1]}" + (f" ({label})" if label else ""), 2
        else:
            part, start = _title(place[:1]), 1
        detail = " › ".join(_title(place[: end + 1]) for end in range(start, len(place)))
        was, now = _cut(_words(change.before, place), _words(change.after, place))
        yield Line(part, detail, was, now, change.kind)


def _title(place: Place) -> str:
    """The last step of a place: a key in words, and a user's name as it is."""
    step = place[-1]
    holder = place[2] if len(place) == 4 and place[0] in SECTIONS else None
    if holder == "losses":
        return gettext(DAMAGE_KINDS[step]) if step in DAMAGE_KINDS else str(step)
    return gettext(_KEY_TITLES[step]) if step in _KEY_TITLES and holder not in ("set", "attributes") else str(step)


def _words(value: Any, place: Place) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{_title((*place, key))}: {_inner(one, (*place, key))}" for key, one in value.items())
    if isinstance(value, list):
        return "; ".join(_inner(one, (*place, index)) for index, one in enumerate(value))
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    if isinstance(value, str):
        title = _VALUE_TITLES.get(place[-1], {}).get(value)
        return gettext(title) if title else value
    return "" if value is None else wording.figure(value)


def _inner(value: Any, place: Place) -> str:
    return f"({_words(value, place)})" if isinstance(value, dict | list) else _words(value, place)


def _cut(*texts: str) -> list[str]:
    """Long texts are shown from just before the place where they part."""
    parting = next((at for at, (old, new) in enumerate(zip_longest(*texts)) if old != new), 0)
    start = max(0, parting - LEAD_IN) if max(map(len, texts)) > MAX_VALUE_LENGTH else 0
    end = start + MAX_VALUE_LENGTH
    return [("…" if start else "") + text[start:end] + ("…" if text[end:] else "") for text in texts]
