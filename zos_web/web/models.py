from django.db import models
from django.utils import timezone


class Submission(models.Model):
    """A form or an API request that was sent under a key. What was sent is kept only as a keyed hash."""

    key = models.CharField(primary_key=True, max_length=64)
    fingerprint = models.CharField(max_length=64)
    outcome = models.TextField(blank=True)  # JSON; empty until the request has ended
    sent_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.key
