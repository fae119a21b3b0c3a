"""Imports of journals, and the table of preconditions."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.formats.spreadsheet import XLSX_TYPE
from zos_web.jobs import services as jobs
from zos_web.jobs.api import PREFER, answer
from zos_web.logs import imports, spreadsheets
from zos_web.logs.api import serializers as documents
from zos_web.logs.api.serializers import LogImportSerializer
from zos_web.logs.models import Import, Log
from zos_web.logs.selectors import get_log, imports_of
from zos_web.systems.selectors import get_system
from zos_web.web.actor import Right
from zos_web.web.api import ApiView
from zos_web.web.downloads import download

_STARTED = {201: LogImportSerializer, 202: LogImportSerializer}
# For these, “false” is an answer too.
_EITHER_WAY = ("readings", "running_totals", "blank_as_zero", "fill_dates")


class ImportView(ApiView):
    right = Right.BUILD
    parser_classes = [MultiPartParser]

    @cached_property
    def job(self) -> Import:
        return get_object_or_404(imports_of(self.actor), id=self.kwargs["id"])

    def start(self, log: Log | None, given: dict[str, Any]) -> Response:
        file, preview = given.pop("file"), given.pop("preview")
        options = {
            name: value
            for name, value in given.items()
            if value not in ({}, []) and (value is not False or name in _EITHER_WAY)
        }
        job = imports.start_import(actor=self.actor, log=log, file=file, options=options, preview=preview)
        return answer(self.request, job, LogImportSerializer, reverse("logs-api:import", args=[job.id]))


class NewLogImports(ImportView):
    @extend_schema(
        operation_id="import_new_log",
        summary="Import a journal as a new log",
        parameters=[PREFER],
        request=documents.NewLogFileSerializer,
        responses=_STARTED,
    )
    def post(self, request: Request) -> Response:
        return self.start(None, self.validated(documents.NewLogFileSerializer))


class LogImports(ImportView):
    @extend_schema(
        operation_id="list_log_imports", summary="List a log's imports", responses=LogImportSerializer(many=True)
    )
    def get(self, request: Request, id: UUID) -> Response:
        return self.page_of(
            imports_of(self.actor).filter(log=get_log(self.actor, id), preview=False), LogImportSerializer
        )

    @extend_schema(
        operation_id="import_into_log",
        summary="Import a journal into a log",
        parameters=[PREFER],
        request=documents.LogFileSerializer,
        responses=_STARTED,
    )
    def post(self, request: Request, id: UUID) -> Response:
        return self.start(get_log(self.actor, id), self.validated(documents.LogFileSerializer))


class OneImport(ImportView):
    @extend_schema(operation_id="get_log_import", summary="Read an import", responses=LogImportSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        return Response(LogImportSerializer(self.job).data)


class Undo(ImportView):
    @extend_schema(
        operation_id="undo_log_import", summary="Undo an import", request=None, responses=LogImportSerializer
    )
    def post(self, request: Request, id: UUID) -> Response:
        return Response(LogImportSerializer(imports.undo_import(actor=self.actor, job=self.job)).data)


class Cancel(ImportView):
    @extend_schema(
        operation_id="cancel_log_import",
        summary="Cancel an unfinished import",
        request=None,
        responses=LogImportSerializer,
    )
    def post(self, request: Request, id: UUID) -> Response:
        jobs.cancel(actor=self.actor, job=self.job)
        return Response(LogImportSerializer(self.job).data)


class PreconditionTable(ApiView):
    write_right = Right.BUILD
    parser_classes = [MultiPartParser]

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A client that accepts only a workbook is not refused."""
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(
        operation_id="export_precondition_table",
        summary="Export a system's preconditions as a workbook",
        responses={(200, XLSX_TYPE): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, id: UUID) -> HttpResponseBase:
        system = get_system(self.actor, id)
        content = spreadsheets.export_preconditions(actor=self.actor, system=system, extension="xlsx")
        return download(content, f"{system.name}.xlsx", XLSX_TYPE)

    @extend_schema(
        operation_id="import_precondition_table",
        summary="Add and change preconditions from a table",
        request=documents.TableFileSerializer,
        responses=documents.TableChangesSerializer,
    )
    def post(self, request: Request, id: UUID) -> Response:
        system, given = get_system(self.actor, id), self.validated(documents.TableFileSerializer)
        content = imports.content_of(given["file"])
        changes = spreadsheets.compare_table(
            actor=self.actor, system=system, content=content, sheet=given.get("sheet"), decimal=given.get("decimal")
        )
        if not given["preview"]:
            spreadsheets.save_table(actor=self.actor, system=system, records=changes.records, base=changes.base)
        return Response(documents.TableChangesSerializer(changes).data)
