import json
from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.engine import VERSION
from zos_web.engine.results import CoverResult, Premium, QuoteExplanation, RunResult
from zos_web.engine.stored_results import completed_premium
from zos_web.insurance import selectors
from zos_web.insurance.api.fields import CoverTerms, JsonObject, ModelFile, money_out
from zos_web.insurance.models import Quote, QuoteBatch
from zos_web.insurance.services import quotes as services
from zos_web.jobs.api import PREFER, JobSerializer, answer
from zos_web.jobs.models import Status
from zos_web.jobs.services import cancel
from zos_web.web.actor import Right
from zos_web.web.api import ApiView, StrictSerializer
from zos_web.web.api_fields import Id, Result, WholeNumber
from zos_web.web.api_parts import JsonText
from zos_web.web.idempotency import KEY_HEADER

_WAREHOUSE = {
    "format": "zos/1",
    "name": "Warehouse",
    "preconditions": {"leak": {"probability": 0.1}},
    "outcomes": {"flood": {"formula": "leak", "losses": {"property": 10000}}},
}
_COVER = {"sum_insured": 20000, "deductible": 250, "basis": "expected"}


class SubjectSerializer(StrictSerializer):
    system = Id(required=False, help_text="A system of yours, or one published to you. Give this or `model`.")
    revision = WholeNumber(
        required=False, min_value=1, max_value=2**31 - 1, help_text="By default the newest that you can see."
    )
    model = ModelFile(required=False)


class NewQuoteSerializer(SubjectSerializer):
    cover = CoverTerms(required=False, allow_null=True, help_text="By default the model's own.")


class NewQuoteBatchSerializer(SubjectSerializer):
    covers = serializers.ListField(
        child=serializers.DictField(),
        min_length=1,
        max_length=services.MAX_IN_BATCH,
        help_text="Each is a quote's `cover`. A faulty one gets an `error` in its answer, and the rest are priced.",
    )


class PricingSerializer(JobSerializer):
    name = serializers.CharField(read_only=True, help_text="The model's name.")
    system = serializers.UUIDField(source="system_id", read_only=True, allow_null=True)
    revision = serializers.IntegerField(source="revision_number", read_only=True, allow_null=True)
    model_hash = serializers.CharField(read_only=True, help_text="SHA-256 of the model file that was priced.")
    engine = serializers.CharField(source="engine_version", read_only=True, help_text="Empty until it is done.")


class QuoteSummarySerializer(PricingSerializer):
    batch = serializers.UUIDField(source="batch_id", read_only=True, allow_null=True)
    cover = JsonObject(read_only=True)
    currency = serializers.CharField(read_only=True)
    sum_insured = money_out(allow_null=True)
    net = money_out(allow_null=True, help_text="The net premium for the term, rounded once, half up.")
    gross = money_out(allow_null=True)


class _QuoteResult(Result):
    def get_attribute(self, quote: Quote) -> Any:
        """A batch keeps a part of its quotes' results, and the result of an earlier engine lacks keys."""
        is_whole = quote.status == Status.DONE and quote.batch_id is None and quote.engine_version == VERSION
        return JsonText(quote.result_text) if is_whole else quote.result


class _Explanation(Result):
    def get_attribute(self, quote: Quote) -> Any:
        return JsonText(quote.explanation_text)


class QuoteSerializer(QuoteSummarySerializer):
    result = _QuoteResult(RunResult, help_text="The same as that of a run with this cover.")
    explanation = _Explanation(QuoteExplanation)


class BatchAnswerSerializer(JobSerializer):
    """One cover of a batch. If it is done, `id` is that of a quote."""

    progress = created_at = finished_at = None  # type: ignore[assignment]
    index = serializers.IntegerField(source="position", read_only=True)
    currency = serializers.CharField(read_only=True)
    net = money_out(allow_null=True)
    gross = money_out(allow_null=True)
    result = serializers.SerializerMethodField(help_text="`premium` and `warnings` of the quote's result.")

    @extend_schema_field(Result(CoverResult))
    def get_result(self, quote: Quote) -> CoverResult | None:
        if quote.status != Status.DONE:
            return None
        result = json.loads(quote.result_text)
        return {"premium": completed_premium(result["premium"]), "warnings": result["warnings"]}


class QuoteBatchSerializer(PricingSerializer):
    size = serializers.IntegerField(read_only=True)
    answers = serializers.SerializerMethodField(help_text="One for each cover, in order. Empty until it is done.")

    @extend_schema_field(BatchAnswerSerializer(many=True))
    def get_answers(self, batch: QuoteBatch) -> Any:
        quotes = batch.quotes.order_by("position") if batch.status == Status.DONE else []
        return BatchAnswerSerializer(quotes, many=True).data


