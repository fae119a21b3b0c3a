"""The difference between two model files, in the words of the forms."""

import re
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any, NamedTuple

from django.utils.translation import gettext

from zos_web.engine.model.records import Model
from zos_web.engine.problems import Place
from zos_web.engine.schema.titles import step_titles, value_title
from zos_web.systems import wording
from zos_web.systems.documents import Document, value_at
from zos_web.systems.sections import CAUSES, SECTIONS
from zos_web.web.difference import MAX_VALUE_LENGTH, difference

LEAD_IN = 40
_NAME = re.compile(r"[\w-]+")
_HOLD_NAMES = {"formula", "paths", "via", "members", "joint", "outcomes", "outcome", "start", "path"}


class Line(NamedTuple):
    part: str
    detail: str
    before: str
    after: str
    kind: str


def changes(before: Document, after: Document) -> Iterator[Line]:
    # An absent section is an empty one, so that its first part shows as one added part.
    old, new = ({**{section: {} for section in SECTIONS}, **document} for document in (before, after))
    old_titles, new_titles = titles_in(old), titles_in(new)
    titles = {**old_titles, **new_titles}
    for change in difference(old, new):
        place = change.place
        if place[0] in SECTIONS:
            label = value_at(new, (*place[:2], "label")) or value_at(old, (*place[:2], "label"))
            part, start = f"{gettext(SECTIONS[str(place[0])].one)} {_quoted(label) if label else place[1]}", 2
        else:
            part, start = _title(place[:1], {}), 1
        detail = " › ".join(_title(place[: end + 1], titles) for end in range(start, len(place)))
        was, now = in_words(change.before, place, old_titles), in_words(change.after, place, new_titles)
        if was == now:  # a renaming shows only in the names
            was, now = in_words(change.before, place, {}), in_words(change.after, place, {})
        was, now = _cut(was, now)
        yield Line(part, detail, was, now, change.kind)


def titles_in(document: Document) -> dict[str, str]:
    """Each cause's description, or its name if it has none."""
    records = (item for section in CAUSES.sections for item in document.get(section.key, {}).items())
    return {name: record.get("label") or name for name, record in records}


def _quoted(text: str) -> str:
    return gettext("“{name}”").format(name=text)


def _described(name: str, titles: Mapping[str, str]) -> str:
    return name if titles.get(name, name) == name else _quoted(titles[name])


def _title(place: Place, titles: Mapping[str, str]) -> str:
    """The last step of a place: a key in words, and a user's name as it is."""
    title = step_titles(Model, place, gettext)[-1]
    return _described(title, titles) if place[2:-1] == ("set",) else title


def in_words(value: Any, place: Place, titles: Mapping[str, str]) -> str:
    if isinstance(value, dict):
        return "; ".join(
            f"{_title((*place, key), titles)}: {_inner(one, (*place, key), titles)}" for key, one in value.items()
        )
    if isinstance(value, list):
        return "; ".join(_inner(one, (*place, index), titles) for index, one in enumerate(value))
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    if isinstance(value, str):
        if next(step for step in reversed(place) if isinstance(step, str)) in _HOLD_NAMES:
            return _NAME.sub(lambda found: _described(found[0], titles), value)
        return value_title(Model, place, value, gettext)
    return "" if value is None else wording.figure(value)


def _inner(value: Any, place: Place, titles: Mapping[str, str]) -> str:
    text = in_words(value, place, titles)
    return f"({text})" if isinstance(value, dict | list) else text


def _cut(*texts: str) -> list[str]:
    """Long texts are shown from just before the place where they part."""
    parting = next((at for at, (old, new) in enumerate(zip_longest(*texts)) if old != new), 0)
    start = max(0, parting - LEAD_IN) if max(map(len, texts)) > MAX_VALUE_LENGTH else 0
    end = start + MAX_VALUE_LENGTH
    return [("…" if start else "") + text[start:end] + ("…" if text[end:] else "") for text in texts]
