"""A file of contracts on its way into a cluster."""

import json
from datetime import timedelta
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from zos_web.i18n import N_
from zos_web.insurance.models.clusters import MAX_NAME_LENGTH, Cluster
from zos_web.jobs.models import UNFINISHED, Job, Progress
from zos_web.web.actor import Right

FILE_GONE = N_("This file is no longer kept. Choose it again")
_PREVIEW_LIFE = timedelta(days=1)


class PortfolioImport(Job):
    cancel_right = Right.INSURE

    cluster = models.ForeignKey(Cluster, on_delete=models.CASCADE, related_name="imports")
    file_name = models.CharField(max_length=MAX_NAME_LENGTH)
    file_hash = models.CharField(max_length=64)
    options = models.JSONField(default=dict)
    preview = models.BooleanField(default=False)
    report_text = models.TextField(default="null")

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("insurance:import", args=[self.id])

    @property
    def report(self) -> dict[str, Any] | None:
        return json.loads(self.report_text)

    def compute(self, progress: Progress) -> Any:
        from zos_web.insurance.imports import importer  # it reads these models

        return importer.read(self, progress)

    def store(self, result: Any) -> None:
        from zos_web.insurance.imports import importer

        importer.store(self, *result)

    def discard(self) -> None:
        PortfolioFile.objects.filter(job=self).delete()

    @classmethod
    def tidy(cls) -> None:
        left = cls.objects.filter(preview=True, created_at__lt=timezone.now() - _PREVIEW_LIFE)
        if (left := left.exclude(status__in=UNFINISHED)).exists():
            left.delete()


class PortfolioFile(models.Model):
    """Apart from its job, whose row is read each second while it runs."""

    job = models.OneToOneField(PortfolioImport, primary_key=True, on_delete=models.CASCADE, related_name="+")
    content = models.BinaryField()

    def __str__(self) -> str:
        return str(self.job)
