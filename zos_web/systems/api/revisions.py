"""A system's revisions."""

from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.engine.model.records import Model
from zos_web.systems import services
from zos_web.systems.api.serializers import RevisionSerializer
from zos_web.systems.api.systems import model_file
from zos_web.systems.api.versions import ETAG, OPTIONAL_IF_MATCH, etag, guarded_by
from zos_web.systems.selectors import get_revision, get_system
from zos_web.web.actor import Right
from zos_web.web.api import ApiView


class Revisions(ApiView):
    @extend_schema(
        operation_id="revisions_list", summary="List revisions, newest first", responses=RevisionSerializer(many=True)
    )
    def get(self, request: Request, system_id: UUID) -> Response:
        return self.page_of(get_system(self.actor, system_id).revisions.defer("text"), RevisionSerializer)


class OneRevision(ApiView):
    @extend_schema(operation_id="revisions_read", summary="Read a revision", responses=RevisionSerializer)
    def get(self, request: Request, system_id: UUID, number: int) -> Response:
        return Response(RevisionSerializer(get_revision(self.actor, system_id, number)).data)


class RevisionModel(ApiView):
    @extend_schema(
        operation_id="revisions_model", summary="Read a revision's model file", parameters=[ETAG], responses=Model
    )
    def get(self, request: Request, system_id: UUID, number: int) -> HttpResponse:
        return model_file(get_revision(self.actor, system_id, number))


class Restore(ApiView):
    right = Right.BUILD

    @extend_schema(
        operation_id="revisions_restore",
        summary="Make this revision's model the newest revision",
        parameters=[OPTIONAL_IF_MATCH, ETAG],
        request=None,
        responses=RevisionSerializer,
    )
    def post(self, request: Request, system_id: UUID, number: int) -> Response:
        system = get_system(self.actor, system_id)
        base = guarded_by(request, system.head.hash, system.head.number, required=False)
        revision = services.restore_revision(actor=self.actor, system=system, number=number, base=base)
        return Response(RevisionSerializer(revision).data, headers=etag(revision.hash))