class RecomputationSerializer(JobSerializer):
    quote = serializers.UUIDField(source="quote_id", read_only=True)
    agrees = serializers.BooleanField(read_only=True, allow_null=True, help_text="Whether the figures are the same.")
    engine = serializers.CharField(source="engine_version", read_only=True)
    premium = Result(Premium)


class QuoteFilterSerializer(StrictSerializer):
    system = Id(required=False)
    status = serializers.ChoiceField(Status.values, required=False)


class QuoteView(ApiView):
    write_right = Right.QUOTE


class Quotes(QuoteView):
    stores_its_key = True

    @extend_schema(
        operation_id="quotes_list",
        summary="List your organisation's quotes",
        parameters=[QuoteFilterSerializer],
        responses=QuoteSummarySerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        wanted = self.validated_query(QuoteFilterSerializer)
        columns = {"system": "system_id", "status": "status"}
        quotes = selectors.listed_quotes(self.actor).filter(**{columns[key]: value for key, value in wanted.items()})
        return self.page_of(quotes, QuoteSummarySerializer)

    @extend_schema(
        operation_id="quotes_create",
        summary="Price a cover",
        parameters=[PREFER],
        request=NewQuoteSerializer,
        examples=[OpenApiExample("An inline model", {"model": _WAREHOUSE, "cover": _COVER}, request_only=True)],
        responses={201: QuoteSerializer, 202: QuoteSerializer},
    )
    def post(self, request: Request) -> Response:
        key = request.headers.get(KEY_HEADER)
        quote = services.request_quote(actor=self.actor, key=key, **self.validated(NewQuoteSerializer))
        return answer(request, quote, QuoteSerializer, reverse("insurance-api:quote", args=[quote.id]))


class OneQuote(QuoteView):
    @extend_schema(operation_id="quotes_read", summary="Read a quote", responses=QuoteSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        return Response(QuoteSerializer(get_object_or_404(selectors.quotes_of(self.actor), id=id)).data)


class CancelQuote(QuoteView):
    @extend_schema(
        operation_id="quotes_cancel",
        summary="Cancel a quote that has not ended",
        request=None,
        responses=QuoteSerializer,
    )
    def post(self, request: Request, id: UUID) -> Response:
        quote = get_object_or_404(selectors.quotes_of(self.actor), id=id)
        cancel(actor=self.actor, job=quote)
        return Response(QuoteSerializer(quote).data)


class Batches(QuoteView):
    stores_its_key = True

    @extend_schema(
        operation_id="quote_batches_create",
        summary="Price up to 1,000 covers of one model",
        parameters=[PREFER],
        request=NewQuoteBatchSerializer,
        examples=[OpenApiExample("An inline model", {"model": _WAREHOUSE, "covers": [_COVER]}, request_only=True)],
        responses={201: QuoteBatchSerializer, 202: QuoteBatchSerializer},
    )
    def post(self, request: Request) -> Response:
        key = request.headers.get(KEY_HEADER)
        batch = services.request_batch(actor=self.actor, key=key, **self.validated(NewQuoteBatchSerializer))
        return answer(request, batch, QuoteBatchSerializer, reverse("insurance-api:batch", args=[batch.id]))


class OneBatch(QuoteView):
    @extend_schema(operation_id="quote_batches_read", summary="Read a batch's answers", responses=QuoteBatchSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        return Response(QuoteBatchSerializer(get_object_or_404(selectors.batches_of(self.actor), id=id)).data)


class CancelBatch(QuoteView):
    @extend_schema(
        operation_id="quote_batches_cancel",
        summary="Cancel a batch that has not ended",
        request=None,
        responses=QuoteBatchSerializer,
    )
    def post(self, request: Request, id: UUID) -> Response:
        batch = get_object_or_404(selectors.batches_of(self.actor), id=id)
        cancel(actor=self.actor, job=batch)
        return Response(QuoteBatchSerializer(batch).data)


class Recomputations(QuoteView):
    @extend_schema(
        operation_id="recomputations_create",
        summary="Compute a quote again from its recorded inputs",
        parameters=[PREFER],
        request=None,
        responses={201: RecomputationSerializer, 202: RecomputationSerializer},
    )
    def post(self, request: Request, id: UUID) -> Response:
        job = services.recompute(actor=self.actor, quote=get_object_or_404(selectors.quotes_of(self.actor), id=id))
        return answer(request, job, RecomputationSerializer, reverse("insurance-api:recomputation", args=[job.id]))


class OneRecomputation(QuoteView):
    @extend_schema(
        operation_id="recomputations_read", summary="Read a recomputation", responses=RecomputationSerializer
    )
    def get(self, request: Request, id: UUID) -> Response:
        job = get_object_or_404(selectors.recomputations_of(self.actor), id=id)
        return Response(RecomputationSerializer(job).data)
