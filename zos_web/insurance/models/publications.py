import uuid

from django.db import models
from django.urls import reverse
from django.utils import timezone

from zos_web.systems.models import Revision


class Publication(models.Model):
    """Lets one insurer see one revision, and quote on it, until it is withdrawn."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    revision = models.ForeignKey(Revision, on_delete=models.PROTECT, related_name="publications")
    insurer = models.ForeignKey("accounts.Organisation", on_delete=models.PROTECT, related_name="+")
    name = models.TextField()  # in that revision: a later name of the system was not published
    published_at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-published_at", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["revision", "insurer"], condition=models.Q(withdrawn_at=None), name="one_open_publication"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("insurance:publication", args=[self.id])
