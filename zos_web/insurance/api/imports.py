from uuid import UUID

from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.formats.tables.dates import DATE_ORDERS
from zos_web.formats.tables.numbers import DECIMAL_MARKS
from zos_web.insurance import selectors
from zos_web.insurance.api.clusters import InsurerView
from zos_web.insurance.api.fields import JsonObject, money_out
from zos_web.insurance.services import imports as services
from zos_web.jobs.api import PREFER, JobSerializer, answer
from zos_web.jobs.services import cancel
from zos_web.logs.api.fields import File, Flag, OptionalFormText
from zos_web.logs.api.serializers import FormSerializer


class PortfolioFileSerializer(FormSerializer):
    file = File(help_text="A table of contracts, or a cluster file, up to 50 MB.")
    preview = Flag(default=False, help_text="Report what would be imported, and save nothing.")
    sheet = OptionalFormText(max_length=200)
    decimal = serializers.ChoiceField(list(DECIMAL_MARKS), required=False)
    date_order = serializers.ChoiceField(DATE_ORDERS, required=False)
    skip_unknown = Flag(default=False, help_text="Pass over columns that are not known, in place of refusing them.")


class ImportedRowSerializer(serializers.Serializer):
    number = serializers.CharField(read_only=True)
    policyholder = serializers.CharField(read_only=True)
    name = serializers.CharField(read_only=True, help_text="The model's name.")
    count = serializers.IntegerField(read_only=True)
    starts_on = serializers.DateField(read_only=True, allow_null=True)
    ends_on = serializers.DateField(read_only=True, allow_null=True)
    insured_value = money_out()
    net = money_out()
    gross = money_out()
    cover = JsonObject(read_only=True)


def _texts(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), read_only=True, help_text=help_text)


class PortfolioReportSerializer(serializers.Serializer):
    rows = serializers.IntegerField(read_only=True)
    objects = serializers.IntegerField(read_only=True)
    insured_value = money_out()
    net = money_out()
    gross = money_out()
    contracts = _texts("The ids of the new contracts, in the file's order. A preview has none.")
    first_rows = ImportedRowSerializer(many=True, read_only=True)
    skipped_columns = _texts("Their cells were not read.")
    skipped_lines = serializers.ListField(child=serializers.IntegerField(), read_only=True)
    settings_taken = _texts("A cluster file's settings that replace the cluster's defaults.")
    settings_kept = _texts("Settings in which the cluster keeps its own value, though the file has another.")


class PortfolioImportSerializer(JobSerializer):
    cluster = serializers.UUIDField(source="cluster_id", read_only=True)
    file_name = serializers.CharField(read_only=True)
    preview = serializers.BooleanField(read_only=True)
    report = PortfolioReportSerializer(read_only=True, allow_null=True)


@extend_schema(tags=["clusters"])
class Imports(InsurerView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        operation_id="cluster_imports_create",
        summary="Import contracts from a table or a cluster file",
        parameters=[PREFER],
        request=PortfolioFileSerializer,
        responses={201: PortfolioImportSerializer, 202: PortfolioImportSerializer},
    )
    def post(self, request: Request, id: UUID) -> Response:
        cluster = self.cluster(id)
        job = services.start_import(actor=self.actor, cluster=cluster, **self.validated(PortfolioFileSerializer))
        return answer(request, job, PortfolioImportSerializer, reverse("insurance-api:import", args=[job.id]))


@extend_schema(tags=["clusters"])
class OneImport(InsurerView):
    @extend_schema(
        operation_id="cluster_imports_read", summary="Read an import of contracts", responses=PortfolioImportSerializer
    )
    def get(self, request: Request, id: UUID) -> Response:
        return Response(PortfolioImportSerializer(get_object_or_404(selectors.imports_of(self.actor), id=id)).data)


@extend_schema(tags=["clusters"])
class CancelImport(InsurerView):
    @extend_schema(
        operation_id="cluster_imports_cancel",
        summary="Cancel an unfinished import of contracts",
        request=None,
        responses=PortfolioImportSerializer,
    )
    def post(self, request: Request, id: UUID) -> Response:
        job = get_object_or_404(selectors.imports_of(self.actor), id=id)
        cancel(actor=self.actor, job=job)
        return Response(PortfolioImportSerializer(job).data)
