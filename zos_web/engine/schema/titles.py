"""Finds a place in a document among the records, and so its keys and its titles."""

import types
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin

from zos_web.engine.schema.fields import Record
from zos_web.i18n import Translate

Steps = Sequence[str | int]


class _Step(NamedTuple):
    title: str | None  # None for a user's name, an index or an unknown key
    choices: Mapping[str, str]
    holds: Any  # the type of what stands there


def step_titles(record: type[Record], place: Steps, translate: Translate = str) -> list[str]:
    """Each key in words, by the record that it belongs to. Users' names and indexes stay as they are."""
    found = _walk(record, place)
    return [translate(one.title) if one.title else str(step) for step, one in zip(place, found, strict=True)]


def value_title(record: type[Record], place: Steps, value: str, translate: Translate = str) -> str:
    """A choice in words; any other text as it is."""
    steps = list(_walk(record, place))
    title = steps[-1].choices.get(value) if steps else None
    return translate(title) if title else value


def keys_at(record: type[Record], place: Steps) -> list[str]:
    held = [record, *(step.holds for step in _walk(record, place))][-1]
    return list(field_types(held)) if is_record(held) else []


def field_types(record: type[Record]) -> dict[str, Any]:
    """By each field's key in the file."""
    return {field.alias or name: bare(field.annotation) for name, field in record.model_fields.items()}


def title_of(record: type[Record], key: str) -> str | None:
    return _inherited(record, "titles").get(key)


def bare(kind: Any) -> Any:
    while get_origin(kind) in (Annotated, Union, types.UnionType):
        kind = get_args(kind)[0]  # in each of our unions the record stands first
    return kind


def is_record(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, Record)


def _walk(record: type[Record], place: Steps) -> Iterator[_Step]:
    here = _Step(None, {}, record)
    for key in map(str, place):
        if is_record(here.holds):
            choices = _inherited(here.holds, "choices").get(key, {})
            here = _Step(title_of(here.holds, key), choices, field_types(here.holds).get(key))
        else:
            items = bare(get_args(here.holds)[-1]) if get_args(here.holds) else None
            is_dict = get_origin(here.holds) is dict  # its choices are for its keys; a list's are for its items
            here = _Step(here.choices.get(key) if is_dict else None, {} if is_dict else here.choices, items)
        yield here


def _inherited(record: type[Record], name: str) -> dict[str, Any]:
    return {key: one for base in reversed(record.__mro__) for key, one in vars(base).get(name, {}).items()}
