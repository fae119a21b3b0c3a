"""Forms of logs, entries, links and the table of preconditions."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from zos_web.engine.evidence.log_estimates import FIGURES, OPTIONAL
from zos_web.formats.journals.journal import FIELD_NAMES, KIND_NAMES
from zos_web.i18n import N_
from zos_web.logs.checks import MAX_NAME_LENGTH, MAX_NOTE_LENGTH
from zos_web.logs.estimates import counts_rows
from zos_web.logs.models import Log
from zos_web.systems.models import Precondition
from zos_web.web.forms import DateField, NumberField

KIND_HINTS = {
    "observations": N_("trials and cases, such as person-days and days without protective equipment"),
    "compliance": N_("briefings planned and held, or a row for each briefing"),
    "incidents": N_("a row for each incident, with the days lost"),
    "failures": N_("operating hours and failures"),
    "measurements": N_("values of an impact, such as a concentration"),
}
DECIMAL_CHOICES = [("", _("Automatically")), ("comma", _("Comma: 1,5")), ("point", _("Point: 1.5"))]
_FIELD_HINTS = {
    "trials": _("Person-days, shifts or checks"),
    "planned": _("Leave empty if the plan is given for the whole log"),
}


def trials_field(kind: str, **options: Any) -> NumberField:
    label = _("Person-years") if kind == "incidents" else _("Briefings planned")
    hint = (
        _("The average headcount times the years that the log covers")
        if kind == "incidents"
        else _("Needed when each row is one briefing that was held")
    )
    return NumberField(**{"label": label, "help_text": hint, "required": False, **options})


def file_field() -> forms.FileField:
    widget = forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"})
    return forms.FileField(label=_("File"), help_text=_("CSV, TSV, XLSX, XLS or ODS, up to 50 MB"), widget=widget)


class LogForm(forms.Form):
    name = forms.CharField(label=_("Name of the log"), max_length=MAX_NAME_LENGTH)
    kind = forms.ChoiceField(label=_("Kind of log"), widget=forms.RadioSelect)
    note = forms.CharField(
        label=_("Note"), max_length=MAX_NOTE_LENGTH, required=False, widget=forms.Textarea({"rows": 3})
    )

    def __init__(self, *args: Any, log: Log | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        if log is None:
            kinds = [(kind, f"{gettext(name)}: {gettext(KIND_HINTS[kind])}") for kind, name in KIND_NAMES.items()]
            self.fields["kind"].choices = kinds  # type: ignore[attr-defined]
            return
        del self.fields["kind"]
        if log.kind in ("incidents", "compliance"):
            self.fields["trials"] = trials_field(log.kind)
        self.order_fields(["name", "trials"])
        self.initial = {name: getattr(log, name) for name in self.fields}


class EntryForm(forms.Form):
    def __init__(self, *args: Any, log: Log, dated: bool = True, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["date"] = DateField(label=_("Date"), required=dated)
        for name in FIGURES[log.kind]:
            label, hint = gettext(FIELD_NAMES[name]), _FIELD_HINTS.get(name, "")
            self.fields[name] = NumberField(label=label, help_text=hint, required=name not in OPTIONAL)


class LinkForm(forms.Form):
    first = DateField(label=_("Entries from"), required=False, help_text=_("Empty: from the first entry"))
    last = DateField(label=_("Entries up to"), required=False, help_text=_("Empty: every new entry counts"))

    def __init__(self, *args: Any, log: Log, precondition: Precondition, **options: Any) -> None:
        super().__init__(*args, **options)
        if counts_rows(log):
            hint = _("For the dates above. With no dates, leave it empty to use the log’s own")
            self.fields["trials"] = trials_field(log.kind, help_text=hint)
        if log.kind == "failures":
            hint = _("The precondition is at least one failure in this time")
            self.fields["hours"] = NumberField(label=_("Operating hours in a year"), help_text=hint, initial=8760)
        if log.kind == "measurements" and precondition.kind != "exceedance":
            hint = _("What the person or part withstands, in the units of the log")
            self.fields["core"] = NumberField(label=_("Core of the susceptibility"), help_text=hint)
            self.fields["spread"] = NumberField(label=_("Spread of the susceptibility"), min_value=0)


class UploadForm(forms.Form):
    file = file_field()


class TableForm(forms.Form):
    file = file_field()
    sheet = forms.CharField(
        label=_("Sheet"), required=False, help_text=_("Needed only if several sheets hold such a table")
    )
    decimal = forms.ChoiceField(label=_("Decimal mark"), choices=DECIMAL_CHOICES, required=False)
