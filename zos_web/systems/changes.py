"""The difference between two model files, in the words of the forms."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any, NamedTuple

from django.utils.translation import gettext

from zos_web.engine.model.records import Model
from zos_web.engine.problems import Place
from zos_web.engine.schema.titles import step_titles, value_title
from zos_web.systems import wording
from zos_web.systems.documents import Document, value_at
from zos_web.systems.sections import SECTIONS
from zos_web.web.difference import MAX_VALUE_LENGTH, difference

LEAD_IN = 40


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
        detail = " › ".join(step_titles(Model, place, gettext)[start:])
        was, now = _cut(_words(change.before, place), _words(change.after, place))
        yield Line(part, detail, was, now, change.kind)


def _title(place: Place) -> str:
    """The last step of a place: a key in words, and a user's name as it is."""
    return step_titles(Model, place, gettext)[-1]


def _words(value: Any, place: Place) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{_title((*place, key))}: {_inner(one, (*place, key))}" for key, one in value.items())
    if isinstance(value, list):
        return "; ".join(_inner(one, (*place, index)) for index, one in enumerate(value))
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    if isinstance(value, str):
        return value_title(Model, place, value, gettext)
    return "" if value is None else wording.figure(value)


def _inner(value: Any, place: Place) -> str:
    return f"({_words(value, place)})" if isinstance(value, dict | list) else _words(value, place)


def _cut(*texts: str) -> list[str]:
    """Long texts are shown from just before the place where they part."""
    parting = next((at for at, (old, new) in enumerate(zip_longest(*texts)) if old != new), 0)
    start = max(0, parting - LEAD_IN) if max(map(len, texts)) > MAX_VALUE_LENGTH else 0
    end = start + MAX_VALUE_LENGTH
    return [("…" if start else "") + text[start:end] + ("…" if text[end:] else "") for text in texts]
