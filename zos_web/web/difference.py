"""What changed between two JSON-like values, for people to read."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from django.utils.translation import gettext

from zos_web.engine.problems import Place
from zos_web.engine.syntax.numbers import show_exact
from zos_web.web.forms import language
from zos_web.web.titles import Titles

NOTHING = "—"
MAX_VALUE_LENGTH = 600


@dataclass(frozen=True)
class Change:
    place: Place
    before: Any
    after: Any
    kind: Literal["added", "removed", "changed"]
    titles: Titles = field(default_factory=Titles, compare=False)

    @property
    def where(self) -> str:
        return " › ".join(self.titles.of_steps(self.place))

    @property
    def was(self) -> str:
        return self._line(self.before)

    @property
    def now(self) -> str:
        return self._line(self.after)

    def _line(self, value: Any) -> str:
        text = self._words(value, self.place, nested=False)
        return text if len(text) <= MAX_VALUE_LENGTH else text[:MAX_VALUE_LENGTH] + "…"

    def _words(self, value: Any, at: Place, *, nested: bool = True) -> str:
        if isinstance(value, bool):
            return gettext("yes") if value else gettext("no")
        if isinstance(value, float):
            return show_exact(value, language())
        if isinstance(value, Mapping):
            parts = (((*at, key), inner) for key, inner in value.items())
            text = "; ".join(f"{self.titles.of_steps(path)[-1]}: {self._words(inner, path)}" for path, inner in parts)
        elif isinstance(value, list | tuple):
            text = "; ".join(self._words(inner, (*at, 0)) for inner in value)
        elif isinstance(value, str) and re.fullmatch("[0-9a-f]{64}", value):
            return value[:12]  # a hash is recognised by its start
        else:
            return NOTHING if value in (None, "") else self.titles.of_value(at, str(value))
        return f"({text})" if nested and text else text or NOTHING


def difference(before: Any, after: Any, titles: Titles | None = None) -> list[Change]:
    """The smallest parts that differ. None, for a whole side, means that there was nothing."""
    found = _changes({} if before is None else before, {} if after is None else after, ())
    return [replace(change, titles=titles) if titles else change for change in found]


def _changes(before: Any, after: Any, place: Place) -> Iterator[Change]:
    if isinstance(before, Mapping) and isinstance(after, Mapping):
        for key in {**before, **after}:
            if key not in before:
                yield Change((*place, key), None, after[key], "added")
            elif key not in after:
                yield Change((*place, key), before[key], None, "removed")
            else:
                yield from _changes(before[key], after[key], (*place, key))
    elif _are_records(before) and _are_records(after) and len(before) == len(after):
        for number, (old, new) in enumerate(zip(before, after, strict=True), start=1):
            yield from _changes(old, new, (*place, number))
    elif before != after or isinstance(before, bool) != isinstance(after, bool):
        yield Change(place, before, after, "changed")


def _are_records(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, Mapping) for item in value)
