"""The form under a preview, in which the user corrects what was understood of a file."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from zos_web.engine.evidence.log_estimates import FIGURES
from zos_web.formats.journals.journal import FIELD_NAMES, KIND_NAMES, NO_COLUMN
from zos_web.formats.tables.dates import EARLIEST, LATEST
from zos_web.formats.text import ENCODINGS
from zos_web.logs.checks import MAX_NAME_LENGTH
from zos_web.logs.forms import DECIMAL_CHOICES, trials_field
from zos_web.logs.importer import name_after
from zos_web.logs.models import Import
from zos_web.web.forms import WholeNumberField

_AUTOMATIC = ("", _("Automatically"))
_NEW_LOG = ("name", "trials")
_FINE_POINTS = (
    "date_order",
    "decimal",
    "year",
    "blank_as_zero",
    "fill_dates",
    "doubtful_rows",
    "header_line",
    "encoding",
)


class MappingForm(forms.Form):
    date_order = forms.ChoiceField(
        label=_("03/02/2025 means"),
        choices=[_AUTOMATIC, ("dmy", _("3 February")), ("mdy", _("2 March"))],
        required=False,
    )
    decimal = forms.ChoiceField(label=_("Decimal mark"), choices=DECIMAL_CHOICES, required=False)
    year = WholeNumberField(
        label=_("Year of dates that have none"), min_value=EARLIEST.year, max_value=LATEST.year, required=False
    )
    blank_as_zero = forms.BooleanField(label=_("An empty count means zero"), required=False)
    fill_dates = forms.BooleanField(label=_("An empty date repeats the one above"), required=False)
    doubtful_rows = forms.ChoiceField(
        label=_("Rows that may be no entries"),
        choices=[("", _("Ask about them")), ("skip", _("Skip them")), ("count", _("Count them as entries"))],
        required=False,
    )
    header_line = WholeNumberField(
        label=_("Last line of the header"),
        help_text=_("0 if there is no header"),
        min_value=0,
        max_value=10_000,
        required=False,
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"), choices=[_AUTOMATIC, *zip(ENCODINGS, ENCODINGS, strict=True)], required=False
    )

    def __init__(self, *args: Any, job: Import, **options: Any) -> None:
        super().__init__(*args, **options)
        self.job, report = job, job.report or {}
        self.asked = {problem["pointer"].split("/")[1] for problem in report["problems"] if problem["pointer"]}
        kind = report["kind"]
        if len(report["sheets"]) > 1:
            self._add_choice("sheet", gettext("Sheet"), {name: name for name in report["sheets"]}, report["sheet"])
        if not job.log:
            kinds = {key: gettext(name) for key, name in KIND_NAMES.items()}
            self._add_choice("kind", gettext("Kind of log"), kinds, kind)
        columns = {one["column"]: f"{one['column']}: {one['title']}".strip(": ") for one in report["header"]}
        self.mapped = ("date", *FIGURES[kind]) if kind else ()
        for name in self.mapped:
            choices = {**columns, NO_COLUMN: gettext("There is no such column")}
            self._add_choice(f"column_{name}", gettext(FIELD_NAMES[name]), choices, report["columns"].get(name))
        if not job.log:
            self.fields["name"] = forms.CharField(label=_("Name of the log"), max_length=MAX_NAME_LENGTH)
            if report["needs_trials"]:
                self.fields["trials"] = trials_field(kind)
        if report["repeated"] or job.options.get("add_repeats"):
            label = _("These are different records that only look alike: add them all")
            self.fields["add_repeats"] = forms.BooleanField(label=label, required=False)
        chosen = {f"column_{name}": column for name, column in job.options.get("columns", {}).items()}
        self.initial = {"name": name_after(job.file_name), **job.options, **chosen}

    def _add_choice(self, name: str, label: str, choices: dict[str, str], found: str | None) -> None:
        """The first choice leaves it to the reader, and says what the reader made of it."""
        chosen = self.job.options.get(name) or self.job.options.get("columns", {}).get(name.removeprefix("column_"))
        automatic = gettext("Automatically") if chosen else gettext("Not found")
        if found in choices and not chosen:
            automatic = gettext("{choice} (recognised)").format(choice=choices[found])
        self.fields[name] = forms.ChoiceField(label=label, choices=[("", automatic), *choices.items()], required=False)

    def main_fields(self) -> list[forms.BoundField]:
        """The mapping, and whichever fine points were asked about or answered."""
        rest = [name for name in self.fields if name not in (*_FINE_POINTS, *_NEW_LOG, "add_repeats")]
        return [self[name] for name in (*rest, *filter(self._is_raised, _FINE_POINTS))]

    def other_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in _FINE_POINTS if not self._is_raised(name)]

    def saving_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in (*_NEW_LOG, "add_repeats") if name in self.fields]

    def _is_raised(self, name: str) -> bool:
        return name in self.asked or name in self.job.options or name in self.errors

    def options(self) -> dict[str, Any]:
        given = {
            name: value for name, value in self.cleaned_data.items() if value not in (None, "") and value is not False
        }
        columns = {name: column for name in self.mapped if (column := given.pop(f"column_{name}", None))}
        old, report = self.job.options, self.job.report or {}
        # Columns and person-years that were chosen for one sheet or kind mean nothing for another.
        if any(given.get(name) not in (old.get(name), report[name]) for name in ("sheet", "kind")):
            given.pop("trials", None)
            return given
        return given | ({"columns": columns} if columns else {})

    def reads_differently(self) -> bool:
        new, old = self.options(), self.job.options
        return any(new.get(name) != old.get(name) for name in {*new, *old} - {*_NEW_LOG, "add_repeats"})
