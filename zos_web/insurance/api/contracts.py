from uuid import UUID

from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.engine.cluster.schema import MAX_ALIKE
from zos_web.engine.schema.fields import MAX_TEXT_LENGTH
from zos_web.insurance import selectors
from zos_web.insurance.api.clusters import InsurerView
from zos_web.insurance.api.fields import MoneyIn, money_out
from zos_web.insurance.models.clusters import MAX_NAME_LENGTH
from zos_web.insurance.services import contracts as services
from zos_web.web.api import StrictSerializer, created
from zos_web.web.api_fields import Day, Id, Text, WholeNumber


class ContractChangeSerializer(StrictSerializer):
    number = Text(
        required=False, allow_blank=True, max_length=MAX_NAME_LENGTH, help_text="By default the next free one."
    )
    policyholder = Text(required=False, allow_blank=True, max_length=MAX_NAME_LENGTH)
    count = WholeNumber(required=False, min_value=1, max_value=MAX_ALIKE, help_text="Independent objects of one kind.")
    starts_on = Day(required=False, allow_null=True, help_text="Give both dates, or neither.")
    ends_on = Day(required=False, allow_null=True, help_text="The last day that is covered.")
    premium = MoneyIn(
        required=False, allow_null=True, help_text="The net premium agreed for one object, in place of the quote's."
    )
    plant = Text(
        required=False,
        allow_blank=True,
        max_length=MAX_NAME_LENGTH,
        help_text="Contracts with one name here insure one plant, and meet the same cases.",
    )


class NewContractSerializer(ContractChangeSerializer):
    quote = Id()


class ContractSerializer(serializers.Serializer):
    id = serializers.UUIDField(read_only=True)
    cluster = serializers.UUIDField(source="cluster_id", read_only=True)
    quote = serializers.UUIDField(source="quote_id", read_only=True)
    number = serializers.CharField(read_only=True)
    policyholder = serializers.CharField(read_only=True)
    count = serializers.IntegerField(read_only=True)
    starts_on = serializers.DateField(read_only=True, allow_null=True)
    ends_on = serializers.DateField(read_only=True, allow_null=True)
    premium = money_out(allow_null=True)
    plant = serializers.CharField(read_only=True)
    currency = serializers.CharField(source="quote.currency", read_only=True)
    insured_value = money_out(help_text="Like `net` and `gross`, one object's figure times `count`.")
    net = money_out()
    gross = money_out()
    created_at = serializers.DateTimeField(read_only=True)


class NewPayoutSerializer(StrictSerializer):
    amount = MoneyIn()
    paid_on = Day()
    note = Text(required=False, allow_blank=True, max_length=MAX_TEXT_LENGTH)


class PayoutSerializer(serializers.Serializer):
    id = serializers.UUIDField(read_only=True)
    event = serializers.UUIDField(source="event_id", read_only=True)
    amount = money_out()
    paid_on = serializers.DateField(read_only=True)
    note = serializers.CharField(read_only=True)


class NewInsuredEventSerializer(StrictSerializer):
    outcome = Text(
        max_length=MAX_TEXT_LENGTH,
        help_text="The name of an outcome that the contract covers, or `workforce` for one worker's case.",
    )
    occurred_on = Day()
    loss = MoneyIn(help_text="Before the deductible and the limit.")
    object_number = WholeNumber(
        required=False,
        allow_null=True,
        min_value=1,
        max_value=MAX_ALIKE,
        help_text="Which of the contract's objects it was. Several objects with an aggregate limit need it.",
    )
    note = Text(required=False, allow_blank=True, max_length=MAX_TEXT_LENGTH)


class InsuredEventSerializer(serializers.Serializer):
    id = serializers.UUIDField(read_only=True)
    contract = serializers.UUIDField(source="contract_id", read_only=True)
    outcome = serializers.CharField(read_only=True)
    occurred_on = serializers.DateField(read_only=True)
    loss = money_out()
    object_number = serializers.IntegerField(read_only=True, allow_null=True)
    due = money_out(help_text="What the cover pays for this loss, within what is left of the aggregate limit.")
    paid = money_out()
    note = serializers.CharField(read_only=True)
    payouts = PayoutSerializer(many=True, read_only=True)


@extend_schema(tags=["contracts"])
class Contracts(InsurerView):
    @extend_schema(
        operation_id="contracts_list", summary="List a cluster's contracts", responses=ContractSerializer(many=True)
    )
    def get(self, request: Request, id: UUID) -> Response:
        return self.page_of(selectors.contracts_of(self.actor).filter(cluster=self.cluster(id)), ContractSerializer)

    @extend_schema(
        operation_id="contracts_create",
        summary="Make a contract from a quote",
        request=NewContractSerializer,
        responses={201: ContractSerializer},
    )
    def post(self, request: Request, id: UUID) -> Response:
        cluster = self.cluster(id)
        contract = services.add_contract(actor=self.actor, cluster=cluster, **self.validated(NewContractSerializer))
        return created(ContractSerializer(contract).data, reverse("insurance-api:contract", args=[contract.id]))


