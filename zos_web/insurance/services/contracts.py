"""Contracts, the insured events under them, and payouts."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from typing import Any
from uuid import UUID

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from zos_web.audit.services import Target, record
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.schema.fields import NOT_POSITIVE
from zos_web.engine.syntax.names import unknown
from zos_web.i18n import N_
from zos_web.insurance import actions, contract_terms, forecast, money
from zos_web.insurance.models import Cluster, Contract, InsuredEvent, Payout
from zos_web.insurance.models.clusters import MAX_NAME_LENGTH, dues
from zos_web.insurance.selectors import NotFound, contracts_of, events_of, payouts_of, quotes_of
from zos_web.insurance.services.clusters import assign, lock, values_of
from zos_web.web.actor import Actor
from zos_web.web.errors import Conflict

CONTRACT_FIELDS = ("number", "policyholder", "count", "starts_on", "ends_on", "premium", "plant")
EVENT_FIELDS = ("outcome", "occurred_on", "loss", "object_number", "note")
PAYOUT_FIELDS = ("amount", "paid_on", "note")


@transaction.atomic
def add_contract(*, actor: Actor, cluster: Cluster, quote: UUID, **values: Any) -> Contract:
    """`values` are among CONTRACT_FIELDS. With no number, it gets the next free one."""
    cluster = lock(actor, cluster.id, changes_figures=True)
    accepted = quotes_of(actor).defer("result_text").filter(id=quote).first()
    if accepted is None:
        raise NotFound.of(N_("your organisation has no such quote"), "quote")
    contract_terms.check_quote(accepted, cluster)
    contract = Contract(cluster=cluster, quote=accepted, **values)
    _save_contract(contract)
    after = values_of(contract, CONTRACT_FIELDS) | {"cluster": cluster.name, "quote": quote, "net": contract.net}
    record(actor, actions.CONTRACT_CREATED, contract, after=after)
    return contract


@transaction.atomic
def change_contract(*, actor: Actor, contract: Contract, **values: Any) -> Contract:
    lock(actor, contract.cluster_id)
    contract = get_object_or_404(contracts_of(actor), id=contract.id)
    if before := assign(contract, values):
        lock(actor, contract.cluster_id, changes_figures=True)
        _save_contract(contract)
        _check_events_fit(contract)
        record(actor, actions.CONTRACT_CHANGED, contract, before=before, after=values_of(contract, before))
    return contract


@transaction.atomic
def take_as_one_plant(*, actor: Actor, contract: Contract) -> None:
    """The contracts on this one's system that name no plant join the one plant that it has, or else a new one."""
    lines = forecast.lines_of(lock(actor, contract.cluster_id))
    system = contract.system
    named = {forecast.plant_key(line.plant): line.plant for line in lines if line.system == system and line.plant}
    if len(named) > 1:
        raise Conflict.of(N_("This system has several plants. Name the plant in each contract"))
    taken, name = {line.plant for line in lines}, contract.quote.name[: MAX_NAME_LENGTH - 10]
    names = (f"{name} ({number})" if number > 1 else name for number in count(1))
    plant = named.popitem()[1] if named else next(one for one in names if one not in taken)
    for line in lines:
        if line.system == system and not line.plant:
            change_contract(actor=actor, contract=Contract(id=line.id, cluster_id=contract.cluster_id), plant=plant)


@transaction.atomic
def delete_contract(*, actor: Actor, contract: Contract) -> None:
    cluster = lock(actor, contract.cluster_id, changes_figures=True)
    contract = get_object_or_404(contracts_of(actor), id=contract.id)
    if events := contract.events.count():
        raise Conflict.of(
            N_("Insured events are recorded under this contract ({count}). Delete them first"), count=events
        )
    before = values_of(contract, CONTRACT_FIELDS) | {"cluster": cluster.name, "quote": contract.quote_id}
    _delete(actor, actions.CONTRACT_DELETED, contract, before)


@transaction.atomic
def record_event(*, actor: Actor, contract: Contract, **values: Any) -> InsuredEvent:
    """`values` are among EVENT_FIELDS."""
    lock(actor, contract.cluster_id)
    event = InsuredEvent(contract=get_object_or_404(contracts_of(actor), id=contract.id), **values)
    contract_terms.require_plausible(event.occurred_on, "occurred_on")
    _check_event(event)
    event.save()
    record(actor, actions.EVENT_RECORDED, event, after=values_of(event, EVENT_FIELDS))
    return event


@transaction.atomic
def change_event(*, actor: Actor, event: InsuredEvent, **values: Any) -> InsuredEvent:
    event = _locked_event(actor, event)
    if before := assign(event, values):
        if "occurred_on" in before:
            contract_terms.require_plausible(event.occurred_on, "occurred_on")
        _check_event(event)
        if event.due < event.paid <= event.claim:
            raise refuse(_PAST_LIMIT, "occurred_on" if "occurred_on" in before else "object_number")
        if event.outstanding < 0:
            template = N_("for this loss the cover pays {due}, but {paid} has already been paid")
            raise refuse(template, "loss", due=str(event.due), paid=str(event.paid))
        if any(payout.paid_on < event.occurred_on for payout in event.payouts.all()):
            raise refuse(_PAID_TOO_EARLY, "occurred_on")
        event.save()
        record(actor, actions.EVENT_CHANGED, event, before=before, after=values_of(event, before))
    return event


