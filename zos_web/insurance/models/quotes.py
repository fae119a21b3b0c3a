"""Quotes. Each is a job that keeps its own inputs, so it can be computed again at any time."""

import json
import uuid
from collections.abc import Collection
from functools import cached_property
from typing import Any, Self, cast

from django.db import models
from django.db.models.functions import Coalesce, Length
from django.urls import reverse

from zos_web.audit.services import record
from zos_web.engine import VERSION
from zos_web.engine.model.records import Cover, Model
from zos_web.engine.problems import InputError, Problem
from zos_web.engine.results import CoverResult, Premium, QuoteExplanation, RunResult
from zos_web.engine.stored_results import completed, completed_premium
from zos_web.insurance import actions, money, pricing, stored_covers
from zos_web.jobs.models import Failure, Job, Lane, Progress, Status, problems_as_text
from zos_web.presentation.assessment import Assessment
from zos_web.systems import model_cache
from zos_web.systems.models import Revision
from zos_web.web.actor import Right

# The columns that a worker fills in as it finishes.
_ANSWER = {
    *("status", "share", "stage", "claim", "lease_until", "finished_at"),
    *("engine_version", "result_text", "explanation_text", "currency", "sum_insured", "net", "gross"),
    *("unrounded_net", "unrounded_gross"),
}


def as_text(document: Any) -> str:
    return json.dumps(document, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


class Pricing(Job):
    """A request to price covers on a revision, or on a model that was sent with it."""

    cancel_right = Right.QUOTE

    revision = models.ForeignKey(Revision, null=True, on_delete=models.PROTECT, related_name="+")
    # The revision's own, which never change. Copied, so that a quote is answered without reading its revision.
    system_id = models.UUIDField(null=True)
    revision_number = models.PositiveIntegerField(null=True)
    model_text = models.TextField(default="")
    model_hash = models.CharField(max_length=64)
    name = models.TextField()
    request_key = models.CharField(max_length=255, default="")
    request_hash = models.CharField(max_length=64, default="")
    engine_version = models.CharField(max_length=20, default="")
    result_text = models.TextField(default="")

    _ended = False

    class Meta(Job.Meta):
        abstract = True
        ordering = ["-created_at", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "request_key"], condition=~models.Q(request_key=""), name="%(class)s_key_once"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **options: Any) -> None:
        if self._ended:
            raise TypeError("A quote never changes.")
        if not self._state.adding:  # what was asked is written once, and a model can be megabytes
            options.setdefault("update_fields", [one.name for one in self._meta.fields if one.name in _ANSWER])
        super().save(*args, **options)
        self._ended = self.is_finished

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any], **more: Any) -> Self:
        row = super().from_db(db, field_names, values, **more)
        row._ended = "status" in field_names and row.is_finished
        return row

    @property
    def model(self) -> Model:
        return model_cache.model_of(self.model_hash, self.read_model_text)

    @property
    def audit_system_id(self) -> uuid.UUID | None:
        return self.system_id

    def read_model_text(self) -> str:
        return self.revision.text if self.revision else self.model_text

    def pricer(self, progress: Progress) -> pricing.Pricer:
        stored_covers.refuse_any(stored_covers.misread_in(self.model, None))
        return pricing.pricer_of(self.model_hash, self.model, self.time_limit, progress)


class QuoteBatch(Pricing):
    """Its `result_text` holds the part of the result that no cover changes, once for all of its quotes."""

    covers_text = models.TextField()
    size = models.PositiveIntegerField()

    def compute(self, progress: Progress) -> tuple[RunResult, list["Quote"]]:
        pricer = self.pricer(progress)
        quotes = []
        for position, cover in enumerate(json.loads(self.covers_text)):
            progress(pricing.PRICING, position / self.size)
            quote = Quote(position=position, cover_text=as_text(cover))
            try:
                quote.take(pricer.priced(cover))
                quote.status = Status.DONE
            except InputError as error:
                quote.status, quote.failure = Status.FAILED, Failure.REFUSED
                quote.failure_problems = problems_as_text(pricing.in_batch(error, position).problems)
            quotes.append(quote)
        return pricer.common, quotes

    def store(self, result: tuple[RunResult, list["Quote"]]) -> None:
        common, quotes = result
        self.result_text, self.engine_version = as_text(common), VERSION
        for quote in quotes:
            quote.batch = self
            for field in _FROM_BATCH:
                setattr(quote, field, getattr(self, field))
        Quote.objects.bulk_create(quotes, batch_size=250)
        premiums = {str(quote.id): quote.net for quote in quotes if quote.status == Status.DONE}
        after = {"hash": self.model_hash, "engine": VERSION, "refused": self.size - len(premiums), "net": premiums}
        record(self.actor, actions.BATCH_DONE, self, after=after, system_id=self.audit_system_id)


_FROM_BATCH = (
    *("organisation_id", "asked_by", "revision_id", "system_id", "revision_number", "model_hash", "name"),
    *("share", "created_at", "started_at", "finished_at"),
)


