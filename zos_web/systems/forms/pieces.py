"""A form is laid out as pieces, each of which shows some keys of one record and reads them back.

A piece reports only what was changed, so whatever a form does not show, or the user did not touch, stays as it was.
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
class Reading:
    """Changed keys, where None takes one out; and the form field behind each place in the record."""

    changes: dict[Any, Any] = field(default_factory=dict)
    fields: dict[Place, str] = field(default_factory=dict)

    @classmethod
    def of(cls, pieces: Iterable["Piece"]) -> Self:
        total = cls()
        for piece in pieces:
            reading = piece.read()
            total.changes.update(reading.changes)
            total.fields.update(reading.fields)
        return total


@dataclass(frozen=True)
class Spot:
    """Where a piece stands: its form, the start of its fields' names, and the record as it was."""

    form: forms.Form
    prefix: str
    old: Values
    depth: int = 0  # of rows around it
    in_row: bool = False  # a real row, not the blank that the page copies for a new one


class Piece:
    template: str
    spot: Spot

    def at(self, spot: Spot) -> Self:
        """A copy that has its fields in the form."""
        placed = copy.copy(self)
        placed.spot = spot
        placed.place()
        return placed

    def place(self) -> None:
        raise NotImplementedError

    def read(self) -> Reading:
        raise NotImplementedError

    def owned_keys(self) -> list[Key]:
        raise NotImplementedError

    def is_blank(self) -> bool:
        raise NotImplementedError


@dataclass
class Inset(Piece):
    """A part of the page that stands among the fields, and edits nothing."""

    template: str

    def place(self) -> None:
        pass

    def read(self) -> Reading:
        return Reading()

    def owned_keys(self) -> list[Key]:
        return []

    def is_blank(self) -> bool:
        return True


def place_all(pieces: Iterable[Piece], spot: Spot) -> list[Piece]:
    return [piece.at(spot) for piece in pieces]
