"""The form that edits one record of a model file."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext

from zos_web.engine.model.records import LOGIC_KINDS
from zos_web.engine.problems import Place, Problem
from zos_web.systems.documents import Document, overlay
from zos_web.systems.forms.elements import THE_KEY, Edit, Element, Position, Values, place_all
from zos_web.systems.forms.layouts import NAME
from zos_web.systems.sections import part_title
from zos_web.web.forms import DocumentForm


class RecordForm(DocumentForm):
    """After `is_valid`, `record` is the old record with what the user changed."""

    use_required_attribute = False

    def __init__(self, layout: Sequence[Element], old: Values, data: Any = None) -> None:
        super().__init__(data)
        self.old = old
        self.root: Place = ()  # where the record stands in the model file
        self.name_of: Callable[[str], str] = str  # of a cause that is typed by its description
        self.elements = place_all(layout, Position(self, "", old))
        self.edit = Edit()

    def clean(self) -> None:
        self.edit = Edit.of(self.elements)

    @property
    def record(self) -> Document:
        return overlay(self.old, self.edit.changes)

    def field_at(self, place: Place) -> str | None:
        """The field of that place or of one around it; failing that, the first field inside it."""
        fields = self.edit.fields
        around = (fields.get(place[:length]) for length in range(len(place), 0, -1))
        inside = (name for known, name in fields.items() if place and known[: len(place)] == place)
        return next(filter(None, around), None) or next(inside, None)

    def field_of(self, problem: Problem) -> str | None:
        if problem.place[: len(self.root)] != self.root:
            return None
        place = problem.place[len(self.root) :]
        about_key = place and problem.values.get("name") == place[-1]
        return self.field_at((*place, THE_KEY) if about_key and (*place, THE_KEY) in self.edit.fields else place)

    def fault_elsewhere(self, problem: Problem) -> str:
        """Names the part by its title, not by its keys in the file."""
        if where := part_title(problem.place):
            return f"{where}: {problem.cause(gettext)}"
        return problem.text(gettext) if problem.place else problem.cause(gettext)


class PartForm(RecordForm):
    """The form of a named part. Its `root` is (section, name), once the name is known."""

    def field_of(self, problem: Problem) -> str | None:
        """A fault of the part as a whole goes to its name or its value, and a cycle to its logic."""
        field = super().field_of(problem)
        if problem.place == self.root:
            about_name = problem.values.get("name") == self.root[1] or "limit" in problem.values
            field = NAME if about_name and NAME in self.fields else self.field_at(("value",))
        if field is None and "cycle" in problem.values:
            return next(filter(None, (self.field_at((kind,)) for kind in (*LOGIC_KINDS, "value"))), None)
        return field
