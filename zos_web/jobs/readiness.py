"""Whether the parts that a job passes through are up."""

from datetime import timedelta

from django.conf import settings
from django.db import Error
from django.utils import timezone

from zos_web.jobs import broker
from zos_web.jobs.models import Lane, Worker


def check_parts() -> dict[str, bool]:
    recently = timezone.now() - timedelta(seconds=settings.ZOS_LEASE_SECONDS)
    try:
        lanes = set(Worker.objects.filter(seen_at__gte=recently).values_list("lane", flat=True))
    except Error:
        lanes = None
    return {
        "database": lanes is not None,
        "broker": broker.waiting(Lane.QUICK) is not None,
        "worker": lanes == set(Lane.values),
    }