class OneContract(InsurerView):
    @extend_schema(operation_id="contracts_read", summary="Read a contract", responses=ContractSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        return Response(ContractSerializer(get_object_or_404(selectors.contracts_of(self.actor), id=id)).data)

    @extend_schema(
        operation_id="contracts_change",
        summary="Change a contract",
        request=ContractChangeSerializer,
        responses=ContractSerializer,
    )
    def patch(self, request: Request, id: UUID) -> Response:
        contract = get_object_or_404(selectors.contracts_of(self.actor), id=id)
        values = self.validated(ContractChangeSerializer, partial=True)
        return Response(
            ContractSerializer(services.change_contract(actor=self.actor, contract=contract, **values)).data
        )

    @extend_schema(operation_id="contracts_delete", summary="Delete a contract", responses={204: None})
    def delete(self, request: Request, id: UUID) -> Response:
        services.delete_contract(
            actor=self.actor, contract=get_object_or_404(selectors.contracts_of(self.actor), id=id)
        )
        return Response(status=204)


@extend_schema(tags=["insured-events"])
class ClusterEvents(InsurerView):
    @extend_schema(
        operation_id="cluster_insured_events_list",
        summary="List a cluster's insured events",
        responses=InsuredEventSerializer(many=True),
    )
    def get(self, request: Request, id: UUID) -> Response:
        events = selectors.events_of(self.actor).filter(contract__cluster=self.cluster(id))
        return self.page_of(events, InsuredEventSerializer)


@extend_schema(tags=["insured-events"])
class Events(InsurerView):
    @extend_schema(
        operation_id="insured_events_list",
        summary="List a contract's insured events",
        responses=InsuredEventSerializer(many=True),
    )
    def get(self, request: Request, id: UUID) -> Response:
        contract = get_object_or_404(selectors.contracts_of(self.actor), id=id)
        return self.page_of(selectors.events_of(self.actor).filter(contract=contract), InsuredEventSerializer)

    @extend_schema(
        operation_id="insured_events_create",
        summary="Record an insured event",
        request=NewInsuredEventSerializer,
        responses={201: InsuredEventSerializer},
    )
    def post(self, request: Request, id: UUID) -> Response:
        contract = get_object_or_404(selectors.contracts_of(self.actor), id=id)
        event = services.record_event(actor=self.actor, contract=contract, **self.validated(NewInsuredEventSerializer))
        return created(InsuredEventSerializer(event).data, reverse("insurance-api:event", args=[event.id]))


class OneEvent(InsurerView):
    @extend_schema(
        operation_id="insured_events_read", summary="Read an insured event", responses=InsuredEventSerializer
    )
    def get(self, request: Request, id: UUID) -> Response:
        return Response(InsuredEventSerializer(get_object_or_404(selectors.events_of(self.actor), id=id)).data)

    @extend_schema(
        operation_id="insured_events_change",
        summary="Change an insured event",
        request=NewInsuredEventSerializer,
        responses=InsuredEventSerializer,
    )
    def patch(self, request: Request, id: UUID) -> Response:
        event = get_object_or_404(selectors.events_of(self.actor), id=id)
        values = self.validated(NewInsuredEventSerializer, partial=True)
        return Response(InsuredEventSerializer(services.change_event(actor=self.actor, event=event, **values)).data)

    @extend_schema(operation_id="insured_events_delete", summary="Delete an insured event", responses={204: None})
    def delete(self, request: Request, id: UUID) -> Response:
        services.delete_event(actor=self.actor, event=get_object_or_404(selectors.events_of(self.actor), id=id))
        return Response(status=204)


@extend_schema(tags=["payouts"])
class Payouts(InsurerView):
    @extend_schema(
        operation_id="payouts_create",
        summary="Record a payout",
        request=NewPayoutSerializer,
        responses={201: PayoutSerializer},
    )
    def post(self, request: Request, id: UUID) -> Response:
        event = get_object_or_404(selectors.events_of(self.actor), id=id)
        payout = services.record_payout(actor=self.actor, event=event, **self.validated(NewPayoutSerializer))
        return created(PayoutSerializer(payout).data, reverse("insurance-api:payout", args=[payout.id]))


class OnePayout(InsurerView):
    @extend_schema(operation_id="payouts_read", summary="Read a payout", responses=PayoutSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        return Response(PayoutSerializer(get_object_or_404(selectors.payouts_of(self.actor), id=id)).data)

    @extend_schema(operation_id="payouts_delete", summary="Delete a payout", responses={204: None})
    def delete(self, request: Request, id: UUID) -> Response:
        services.delete_payout(actor=self.actor, payout=get_object_or_404(selectors.payouts_of(self.actor), id=id))
        return Response(status=204)
