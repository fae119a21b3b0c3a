import json
import uuid
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, ClassVar

from django.apps import apps
from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from zos_web.engine.problems import Problem
from zos_web.i18n import Phrase
from zos_web.web import plain_sql
from zos_web.web.actor import Actor, Right
from zos_web.web.problem_documents import error_list, summary

Progress = Callable[[str, float], None]


class Status(models.TextChoices):
    QUEUED = "queued", _("Queued")
    RUNNING = "running", _("Computing")
    DONE = "done", pgettext_lazy("job", "Done")
    FAILED = "failed", pgettext_lazy("job", "Failed")
    CANCELLED = "cancelled", pgettext_lazy("job", "Cancelled")


class Lane(models.TextChoices):
    """Each lane has workers of its own, so that a quote never waits behind an analysis."""

    QUICK = "quick", "quick"
    LONG = "long", "long"


class Failure(models.TextChoices):
    REFUSED = "refused", "refused"
    TIME_LIMIT = "time_limit", "time limit"
    MEMORY_LIMIT = "memory_limit", "memory limit"
    LOST = "lost", "lost"
    FAULT = "fault", "fault"


UNFINISHED = (Status.QUEUED, Status.RUNNING)
IS_UNFINISHED = "status IN ('queued', 'running')"  # the same, for plain SQL


class Job(models.Model):
    """Work for a worker. A subclass supplies `compute` and `store`."""

    default_lane = Lane.LONG
    cancel_right: ClassVar[Right] = Right.BUILD
    revises_models: ClassVar[bool] = False  # then `store` may run more than once, as a `brief` service does
    size_in_sql: ClassVar[Any] = None  # a guess at the work, by which a small job may pass a large one of its kind

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey("accounts.Organisation", on_delete=models.PROTECT, related_name="+")
    asked_by = models.JSONField(default=dict)  # the Actor, as it was
    status = models.CharField(max_length=20, choices=Status, default=Status.QUEUED, db_index=True)
    lane = models.CharField(max_length=20, choices=Lane, default=Lane.LONG)
    stage = models.TextField(default="")
    share = models.FloatField(default=0)
    failure = models.CharField(max_length=20, choices=Failure, default="")
    failure_problems = models.TextField(default="[]")  # untranslated, so that each reader gets their own language
    attempts = models.PositiveSmallIntegerField(default=0)
    claim = models.UUIDField(null=True)  # of the attempt that alone may finish the job
    lease_until = models.DateTimeField(null=True)
    sent_at = models.DateTimeField(null=True)  # when it was last queued
    created_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)  # a waiting job has one only if a short try was not enough
    finished_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True
        ordering = ["-created_at"]

    def save_base(self, *args: Any, **options: Any) -> None:
        """An insertion, and an update of named fields, are in plain SQL: every quote makes both."""
        if self._state.adding and not args and not options.get("raw") and not options.get("force_update"):
            plain_sql.insert(self)
            self._state.adding, self._state.db = False, DEFAULT_DB_ALIAS
        elif not (names := options.get("update_fields")) or not plain_sql.update(self, names):
            super().save_base(*args, **options)

    def compute(self, progress: Progress) -> Any:
        """Runs in a worker, outside any transaction. It may run more than once, so it writes nothing."""
        raise NotImplementedError

    def store(self, result: Any) -> None:
        """Runs exactly once, in the transaction that marks the job done. The row is saved afterwards."""
        raise NotImplementedError

    def discard(self) -> None:
        """Runs in the transaction that fails or cancels the job."""

    @classmethod
    def tidy(cls) -> None:
        """The sweeper calls it about once a minute, to clear what is kept only for a while."""

    @property
    def audit_system_id(self) -> uuid.UUID | None:
        """The system in whose history a failure or cancellation belongs."""
        return None

    @property
    def job_kind(self) -> str:
        return self._meta.label_lower

    @property
    def time_limit(self) -> float:
        return settings.ZOS_TIME_LIMIT

    @property
    def actor(self) -> Actor:
        return Actor.from_json(self.asked_by)

    @property
    def asked_by_name(self) -> str:
        return self.asked_by.get("username", "")

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def problems(self) -> list[Problem]:
        return [
            Problem(
                template,
                {key: Phrase(value) if key in phrases else value for key, value in values.items()},
                tuple(place),
                line,
                file,
            )
            for template, values, phrases, place, line, file in json.loads(self.failure_problems)
        ]

    @property
    def error(self) -> dict[str, Any] | None:
        if self.status != Status.FAILED:
            return None
        problems = self.problems
        return {"code": self.failure, "detail": summary(problems), "errors": error_list(problems)}


def problems_as_text(problems: Iterable[Problem]) -> str:
    """The form that `Job.problems` reads back."""
    rows = [
        [
            problem.template,
            dict(problem.values),
            [key for key, value in problem.values.items() if isinstance(value, Phrase)],
            problem.place,
            problem.line,
            problem.file,
        ]
        for problem in problems
    ]
    return json.dumps(rows, default=str)


@cache
def job_models() -> dict[str, type[Job]]:
    return {model._meta.label_lower: model for model in apps.get_models() if issubclass(model, Job)}


class Worker(models.Model):
    """A worker process's sign of life, for the readiness check."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    lane = models.CharField(max_length=20, choices=Lane)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.lane} {self.id}"


class Turn(models.Model):
    """When an organisation's line was last served by the workers of one post."""

    post = models.CharField(max_length=20)
    organisation_id = models.UUIDField()
    taken_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["post", "organisation_id"], name="one_turn_of_a_line")]

    def __str__(self) -> str:
        return f"{self.post} {self.organisation_id}"


class Tally(models.Model):
    """How many jobs of a kind ended in one way and took about as long, for the metrics."""

    kind = models.CharField(max_length=100)
    outcome = models.CharField(max_length=20)
    bucket = models.PositiveSmallIntegerField()
    count = models.BigIntegerField()
    seconds = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "outcome", "bucket"], name="one_tally_of_a_bucket")]

    def __str__(self) -> str:
        return f"{self.kind} {self.outcome} {self.bucket}"
