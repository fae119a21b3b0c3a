"""The documents of the logs' API."""

from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from zos_web.engine.evidence.log_estimates import FIGURES
from zos_web.formats.journals.header import MAX_HEADER_LINE
from zos_web.formats.journals.journal import (
    EXPOSURE_NAMES,
    FACTOR_CHOICES,
    FIELD_NAMES,
    MAX_CONDITIONS,
    MAX_SHEETS,
    ROW_CHOICES,
    ROW_OPTIONS,
)
from zos_web.formats.tables.dates import DATE_ORDERS, EARLIEST, LATEST
from zos_web.formats.tables.numbers import DECIMAL_MARKS
from zos_web.formats.text import ENCODINGS
from zos_web.jobs.api import JobSerializer
from zos_web.logs.api.fields import Amount, Count, File, Flag, OptionalFormText, Problems
from zos_web.logs.checks import MAX_NAME_LENGTH, MAX_NOTE_LENGTH
from zos_web.logs.estimates import Summary, stored_summary
from zos_web.logs.links import lognormal_excess
from zos_web.logs.models import WRITES, Entry, Link, Log
from zos_web.web.api import StrictSerializer
from zos_web.web.api_fields import Day, Number, Text

_TRIALS = "The person-years for incidents, the plan for single briefings, or the hours for failures that have none."
_REPEATED = ("columns", "sheet", "where", "ignore", "status")


def _amount(help_text: str) -> s.FloatField:
    return s.FloatField(required=False, min_value=1e-6, max_value=1e9, help_text=help_text)


def _rows(name: str) -> s.ChoiceField:
    return s.ChoiceField(ROW_CHOICES, required=False, help_text=f"What to do with {ROW_OPTIONS[name].lower()}.")


class LognormalFitSerializer(s.Serializer):
    median = s.FloatField()
    sigma = s.FloatField()


class ExceedancesSerializer(s.Serializer):
    limit = s.FloatField()
    normal = s.FloatField()
    lognormal = s.FloatField()


class LogDoubtSerializer(s.Serializer):
    key = s.CharField(help_text="Send it in `settle` once you have checked that the entries are right.")
    message = s.CharField()


class LogEstimateSerializer(s.Serializer):
    """The keys depend on the kind, as in `zos log --json`."""

    events = s.IntegerField(required=False)
    trials = s.FloatField(required=False)
    probability = s.FloatField(required=False, allow_null=True, help_text="Null with more events than trials.")
    hours = s.FloatField(required=False)
    rate = s.FloatField(required=False, help_text="Failures an hour.")
    bounds = s.ListField(
        child=s.FloatField(),
        required=False,
        allow_null=True,
        help_text="Two-sided 95 %, of the probability or the rate.",
    )
    core = s.FloatField(required=False)
    spread = s.FloatField(required=False)
    lognormal = LognormalFitSerializer(required=False)
    person_years = s.FloatField(required=False)
    frequency = s.FloatField(required=False, help_text="Events in a person-year.")
    frequency_bounds = s.ListField(child=s.FloatField(), required=False)
    days_lost = s.IntegerField(required=False)
    deaths = s.IntegerField(required=False)


class LogSummarySerializer(s.Serializer):
    rows = s.IntegerField(source="totals.rows", read_only=True)
    first = Day(read_only=True, allow_null=True)
    last = Day(read_only=True, allow_null=True)
    estimate = s.SerializerMethodField()
    no_estimate = s.SerializerMethodField(help_text="Why there is no estimate.")

    @extend_schema_field(LogEstimateSerializer(allow_null=True))
    def get_estimate(self, subject: Summary | Log) -> dict[str, Any] | None:
        return self._summary(subject).outcome()[0]

    def get_no_estimate(self, subject: Summary | Log) -> str | None:
        lack = self._summary(subject).outcome()[1]
        return lack.cause(gettext) if lack else None

    @staticmethod
    def _summary(subject: Summary | Log) -> Summary:
        return stored_summary(subject) if isinstance(subject, Log) else subject


