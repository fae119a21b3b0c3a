"""The pieces that hold other pieces: a set of fields, a record within the record, and a choice between alternatives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

from django import forms
from django.utils.translation import gettext

from zos_web.engine.problems import Place
from zos_web.systems.documents import overlay
from zos_web.systems.forms.pieces import Key, Piece, Reading, Values, place_all


@dataclass
class Fields(Piece):
    """Fields of the same record, shown together. `look` is "stack", "row" (side by side), "card" or "folded"."""

    template = "systems/pieces/fields.html"

    pieces: Sequence[Piece]
    _: KW_ONLY
    legend: str = ""
    look: str = "stack"

    def place(self) -> None:
        known = len(self.spot.form.fields)
        self.pieces = place_all(self.pieces, self.spot)
        self.names = list(self.spot.form.fields)[known:] if self.look == "folded" else []

    def read(self) -> Reading:
        return Reading.of(self.pieces)

    def owned_keys(self) -> list[Key]:
        return [key for piece in self.pieces for key in piece.owned_keys()]

    def is_blank(self) -> bool:
        return all(piece.is_blank() for piece in self.pieces)

    @property
    def is_open(self) -> bool:
        """Folded fields show themselves when they hold a value or a fault."""
        errors = self.spot.form.errors
        return any(key in self.spot.old for key in self.owned_keys()) or any(name in errors for name in self.names)


def card(legend: str, *pieces: Piece) -> Fields:
    return Fields(pieces, legend=legend, look="card")


def side_by_side(*pieces: Piece) -> Fields:
    return Fields(pieces, look="row")


@dataclass(kw_only=True)
class Nested(Fields):
    """The record under `key`. An `optional` one is left out when nothing is typed in it."""

    key: str
    optional: bool = False

    def unpack(self, value: Any) -> Values:
        return value or {}

    def pack(self, record: dict[Any, Any]) -> Any:
        return record

    def outer_place(self, place: Place) -> Place:
        return (self.key, *place)

    def place(self) -> None:
        self.old = self.unpack(self.spot.old.get(self.key))
        self.pieces = place_all(self.pieces, replace(self.spot, prefix=f"{self.spot.prefix}{self.key}-", old=self.old))

    def read(self) -> Reading:
        if self.optional and self.is_blank():
            return Reading({self.key: None} if self.old else {})
        inner = super().read()
        changed = inner.changes or not self.old
        return Reading(
            {self.key: self.pack(overlay(self.old, inner.changes))} if changed else {},
            {self.outer_place(place): name for place, name in inner.fields.items()},
        )

    def owned_keys(self) -> list[Key]:
        return [self.key]


class Pair(Nested):
    """A list of two values, whose inputs have the keys 0 and 1."""

    def unpack(self, value: Any) -> Values:
        return dict(enumerate(value or ()))

    def pack(self, record: dict[Any, Any]) -> list[Any]:
        return [record.get(0), record.get(1)]


@dataclass
class Branch:
    """One alternative. Choosing it writes its `constants` and takes out the keys of all the others."""

    value: str
    title: str
    pieces: Sequence[Piece] = ()
    _: KW_ONLY
    hint: str = ""
    help: str = ""
    constants: Mapping[str, Any] = field(default_factory=dict)

    def owned_keys(self) -> list[Key]:
        return [*self.constants, *(key for piece in self.pieces for key in piece.owned_keys())]


@dataclass
class Switch(Piece):
    """`which` tells the branch that a record is in. `look` is "select", "cards" or "tabs"."""

    template = "systems/pieces/switch.html"

    key: str
    label: str
    branches: Sequence[Branch]
    _: KW_ONLY
    which: Callable[[Values], str]
    look: str = "select"

    @property
    def name(self) -> str:
        return f"{self.spot.prefix}{self.key}"

    @property
    def field(self) -> forms.BoundField:
        return self.spot.form[self.name]

    def place(self) -> None:
        form, self.all_keys = self.spot.form, self.owned_keys()
        self.first = self.which(self.spot.old)
        choices = {branch.value: gettext(branch.title) for branch in self.branches}
        form.fields[self.name] = forms.ChoiceField(
            label=gettext(self.label), choices=list(choices.items()), initial=self.first, required=False
        )
        self.chosen = form.data[self.name] if form.data.get(self.name) in choices else self.first
        # A row holds only its own branch. The page fetches another from the blank row when it is chosen.
        self.branches = [
            replace(branch, pieces=place_all(branch.pieces, self.spot))
            for branch in self.branches
            if branch.value == self.chosen or not self.spot.in_row
        ]
        self.branch = next(branch for branch in self.branches if branch.value == self.chosen)

    def read(self) -> Reading:
        reading = Reading.of(self.branch.pieces)
        if self.chosen != self.first or not self.spot.old:
            own = self.branch.owned_keys()
            others = dict.fromkeys(key for key in self.all_keys if key not in own)
            reading.changes = {**others, **self.branch.constants, **reading.changes}
        return reading

    def owned_keys(self) -> list[Key]:
        return [key for branch in self.branches for key in branch.owned_keys()]

    def is_blank(self) -> bool:
        return all(piece.is_blank() for piece in self.branch.pieces)
