"""A form is laid out as elements, each of which shows some keys of one record and reads them back.

An element reports only what was changed, so whatever a form does not show, or the user did not touch, stays as it was.
"""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from django import forms

from zos_web.engine.problems import Place

Key = str | int
Values = Mapping[Any, Any]
THE_KEY = "\0key"  # after a place: its last step itself, not the value there


@dataclass
class Edit:
    """Changed keys, where None takes one out; and the form field behind each place in the record."""

    changes: dict[Any, Any] = field(default_factory=dict)
    fields: dict[Place, str] = field(default_factory=dict)

    @classmethod
    def of(cls, elements: Iterable["Element"]) -> Self:
        total = cls()
        for element in elements:
            edit = element.read()
            total.changes.update(edit.changes)
            total.fields.update(edit.fields)
        return total


@dataclass(frozen=True)
class Position:
    """Where an element stands: its form, the start of its fields' names, and the record as it was."""

    form: forms.Form
    prefix: str
    old: Values
    depth: int = 0  # of rows around it
    in_row: bool = False  # a real row, not the blank that the page copies for a new one


class Element:
    template: str
    position: Position

    def at(self, position: Position) -> Self:
        """A copy that has its fields in the form."""
        placed = copy.copy(self)
        placed.position = position
        placed.place()
        return placed

    def place(self) -> None:
        raise NotImplementedError

    def read(self) -> Edit:
        raise NotImplementedError

    def owned_keys(self) -> list[Key]:
        raise NotImplementedError

    def is_blank(self) -> bool:
        raise NotImplementedError


@dataclass
class Inset(Element):
    """A part of the page that stands among the fields, and edits nothing."""

    template: str

    def place(self) -> None:
        pass

    def read(self) -> Edit:
        return Edit()

    def owned_keys(self) -> list[Key]:
        return []

    def is_blank(self) -> bool:
        return True


def place_all(elements: Iterable[Element], position: Position) -> list[Element]:
    return [element.at(position) for element in elements]