@transaction.atomic
def delete_event(*, actor: Actor, event: InsuredEvent) -> None:
    event = _locked_event(actor, event)
    if payouts := event.payouts.count():
        raise Conflict.of(N_("Payouts are recorded for this event ({count}). Delete them first"), count=payouts)
    _delete(actor, actions.EVENT_DELETED, event, values_of(event, EVENT_FIELDS))


@transaction.atomic
def record_payout(*, actor: Actor, event: InsuredEvent, amount: Decimal, paid_on: date, note: str = "") -> Payout:
    """The payouts for an event never add up to more than the cover pays for its loss."""
    event = _locked_event(actor, event)
    if not (amount := money.given(amount, "amount", currency=event.contract.quote.currency)):
        raise refuse(NOT_POSITIVE, "amount", value="0")
    if amount > event.outstanding:
        template = N_("for this loss the cover pays {due}, of which {outstanding} is left to pay")
        if event.due < event.claim:
            template = N_("the yearly limit leaves {due} for this loss, of which {outstanding} is left to pay")
        raise refuse(template, "amount", due=str(event.due), outstanding=str(event.outstanding))
    _require_past(paid_on, "paid_on")
    if paid_on < event.occurred_on:
        raise refuse(_PAID_TOO_EARLY, "paid_on")
    payout = Payout.objects.create(event=event, amount=amount, paid_on=paid_on, note=note)
    record(actor, actions.PAYOUT_RECORDED, payout, after=values_of(payout, PAYOUT_FIELDS))
    return payout


@transaction.atomic
def delete_payout(*, actor: Actor, payout: Payout) -> None:
    lock(actor, payout.event.contract.cluster_id)
    payout = get_object_or_404(payouts_of(actor), id=payout.id)
    _delete(actor, actions.PAYOUT_DELETED, payout, values_of(payout, PAYOUT_FIELDS))


_PAST_LIMIT = N_("with this change, more would have been paid in one year than the yearly limit")
_PAID_TOO_EARLY = N_("a payout cannot come before its event")


def _save_contract(contract: Contract) -> None:
    contract_terms.settle(contract)
    others = contract.cluster.contracts.exclude(id=contract.id)
    if not contract.number:
        numbers = map(str, count(others.count() + 1))
        contract.number = next(number for number in numbers if not others.filter(number=number).exists())
    elif others.filter(number=contract.number).exists():
        raise Conflict.of(contract_terms.NUMBER_TAKEN, "number", number=contract.number)
    if contract.plant:
        systems = others.filter(plant=contract.plant).values_list("quote__system_id", "quote__model_hash")
        contract_terms.check_plant(contract, [str(system or model) for system, model in systems])
    contract.save()


def _check_events_fit(contract: Contract) -> None:
    """After a change of the contract."""
    events = list(contract.events.prefetch_related("payouts"))
    for event in events:
        if contract.starts_on and contract.ends_on and not contract.starts_on <= event.occurred_on <= contract.ends_on:
            place = "starts_on" if event.occurred_on < contract.starts_on else "ends_on"
            raise refuse(N_("the insured event of {day} would fall outside the term"), place, day=event.occurred_on)
        if (event.object_number or 1) > contract.count:
            raise refuse(N_("an insured event is recorded for object {number}"), "count", number=event.object_number)
    found = dues(contract, events)
    if contract.aggregate_limit is not None and any(found[event.id] < event.paid for event in events):
        raise refuse(_PAST_LIMIT, "starts_on")


def _locked_event(actor: Actor, event: InsuredEvent) -> InsuredEvent:
    lock(actor, event.contract.cluster_id)
    return get_object_or_404(events_of(actor), id=event.id)


def _check_event(event: InsuredEvent) -> None:
    contract = event.contract
    covered, start, end = list(contract.cases), contract.starts_on, contract.ends_on
    if event.outcome not in covered:
        raise InputError([unknown(event.outcome, covered, N_("the contract does not cover the outcome"), ("outcome",))])
    event.loss = money.given(event.loss, "loss", currency=event.contract.quote.currency)
    _require_past(event.occurred_on, "occurred_on")
    if start and end and not start <= event.occurred_on <= end:
        raise refuse(N_("the contract runs from {start} to {end}"), "occurred_on", start=start, end=end)
    if (event.object_number or 1) > contract.count:
        raise refuse(N_("the contract's objects are numbered from 1 to {count}"), "object_number", count=contract.count)
    if event.object_number is None and contract.count > 1 and contract.aggregate_limit is not None:
        raise refuse(N_("each object has its own yearly limit, so say which one this was"), "object_number")


def _require_past(day: date, place: str) -> None:
    if day > timezone.localdate() + timedelta(days=1):  # it may already be tomorrow where the user is
        raise refuse(N_("this date is in the future"), place)


def _delete(actor: Actor, action: str, row: Contract | InsuredEvent | Payout, before: dict[str, Any]) -> None:
    target = Target.of(row)
    row.delete()
    record(actor, action, target, before=before)
