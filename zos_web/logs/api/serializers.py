"""The documents of the logs' API."""

from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from zos_web.engine.evidence.log_estimates import FIGURES
from zos_web.formats.journals.journal import FIELD_NAMES, ROW_CHOICES
from zos_web.formats.tables.dates import DATE_ORDERS, EARLIEST, LATEST
from zos_web.formats.tables.numbers import DECIMAL_MARKS
from zos_web.formats.text import ENCODINGS
from zos_web.jobs.api import JobSerializer
from zos_web.logs.api.fields import Count, File, Flag, OptionalFormText, Problems
from zos_web.logs.checks import MAX_NAME_LENGTH, MAX_NOTE_LENGTH
from zos_web.logs.estimates import Summary, stored_summary
from zos_web.logs.models import Entry, Log
from zos_web.web.api import StrictSerializer
from zos_web.web.api_fields import Day, Number, Text

_TRIALS = "The person-years for incidents, or the plan when each entry is one briefing."


class LogEstimateSerializer(s.Serializer):
    """The keys depend on the kind, as in `zos log --json`."""

    events = s.IntegerField(required=False)
    trials = s.FloatField(required=False)
    probability = s.FloatField(required=False)
    hours = s.FloatField(required=False)
    rate = s.FloatField(required=False, help_text="Failures an hour.")
    bounds = s.ListField(
        child=s.FloatField(), required=False, help_text="Two-sided 95 %, of the probability or the rate."
    )
    core = s.FloatField(required=False)
    spread = s.FloatField(required=False)
    days_lost = s.IntegerField(required=False)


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


class LogChangeSerializer(StrictSerializer):
    name = Text(max_length=MAX_NAME_LENGTH)
    note = Text(max_length=MAX_NOTE_LENGTH, allow_blank=True, required=False)
    trials = Number(allow_null=True, required=False, help_text=_TRIALS)


class LogSerializer(LogChangeSerializer, LogSummarySerializer):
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
    trials = Count(required=False, help_text="observations")
    events = Count(required=False, help_text="observations")
    planned = Count(required=False, allow_null=True, help_text="compliance; null when the log gives the plan")
    held = Count(required=False, help_text="compliance")
    days_lost = Count(required=False, allow_null=True, help_text="incidents")
    hours = Number(required=False, help_text="failures")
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


class FormSerializer(StrictSerializer):
    """DRF takes an empty field of a form for one that was left out. Here it is a value like any other."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, QueryDict):
            data = {key: values if key == "columns" or len(values) > 1 else values[0] for key, values in data.lists()}
        return super().to_internal_value(data)


class LogFileSerializer(FormSerializer):
    file = File(help_text="CSV, TSV, XLSX, XLS or ODS, up to 50 MB.")
    preview = Flag(default=False, help_text="Report what is understood, and save nothing.")
    sheet = OptionalFormText(max_length=200, trim_whitespace=False)
    encoding = s.ChoiceField(ENCODINGS, required=False)
    header_line = s.IntegerField(
        required=False, min_value=0, max_value=10_000, help_text="Where the header ends; 0 if none."
    )
    columns = s.ListField(
        child=s.RegexField(f"^({'|'.join(FIELD_NAMES)})=.+$", max_length=300),
        required=False,
        max_length=10,
        help_text="`FIELD=COLUMN`, with the column's letter, its title or `none`.",
    )
    date_order = s.ChoiceField(DATE_ORDERS, required=False)
    decimal = s.ChoiceField(list(DECIMAL_MARKS), required=False)
    year = s.IntegerField(
        required=False, min_value=EARLIEST.year, max_value=LATEST.year, help_text="For dates with none."
    )
    blank_as_zero = Flag(default=False)
    fill_dates = Flag(default=False, help_text="An empty date repeats the one above.")
    doubtful_rows = s.ChoiceField(
        ROW_CHOICES, required=False, help_text="What to do with rows that may be no entries, such as bare sums."
    )
    add_repeats = Flag(default=False, help_text="Also add the entries that the log has already.")

    def validate_columns(self, choices: list[str]) -> dict[str, str]:
        return dict(choice.split("=", 1) for choice in choices)


class NewLogFileSerializer(LogFileSerializer):
    name = OptionalFormText(max_length=MAX_NAME_LENGTH, help_text="The file's name by default.")
    kind = s.ChoiceField(list(FIGURES), required=False)
    trials = s.FloatField(required=False, min_value=1e-6, max_value=1e9, help_text=_TRIALS)


class LogColumnSerializer(s.Serializer):
    column = s.CharField()
    title = s.CharField(allow_blank=True)


class SkippedRowSerializer(s.Serializer):
    line = s.IntegerField()
    reason = s.CharField()
    text = s.CharField(allow_blank=True, help_text="Only in a preview.")


class ImportWarningSerializer(s.Serializer):
    code = s.CharField()
    message = s.CharField()


class ImportReportSerializer(s.Serializer):
    kind = s.ChoiceField(list(FIGURES), allow_null=True)
    sheets = s.ListField(child=s.CharField())
    sheet = s.CharField(allow_null=True)
    header = LogColumnSerializer(many=True)
    columns = s.DictField(child=s.CharField(), help_text="The column of each field that is stored.")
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
