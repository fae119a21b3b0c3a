"""A statistics log, its entries, the imports that brought them, and the preconditions that follow it."""

import uuid
from datetime import timedelta
from typing import Any, ClassVar, Protocol

from django.db import models
from django.urls import reverse
from django.utils import timezone

from zos_web.engine.evidence.log_estimates import EXPOSURES, EXTRAS, FIGURES, Totals
from zos_web.engine.evidence.log_origin import observed
from zos_web.formats.journals.journal import KIND_NAMES, Journal
from zos_web.jobs.models import UNFINISHED, Job, Progress, Status
from zos_web.systems.documents import EVIDENCE_KEYS, value_at
from zos_web.systems.models import Precondition

UPLOAD_LIFE = timedelta(hours=1)
# What a link may write: how often it happens, or its chance; for measurements, the law of the impact.
FREQUENCY, CHANCE, NORMAL, LOGNORMAL = WRITES = ("frequency", "chance", "normal", "lognormal")


class Log(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey("accounts.Organisation", on_delete=models.PROTECT, related_name="logs")
    name = models.TextField()
    kind = models.CharField(max_length=20, choices=KIND_NAMES)
    note = models.TextField(blank=True)
    trials = models.FloatField(null=True, help_text="The person-years, the plan or the operating hours.")
    exposure = models.CharField(max_length=20, blank=True, help_text="What the entries' trials measure, if known.")
    per_year = models.FloatField(null=True, help_text="How many trials make a person-year, if they are work done.")
    memory = models.JSONField(default=dict, help_text="The answers about its files, for the next one.")
    # These four follow the entries, so that a list of logs need not add them up.
    doubts = models.JSONField(default=list)
    sums = models.JSONField(default=dict)
    first = models.DateField(null=True)
    last = models.DateField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["-updated_at", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("logs:detail", args=[self.id])

    @property
    def totals(self) -> Totals:
        return Totals(**self.sums)

    @property
    def kind_name(self) -> str:
        return KIND_NAMES[self.kind]

    @property
    def entry_fields(self) -> tuple[str, ...]:
        extras = EXTRAS[self.kind] if self.gives_frequency else ()
        return ("date", *FIGURES[self.kind], *extras)

    @property
    def is_of_work(self) -> bool:
        """Whether the entries' trials are work done."""
        return self.exposure in EXPOSURES

    @property
    def gives_frequency(self) -> bool:
        """For a person-year."""
        return self.kind == "incidents" or self.is_of_work


class Upload(models.Model):
    """A file until it has been read. It may hold workers' names, so it never outlives its import."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    content = models.BinaryField()
    size = models.PositiveIntegerField()

    def __str__(self) -> str:
        return str(self.id)


class Importer(Protocol):
    """Does an import's work. That takes services which import these models, so `LogsConfig` supplies it."""

    def read(self, job: "Import", progress: Progress) -> tuple[Journal, dict[str, Any]]: ...

    def store(self, job: "Import", journal: Journal, report: dict[str, Any]) -> None: ...


class Import(Job):
    """One pass over a file. A preview only reports what it understood; any other adds the entries."""

    importer: ClassVar[Importer]
    revises_models = True

    log = models.ForeignKey(Log, null=True, on_delete=models.CASCADE, related_name="imports")
    upload = models.ForeignKey(Upload, null=True, on_delete=models.SET_NULL, related_name="imports")
    file_name = models.TextField()
    preview = models.BooleanField(default=False)
    # Whether the file waits after its preview, to be read again or saved.
    keeps_upload = models.BooleanField(default=False)
    options = models.JSONField(default=dict)
    language = models.CharField(max_length=5)
    report = models.JSONField(null=True)
    # The packed ids of entries that the file held too, but that were in the log already.
    repeats = models.BinaryField(default=b"")
    doubts = models.JSONField(default=list)
    undone_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("logs:import", args=[self.id])

    @property
    def can_be_undone(self) -> bool:
        return self.status == Status.DONE and not self.preview and not self.undone_at

    def compute(self, progress: Progress) -> Any:
        return self.importer.read(self, progress)

    def store(self, result: Any) -> None:
        self.importer.store(self, *result)

    def discard(self) -> None:
        if self.upload_id:
            Upload.objects.filter(id=self.upload_id).only("id").delete()
        self.upload = None

    @classmethod
    def tidy(cls) -> None:
        """Deletes the previews that were left, and with them their files and the rows that they quote."""
        left = cls.objects.filter(preview=True, created_at__lt=timezone.now() - UPLOAD_LIFE).exclude(
            status__in=UNFINISHED
        )
        if left.exists():
            left.delete()
        if (orphans := Upload.objects.filter(imports=None).only("id")).exists():
            orphans.delete()


class Entry(models.Model):
    """Only what the estimate needs: a date and the figures of the log's kind."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    log = models.ForeignKey(Log, on_delete=models.CASCADE, related_name="entries", db_index=False)
    origin = models.ForeignKey(Import, null=True, on_delete=models.CASCADE, related_name="entries")
    date = models.DateField(null=True)
    trials = models.FloatField(null=True)
    events = models.IntegerField(null=True)
    planned = models.IntegerField(null=True)
    held = models.IntegerField(null=True)
    days_lost = models.IntegerField(null=True)
    deaths = models.IntegerField(null=True)
    hours = models.FloatField(null=True)
    failures = models.IntegerField(null=True)
    value = models.FloatField(null=True)
    # What a corrected entry was in its file, so that the same file does not bring it back.
    imported_as = models.JSONField(null=True)

    class Meta:
        indexes = [models.Index(fields=["log", "date"], name="entries_by_date")]

    def __str__(self) -> str:
        return f"{self.log}, {self.date}" if self.date else str(self.log)

    @property
    def values(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in self.log.entry_fields}
        return values | ({"trials": int(self.trials)} if self.trials is not None and self.trials % 1 == 0 else {})


class Link(models.Model):
    """A precondition, or its impact, that takes its figure from a log."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    log = models.ForeignKey(Log, on_delete=models.PROTECT, related_name="links")
    precondition = models.OneToOneField(Precondition, on_delete=models.CASCADE, related_name="log_link")
    first = models.DateField(null=True)
    last = models.DateField(null=True)
    trials = models.FloatField(null=True, help_text="The person-years or the plan between these dates.")
    hours = models.FloatField(null=True, help_text="For a log of failures: the operating hours in a year.")
    writes = models.CharField(max_length=20, blank=True, help_text="Empty in a link that was never given the choice.")
    people = models.FloatField(null=True, help_text="How many are exposed, for a frequency.")
    marked = models.BooleanField(default=True, help_text="Whether the precondition was told what its figure counts.")
    language = models.CharField(max_length=5, help_text="Of the source that is written beside the figure.")
    # What the log gives now, whether or not the precondition still holds it; null when it gives nothing.
    figure = models.JSONField(null=True)
    # The number of entries behind that figure, and their first and last dates.
    basis = models.JSONField(default=list)
    source = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.precondition} ← {self.log}"

    @property
    def is_impact(self) -> bool:
        return self.log.kind == "measurements"

    @property
    def may_become_frequency(self) -> bool:
        """Whether it still writes injuries as a chance, as every link once did."""
        return self.log.gives_frequency and self.writes != FREQUENCY and (self.log.is_of_work or not self.writes)

    @property
    def is_followed(self) -> bool:
        """False once the figure was typed over, or came back with an old revision."""
        return self.figure_in(self.precondition.record) == self.figure

    @property
    def differs_from_prior(self) -> bool:
        """Whether the log and a prior from the reference became frequencies by different operating hours."""
        hours = value_at(self.precondition.record, ("reference", "hours"))
        return bool(hours and self.hours and hours != self.hours)

    def figure_in(self, record: dict[str, Any]) -> dict[str, Any]:
        """The part of a precondition that this link fills."""
        if self.is_impact:
            impact = value_at(record, ("exceedance", "impact"))
            impact = impact if isinstance(impact, dict) else {}
            return {key: value for key, value in impact.items() if value not in (None, "normal")}
        return observed({key: record[key] for key in EVIDENCE_KEYS if record.get(key) is not None})
