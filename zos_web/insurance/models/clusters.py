"""An insurer's contracts for one year, and what happened under them."""

import json
import math
import uuid
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from zos_web.audit.services import record
from zos_web.engine.losses.payouts import payout
from zos_web.engine.results import ClusterResult
from zos_web.i18n import N_
from zos_web.insurance import actions, money
from zos_web.insurance.models.quotes import Quote, as_text
from zos_web.jobs.models import Job, Progress, Status
from zos_web.web.actor import Right

WORKER_CASE = "workforce"  # in place of an outcome: one worker's injury or illness
NO_CONTRACTS = N_("The cluster has no contracts yet. Add one from a quote")
MAX_NAME_LENGTH = 200


class Cluster(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey("accounts.Organisation", on_delete=models.PROTECT, related_name="+")
    name = models.CharField(max_length=MAX_NAME_LENGTH)
    currency = models.CharField(max_length=3, default="RUB")
    reserve = money.money_column(default=Decimal(0))
    confidence = models.FloatField(default=0.95)
    # As a cluster file has them.
    shocks = models.JSONField(default=dict)
    reinsurance = models.JSONField(null=True)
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
    plant = models.CharField(max_length=MAX_NAME_LENGTH, default="")  # contracts with one name here insure one plant
    starts_on = models.DateField(null=True)
    ends_on = models.DateField(null=True)  # the last day that is covered
    term_years = models.FloatField(null=True)  # the length of the dates, where that is not the quote's term
    # Agreed for one object's whole term, in place of the quote's.
    premium = money.money_column(null=True)
    gross_premium = money.money_column(null=True)
    file_hash = models.CharField(max_length=64, default="")  # of the file that it was imported from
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
        if self.premium is not None:
            return self.premium * self.count
        return money.times(self.quote.net, self.quote.unrounded_net, self.count)

    @property
    def gross(self) -> Decimal:
        if self.gross_premium is not None:
            return self.gross_premium * self.count
        return money.times(self.quote.gross, self.quote.unrounded_gross, self.count)

    @property
    def system(self) -> str:
        """A model that was sent with its quote is told by its hash."""
        return str(self.quote.system_id or self.quote.model_hash)

    @property
    def years(self) -> float:
        return self.term_years or self.quote.terms.term_years

    @property
    def aggregate_limit(self) -> Decimal | None:
        limit = self.quote.terms.aggregate_limit
        return None if limit is None else Decimal(f"{limit:.2f}")

    @property
    def cases(self) -> dict[str, str]:
        """What an insured event can be, with its title."""
        model = self.quote.covered_model
        workers = {WORKER_CASE: gettext("One worker's injury or illness")} if self.quote.terms.workforce else {}
        return {name: model.label_of(name) for name in model.covered} | {
            name: title for name, title in workers.items() if name not in model.covered
        }

    def year_of(self, day: date) -> int:
        """From 0. A few days past the last whole year start no new one."""
        if not (start := self.starts_on):
            return 0
        year = day.year - start.year - ((day.month, day.day) < (start.month, start.day))
        return min(year, math.ceil(self.years) - 1)


class InsuredEvent(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    contract = models.ForeignKey(Contract, on_delete=models.PROTECT, related_name="events")
    outcome = models.TextField()
    occurred_on = models.DateField()
    loss = money.money_column()
    object_number = models.PositiveIntegerField(null=True)  # which of the contract's `count`, from 1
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
        return self.contract.cases.get(self.outcome, self.outcome)

    @cached_property
    def due(self) -> Decimal:
        """What the cover pays for this loss, out of what is left of its yearly limit."""
        if self.contract.aggregate_limit is None:
            return self.claim
        others = self.contract.events.exclude(id=self.id).prefetch_related("payouts")
        return dues(self.contract, [self, *others])[self.id]

    @property
    def claim(self) -> Decimal:
        """What the cover would pay for this loss if it had no yearly limit."""
        amount = payout(self.contract.quote.terms, float(self.loss))
        # Taking off a deductible leaves the rounding error of the larger sum.
        return money.rounded(round(float(amount), money.DIGITS - max(self.loss.adjusted() + 1, 1)))

    @property
    def paid(self) -> Decimal:
        return sum((one.amount for one in self.payouts.all()), Decimal("0.00"))

    @property
    def outstanding(self) -> Decimal:
        return self.due - self.paid


def dues(contract: Contract, events: Iterable[InsuredEvent]) -> dict[uuid.UUID, Decimal]:
    """Of all of a contract's events. Payouts use up an object's yearly limit, and its earliest claims get the rest.

    What is due falls below what was paid only if the payouts have passed the limit.
    """
    if (limit := contract.aggregate_limit) is None:
        return {event.id: event.claim for event in events}
    sharing: dict[tuple[int, int], list[InsuredEvent]] = defaultdict(list)
    found: dict[uuid.UUID, Decimal] = {}
    for event in sorted(events, key=lambda event: (event.occurred_on, event.created_at, event.id)):
        sharing[event.object_number or 1, contract.year_of(event.occurred_on)].append(event)
    for group in sharing.values():
        left: Decimal = limit - sum(event.paid for event in group)
        for event in group:
            found[event.id] = min(event.claim, event.paid + left)
            if left > 0:
                left -= max(found[event.id] - event.paid, Decimal(0))
    return found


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


class KeptLaws(models.Model):
    """The payout laws of some of a cluster's risks, as a run found them. Deleting them loses only time."""

    cluster = models.ForeignKey(Cluster, on_delete=models.CASCADE, related_name="+")
    context = models.CharField(max_length=32)  # a digest of the code and the settings
    risks = models.BinaryField()  # a digest of each
    packed = models.BinaryField()

    def __str__(self) -> str:
        return self.context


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
        from zos_web.insurance import forecast  # it reads these models

        # The version is read first, so a change during the reading can only make the result stale.
        cluster = Cluster.objects.get(id=self.cluster_id)
        return cluster.version, forecast.compute(cluster, self.time_limit, progress)

    def store(self, result: tuple[int, ClusterResult]) -> None:
        self.version, figures = result
        self.result_text = as_text(figures)
        after = {key: figures[key] for key in ("contracts", "premiums", "ruin_probability", "loading", "engine")}
        record(self.actor, actions.CLUSTER_RUN_DONE, self.cluster, after=after)
