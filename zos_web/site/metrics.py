"""What Prometheus reads. No label names an organisation, a person or a model."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import accumulate

from django.conf import settings
from django.db.models import Count, Min
from django.utils import timezone
from prometheus_client.core import GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from zos_web.jobs import tallies
from zos_web.jobs.models import UNFINISHED, Failure, Lane, Status, Tally, Worker, job_models
from zos_web.jobs.readiness import check_parts
from zos_web.web import request_times


class Service(Collector):
    def collect(self) -> Iterator[Metric]:
        parts = check_parts()
        up = GaugeMetricFamily("zos_up", "Whether a part passes the readiness check.", labels=["part"])
        for part, works in parts.items():
            up.add_metric([part], works)
        yield up
        yield _requests()
        if parts["database"]:
            yield from _queue()
            yield _ended_jobs()


def _requests() -> Metric:
    times = HistogramMetricFamily("zos_request_seconds", "This web part's requests.", labels=request_times.LABELS)
    for labels, counts, total in request_times.read():
        times.add_metric(labels, _buckets(request_times.BOUNDS, counts), total)
    return times


def _queue() -> Iterator[Metric]:
    depth = GaugeMetricFamily("zos_jobs", "Jobs that have not ended.", labels=["lane", "status"])
    age = GaugeMetricFamily("zos_queue_age_seconds", "The age of the oldest waiting job.", labels=["lane"])
    workers = GaugeMetricFamily("zos_workers", "Workers that are alive.", labels=["lane"])
    now, groups = timezone.now(), defaultdict(list)
    for model in job_models().values():
        rows = model._base_manager.filter(status__in=UNFINISHED).order_by().values_list("lane", "status")
        for lane, status, count, oldest in rows.annotate(Count("pk"), Min("created_at")):
            groups[lane, status].append((count, oldest))
    alive = Worker.objects.filter(seen_at__gte=now - timedelta(seconds=settings.ZOS_LEASE_SECONDS))
    for lane in Lane.values:
        for status in UNFINISHED:
            depth.add_metric([lane, status.value], sum(count for count, _ in groups[lane, status]))
        first = min((oldest for _, oldest in groups[lane, Status.QUEUED]), default=now)
        age.add_metric([lane], max(0, (now - first).total_seconds()))
        workers.add_metric([lane], alive.filter(lane=lane).count())
    yield from (depth, age, workers)


def _ended_jobs() -> Metric:
    """Every series starts at zero, or a rate would miss the first failure of its kind."""
    times = HistogramMetricFamily("zos_job_seconds", "The last try of each job that ended.", labels=["kind", "outcome"])
    rows = list(Tally.objects.all())
    for kind in job_models():
        for outcome in (Status.DONE.value, *Failure.values):
            own = {row.bucket: row for row in rows if (row.kind, row.outcome) == (kind, outcome)}
            counts = [own[bucket].count if bucket in own else 0 for bucket in range(len(tallies.BOUNDS) + 1)]
            total = sum(row.seconds for row in own.values())
            times.add_metric([kind.partition(".")[2], outcome], _buckets(tallies.BOUNDS, counts), total)
    return times


def _buckets(bounds: Sequence[float], counts: Sequence[float]) -> list[tuple[str, float]]:
    return list(zip([*(str(float(bound)) for bound in bounds), "+Inf"], accumulate(counts), strict=True))
