"""Whose job is next. Each organisation has a line in each lane, and the lines take turns."""

from collections import Counter
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from zos_web.jobs.models import IS_UNFINISHED, Job, Lane, Status, Turn, job_models
from zos_web.web import plain_sql

_HEAD_START = timedelta(seconds=0.5)  # of a long worker, so that an express one takes only what has to wait
_CHOICES = 4  # jobs to try, as other workers may be reaching for the same
_LOOKED_AT = 20  # jobs of a line among which a smaller one is looked for


class Post(NamedTuple):
    """Where a worker stands. An express worker gives waiting jobs of the long lane a short try."""

    lane: Lane
    express: bool = False

    def __str__(self) -> str:
        return "express" if self.express else self.lane.value


QUICK, LONG, EXPRESS = Post(Lane.QUICK), Post(Lane.LONG), Post(Lane.LONG, express=True)


class Line(NamedTuple):
    """An organisation's waiting jobs of one kind. The times are as the database gives them, fit only to compare."""

    kind: str
    organisation: UUID
    oldest: Any


class Lines:
    """A lane as it stands at one moment."""

    def __init__(self, post: Post) -> None:
        self.post = post
        self.waiting: list[Line] = []
        self.running: Counter[UUID] = Counter()
        self._before = timezone.now() - _HEAD_START
        for kind, organisation, status, count, oldest in self._read():
            organisation = UUID(str(organisation))
            if status == Status.QUEUED:
                self.waiting.append(Line(kind, organisation, oldest))
            else:
                self.running[organisation] += count

    def _read(self) -> list[Any]:
        """One query for all kinds of job."""
        untried = "AND (status = 'running' OR started_at IS NULL AND created_at < %s)" if self.post.express else ""
        values = [self.post.lane.value] + [self._before] * self.post.express
        parts = [
            f"SELECT '{kind}', organisation_id, status, COUNT(*), MIN(created_at) FROM {plain_sql.table(model)} "
            f"WHERE {IS_UNFINISHED} AND lane = %s {untried} GROUP BY status, organisation_id"
            for kind, model in job_models().items()
        ]
        return plain_sql.fetch(" UNION ALL ".join(parts), *values * len(parts))

    def jobs(self, line: Line) -> QuerySet[Job]:
        """In the order in which they are taken. The express takes the newest first: the old ones are due anyway."""
        rows = job_models()[line.kind]._base_manager.filter(
            status=Status.QUEUED, lane=self.post.lane, organisation_id=line.organisation
        )
        if self.post.express:
            return rows.filter(started_at=None, created_at__lt=self._before).order_by("-created_at")
        return rows.order_by("created_at")

    def call_next(self) -> list[tuple[str, Any]]:
        """The kinds and ids of the first jobs of the line whose turn it is. That turn is then spent."""
        if not self.waiting:
            return []
        is_contested = len({line.organisation for line in self.waiting}) > 1
        last = self._last_turns() if is_contested else {}

        def place(line: Line) -> tuple[Any, ...]:
            # Long jobs differ so much in length that turns alone would let one organisation hold every worker.
            held = self.running[line.organisation] if self.post.lane == Lane.LONG else 0
            return held, last[line.organisation].timestamp() if line.organisation in last else 0, line.oldest

        line = min(self.waiting, key=place)
        if is_contested or self.post.lane == Lane.LONG:
            Turn.objects.bulk_create(
                [Turn(post=str(self.post), organisation_id=line.organisation, taken_at=timezone.now())],
                update_conflicts=True,
                unique_fields=["post", "organisation_id"],
                update_fields=["taken_at"],
            )
        return [(line.kind, job_id) for job_id in self._first_of(line)]

    def _last_turns(self) -> dict[UUID, datetime]:
        return dict(Turn.objects.filter(post=str(self.post)).values_list("organisation_id", "taken_at"))

    def _first_of(self, line: Line) -> list[UUID]:
        if self.post.express:
            return list(self.jobs(line).values_list("pk", flat=True)[:_CHOICES])
        question = (
            f"SELECT id FROM {plain_sql.table(job_models()[line.kind])} "
            f"WHERE status = 'queued' AND lane = %s AND organisation_id = %s ORDER BY created_at LIMIT {_CHOICES}"
        )
        return [UUID(str(key)) for (key,) in plain_sql.fetch(question, self.post.lane.value, line.organisation)]


class HeldUp:
    """Who is kept waiting by a running job: the lines that have not moved between two looks."""

    def __init__(self, row: QuerySet[Job], earlier: Lines, now: Lines) -> None:
        self._row, self._lines = row, now
        self._stuck = set(earlier.waiting) & set(now.waiting)

    def another_organisation(self) -> bool:
        """One that holds fewer workers than the job's own."""
        running, own = self._lines.running, self._own("organisation_id")
        return any(running[line.organisation] < running[own] for line in self._stuck)

    def a_newer_job(self) -> bool:
        """Of the job's own organisation, asked for since the job began."""
        own = (line for line in self._stuck if line.organisation == self._own("organisation_id"))
        return any(self._lines.jobs(line).filter(created_at__gt=self._own("started_at")).exists() for line in own)

    def a_smaller_job(self) -> bool:
        if not self._stuck or (size := self._row.model.size_in_sql) is None:
            return False
        alike = (line for line in self._stuck if job_models()[line.kind] is self._row.model)
        sizes = [one for line in alike for one in self._lines.jobs(line).values_list(size, flat=True)[:_LOOKED_AT]]
        return bool(sizes) and 2 * min(sizes) < self._own(size)

    def _own(self, column: Any) -> Any:
        return self._row.values_list(column, flat=True).get()