class LogSettingsSerializer(StrictSerializer):
    name = Text(max_length=MAX_NAME_LENGTH)
    note = Text(max_length=MAX_NOTE_LENGTH, allow_blank=True, required=False)
    trials = Number(allow_null=True, required=False, help_text=_TRIALS)
    exposure = s.ChoiceField(
        list(EXPOSURE_NAMES), allow_blank=True, required=False, help_text="What the trials of observations measure."
    )
    per_year = Number(allow_null=True, required=False, help_text="The person-hours or person-days in a person-year.")


class LogChangeSerializer(LogSettingsSerializer):
    settle = s.ListField(child=Text(), required=False, max_length=MAX_CONDITIONS, help_text="The keys of doubts.")
    forget = s.BooleanField(required=False, help_text="Drop the answers that are kept for the next file.")


class LogSerializer(LogSettingsSerializer, LogSummarySerializer):
    doubts = LogDoubtSerializer(many=True, read_only=True, help_text="Questions about its files that are still open.")
    id = s.UUIDField(read_only=True)
    kind = s.ChoiceField(list(FIGURES))
    created_at = s.DateTimeField(read_only=True)
    updated_at = s.DateTimeField(read_only=True)


class LogRangeSerializer(StrictSerializer):
    first = Day(required=False)
    last = Day(required=False)


class LogEstimateQuerySerializer(LogRangeSerializer):
    trials = s.FloatField(required=False, help_text=f"{_TRIALS} A range of dates needs its own.")


class LogEntrySerializer(StrictSerializer):
    """A date and the figures of the log's kind."""

    id = s.UUIDField(read_only=True)
    origin = s.UUIDField(source="origin_id", read_only=True, allow_null=True, help_text="The import that brought it.")
    date = Day(allow_null=True)
    trials = Amount(required=False, help_text="observations")
    events = Count(required=False, allow_null=True, help_text="observations; incidents, where null is one")
    planned = Count(required=False, allow_null=True, help_text="compliance; null when the log gives the plan")
    held = Count(required=False, help_text="compliance")
    days_lost = Count(required=False, allow_null=True, help_text="incidents")
    deaths = Count(required=False, allow_null=True, help_text="incidents")
    hours = Number(required=False, allow_null=True, help_text="failures; null when the log gives the hours")
    failures = Count(required=False, help_text="failures")
    value = Number(required=False, help_text="measurements")

    def to_representation(self, instance: Entry) -> dict[str, Any]:
        shown = ("id", "origin", *instance.log.entry_fields)
        return {key: value for key, value in super().to_representation(instance).items() if key in shown}


class SusceptibilitySerializer(StrictSerializer):
    core = Number()
    spread = Number(min_value=0)


class NewLogLinkSerializer(StrictSerializer):
    system = s.UUIDField()
    precondition = Text(help_text="Its name.")
    first = Day(required=False, allow_null=True)
    last = Day(required=False, allow_null=True)
    trials = Number(required=False, allow_null=True, help_text=f"{_TRIALS} A range of dates needs its own.")
    hours = Number(
        required=False, allow_null=True, help_text="For failures: operating hours in a year; 8760 by default."
    )
    susceptibility = SusceptibilitySerializer(
        required=False, help_text="For measurements, if there is no exceedance yet."
    )
    writes = s.ChoiceField(
        WRITES,
        required=False,
        help_text="By default a frequency for incidents and for work done, the normal law for measurements, or else a "
        "chance.",
    )
    people = Number(
        required=False, allow_null=True, help_text="For a frequency of incidents: people exposed; 1 by default."
    )


class LogLinkSerializer(s.Serializer):
    id = s.UUIDField()
    system = s.UUIDField(source="precondition.system_id")
    precondition = s.CharField(source="precondition.name")
    first = Day(allow_null=True)
    last = Day(allow_null=True)
    trials = s.FloatField(allow_null=True)
    hours = s.FloatField(allow_null=True)
    figure = s.DictField(allow_null=True, help_text="The evidence, or the impact, that the log gives now.")
    followed = s.BooleanField(source="is_followed", help_text="False when the precondition holds another figure.")
    writes = s.CharField(allow_blank=True, help_text="Empty in a link that an earlier release made.")
    people = s.FloatField(allow_null=True)
    may_become_frequency = s.BooleanField(help_text="It writes injuries as a chance. Link it again for a frequency.")
    lognormal_excess = s.SerializerMethodField(help_text="Given when the lognormal fit exceeds far more often.")

    @extend_schema_field(ExceedancesSerializer(allow_null=True))
    def get_lognormal_excess(self, link: Link) -> dict[str, Any] | None:
        return lognormal_excess(link)


