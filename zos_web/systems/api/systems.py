"""Systems and their current models."""

from typing import IO, Any
from uuid import UUID

from django.http import HttpResponse
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.engine.model.records import Model
from zos_web.engine.problems import refuse
from zos_web.formats.openpsa.writer import Exported, write_openpsa
from zos_web.i18n import N_
from zos_web.systems import services
from zos_web.systems.api import serializers
from zos_web.systems.api.versions import ETAG, IF_MATCH, etag, guarded_by
from zos_web.systems.files import import_openpsa, import_system, record_export
from zos_web.systems.models import Revision
from zos_web.systems.places import place_system
from zos_web.systems.selectors import get_system, systems_of, with_heads
from zos_web.web import turns
from zos_web.web.actor import Right
from zos_web.web.api import ApiView, created
from zos_web.web.api_parts import StrictJsonParser

_FILES = {
    "type": "object",
    "required": ["files"],
    "properties": {"files": {"type": "array", "minItems": 1, "items": {"type": "string", "format": "binary"}}},
}


class XmlBytes(BaseParser):
    media_type = "application/xml"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        return stream.read()


class TextXmlBytes(XmlBytes):
    media_type = "text/xml"


def model_file(revision: Revision) -> HttpResponse:
    """The stored text itself, so that its SHA-256 is the revision's hash."""
    return HttpResponse(revision.text, content_type="application/json", headers=etag(revision.hash))


class Systems(ApiView):
    write_right = Right.BUILD
    parser_classes = [StrictJsonParser, XmlBytes, TextXmlBytes, MultiPartParser]

    @extend_schema(
        operation_id="systems_list",
        summary="List the organisation's systems, last changed first",
        parameters=[serializers.SystemQuerySerializer],
        responses=serializers.SystemSummarySerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        query = self.validated_query(serializers.SystemQuerySerializer)
        found = systems_of(self.actor).filter(archived=query["archived"], search__contains=query["q"].casefold())
        return self.page_of(with_heads(found), serializers.SystemSummarySerializer)

    @extend_schema(
        operation_id="systems_create",
        summary="Create a system from a model file, or from Open-PSA XML",
        request={"application/json": Model, "application/xml": OpenApiTypes.BINARY, "multipart/form-data": _FILES},
        parameters=[ETAG],
        responses={201: serializers.NewSystemSerializer},
    )
    def post(self, request: Request) -> Response:
        body: Any = request.data
        if isinstance(body, bytes):
            system, warnings = import_openpsa(actor=self.actor, files=[("model.xml", body)])
        elif request.content_type.lower().startswith("multipart/"):
            if not (uploads := request.FILES.getlist("files")):
                raise refuse(N_("this value is required"), "files")
            system, warnings = import_system(actor=self.actor, files=[(str(file), file.read()) for file in uploads])
        else:
            system, warnings = services.create_system(actor=self.actor, document=_document(request)), []
        answer = serializers.NewSystemSerializer(system, context={"warnings": warnings}).data
        response = created(answer, reverse("systems-api:system", args=[system.id]))
        response["ETag"] = etag(system.head.hash)["ETag"]
        return response


def _document(request: Request) -> Any:
    if not request.stream:
        raise refuse(N_("the document is empty"))
    return request.data


class OneSystem(ApiView):
    write_right = Right.BUILD

    @extend_schema(operation_id="systems_read", summary="Read a system", responses=serializers.SystemSerializer)
    def get(self, request: Request, system_id: UUID) -> Response:
        return Response(serializers.SystemSerializer(get_system(self.actor, system_id)).data)

    @extend_schema(
        operation_id="systems_change",
        summary="Set a system's site or workshop, archive it, or take it out of the archive",
        request=serializers.SystemChangeSerializer,
        responses=serializers.SystemSerializer,
    )
    def patch(self, request: Request, system_id: UUID) -> Response:
        system = get_system(self.actor, system_id)
        change = self.validated(serializers.SystemChangeSerializer, partial=True)
        if "archived" in change:
            services.archive_system(actor=self.actor, system=system, archived=change.pop("archived"))
        if change:
            place_system(actor=self.actor, system=system, **change)
        return Response(serializers.SystemSerializer(system).data)

    @extend_schema(
        operation_id="systems_delete", summary="Delete a system with its revisions and runs", responses={204: None}
    )
    def delete(self, request: Request, system_id: UUID) -> Response:
        services.delete_system(actor=self.actor, system=get_system(self.actor, system_id))
        return Response(status=204)


class SystemModel(ApiView):
    write_right = Right.BUILD

    @extend_schema(operation_id="model_read", summary="Read the model file", parameters=[ETAG], responses=Model)
    def get(self, request: Request, system_id: UUID) -> HttpResponse:
        return model_file(get_system(self.actor, system_id).head)

    @extend_schema(
        operation_id="model_replace",
        summary="Replace the model file, which makes a revision",
        parameters=[IF_MATCH, ETAG],
        request=Model,
        responses=Model,
    )
    def put(self, request: Request, system_id: UUID) -> HttpResponse:
        system = get_system(self.actor, system_id)
        base = guarded_by(request, system.head.hash, system.head.number)
        return model_file(
            services.replace_document(actor=self.actor, system=system, document=_document(request), base=base)
        )


class OpenPsaExport(ApiView):
    def export(self, system_id: UUID) -> Exported:
        revision = get_system(self.actor, system_id).head
        turns.heavy()
        exported = write_openpsa(revision.document)
        record_export(self.actor, revision, "Open-PSA")
        return exported


class OpenPsa(OpenPsaExport):
    @extend_schema(
        operation_id="model_openpsa",
        summary="Export as Open-PSA, with what the format could not carry",
        responses=serializers.OpenPsaSerializer,
    )
    def get(self, request: Request, system_id: UUID) -> Response:
        return Response(serializers.OpenPsaSerializer(self.export(system_id)).data)


class OpenPsaFile(OpenPsaExport):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)  # the answer is XML, which no renderer makes

    @extend_schema(
        operation_id="model_openpsa_file",
        summary="Export as an Open-PSA file",
        responses={(200, "application/xml"): OpenApiTypes.STR},
    )
    def get(self, request: Request, system_id: UUID) -> HttpResponse:
        return HttpResponse(self.export(system_id).xml, content_type="application/xml")
