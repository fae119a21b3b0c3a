"""An insurer's contracts for one year, and what happened under them."""

import json
import uuid
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property, partial
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from zos_web.audit.services import record
from zos_web.engine.cluster import Risk, compute_risks
from zos_web.engine.cluster.schema import require_clusterable
from zos_web.engine.losses.payouts import payout
from zos_web.engine.problems import InputError
from zos_web.engine.results import ClusterResult
from zos_web.i18n import N_
from zos_web.insurance import actions, money, stored_covers
from zos_web.insurance.models.quotes import Quote, as_text
from zos_web.jobs.models import Job, Progress, Status
from zos_web.systems import model_cache
from zos_web.web.actor import Right
from zos_web.web.errors import Conflict

MAX_NAME_LENGTH = 200


class Cluster(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey("accounts.Organisation", on_delete=models.PROTECT, related_name="+")
    name = models.CharField(max_length=MAX_NAME_LENGTH)
    currency = models.CharField(max_length=3, default="RUB")
    reserve = money.money_column(default=Decimal(0))
    confidence = models.FloatField(default=0.95)
    version = models.PositiveIntegerField(default=1)  # rises with each change that can move the figures
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-created_at", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("insurance:cluster", args=[self.id])


class Contract(models.Model):
    """A quote that was accepted, for `count` independent objects of one kind."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    cluster = models.ForeignKey(Cluster, on_delete=models.CASCADE, related_name="contracts")
    quote = models.ForeignKey(Quote, on_delete=models.PROTECT, related_name="contracts")
    number = models.CharField(max_length=MAX_NAME_LENGTH)
    policyholder = models.CharField(max_length=MAX_NAME_LENGTH, default="")
    count = models.PositiveIntegerField(default=1)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["created_at", "id"]
        constraints = [models.UniqueConstraint(fields=["cluster", "number"], name="one_contract_of_a_number")]

    def __str__(self) -> str:
        return f"{self.number} · {self.policyholder or self.quote.name}"

    def get_absolute_url(self) -> str:
        return reverse("insurance:contract", args=[self.id])

    @property
    def insured_value(self) -> Decimal:
        return self.quote.sum_insured * self.count

    @property
    def net(self) -> Decimal:
        return self.quote.net * self.count

    @property
    def gross(self) -> Decimal:
        return self.quote.gross * self.count


class InsuredEvent(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    contract = models.ForeignKey(Contract, on_delete=models.PROTECT, related_name="events")
    outcome = models.TextField()
    occurred_on = models.DateField()
    loss = money.money_column()
    note = models.TextField(default="")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-occurred_on", "-created_at", "id"]

    def __str__(self) -> str:
        return f"{self.contract.number} · {self.outcome} · {self.occurred_on}"

    def get_absolute_url(self) -> str:
        return reverse("insurance:event", args=[self.id])

    @property
    def title(self) -> str:
        return self.contract.quote.model.label_of(self.outcome)

    @property
    def due(self) -> Decimal:
        """What the cover pays for this loss."""
        amount = payout(self.contract.quote.terms, float(self.loss))
        # Taking off a deductible leaves the rounding error of the larger sum.
        return money.rounded(round(float(amount), money.DIGITS - max(self.loss.adjusted() + 1, 1)))

    @property
    def paid(self) -> Decimal:
        return sum((one.amount for one in self.payouts.all()), Decimal("0.00"))

    @property
    def outstanding(self) -> Decimal:
        return self.due - self.paid


class Payout(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    event = models.ForeignKey(InsuredEvent, on_delete=models.PROTECT, related_name="payouts")
    amount = money.money_column()
    paid_on = models.DateField()
    note = models.TextField(default="")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["paid_on", "created_at", "id"]

    def __str__(self) -> str:
        return f"{self.event.contract.number} · {self.amount} · {self.paid_on}"


class ClusterRun(Job):
    """The figures of a cluster, as it stood when the worker took it up."""

    cancel_right = Right.INSURE

    cluster = models.ForeignKey(Cluster, on_delete=models.CASCADE, related_name="runs")
    version = models.PositiveIntegerField()
    result_text = models.TextField(default="null")

    def __str__(self) -> str:
        return self.cluster.name

    @cached_property
    def result(self) -> ClusterResult | None:
        return json.loads(self.result_text)

    @property
    def is_stale(self) -> bool:
        return self.status == Status.DONE and self.version != self.cluster.version

    def compute(self, progress: Progress) -> tuple[int, ClusterResult]:
        # The version is read first, so a change during the reading can only make the result stale.
        cluster = Cluster.objects.get(id=self.cluster_id)
        rows = list(cluster.contracts.values_list(*_CONTRACT_COLUMNS))
        if not rows:
            raise Conflict.of(NO_CONTRACTS)
        result = compute_risks(
            _risks(rows),
            len(rows),
            name=cluster.name,
            reserve=float(cluster.reserve),
            confidence=cluster.confidence,
            time_limit=self.time_limit,
            progress=progress,
        )
        for heavy in result["heaviest"]:
            heavy["contract"] = str(rows[heavy["index"]][0])
        return cluster.version, result

    def store(self, result: tuple[int, ClusterResult]) -> None:
        self.version, figures = result
        self.result_text = as_text(figures)
        after = {key: figures[key] for key in ("contracts", "premiums", "ruin_probability", "loading", "engine")}
        record(self.actor, actions.CLUSTER_RUN_DONE, self.cluster, after=after)


NO_CONTRACTS = N_("The cluster has no contracts yet. Add one from a quote")
_CONTRACT_COLUMNS = (
    *("id", "number", "policyholder", "count", "quote_id"),
    *("quote__name", "quote__model_hash", "quote__cover_text", "quote__net", "quote__engine_version"),
)


def _risks(rows: list[tuple[Any, ...]]) -> Iterator[Risk]:
    """Models come one at a time, and each is read from the database only if this process does not hold it."""
    for _, number, policyholder, count, quote_id, name, model_hash, cover_text, net, version in rows:
        model = model_cache.model_of(model_hash, partial(_model_text, quote_id))
        cover, misread = stored_covers.as_priced(json.loads(cover_text), version)
        covered, title = model.model_copy(update={"cover": cover}), f"{number} · {policyholder or name}"
        try:
            stored_covers.refuse_any([*misread, *stored_covers.misread_in(model, cover)])
            require_clusterable(covered)
        except InputError as error:
            raise error.under("contracts", title) from None
        yield Risk(title, covered, count, float(net))


def _model_text(quote_id: uuid.UUID) -> str:
    texts = Quote.objects.values_list("revision__text", "batch__model_text", "model_text").get(id=quote_id)
    return next(text for text in texts if text)
