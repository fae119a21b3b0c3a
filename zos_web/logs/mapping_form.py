"""The form under a preview, in which the user answers the questions about a file and corrects what was understood."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from zos_web.formats.journals.header import MAX_HEADER_LINE
from zos_web.formats.journals.journal import (
    EXPOSURE_NAMES,
    FIELD_NAMES,
    FIELDS,
    KIND_NAMES,
    MAX_CONDITIONS,
    NO_COLUMN,
    ROW_OPTIONS,
    ROWS,
)
from zos_web.formats.journals.mapping import COUNTED_BY_ROWS
from zos_web.formats.journals.selection import parse_condition, value_key
from zos_web.formats.tables.dates import EARLIEST, LATEST
from zos_web.formats.text import ENCODINGS
from zos_web.i18n import N_
from zos_web.logs.checks import MAX_NAME_LENGTH
from zos_web.logs.forms import DECIMAL_CHOICES, trials_field
from zos_web.logs.importer import name_after
from zos_web.logs.models import Import
from zos_web.web.forms import NumberField, WholeNumberField

_AUTOMATIC = ("", _("Automatically"))
_SAVING = ("name", "trials", "add_repeats")
_FINE_POINTS = ("date_order", "decimal", "year", "blank_as_zero", "fill_dates", "header_line", "encoding")
_SWITCHES = ("blank_as_zero", "fill_dates")
_EITHER_WAY = ("readings", "running_totals")
# Choices that are offered only once they were asked about: the label, and the answers.
_CHOICES = {
    **{
        name: (label, {"skip": N_("Skip them"), "count": N_("Count them as entries")})
        for name, label in ROW_OPTIONS.items()
    },
    "merged_rows": (
        ROW_OPTIONS["merged_rows"],
        {"skip": N_("They are one entry with it"), "count": N_("Count them as entries")},
    ),
    "readings": (N_("What the hours are"), {"True": N_("A meter’s readings"), "False": N_("Each row’s own hours")}),
    "running_totals": (
        N_("What the figures are"),
        {"True": N_("Running totals"), "False": N_("Each row’s own figures")},
    ),
    "title_factor": (
        N_("The factor in the title"),
        {"apply": N_("Multiply by it"), "ignore": N_("Take the figures as they stand")},
    ),
}
# By kind, the field that a column of numbers fills if each row stands for that many.
_WEIGHTS = {"incidents": "events", "compliance": "held", "failures": "quantity"}
# A value is posted after this mark, so that an empty one is a choice too.
_VALUE, _OTHERS = "=", "others"


class Question(NamedTuple):
    messages: list[str]
    fields: list[forms.BoundField]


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
    header_line = WholeNumberField(
        label=_("Last line of the header"),
        help_text=_("0 if there is no header"),
        min_value=0,
        max_value=MAX_HEADER_LINE,
        required=False,
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"), choices=[_AUTOMATIC, *zip(ENCODINGS, ENCODINGS, strict=True)], required=False
    )

    def __init__(self, *args: Any, job: Import, **options: Any) -> None:
        super().__init__(*args, **options)
        self.job, self.report = job, job.report or {}
        # What the user said of this file, and what the log remembered.
        self.given = job.options | self.report.get("answers", {})
        self.doubts = [
            (one["pointer"].split("/")[1:], _asking(one)) for one in self.report["warnings"] if "pointer" in one
        ]
        faults = [problem["pointer"].split("/")[1] for problem in self.report["problems"] if problem["pointer"]]
        self.asked = {*faults, *(place[0] for place, _message in self.doubts)}
        initial = {"name": name_after(job.file_name), **self.given}
        self.initial = initial | {name: str(self.given[name]) for name in _EITHER_WAY if name in self.given}
        self._add_mapping()
        self._add_choices()
        self.groups = {one["column"]: one for one in self.report.get("groups", ())}
        self._values: dict[str, list[str]] = {}
        self._add_column_questions()
        self._add_statuses()
        self._add_saving()

    @cached_property
    def questions(self) -> list[Question]:
        """The doubts, each with the fields that settle it."""
        found: dict[tuple[str, ...], list[str]] = {}
        for (option, *detail), message in self.doubts:
            own = {"where": "keep", "ignore": "use", "distinct": "use", "columns": "column"}.get(option)
            names = [f"{own}_{detail[0]}", f"split_{detail[0]}"] if own and detail else [option]
            messages = found.setdefault(tuple(name for name in names if name in self.fields), [])
            messages.append(message)
        return [
            Question(list(dict.fromkeys(messages)), [self[name] for name in names]) for names, messages in found.items()
        ]

    def main_fields(self) -> list[forms.BoundField]:
        """The mapping, and whatever else was asked about or answered."""
        return [one for one in self._aside() if self._is_raised(one.name)]

    def group_fields(self) -> list[forms.BoundField]:
        return [one for one in self._aside() if not self._is_raised(one.name) and one.name not in _FINE_POINTS]

    def other_fields(self) -> list[forms.BoundField]:
        return [one for one in self._aside() if not self._is_raised(one.name) and one.name in _FINE_POINTS]

    def saving_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in _SAVING if name in self.fields]

    def options(self) -> dict[str, Any]:
        cleaned = self.cleaned_data
        given = {name: value for name, value in cleaned.items() if value not in (None, "", []) and value is not False}
        given |= {name: given[name] == "True" for name in _EITHER_WAY if name in given}
        # Unticking is an answer only where the log would otherwise remember a yes.
        given |= {name: False for name in _SWITCHES if name in self.given and not cleaned[name]}
        if len(given.get("sheet", ())) == 1:
            given["sheet"] = given["sheet"][0]
        told = ((word, given.pop(f"status_{number}", None)) for number, word in enumerate(self._statuses))
        if statuses := [f"{word}={value}" for word, value in told if value]:
            given["status"] = statuses
        own = {name: given.pop(name) for name in list(given) if name.startswith(("column_", "keep_", "use_", "split_"))}
        sheets = cleaned.get("sheet") or self.report.get("read_sheets", [])
        # Columns and person-years that were chosen for one sheet or kind mean nothing for another.
        if given.get("kind") not in (self.given.get("kind"), self.report["kind"]) or (
            sheets and self.report["sheet"] not in sheets
        ):
            given.pop("trials", None)
            return given
        return given | {name: value for name, value in self._of_columns(own).items() if value}

    def reads_differently(self) -> bool:
        new, old = (_compared(one) for one in (self.options(), self.job.options))
        effective = _compared(self.given)
        return new != old and (not old.keys() <= new.keys() or any(effective.get(name) != new[name] for name in new))

    def _add_mapping(self) -> None:
        report, kind = self.report, self.report["kind"]
        if len(report["sheets"]) > 1:
            sheets = [(name, name) for name in report["sheets"]]
            self.fields["sheet"] = forms.MultipleChoiceField(
                label=_("Sheets to read"), choices=sheets, widget=forms.CheckboxSelectMultiple, required=False
            )
            self.initial["sheet"] = report.get("read_sheets", []) if "sheet" in self.given else []
        if not self.job.log:
            self._add_choice(
                "kind", gettext("Kind of log"), {key: gettext(name) for key, name in KIND_NAMES.items()}, kind
            )
        columns = {one["column"]: f"{one['column']}: {one['title']}".strip(": ") for one in report["header"]}
        self.initial.update({f"column_{name}": column for name, column in self.given.get("columns", {}).items()})
        for name in FIELDS.get(kind, ()):
            rare = name in ("quantity", "qualifier") or (kind == "observations" and name in ("days_lost", "deaths"))
            if not rare or name in report["columns"] or f"column_{name}" in self.initial:
                by_rows = {ROWS: gettext("Each row is one")} if name in COUNTED_BY_ROWS else {}
                choices = {**columns, **by_rows, NO_COLUMN: gettext("There is no such column")}
                found = report["columns"].get(name, ROWS if (kind, name) == ("incidents", "events") else None)
                self._add_choice(f"column_{name}", gettext(FIELD_NAMES[name]), choices, found)
        if kind == "observations":
            units = {unit: gettext(name) for unit, name in EXPOSURE_NAMES.items()}
            self._add_choice(
                "exposure", gettext("What the trials measure"), units, report.get("exposure") or next(iter(units))
            )
        amounts = {
            "hours_per_year": (
                report.get("exposure") == "person_hours",
                _("Hours that one person works in a year"),
                "2000",
            ),
            "days_per_year": (
                report.get("exposure") == "person_days",
                _("Days that one person works in a year"),
                "250",
            ),
            "detection_limit": ("detection_limit" in {*self.asked, *self.given}, _("Detection limit"), ""),
        }
        for name, (needed, label, usual) in amounts.items():
            if needed and not (usual and self.job.log):
                self.fields[name] = NumberField(
                    label=label, min_value=1 if usual else 1e-100, max_value=1e9, required=False
                )
                self.fields[name].widget.attrs["placeholder"] = usual

    def _add_choice(self, name: str, label: str, choices: dict[str, str], found: str | None) -> None:
        """The first choice leaves it to the reader, and says what the reader made of it."""
        automatic = gettext("Automatically") if self.initial.get(name) else gettext("Not found")
        if found in choices and not self.initial.get(name):
            doubted = any("_".join(place).replace("columns", "column") == name for place, _message in self.doubts)
            automatic = gettext("Choose") if doubted else gettext("{choice} (recognised)").format(choice=choices[found])
        self.fields[name] = forms.ChoiceField(label=label, choices=[("", automatic), *choices.items()], required=False)

    def _add_choices(self) -> None:
        # A title that speaks of running totals is asked about as a choice of columns.
        running = "columns" in self.asked and self.report["problems"] and len(self.report["columns"]) > 1
        for name, (label, answers) in _CHOICES.items():
            if name in self.asked or name in self.given or (name == "running_totals" and running):
                self._add_radio(name, gettext(label), {value: gettext(text) for value, text in answers.items()})

    def _add_radio(self, name: str, label: str, choices: Mapping[str, str]) -> None:
        self.fields[name] = forms.ChoiceField(
            label=label, choices=list(choices.items()), widget=forms.RadioSelect, required=False
        )

    def _add_column_questions(self) -> None:
        titles = {
            one["column"]: one["title"] or one["column"] for one in (*self.report["header"], *self.groups.values())
        }
        asked = {place[1]: place[0] for place, _message in self.doubts if place[0] in ("ignore", "distinct")}
        asked |= {self.given["distinct"]: "distinct"} if "distinct" in self.given else {}
        for column, option in asked.items():
            choices = {"ignore": gettext("It does not change the answer")}
            if option == "distinct":
                choices = {
                    "distinct": gettext("Rows with the same number are one entry"),
                    "ignore": gettext("Each row is an entry of its own"),
                }
            elif self.report["kind"] in _WEIGHTS:
                choices["weight"] = gettext("Each row counts that many times")
            self._add_radio(
                f"use_{column}", gettext("Column “{column}”").format(column=titles.get(column, column)), choices
            )
            self.initial[f"use_{column}"] = "distinct" if column == self.given.get("distinct") else None
        conditions = [parse_condition(text) for text in self.given.get("where", ())] if self.groups else []
        for column, groups in self.groups.items():
            if column not in asked:
                self._add_values(
                    column, groups, [(keep, value_key(value)) for at, keep, value in conditions if at == column]
                )

    def _add_values(self, column: str, groups: dict[str, Any], conditions: list[tuple[bool, str]]) -> None:
        labels = {
            _VALUE + one["value"]: f"{one['value'] or gettext('(empty)')} — {one['rows']}" for one in groups["values"]
        }
        labels |= {_OTHERS: f"{gettext('All other values')} — {groups['other_rows']}"} if groups["other_rows"] else {}
        self.fields[f"keep_{column}"] = forms.MultipleChoiceField(
            label=gettext("“{column}”: tick the rows that count").format(column=groups["title"]),
            choices=list(labels.items()),
            widget=forms.CheckboxSelectMultiple,
            required=False,
        )
        self._values[column] = list(labels)
        kept = {value for keep, value in conditions if keep}
        if conditions or column in (*self.given.get("ignore", ()), self.given.get("split")):
            keys = {choice: value_key(choice[1:]) if choice != _OTHERS else None for choice in labels}
            ticked = [
                choice for choice, key in keys.items() if (key in kept or not kept) and (False, key) not in conditions
            ]
            self.initial[f"keep_{column}"] = ticked
        if not self.job.log and not groups["other_rows"]:
            self.fields[f"split_{column}"] = forms.BooleanField(label=_("Make a separate log for each"), required=False)
            self.initial[f"split_{column}"] = column == self.given.get("split")

    def _add_statuses(self) -> None:
        known = dict(text.rsplit("=", 1) for text in self.given.get("status", ()))
        pointers = (problem["pointer"] or "" for problem in self.report["problems"])
        asked = (one[8:].replace("~1", "/").replace("~0", "~") for one in pointers if one.startswith("/status/"))
        self._statuses = list(dict.fromkeys([*known, *asked]))[:MAX_CONDITIONS]
        yes, no = (
            (N_("It was held"), N_("It was not held"))
            if self.report["kind"] == "compliance"
            else (N_("There was a failure"), N_("There was no failure"))
        )
        for number, word in enumerate(self._statuses):
            label = gettext("What “{text}” means").format(text=word)
            self._add_radio(f"status_{number}", label, {"1": gettext(yes), "0": gettext(no)})
            self.initial[f"status_{number}"] = known.get(word)

    def _add_saving(self) -> None:
        if not self.job.log:
            self.fields["name"] = forms.CharField(label=_("Name of the log"), max_length=MAX_NAME_LENGTH)
            if self.report["needs_trials"]:
                self.fields["trials"] = trials_field(self.report["kind"])
        if self.report["repeated"] or self.given.get("add_repeats"):
            label = _("These are different records that only look alike: add them all")
            self.fields["add_repeats"] = forms.BooleanField(label=label, required=False)

    def _aside(self) -> list[forms.BoundField]:
        placed = {one.name for question in self.questions for one in question.fields}
        names = sorted(self.fields, key=lambda name: name in _FINE_POINTS)
        return [self[name] for name in names if name not in placed and name not in _SAVING]

    def _is_raised(self, name: str) -> bool:
        if name.startswith(("keep_", "split_")):
            return f"keep_{name.partition('_')[2]}" in self.initial
        return name not in _FINE_POINTS or name in self.asked or name in self.given or name in self.errors

    def _of_columns(self, own: dict[str, Any]) -> dict[str, Any]:
        # An answer about a column that this preview does not show, as when it stops at another question, stands.
        shown = {name.partition("_")[2] for name in self.fields if name.startswith(("keep_", "use_"))}
        where = [text for text in self.job.options.get("where", ()) if parse_condition(text)[0] not in shown]
        ignore = [column for column in self.job.options.get("ignore", ()) if column not in shown]
        found: dict[str, Any] = {"columns": {}, "where": where, "ignore": ignore}
        found["split"] = None if self.groups else self.job.options.get("split")
        for name, value in own.items():
            what, column = name.split("_", 1)
            if what == "column":
                found["columns"].setdefault(column, value)
            elif what == "split" or value == "distinct":
                found["split" if what == "split" else "distinct"] = column
            elif value == "weight":
                found["columns"][_WEIGHTS[self.report["kind"]]] = column
            elif value == "ignore" or not (left_out := [one for one in self._values[column] if one not in value]):
                ignore.append(column)
            else:
                where += (
                    [f"{column}!{one}" for one in left_out] if _OTHERS in value else [column + one for one in value]
                )
        return found


def _compared(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that bear on the reading, whatever the order of their lists."""
    return {
        name: sorted(value) if isinstance(value, list) else value
        for name, value in options.items()
        if name not in _SAVING
    }


def _asking(warning: Mapping[str, str]) -> str:
    """Without the list of groups, which the boxes to tick give in full."""
    return warning["message"].partition(": “")[0] if warning["code"] in ("groups", "mixed") else warning["message"]