class FormSerializer(StrictSerializer):
    """DRF takes an empty field of a form for one that was left out. Here it is a value like any other."""

    repeated: tuple[str, ...] = ()

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, QueryDict):
            data = {
                key: values if key in self.repeated or len(values) > 1 else values[0] for key, values in data.lists()
            }
        return super().to_internal_value(data)


class LogFileSerializer(FormSerializer):
    repeated = _REPEATED

    file = File(help_text="A table as text, XLSX, XLS, ODS, HTML, XML or DOCX, up to 50 MB.")
    preview = Flag(default=False, help_text="Report what is understood, and save nothing.")
    sheet = s.ListField(
        child=Text(max_length=200, trim_whitespace=False, allow_blank=True),
        required=False,
        max_length=MAX_SHEETS,
        help_text="Several are read as one log.",
    )
    encoding = s.ChoiceField(ENCODINGS, required=False)
    header_line = s.IntegerField(
        required=False, min_value=0, max_value=MAX_HEADER_LINE, help_text="Where the header ends; 0 if none."
    )
    columns = s.ListField(
        child=s.RegexField(f"^({'|'.join(FIELD_NAMES)})=.+$", max_length=300),
        required=False,
        max_length=10,
        help_text="`FIELD=COLUMN`, with the column's letter, its title, `none` or `rows`.",
    )
    date_order = s.ChoiceField(DATE_ORDERS, required=False)
    decimal = s.ChoiceField(list(DECIMAL_MARKS), required=False)
    year = s.IntegerField(
        required=False, min_value=EARLIEST.year, max_value=LATEST.year, help_text="For dates with none."
    )
    blank_as_zero = Flag(required=False)
    fill_dates = Flag(required=False, help_text="An empty date repeats the one above.")
    where = s.ListField(
        child=Text(max_length=400),
        required=False,
        max_length=MAX_CONDITIONS,
        help_text="`COLUMN=VALUE` keeps those rows, and `COLUMN!=VALUE` leaves them out.",
    )
    ignore = s.ListField(
        child=Text(max_length=300),
        required=False,
        max_length=MAX_CONDITIONS,
        help_text="Columns that do not change the answer.",
    )
    status = s.ListField(
        child=s.RegexField(r"^.+=[01]$", max_length=200),
        required=False,
        max_length=MAX_CONDITIONS,
        help_text="`WORD=1` or `WORD=0`: what a word in a column of statuses counts as.",
    )
    distinct = OptionalFormText(max_length=300, help_text="Rows with one value in this column are one entry.")
    doubtful_rows = _rows("doubtful_rows")
    hidden_rows = _rows("hidden_rows")
    struck_rows = _rows("struck_rows")
    merged_rows = _rows("merged_rows")
    repeated_rows = _rows("repeated_rows")
    trailing_rows = _rows("trailing_rows")
    future_rows = _rows("future_rows")
    placeholders = _rows("placeholders")
    readings = Flag(required=False, help_text="The hours are a meter's readings.")
    running_totals = Flag(required=False, help_text="Each row's figures include those above it.")
    hours = _amount("The operating time of the whole log, where the file has none.")
    exposure = s.ChoiceField(list(EXPOSURE_NAMES), required=False, help_text="What the trials measure.")
    hours_per_year = _amount("That one person works; 2000 by default.")
    days_per_year = _amount("That one person works; 250 by default.")
    title_factor = s.ChoiceField(FACTOR_CHOICES, required=False, help_text="For a factor in the title of measurements.")
    detection_limit = s.FloatField(
        required=False, min_value=1e-100, max_value=1e9, help_text="For values marked as not detected, with no limit."
    )
    add_repeats = Flag(default=False, help_text="Also add the entries that the log has already.")

    def validate_sheet(self, names: list[str]) -> list[str]:
        return [name for name in names if name]

    def validate_columns(self, choices: list[str]) -> dict[str, str]:
        return dict(choice.split("=", 1) for choice in choices)


