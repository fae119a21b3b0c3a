"""Counts of the jobs that have ended, kept in the database so that they cover the workers of every machine."""

from bisect import bisect_left

from zos_web.jobs.models import Job
from zos_web.web import plain_sql

BOUNDS = (0.05, 0.25, 1, 2.5, 10, 30, 120, 600)  # seconds
_ADD = (
    'INSERT INTO jobs_tally (kind, outcome, bucket, "count", seconds) VALUES (%s, %s, %s, 1, %s) '
    'ON CONFLICT (kind, outcome, bucket) DO UPDATE SET "count" = jobs_tally."count" + 1, '
    "seconds = jobs_tally.seconds + EXCLUDED.seconds"
)


def tally(job: Job) -> None:
    """Call it last in the transaction that ends the job."""
    seconds = max(0, (job.finished_at - job.started_at).total_seconds()) if job.finished_at and job.started_at else 0
    plain_sql.change(_ADD, job.job_kind, str(job.failure or job.status), bisect_left(BOUNDS, seconds), float(seconds))
