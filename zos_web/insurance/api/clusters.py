from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.engine.results import ClusterResult
from zos_web.formats.spreadsheet import XLSX_TYPE
from zos_web.insurance import selectors
from zos_web.insurance.api.fields import Currency, Layer, MoneyIn, ShocksByName, money_out
from zos_web.insurance.export import cluster_download
from zos_web.insurance.models import Cluster
from zos_web.insurance.models.clusters import MAX_NAME_LENGTH
from zos_web.insurance.services import clusters as services
from zos_web.insurance.totals import totals_of
from zos_web.jobs.api import PREFER, JobSerializer, answer
from zos_web.jobs.services import cancel
from zos_web.web.actor import Right
from zos_web.web.api import ApiView, StrictSerializer, created
from zos_web.web.api_fields import Number, Result, Text


class NewClusterSerializer(StrictSerializer):
    name = Text(max_length=MAX_NAME_LENGTH)
    currency = Currency(
        required=False, trim_whitespace=False, help_text="RUB by default. Every contract must be in it."
    )
    reserve = MoneyIn(required=False, help_text="0 by default.")
    confidence = Number(required=False, help_text="Above 0 and below 1; 0.95 by default.")
    shocks = ShocksByName(required=False, help_text="Causes that strike all contracts at once. It replaces them all.")
    reinsurance = Layer(required=False, allow_null=True, help_text="A layer on the year's total payout.")


class ClusterSummarySerializer(serializers.Serializer):
    id = serializers.UUIDField(read_only=True)
    name = serializers.CharField(read_only=True)
    currency = serializers.CharField(read_only=True)
    reserve = money_out()
    confidence = serializers.FloatField(read_only=True)
    shocks = ShocksByName(read_only=True)
    reinsurance = Layer(read_only=True, allow_null=True)
    created_at = serializers.DateTimeField(read_only=True)


class ClusterTotalsSerializer(serializers.Serializer):
    contracts = serializers.IntegerField(read_only=True)
    insured_value = money_out()
    net = money_out()
    gross = money_out()
    events = serializers.IntegerField(read_only=True)
    paid = money_out()
    loss_ratio = serializers.FloatField(read_only=True, allow_null=True, help_text="Paid, over the net premiums.")
    gross_loss_ratio = serializers.FloatField(read_only=True, allow_null=True)
    earned = money_out(help_text="The net premiums for the days that have passed, with today.")
    undated = serializers.IntegerField(read_only=True, help_text="Contracts with no dates count as earned in full.")
    outstanding = money_out(help_text="Due for the recorded events, and not yet paid.")
    earned_loss_ratio = serializers.FloatField(read_only=True, allow_null=True, help_text="Paid, over `earned`.")
    incurred_loss_ratio = serializers.FloatField(
        read_only=True, allow_null=True, help_text="Paid and outstanding, over `net`."
    )
    incurred_earned_loss_ratio = serializers.FloatField(
        read_only=True, allow_null=True, help_text="Paid and outstanding, over `earned`."
    )


class ClusterSerializer(ClusterSummarySerializer):
    totals = serializers.SerializerMethodField()
    latest_run = serializers.SerializerMethodField()

    @extend_schema_field(ClusterTotalsSerializer)
    def get_totals(self, cluster: Cluster) -> Any:
        return ClusterTotalsSerializer(totals_of(cluster)).data

    def get_latest_run(self, cluster: Cluster) -> UUID | None:
        return cluster.runs.values_list("id", flat=True).first()


class ClusterRunSerializer(JobSerializer):
    cluster = serializers.UUIDField(source="cluster_id", read_only=True)
    stale = serializers.BooleanField(source="is_stale", read_only=True, help_text="The cluster has changed since.")
    result = Result(ClusterResult, help_text="The same as `zos calc --json` gives a cluster.")


class InsurerView(ApiView):
    right = Right.INSURE

    def cluster(self, id: UUID) -> Cluster:
        return get_object_or_404(selectors.clusters_of(self.actor), id=id)


class Clusters(InsurerView):
    @extend_schema(operation_id="clusters_list", summary="List clusters", responses=ClusterSummarySerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.page_of(selectors.clusters_of(self.actor), ClusterSummarySerializer)

    @extend_schema(
        operation_id="clusters_create",
        summary="Create a cluster",
        request=NewClusterSerializer,
        examples=[
            OpenApiExample("A year", {"name": "Plants", "reserve": "1000.00", "confidence": 0.99}, request_only=True)
        ],
        responses={201: ClusterSerializer},
    )
    def post(self, request: Request) -> Response:
        cluster = services.create_cluster(actor=self.actor, **self.validated(NewClusterSerializer))
        return created(ClusterSerializer(cluster).data, reverse("insurance-api:cluster", args=[cluster.id]))


class OneCluster(InsurerView):
    @extend_schema(operation_id="clusters_read", summary="Read a cluster and its totals", responses=ClusterSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        return Response(ClusterSerializer(self.cluster(id)).data)

    @extend_schema(
        operation_id="clusters_change",
        summary="Change a cluster",
        request=NewClusterSerializer,
        responses=ClusterSerializer,
    )
    def patch(self, request: Request, id: UUID) -> Response:
        cluster, values = self.cluster(id), self.validated(NewClusterSerializer, partial=True)
        return Response(ClusterSerializer(services.change_cluster(actor=self.actor, cluster=cluster, **values)).data)

    @extend_schema(operation_id="clusters_delete", summary="Delete a cluster with its contracts", responses={204: None})
    def delete(self, request: Request, id: UUID) -> Response:
        services.delete_cluster(actor=self.actor, cluster=self.cluster(id))
        return Response(status=204)


class ClusterRuns(InsurerView):
    @extend_schema(
        operation_id="cluster_runs_create",
        summary="Compute a cluster",
        parameters=[PREFER],
        request=None,
        responses={201: ClusterRunSerializer, 202: ClusterRunSerializer},
    )
    def post(self, request: Request, id: UUID) -> Response:
        run = services.start_cluster_run(actor=self.actor, cluster=self.cluster(id))
        return answer(request, run, ClusterRunSerializer, reverse("insurance-api:cluster-run", args=[run.id]))


class OneClusterRun(InsurerView):
    @extend_schema(
        operation_id="cluster_runs_read",
        summary="Read a cluster's figures",
        tags=["clusters"],
        responses=ClusterRunSerializer,
    )
    def get(self, request: Request, id: UUID) -> Response:
        return Response(ClusterRunSerializer(get_object_or_404(selectors.cluster_runs_of(self.actor), id=id)).data)


class CancelClusterRun(InsurerView):
    @extend_schema(
        operation_id="cluster_runs_cancel",
        summary="Cancel an unfinished computation of a cluster",
        tags=["clusters"],
        request=None,
        responses=ClusterRunSerializer,
    )
    def post(self, request: Request, id: UUID) -> Response:
        run = get_object_or_404(selectors.cluster_runs_of(self.actor), id=id)
        cancel(actor=self.actor, job=run)
        return Response(ClusterRunSerializer(run).data)


class ClusterWorkbook(InsurerView):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A client may well ask for the workbook's own media type, which no renderer has."""
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(
        operation_id="clusters_export",
        summary="Export a cluster to XLSX",
        responses={(200, XLSX_TYPE): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, id: UUID) -> HttpResponseBase:
        return cluster_download(self.actor, self.cluster(id))
