"""Where a model uses a name: for renaming it everywhere, and for saying what depends on it."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from zos_web.engine.model.records import Model
from zos_web.engine.problems import Place
from zos_web.engine.schema.fields import Record
from zos_web.engine.syntax.expressions import Expression, rename_in_expression
from zos_web.engine.syntax.formulas import names_in, rename_in_formula
from zos_web.systems.documents import Document, rename_key, value_at


@dataclass(frozen=True)
class Reference:
    """A field that holds a name, or lists of names. It is found wherever its record stands in the model."""

    record: type[Record]
    field: str

    def places(self, record: Record, name: str) -> Iterator[Place]:
        """Inside that record."""
        for place, value in _contents(getattr(record, self.field), (_key(record, self.field),)):
            if self.holds(value, name):
                yield place

    def names(self, record: Record) -> Iterator[str]:
        return (value for _, value in _contents(getattr(record, self.field), ()) if isinstance(value, str))

    def holds(self, value: Any, name: str) -> bool:
        return value == name

    def rename(self, holder: Any, step: str | int, old: str, new: str) -> None:
        """`holder[step]` is one of the places, in the model file."""
        holder[step] = new


class InFormula(Reference):
    def names(self, record: Record) -> Iterator[str]:
        return (name for _, formula in _contents(getattr(record, self.field), ()) for name in names_in(formula))

    def holds(self, value: Any, name: str) -> bool:
        return value is not None and name in names_in(value)

    def rename(self, holder: Any, step: str | int, old: str, new: str) -> None:
        holder[step] = rename_in_formula(holder[step], old, new)


@dataclass(frozen=True)
class InExpressions(Reference):
    """Any number of any record may be an expression."""

    record: type[Record] = Record
    field: str = ""

    def places(self, record: Record, name: str) -> Iterator[Place]:
        return (place for place, value in _fields(record) if isinstance(value, Expression) and name in value.names)

    def names(self, record: Record) -> Iterator[str]:
        return (name for _, value in _fields(record) if isinstance(value, Expression) for name in value.names)

    def rename(self, holder: Any, step: str | int, old: str, new: str) -> None:
        holder[step] = rename_in_expression(holder[step], old, new)


@dataclass(frozen=True)
class AsKey(Reference):
    """A mapping whose keys are names. Where two kinds of name share one, the type of the value tells them apart."""

    value_type: type = object

    def places(self, record: Record, name: str) -> Iterator[Place]:
        mapping = getattr(record, self.field) or {}
        if name in mapping and isinstance(mapping[name], self.value_type):
            yield _key(record, self.field), name

    def names(self, record: Record) -> Iterator[str]:
        return (name for name, one in (getattr(record, self.field) or {}).items() if isinstance(one, self.value_type))

    def rename(self, holder: Any, step: str | int, old: str, new: str) -> None:
        rename_key(holder, old, new)


def dependants(model: Model, references: Sequence[Reference], name: str) -> list[Place]:
    """The parts that use the name, as (section, name), or (section,) where a section has no named parts."""
    return users_by_name(model, references).get(name, [])


def users_by_name(model: Model, references: Sequence[Reference]) -> dict[str, list[Place]]:
    """The `dependants` of every name that has some."""
    users: dict[str, dict[Place, None]] = {}
    for place, record in _records(model, ()) if references else ():
        for reference in references:
            for name in reference.names(record) if reference.record in type(record).__mro__ else ():
                outer = place or next(reference.places(record, name))
                users.setdefault(name, {})[outer[: 2 if isinstance(getattr(model, str(outer[0])), dict) else 1]] = None
    return {name: list(places) for name, places in users.items()}


def rename_all(document: Document, model: Model, references: Sequence[Reference], names: Mapping[str, str]) -> Document:
    """A copy with the uses of several names renamed at once, so that two may swap."""
    document = copy.deepcopy(document)
    uses = {old: _uses(model, references, old) for old in names}
    interim = {old: f"\0{number}" for number, old in enumerate(names)}
    for steps in ([(old, old, interim[old]) for old in names], [(old, interim[old], names[old]) for old in names]):
        for name, old, new in steps:
            for place, reference in uses[name].items():
                reference.rename(value_at(document, place[:-1]), place[-1], old, new)
    return document


def rename_uses(document: Document, model: Model, references: Sequence[Reference], old: str, new: str) -> None:
    """`model` is the validated `document`."""
    # The deepest come first, because a renamed key changes the places under it.
    for place, reference in sorted(_uses(model, references, old).items(), key=lambda use: -len(use[0])):
        reference.rename(value_at(document, place[:-1]), place[-1], old, new)


def _uses(model: Model, references: Sequence[Reference], name: str) -> dict[Place, Reference]:
    return {
        (*outer, *inner): reference
        for outer, record in (_records(model, ()) if references else ())
        for reference in references
        if reference.record in type(record).__mro__  # far quicker than pydantic's isinstance
        for inner in reference.places(record, name)
    }


def _records(record: Record, place: Place) -> Iterator[tuple[Place, Record]]:
    yield place, record
    for inner, value in _fields(record):
        if isinstance(value, Record):
            yield from _records(value, (*place, *inner))


def _fields(record: Record) -> Iterator[tuple[Place, Any]]:
    """What the file gives in this record, with lists and mappings opened."""
    given = record.model_fields_set
    for field, value in vars(record).items():
        if field in given:
            yield from _contents(value, (_key(record, field),))


def _contents(value: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    if isinstance(value, list | dict):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _contents(inner, (*place, step))
    else:
        yield place, value


def _key(record: Record, field: str) -> str:
    return type(record).model_fields[field].alias or field
