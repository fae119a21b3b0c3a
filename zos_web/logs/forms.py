"""Forms of logs, entries, links and the table of preconditions."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from zos_web.formats.journals.journal import EXPOSURE_NAMES, FIELD_NAMES, KIND_NAMES, OCCASIONS
from zos_web.i18n import N_
from zos_web.logs.checks import MAX_NAME_LENGTH, MAX_NOTE_LENGTH, is_optional
from zos_web.logs.estimates import counts_rows
from zos_web.logs.links import choices_of
from zos_web.logs.models import CHANCE, FREQUENCY, LOGNORMAL, NORMAL, Log
from zos_web.logs.priors import Prior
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
WRITES_NAMES = {
    FREQUENCY: N_("How many times a year it happens"),
    CHANCE: N_("The chance that it happens"),
    NORMAL: N_("Core ± spread"),
    LOGNORMAL: N_("Lognormal law"),
}
_YEARLY_CHANCES = {
    "incidents": N_("The chance that it happens to one person in a year"),
    "failures": N_("The chance of at least one failure in a year"),
}
_GIVEN_APART = {
    "incidents": (_("Person-years"), _("The average headcount times the years that the log covers")),
    "compliance": (_("Briefings planned"), _("Needed when each row is one briefing that was held")),
    "failures": (_("Operating hours"), _("Of all the machines together, over the time that the log covers")),
}


def figure_title(name: str, exposure: str | None) -> str:
    """Untranslated. Trials that are work done go by their unit."""
    return EXPOSURE_NAMES[exposure] if name == "trials" and exposure and exposure != OCCASIONS else FIELD_NAMES[name]


def trials_field(kind: str, **options: Any) -> NumberField:
    label, hint = _GIVEN_APART[kind]
    return NumberField(**{"label": label, "help_text": hint, "required": False, **options})


def file_field() -> forms.FileField:
    widget = forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.docx,.htm,.html,.xml,.prn,.dat"})
    return forms.FileField(
        label=_("File"), help_text=_("CSV, TXT, XLSX, XLS, ODS, DOCX or HTML, up to 50 MB"), widget=widget
    )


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
        if log.kind in ("incidents", "compliance") or log.totals.unclocked or log.trials:
            self.fields["trials"] = trials_field(log.kind)
        if log.kind == "observations":
            units = [("", _("Not stated")), *((unit, gettext(name)) for unit, name in EXPOSURE_NAMES.items())]
            hint = _("Injuries against work done give a frequency for a person-year")
            self.fields["exposure"] = forms.ChoiceField(
                label=_("What the trials measure"), help_text=hint, choices=units, required=False
            )
        if log.exposure in ("person_hours", "person_days"):
            self.fields["per_year"] = NumberField(
                label=_("Hours or days that one person works in a year"), required=False
            )
        self.order_fields(["name", "trials", "exposure", "per_year"])
        self.initial = {name: getattr(log, name) for name in self.fields}
        if log.doubts:
            self.fields["settle"] = forms.MultipleChoiceField(
                label=_("I have checked these, and the entries are right as they are"),
                choices=[(doubt["key"], doubt["message"]) for doubt in log.doubts],
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )
        if log.memory:
            self.fields["forget"] = forms.BooleanField(
                label=_("Forget the answers about earlier files, and ask again"), required=False
            )

    def clean(self) -> dict[str, Any]:
        # The hours in a year are no number of days.
        if "exposure" in self.changed_data and "per_year" not in self.changed_data:
            self.cleaned_data.pop("per_year", None)
        return self.cleaned_data


class EntryForm(forms.Form):
    def __init__(self, *args: Any, log: Log, dated: bool = True, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["date"] = DateField(label=_("Date"), required=dated)
        for name in log.entry_fields[1:]:
            hint = "" if log.is_of_work else _FIELD_HINTS.get(name, "")
            if log.kind == "incidents" and name == "events":
                hint = _("Leave empty for one")
            label = gettext(figure_title(name, log.exposure))
            self.fields[name] = NumberField(label=label, help_text=hint, required=not is_optional(log, name))


class LinkForm(forms.Form):
    first = DateField(label=_("Entries from"), required=False, help_text=_("Empty: from the first entry"))
    last = DateField(label=_("Entries up to"), required=False, help_text=_("Empty: every new entry counts"))

    def __init__(self, *args: Any, log: Log, precondition: Precondition, **options: Any) -> None:
        super().__init__(*args, **options)
        if counts_rows(log):
            hint = _("For the dates above. With no dates, leave it empty to use the log’s own")
            self.fields["trials"] = trials_field(log.kind, help_text=hint)
        prior = Prior.of(precondition.record)
        if len(choices := choices_of(log)) > 1 and not prior:
            names = WRITES_NAMES | {CHANCE: _YEARLY_CHANCES.get(log.kind, "")}
            self.fields["writes"] = forms.ChoiceField(
                label=_("What the precondition gets"),
                choices=[(choice, gettext(names[choice])) for choice in choices],
                initial=choices[0],
                widget=forms.RadioSelect,
                required=False,
            )
        if log.gives_frequency and not (prior and prior.kind != "frequency"):
            hint = _("The frequency for a person-year is multiplied by this. Give 1 for one person’s own risk")
            self.fields["people"] = NumberField(label=_("People exposed"), help_text=hint, required=False)
        if log.kind == "failures" and not (prior and prior.kind == "rate"):
            hint, usual = _("Of the machines that the precondition is about"), (prior and prior.hours) or 8760
            self.fields["hours"] = NumberField(label=_("Operating hours in a year"), help_text=hint, initial=usual)
        if log.kind == "measurements" and precondition.kind != "exceedance":
            hint = _("What the person or part withstands, in the units of the log")
            self.fields["core"] = NumberField(label=_("Core of the susceptibility"), help_text=hint)
            self.fields["spread"] = NumberField(label=_("Spread of the susceptibility"), min_value=0)
        if log.kind == "measurements":
            # Left unsaid, a limit that is passed in one shift of twelve would read as once in twelve years.
            self.fields["per"] = forms.ChoiceField(
                label=_("What one measured value stands for"),
                choices=[("occasion", _("One shift or one job")), ("year", _("The highest value of a year"))],
                initial=precondition.record.get("per", "occasion"),
                widget=forms.RadioSelect,
                required=False,
            )
        self.order_fields(["writes", "per", "people", "hours"])

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        given["writes"] = given.get("writes") or None
        if given["writes"] == CHANCE:
            given.pop("people", None)
        elif "people" in given and given["people"] is None:
            self.add_error("people", gettext("Say how many people are exposed"))
        return given


class UploadForm(forms.Form):
    file = file_field()


class TableForm(forms.Form):
    file = file_field()
    sheet = forms.CharField(
        label=_("Sheet"), required=False, help_text=_("Needed only if several sheets hold such a table")
    )
    decimal = forms.ChoiceField(label=_("Decimal mark"), choices=DECIMAL_CHOICES, required=False)
