"""The form that edits one record of a model file."""

from collections.abc import Callable, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext

from zos_web.engine.problems import InputError, Place, Problem
from zos_web.systems.documents import Document, overlay
from zos_web.systems.forms.pieces import THE_KEY, Piece, Reading, Spot, Values, place_all
from zos_web.systems.wording import fault_elsewhere


class RecordForm(forms.Form):
    """After `is_valid`, `record` is the old record with what the user changed."""

    use_required_attribute = False

    def __init__(self, layout: Sequence[Piece], old: Values, data: Any = None) -> None:
        super().__init__(data)
        self.old = old
        self.name_of: Callable[[str], str] = str  # of a cause that is typed by its description
        self.pieces = place_all(layout, Spot(self, "", old))
        self.reading = Reading()

    def clean(self) -> None:
        self.reading = Reading.of(self.pieces)

    @property
    def record(self) -> Document:
        return overlay(self.old, self.reading.changes)

    def field_at(self, place: Place) -> str | None:
        """The field of that place or of one around it; failing that, the first field inside it."""
        fields = self.reading.fields
        around = (fields.get(place[:length]) for length in range(len(place), 0, -1))
        inside = (name for known, name in fields.items() if place and known[: len(place)] == place)
        return next(filter(None, around), None) or next(inside, None)

    def show(self, error: InputError, root: Place) -> None:
        """`root` is where the record stands in the model file. A fault elsewhere is shown with its place."""
        for problem in error.problems:
            name = self.field_of(problem, root)
            self.add_error(name, problem.cause(gettext) if name else fault_elsewhere(problem))

    def field_of(self, problem: Problem, root: Place) -> str | None:
        if problem.place[: len(root)] != root:
            return None
        place = problem.place[len(root) :]
        about_key = place and problem.values.get("name") == place[-1]
        return self.field_at((*place, THE_KEY) if about_key and (*place, THE_KEY) in self.reading.fields else place)
