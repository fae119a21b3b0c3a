"""What a cluster's records add up to, over the contracts' whole terms."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from django.utils import timezone

from zos_web.insurance import money
from zos_web.insurance.forecast import sharing_of
from zos_web.insurance.models import Cluster, InsuredEvent
from zos_web.insurance.models.clusters import dues

_ZERO = Decimal("0.00")
_COLUMNS = (
    *("count", "starts_on", "ends_on", "premium", "gross_premium", "quote__sum_insured"),
    *("quote__net", "quote__unrounded_net", "quote__gross", "quote__unrounded_gross"),
)


@dataclass(frozen=True)
class ClusterTotals:
    contracts: int
    insured_value: Decimal
    net: Decimal
    gross: Decimal
    earned: Decimal
    undated: int  # contracts, which count as earned in full
    events: int
    paid: Decimal
    outstanding: Decimal

    @property
    def incurred(self) -> Decimal:
        return self.paid + self.outstanding

    @property
    def loss_ratio(self) -> float | None:
        return _ratio(self.paid, self.net)

    @property
    def gross_loss_ratio(self) -> float | None:
        return _ratio(self.paid, self.gross)

    @property
    def earned_loss_ratio(self) -> float | None:
        return _ratio(self.paid, self.earned)

    @property
    def incurred_loss_ratio(self) -> float | None:
        return _ratio(self.incurred, self.net)

    @property
    def incurred_earned_loss_ratio(self) -> float | None:
        return _ratio(self.incurred, self.earned)

    def overspent(self, cluster: Cluster) -> float:
        """By how much the claims, paid and due, exceed the premiums, the reserve and what the reinsurer pays."""
        funds = self.net + cluster.reserve
        if layer := sharing_of(cluster).reinsurance:
            ceded = max(self.incurred - Decimal(repr(layer.retention)), _ZERO)
            funds += ceded if layer.limit is None else min(ceded, Decimal(repr(layer.limit)))
            funds -= Decimal(repr(layer.premium))
        return float(max(self.incurred - funds, _ZERO)) if self.incurred else 0.0


def totals_of(cluster: Cluster) -> ClusterTotals:
    contracts = undated = 0
    insured_value = net = gross = earned = _ZERO
    today = timezone.localdate()
    for count, start, end, agreed, agreed_gross, insured, *quoted in cluster.contracts.order_by().values_list(
        *_COLUMNS
    ):
        own = money.times(quoted[0], quoted[1], count) if agreed is None else agreed * count
        net, insured_value = net + own, insured_value + insured * count
        gross += money.times(quoted[2], quoted[3], count) if agreed_gross is None else agreed_gross * count
        earned += _earned(own, start, end, today) if start and end else own
        contracts, undated = contracts + count, undated + (0 if start else count)
    events = settled_events(cluster)
    paid, outstanding = sum((one.paid for one in events), _ZERO), sum((one.outstanding for one in events), _ZERO)
    return ClusterTotals(contracts, insured_value, net, gross, earned, undated, len(events), paid, outstanding)


def settled_events(cluster: Cluster) -> list[InsuredEvent]:
    """All of them, with what is due worked out once for each contract."""
    rows = InsuredEvent.objects.filter(contract__cluster=cluster).select_related("contract__quote")
    texts = (f"contract__quote__{text}" for text in ("model_text", "result_text", "explanation_text"))
    events, by_contract = list(rows.defer(*texts).prefetch_related("payouts")), defaultdict(list)
    for event in events:
        by_contract[event.contract_id].append(event)
    for group in by_contract.values():
        for event in group:
            event.contract = group[0].contract
        found = dues(group[0].contract, group)
        for event in group:
            event.due = found[event.id]
    return events


def _earned(premium: Decimal, start: date, end: date, today: date) -> Decimal:
    """In proportion to the days, with today and the last day counted."""
    days = (end - start).days + 1
    passed = min(max((today - start).days + 1, 0), days)
    return (premium * passed / days).quantize(money.HUNDREDTH, ROUND_HALF_UP)


def _ratio(claims: Decimal, premiums: Decimal) -> float | None:
    return float(claims / premiums) if premiums else None
