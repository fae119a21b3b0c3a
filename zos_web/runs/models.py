"""A run: one revision, computed with some options by one version of the engine."""

import json
import uuid
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar

from django.db import models
from django.urls import reverse

from zos_web.audit.services import action, record
from zos_web.engine import VERSION
from zos_web.engine.model.options import Options
from zos_web.engine.results import RunResult
from zos_web.engine.schema.currencies import written_in
from zos_web.engine.schema.errors import read
from zos_web.engine.schema.misreadings import read_stored
from zos_web.engine.stored_results import completed
from zos_web.i18n import N_
from zos_web.jobs.models import Job, Progress
from zos_web.presentation.assessment import Assessment
from zos_web.systems.models import Protection, Revision, System

FINISHED = action("run.finished", N_("Finished a run"))


class Run(Job):
    """Documents are kept as text: PostgreSQL's JSON would lose the order of their keys."""

    # What an app above this one stores with each result, in the same transaction.
    stored_with: ClassVar[list[Callable[["Run", Assessment], None]]] = []

    system = models.ForeignKey(System, on_delete=models.CASCADE, related_name="runs")
    revision = models.ForeignKey(Revision, on_delete=models.CASCADE, related_name="runs")
    options_text = models.TextField(default="{}")
    what_if = models.BooleanField(default=False, help_text="The options change the model's own figures.")
    engine_version = models.CharField(max_length=50, default="")
    headline_text = models.TextField(default="null", help_text="One outcome's figures, for lists.")
    result_text = models.TextField(default="null")

    class Meta(Job.Meta):
        indexes = [models.Index(fields=["system", "-created_at"], name="runs_of_a_system")]

    def __str__(self) -> str:
        return str(self.revision)

    def get_absolute_url(self) -> str:
        return reverse("runs:detail", args=[self.id])

    @property
    def options(self) -> dict[str, Any]:
        return json.loads(self.options_text)

    @cached_property
    def result(self) -> RunResult | None:
        stored = json.loads(self.result_text)
        return completed(stored) if stored else None

    @cached_property
    def headline(self) -> dict[str, Any] | None:
        return json.loads(self.headline_text)

    @property
    def is_stale(self) -> bool:
        """By content, so that restoring the revision makes its result current again."""
        return self.revision.figures_hash != self.system.head.figures_hash

    @property
    def is_of_another_release(self) -> bool:
        return self.engine_version not in ("", VERSION)

    @property
    def audit_system_id(self) -> uuid.UUID:
        return self.system_id

    def assessment(self) -> Assessment:
        """Only for a run that is done."""
        assessment = self._assess(completed(json.loads(self.result_text)))
        if assessment.model.protections:
            # A change of the action plan makes a revision, but calls for no new run.
            planned = Protection.objects.filter(system_id=self.system_id).values_list("name", "text")
            assessment.statuses = {name: json.loads(text).get("status", "proposed") for name, text in planned}
        return assessment

    def _assess(self, result: RunResult) -> Assessment:
        with written_in(self.options):  # a budget's currency was checked when the run was asked for
            options, _ = read_stored(Options, self.options)
        return Assessment(self.revision.model, result, options)

    def compute(self, progress: Progress) -> RunResult:
        from zos_web.engine.analysis import compute  # the web server need not load the decision diagrams for this

        with written_in(self.options):
            options = read(Options, self.options)
        options = options.model_copy(update={"time_limit": min(options.time_limit, self.time_limit)})
        return compute(self.revision.complete_model(), options, progress)

    def store(self, result: RunResult) -> None:
        self.result_text = json.dumps(result, ensure_ascii=False, allow_nan=False)
        assessment = self._assess(result)
        self.headline_text = json.dumps(assessment.headline(), ensure_ascii=False)
        self.engine_version = result["engine"]
        for store in self.stored_with:
            store(self, assessment)
        after = {"revision": self.revision.number, "engine": self.engine_version}
        record(self.actor, FINISHED, self, after=after, system_id=self.system_id)

    def refresh_from_db(self, *args: Any, **kwargs: Any) -> None:
        super().refresh_from_db(*args, **kwargs)
        for parsed in ("result", "headline"):
            self.__dict__.pop(parsed, None)
