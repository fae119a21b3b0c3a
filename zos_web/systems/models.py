"""A system, its immutable revisions, and a row for each named part of its current model."""

import hashlib
import json
import uuid
from typing import Any, ClassVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext

from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError, Problem
from zos_web.engine.validation import missing
from zos_web.systems import model_cache
from zos_web.systems.actions import SUMMARIES
from zos_web.systems.misreadings import to_mend


def fingerprint(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class System(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey("accounts.Organisation", on_delete=models.PROTECT, related_name="systems")
    name = models.TextField()
    search = models.TextField(help_text="Case-folded, because SQLite folds only ASCII.")
    # Empty only inside the transaction that creates the system.
    head: "models.ForeignKey[Any, Revision]" = models.ForeignKey(  # type: ignore[assignment]
        "Revision", null=True, on_delete=models.SET_NULL, related_name="+"
    )
    site = models.TextField(default="")
    workshop = models.TextField(default="")
    # Like the name, these two repeat the current model, for lists that cannot read every model.
    describes = models.CharField(max_length=20, default="failure")
    currency = models.CharField(max_length=3, default="", help_text="Of the cover; empty with no cover.")
    archived = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField()

    class Meta:
        ordering = ["-updated_at", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("systems:model", args=[self.id])


class Revision(models.Model):
    """The whole model file as text: PostgreSQL's JSON would lose the order of its keys."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    system = models.ForeignKey(System, on_delete=models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    hash = models.CharField(max_length=64)
    figures_hash = models.CharField(max_length=64, default="", help_text="Of the model without its action plan.")
    author_name = models.TextField()
    action = models.CharField(max_length=50)
    subject = models.TextField(blank=True)
    missing_count = models.PositiveIntegerField()
    created_at = models.DateTimeField(auto_now_add=True)
    text = models.TextField()

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["system", "number"], name="one_revision_of_a_number")]

    def __str__(self) -> str:
        return f"{self.system} #{self.number}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A revision never changes.")
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("systems:revision", args=[self.system_id, self.number])

    @property
    def document(self) -> dict[str, Any]:
        """A fresh copy, free to be edited."""
        return json.loads(self.text)

    @property
    def model(self) -> Model:
        """May be a draft: see `complete_model`."""
        return model_cache.model_of(self.hash, lambda: self.text)

    @property
    def is_draft(self) -> bool:
        """For lists: it needs no model, and so does not see what an earlier release misread."""
        return bool(self.missing_count)

    @property
    def is_complete(self) -> bool:
        return not self.is_draft and not self.missing

    @property
    def missing(self) -> list[Problem]:
        return missing(self.model) if self.is_draft else list(to_mend(self.model))

    def complete_model(self) -> Model:
        if problems := self.missing:
            raise InputError(problems)
        return self.model

    @property
    def short_hash(self) -> str:
        return self.hash[:12]

    @property
    def summary(self) -> str:
        return gettext(SUMMARIES[self.action]).format(subject=self.subject)


class Part(models.Model):
    """One named record of the current model. Its id outlives edits and renames, so others can refer to it."""

    section: ClassVar[str]
    objects: ClassVar[models.Manager[Any]]

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    system = models.ForeignKey(System, on_delete=models.CASCADE, related_name="%(class)ss", db_index=False)
    name = models.TextField()
    position = models.PositiveIntegerField()
    label = models.TextField(blank=True)
    kind = models.CharField(max_length=20, blank=True)
    search = models.TextField()
    text = models.TextField()

    class Meta:
        abstract = True
        ordering = ["position"]
        indexes = [models.Index(fields=["system", "position"], name="%(class)s_order")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("systems:part", args=[self.system_id, self.section, self.id])

    @property
    def record(self) -> Any:
        return json.loads(self.text)

    @property
    def title(self) -> str:
        return self.label or self.name


class Parameter(Part):
    section = "parameters"


class Precondition(Part):
    section = "preconditions"


class Event(Part):
    section = "events"


class Outcome(Part):
    section = "outcomes"


class CommonCause(Part):
    section = "common_causes"


class Stage(Part):
    section = "stages"


class Protection(Part):
    section = "protections"


class SectionPart(Part):
    """A part of any section that has no table of its own, so that a new section needs no migration."""

    section = models.CharField(max_length=50)

    class Meta(Part.Meta):
        indexes = [models.Index(fields=["system", "section", "position"], name="sectionpart_order")]
