"""The register's filters, and the forms of a system's place, a protection's plan and the matrix's bands."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from zos_web.engine.model.records import PROTECTION_STATUSES
from zos_web.register.bands import EDGES
from zos_web.register.plan import PROGRESS
from zos_web.register.rows import Listed
from zos_web.register.selection import CELL_CODES, GROUPINGS, SHOWN, Selection
from zos_web.systems.places import MAX_PLACE_LENGTH
from zos_web.web.forms import DateField, MoneyField, NumberField


def _choices(titles: Mapping[str, str]) -> list[tuple[str, str]]:
    return [(key, gettext(title)) for key, title in titles.items()]


class Filters(forms.Form):
    """A value that is no choice filters nothing, and the form shows that."""

    q = forms.CharField(label=_("Search by words"), required=False, widget=forms.SearchInput)
    site = forms.CharField(label=_("Site"), required=False, widget=forms.Select)
    workshop = forms.CharField(label=_("Workshop"), required=False, widget=forms.Select)
    cell = forms.ChoiceField(choices=[(code, code) for code in CELL_CODES], required=False, widget=forms.HiddenInput)

    def __init__(self, query: Mapping[str, Any], systems: Iterable[Listed] = ()) -> None:
        super().__init__(query)
        systems = list(systems)
        for key in ("site", "workshop"):
            names = sorted({query.get(key, ""), *(getattr(system, key) for system in systems)} - {""})
            self.fields[key].widget.choices = [("", gettext("Any place")), *zip(names, names, strict=True)]
            if not names:
                del self.fields[key]
        self.add_fields()
        self.is_valid()

    def add_fields(self) -> None:
        self.add_choice(
            "show", gettext("Rows to show"), gettext("All rows"), {key: one[0] for key, one in SHOWN.items()}
        )
        if self.fields.keys() & {"site", "workshop"} or self.data.get("group"):
            self.add_choice("group", gettext("Grouping"), gettext("No grouping"), GROUPINGS)

    def add_choice(self, key: str, label: str, blank: str, titles: Mapping[str, str]) -> None:
        self.fields[key] = forms.ChoiceField(label=label, choices=[("", blank), *_choices(titles)], required=False)

    @property
    def selection(self) -> Selection:
        return Selection(**{key: value for key, value in self.cleaned_data.items() if key != "progress"})


class PlanFilters(Filters):
    def add_fields(self) -> None:
        del self.fields["cell"]
        self.add_choice("progress", gettext("Progress of the work"), gettext("All rows"), PROGRESS)


class PlaceForm(forms.Form):
    site = forms.CharField(
        label=_("Site"), required=False, max_length=MAX_PLACE_LENGTH, widget=forms.TextInput({"list": "sites"})
    )
    workshop = forms.CharField(
        label=_("Workshop"), required=False, max_length=MAX_PLACE_LENGTH, widget=forms.TextInput({"list": "workshops"})
    )


class ActionForm(forms.Form):
    base = forms.IntegerField(widget=forms.HiddenInput, min_value=1, max_value=2**31 - 1)
    owner = forms.CharField(label=_("Person responsible"), required=False)
    due = DateField(label=_("Due date"), required=False)
    status = forms.ChoiceField(label=_("Progress of the work"), choices=lambda: _choices(PROTECTION_STATUSES))

    def values(self) -> dict[str, Any]:
        """As in the model file, where None takes a key out."""
        owner, due, status = (self.cleaned_data[key] for key in ("owner", "due", "status"))
        return {
            "owner": owner or None,
            "due": due and due.isoformat(),
            "status": None if status == "proposed" else status,
        }


class BandsForm(forms.Form):
    currency = forms.CharField(label=_("Currency"), widget=forms.TextInput({"class": "number"}))

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for key, field in (("frequency", NumberField), ("loss", MoneyField)):
            for at in range(EDGES):
                self.fields[f"{key}{at}"] = field(label=gettext("Band {number} starts at").format(number=at + 2))

    def edges(self, key: str) -> list[forms.BoundField]:
        return [self[f"{key}{at}"] for at in range(EDGES)]
