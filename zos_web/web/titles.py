"""Words for the fields of a stored record, so that a difference reads in the user's language."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from django.utils.translation import gettext

from zos_web.engine.problems import Place
from zos_web.engine.schema.fields import Record
from zos_web.engine.schema.titles import step_titles, value_title


@dataclass(frozen=True)
class Titles:
    """The English titles of one record's fields. Any other key, such as a name that a user chose, stays as it is.

    A field that holds a record or a choice is given as Titles of its own. The keys that are not among `fields` take
    their titles from the engine's `record`.
    """

    fields: Mapping[str, "str | Titles"] = field(default_factory=dict)
    _: KW_ONLY
    title: str = ""  # of the field that holds this
    choices: Mapping[str, str] = field(default_factory=dict)
    record: type[Record] | None = None

    def of_steps(self, place: Place) -> list[str]:
        if inner := self._first_of(place):
            return [gettext(inner.title), *inner.of_steps(place[1:])]
        return step_titles(self.record, place, gettext) if self.record else list(map(str, place))

    def of_value(self, place: Place, value: str) -> str:
        if inner := self._first_of(place):
            return inner.of_value(place[1:], value)
        if not place and value in self.choices:
            return gettext(self.choices[value])
        return value_title(self.record, place, value, gettext) if self.record else value

    def _first_of(self, place: Place) -> "Titles | None":
        found = self.fields.get(str(place[0])) if place else None
        return Titles(title=found) if isinstance(found, str) else found
