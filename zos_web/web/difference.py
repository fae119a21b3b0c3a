"""What changed between two JSON-like values, for people to read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from zos_web.engine.problems import Place


@dataclass(frozen=True)
class Change:
    place: Place
    before: Any
    after: Any
    kind: Literal["added", "removed", "changed"]


def difference(before: Any, after: Any) -> list[Change]:
    """The smallest parts that differ. None, for a whole side, means that there was nothing."""
    return list(_changes({} if before is None else before, {} if after is None else after, ()))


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