class Quote(Pricing):
    default_lane = Lane.QUICK
    size_in_sql = Length(Coalesce("revision__text", "model_text"))

    batch = models.ForeignKey(QuoteBatch, null=True, on_delete=models.PROTECT, related_name="quotes")
    position = models.PositiveIntegerField(null=True)  # in its batch
    cover_text = models.TextField()
    explanation_text = models.TextField(default="null")
    currency = models.CharField(max_length=3, default="")
    sum_insured = money.money_column(null=True)
    net = money.money_column(null=True)
    gross = money.money_column(null=True)
    # For `money.times`. Quotes of earlier releases have them only where it needs them.
    unrounded_net = models.FloatField(null=True)
    unrounded_gross = models.FloatField(null=True)

    class Meta(Pricing.Meta):
        indexes = [
            models.Index(fields=["organisation", "-created_at"], name="quotes_of_organisation"),
            # Each new quote counts those waiting, for which SQLite would otherwise read all of the organisation's.
            models.Index(fields=["organisation", "status"], name="quotes_waiting"),
            # A worker reads from this alone whose turn it is, and which quote is first in that line.
            models.Index(fields=["status", "lane", "organisation", "created_at"], name="quotes_in_line"),
        ]

    def get_absolute_url(self) -> str:
        return reverse("insurance:quote", args=[self.id])

    @property
    def cover(self) -> Any:
        return json.loads(self.cover_text)

    @cached_property
    def terms(self) -> Cover:
        return stored_covers.as_priced(self.cover, self.engine_version)[0]

    @property
    def misread(self) -> list[Problem]:
        """The figures that an earlier release misread when it priced this quote. Nothing new may rest on them."""
        terms, problems = stored_covers.as_priced(self.cover, self.engine_version)
        return [*problems, *stored_covers.misread_in(self.model, terms)]

    @property
    def covered_model(self) -> Model:
        return self.model.model_copy(update={"cover": self.terms})

    @property
    def result(self) -> RunResult | None:
        if self.status != Status.DONE:
            return None
        return completed((json.loads(self.batch.result_text) if self.batch else {}) | json.loads(self.result_text))

    @cached_property
    def period(self) -> Any:
        """What the chances that were priced are counted in: a year, an occasion, or some of each."""
        assessment = Assessment(self.covered_model, cast(RunResult, self.result))
        return assessment.period(assessment.model.insured)

    @property
    def explanation(self) -> QuoteExplanation | None:
        return json.loads(self.explanation_text)

    def read_model_text(self) -> str:
        return self.batch.read_model_text() if self.batch else super().read_model_text()

    def compute(self, progress: Progress) -> pricing.Priced:
        pricer = self.pricer(progress)
        result, explanation = pricer.priced(self.cover)
        return pricing.Priced(cast(CoverResult, {**pricer.common, **result}), explanation)

    def take(self, priced: pricing.Priced) -> None:
        """The one place where a premium is rounded. The gross comes from the unrounded net."""
        premium = priced.result["premium"]
        assert premium["net"] is not None  # the pricer refuses a cover that has no price
        assert premium["gross"] is not None
        self.sum_insured, self.net, self.gross = [
            money.rounded(premium["sum_insured"], "cover", "sum_insured"),
            money.rounded(premium["net"], "cover"),
            money.rounded(premium["gross"], "cover", "expense_share"),
        ]
        self.unrounded_net, self.unrounded_gross = premium["net"], premium["gross"]
        self.currency, self.engine_version = premium["currency"], VERSION
        self.result_text, self.explanation_text = map(as_text, priced)

    def store(self, result: pricing.Priced) -> None:
        self.take(result)
        after = {"net": self.net, "gross": self.gross, "currency": self.currency, "engine": VERSION}
        record(self.actor, actions.QUOTE_DONE, self, after=after, system_id=self.audit_system_id)


class Recomputation(Job):
    """A quote's inputs, put through today's engine. The quote itself stays as it is."""

    default_lane = Lane.QUICK
    cancel_right = Right.QUOTE

    quote = models.ForeignKey(Quote, on_delete=models.PROTECT, related_name="recomputations")
    agrees = models.BooleanField(null=True)
    engine_version = models.CharField(max_length=20, default="")
    premium_text = models.TextField(default="null")

    def __str__(self) -> str:
        return self.quote.name

    @property
    def premium(self) -> Premium | None:
        stored = json.loads(self.premium_text)
        return completed_premium(stored) if stored else None

    def compute(self, progress: Progress) -> Premium:
        stored_covers.refuse_any(self.quote.misread)
        # Afresh, not one that the worker kept.
        pricer = pricing.Pricer(self.quote.model, self.time_limit, progress, explains=False)
        return pricer.priced(self.quote.cover).result["premium"]

    def store(self, result: Premium) -> None:
        self.agrees = pricing.same_figures(json.loads(self.quote.result_text)["premium"], result)
        self.engine_version, self.premium_text = VERSION, as_text(result)
        after = {"agrees": self.agrees, "engine": VERSION}
        record(self.actor, actions.RECOMPUTATION_DONE, self.quote, after=after, system_id=self.quote.audit_system_id)
