from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.audit.services import record
from zos_web.insurance import actions, selectors
from zos_web.insurance.services import publications as services
from zos_web.systems.selectors import get_system
from zos_web.web.actor import Right
from zos_web.web.api import ApiView, StrictSerializer, created
from zos_web.web.api_fields import Text, WholeNumber


class NewPublicationSerializer(StrictSerializer):
    insurer = Text(max_length=200, help_text="The whole name of the insurer's organisation, in any case.")
    revision = WholeNumber(required=False, min_value=1, max_value=2**31 - 1, help_text="By default the newest.")


class PublicationSerializer(serializers.Serializer):
    id = serializers.UUIDField(read_only=True)
    name = serializers.CharField(read_only=True)
    system = serializers.UUIDField(source="revision.system_id", read_only=True)
    revision = serializers.IntegerField(source="revision.number", read_only=True)
    model_hash = serializers.CharField(source="revision.hash", read_only=True)
    publisher = serializers.CharField(source="revision.system.organisation.name", read_only=True)
    insurer = serializers.CharField(source="insurer.name", read_only=True)
    published_at = serializers.DateTimeField(read_only=True)
    withdrawn_at = serializers.DateTimeField(read_only=True, allow_null=True)


class Publications(ApiView):
    right = Right.BUILD

    @extend_schema(
        operation_id="publications_list",
        summary="List a system's publications",
        tags=["publications"],
        responses=PublicationSerializer(many=True),
    )
    def get(self, request: Request, system_id: UUID) -> Response:
        rows = selectors.publications_by(self.actor).filter(revision__system=get_system(self.actor, system_id))
        return self.page_of(rows, PublicationSerializer)

    @extend_schema(
        operation_id="publications_create",
        summary="Publish a revision to an insurer",
        tags=["publications"],
        request=NewPublicationSerializer,
        responses={201: PublicationSerializer},
    )
    def post(self, request: Request, system_id: UUID) -> Response:
        system = get_system(self.actor, system_id)
        publication = services.publish(actor=self.actor, system=system, **self.validated(NewPublicationSerializer))
        location = reverse("insurance-api:publication", args=[publication.id])
        return created(PublicationSerializer(publication).data, location)


class OnePublication(ApiView):
    right = Right.BUILD

    @extend_schema(operation_id="publications_read", summary="Read a publication", responses=PublicationSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        return Response(PublicationSerializer(get_object_or_404(selectors.publications_by(self.actor), id=id)).data)


class Withdrawal(ApiView):
    right = Right.BUILD

    @extend_schema(
        operation_id="publications_withdraw",
        summary="Withdraw a publication",
        request=None,
        responses=PublicationSerializer,
    )
    def post(self, request: Request, id: UUID) -> Response:
        publications = selectors.publications_by(self.actor)
        services.withdraw(actor=self.actor, publication=get_object_or_404(publications, id=id))
        return Response(PublicationSerializer(publications.get(id=id)).data)


class Published(ApiView):
    @extend_schema(
        operation_id="published_list",
        summary="List what is published to your organisation",
        responses=PublicationSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        return self.page_of(selectors.publications_to(self.actor), PublicationSerializer)


class PublishedModel(ApiView):
    @extend_schema(
        operation_id="published_model_read",
        summary="Read a published model file",
        responses={200: {"type": "object", "description": "The very text whose SHA-256 is `model_hash`."}},
    )
    def get(self, request: Request, id: UUID) -> HttpResponse:
        publication = get_object_or_404(selectors.publications_to(self.actor), id=id)
        record(self.actor, actions.PUBLISHED_EXPORTED, publication, after={"hash": publication.revision.hash})
        return HttpResponse(publication.revision.text, content_type="application/json")
