"""The entries that an organisation adds to the reference."""

import uuid

from django.db import models


class OwnEntry(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey("accounts.Organisation", on_delete=models.PROTECT, related_name="+")
    title = models.TextField()
    unit = models.CharField(max_length=20)
    figures = models.JSONField(help_text="A value; a prior's alpha and beta; or a probit's a, b and n.")
    source = models.TextField()
    field = models.TextField(blank=True)
    status = models.TextField(blank=True)
    checked = models.TextField(blank=True)

    class Meta:
        ordering = ["title", "id"]

    def __str__(self) -> str:
        return self.title