class NewLogFileSerializer(LogFileSerializer):
    name = OptionalFormText(max_length=MAX_NAME_LENGTH, help_text="The file's name by default.")
    kind = s.ChoiceField(list(FIGURES), required=False)
    trials = _amount(_TRIALS)
    split = OptionalFormText(max_length=300, help_text="Makes a log for each value of this column.")


class LogColumnSerializer(s.Serializer):
    column = s.CharField()
    title = s.CharField(allow_blank=True)


class SkippedRowSerializer(s.Serializer):
    line = s.IntegerField()
    reason = s.CharField()
    text = s.CharField(allow_blank=True, help_text="Only in a preview.")
    sheet = s.CharField(required=False, help_text="If several were read.")


class ImportWarningSerializer(s.Serializer):
    code = s.CharField()
    message = s.CharField()
    pointer = s.CharField(required=False, help_text="For a doubt: the field that settles it.")

    def to_representation(self, instance: dict[str, str]) -> dict[str, Any]:
        answer = f" ({instance['answer']})" if instance.get("answer") else ""
        return super().to_representation(instance) | {"message": instance["message"] + answer}


class GroupValueSerializer(s.Serializer):
    value = s.CharField(allow_blank=True)
    rows = s.IntegerField()


class GroupsSerializer(LogColumnSerializer):
    values = GroupValueSerializer(many=True)
    other_rows = s.IntegerField()


class ImportPartSerializer(GroupValueSerializer):
    log = s.UUIDField(allow_null=True)
    estimate = LogEstimateSerializer(allow_null=True)


class ImportReportSerializer(s.Serializer):
    kind = s.ChoiceField(list(FIGURES), allow_null=True)
    sheets = s.ListField(child=s.CharField())
    sheet = s.CharField(allow_null=True)
    header = LogColumnSerializer(many=True)
    columns = s.DictField(child=s.CharField(), help_text="The column of each field that is stored.")
    exposure = s.CharField(required=False, allow_null=True, help_text="The unit of the trials, if they are work done.")
    groups = GroupsSerializer(many=True, required=False, help_text="In a preview: columns that sort the rows.")
    parts = ImportPartSerializer(many=True, required=False, help_text="With `split`: each group and its log.")
    rows = s.IntegerField(help_text="Entries in the file.")
    first = Day(allow_null=True)
    last = Day(allow_null=True)
    estimate = LogEstimateSerializer(allow_null=True, help_text="Of the file alone.")
    added = s.IntegerField()
    repeated = s.IntegerField(help_text="Entries that the log had already.")
    skipped_rows = s.IntegerField()
    skipped = SkippedRowSerializer(many=True)
    warnings = ImportWarningSerializer(many=True)
    problems = Problems(help_text="In a preview: what would make the import fail.")


class LogImportSerializer(JobSerializer):
    log = s.UUIDField(source="log_id", allow_null=True)
    file_name = s.CharField()
    preview = s.BooleanField()
    undone_at = s.DateTimeField(allow_null=True)
    result = ImportReportSerializer(source="report", allow_null=True)


class TableFileSerializer(FormSerializer):
    file = File()
    preview = Flag(default=False, help_text="Report what would change, and save nothing.")
    sheet = OptionalFormText(max_length=200)
    decimal = s.ChoiceField(list(DECIMAL_MARKS), required=False)


class TableChangesSerializer(s.Serializer):
    added = s.ListField(child=s.CharField())
    changed = s.ListField(child=s.CharField())
    unchanged = s.IntegerField()
    unlinked = s.ListField(child=s.CharField(), help_text="Those that stop following their log.")
    skipped_lines = s.ListField(child=s.IntegerField())
    unknown_titles = s.ListField(child=s.CharField())
