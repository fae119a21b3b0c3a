"""The elements that hold others: a set of fields, a record within the record, and a choice between alternatives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

from django import forms
from django.utils.translation import gettext

from zos_web.engine.problems import Place
from zos_web.systems.documents import overlay
from zos_web.systems.forms.elements import Edit, Element, Key, Values, place_all


@dataclass
class Fields(Element):
    """Fields of the same record, shown together. `look` is "stack", "row" (side by side), "card" or "folded"."""

    template = "systems/elements/fields.html"

    elements: Sequence[Element]
    _: KW_ONLY
    legend: str = ""
    look: str = "stack"

    def place(self) -> None:
        known = len(self.position.form.fields)
        self.elements = place_all(self.elements, self.position)
        self.names = list(self.position.form.fields)[known:] if self.look == "folded" else []

    def read(self) -> Edit:
        return Edit.of(self.elements)

    def owned_keys(self) -> list[Key]:
        return [key for element in self.elements for key in element.owned_keys()]

    def is_blank(self) -> bool:
        return all(element.is_blank() for element in self.elements)

    @property
    def is_open(self) -> bool:
        """Folded fields show themselves when they hold a value or a fault."""
        errors = self.position.form.errors
        return any(key in self.position.old for key in self.owned_keys()) or any(name in errors for name in self.names)


def card(legend: str, *elements: Element) -> Fields:
    return Fields(elements, legend=legend, look="card")


def side_by_side(*elements: Element) -> Fields:
    return Fields(elements, look="row")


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
        self.old = self.unpack(self.position.old.get(self.key))
        self.elements = place_all(
            self.elements, replace(self.position, prefix=f"{self.position.prefix}{self.key}-", old=self.old)
        )

    def read(self) -> Edit:
        if self.optional and self.is_blank():
            return Edit({self.key: None} if self.old else {})
        inner = super().read()
        changed = inner.changes or not self.old
        return Edit(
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


@dataclass(kw_only=True)
class Shorthand(Nested):
    """A record that the file holds as a plain value when it has nothing but the key `alone`."""

    alone: str

    def unpack(self, value: Any) -> Values:
        return (value or {}) if value is None or isinstance(value, dict) else {self.alone: value}

    def pack(self, record: dict[Any, Any]) -> Any:
        return record[self.alone] if list(record) == [self.alone] else record


@dataclass
class Branch:
    """One alternative. Choosing it writes its `constants` and takes out the keys of all the others."""

    value: str
    title: str
    elements: Sequence[Element] = ()
    _: KW_ONLY
    hint: str = ""
    help: str = ""
    constants: Mapping[str, Any] = field(default_factory=dict)

    def owned_keys(self) -> list[Key]:
        return [*self.constants, *(key for element in self.elements for key in element.owned_keys())]


@dataclass
class Switch(Element):
    """`which` tells the branch that a record is in. `look` is "select", "cards" or "tabs"."""

    template = "systems/elements/switch.html"

    key: str
    label: str
    branches: Sequence[Branch]
    _: KW_ONLY
    which: Callable[[Values], str]
    look: str = "select"

    @property
    def name(self) -> str:
        return f"{self.position.prefix}{self.key}"

    @property
    def field(self) -> forms.BoundField:
        return self.position.form[self.name]

    def place(self) -> None:
        form, self.all_keys = self.position.form, self.owned_keys()
        self.first = self.which(self.position.old)
        choices = {branch.value: gettext(branch.title) for branch in self.branches}
        form.fields[self.name] = forms.ChoiceField(
            label=gettext(self.label), choices=list(choices.items()), initial=self.first, required=False
        )
        self.chosen = form.data[self.name] if form.data.get(self.name) in choices else self.first
        # A row holds only its own branch. The page fetches another from the blank row when it is chosen.
        self.branches = [
            replace(branch, elements=place_all(branch.elements, self.position))
            for branch in self.branches
            if branch.value == self.chosen or not self.position.in_row
        ]
        self.branch = next(branch for branch in self.branches if branch.value == self.chosen)

    def read(self) -> Edit:
        edit = Edit.of(self.branch.elements)
        if self.chosen != self.first or not self.position.old:
            own = self.branch.owned_keys()
            others = dict.fromkeys(key for key in self.all_keys if key not in own)
            edit.changes = {**others, **self.branch.constants, **edit.changes}
        return edit

    def owned_keys(self) -> list[Key]:
        return [key for branch in self.branches for key in branch.owned_keys()]

    def is_blank(self) -> bool:
        return all(element.is_blank() for element in self.branch.elements)
