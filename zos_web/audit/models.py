import hashlib
import json
from datetime import UTC
from typing import Any

from django.db import models
from django.utils.translation import gettext

from zos_web.audit.actions import LABELS
from zos_web.audit.titles import titles_of
from zos_web.web.difference import Change, difference

FIRST_LINK = "0" * 64
# The order is part of every stored hash, so it can never change.
HASHED = (
    "number",
    "time",
    "organisation_id",
    "user_id",
    "username",
    "token_id",
    "token_name",
    "address",
    "request_id",
    "action",
    "target_type",
    "target_id",
    "target_name",
    "system_id",
    "before",
    "after",
    "search",
    "previous_hash",
)


class Record(models.Model):
    """Holds plain values and no foreign keys, so that it outlives, unchanged, whatever it speaks of."""

    number = models.BigAutoField(primary_key=True)  # 1, 2, 3… with no gaps, across the installation
    time = models.DateTimeField()
    organisation_id = models.UUIDField()
    user_id = models.UUIDField(null=True)
    username = models.TextField()
    token_id = models.UUIDField(null=True)
    token_name = models.TextField()
    address = models.TextField()
    request_id = models.TextField()
    action = models.TextField()
    target_type = models.TextField()
    target_id = models.TextField()
    target_name = models.TextField()
    system_id = models.UUIDField(null=True)
    # JSON kept as text: PostgreSQL's own type would reorder keys and respell numbers under the hash.
    before = models.TextField()
    after = models.TextField()
    search = models.TextField()  # case-folded here, as SQLite folds no Cyrillic
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        indexes = [
            models.Index(fields=["organisation_id", "number"], name="audit_by_organisation"),
            models.Index(fields=["organisation_id", "username", "number"], name="audit_by_person"),
            models.Index(fields=["organisation_id", "action", "number"], name="audit_by_action"),
            models.Index(fields=["target_type", "number"], name="audit_by_kind"),
            models.Index(fields=["target_id", "number"], name="audit_by_target"),
            models.Index(fields=["system_id", "number"], name="audit_by_system"),
            models.Index(fields=["time", "number"], name="audit_by_time"),
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.action}"

    def computed_hash(self) -> str:
        values = {name: getattr(self, name) for name in HASHED}
        values["time"] = self.time.astimezone(UTC).isoformat(timespec="microseconds")
        return hashlib.sha256(json.dumps(list(values.values()), default=str).encode()).hexdigest()

    @property
    def label(self) -> str:
        return gettext(LABELS[self.action]) if self.action in LABELS else self.action

    @property
    def before_value(self) -> Any:
        return json.loads(self.before)

    @property
    def after_value(self) -> Any:
        return json.loads(self.after)

    @property
    def changes(self) -> list[Change]:
        return difference(self.before_value, self.after_value, titles_of(self.action))
