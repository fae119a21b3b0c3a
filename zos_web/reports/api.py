"""Documents and views over REST."""

from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from django.utils.translation import gettext
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.engine.problems import InputError, refuse
from zos_web.engine.syntax.names import unknown
from zos_web.engine.views import VIEWS, view
from zos_web.i18n import N_
from zos_web.reports.exports import LANGUAGES, TYPES, export
from zos_web.systems.selectors import get_system
from zos_web.web import turns
from zos_web.web.api import ApiView, StrictSerializer
from zos_web.web.forms import language


class LanguageQuery(StrictSerializer):
    language = serializers.ChoiceField(LANGUAGES, required=False, help_text="By default, that of Accept-Language.")


class _Download(ApiView):
    what = ""

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """The address names the format, whatever Accept says. Only a refusal is JSON."""
        return super().perform_content_negotiation(request, force=True)

    def get(self, request: Request, run_id: UUID) -> HttpResponseBase:
        asked = self.validated_query(LanguageQuery).get("language", language())
        return export(actor=self.actor, run_id=run_id, what=self.what, language=asked)


def _described(what: str, summary: str) -> Any:
    schema = extend_schema(
        operation_id=f"runs_{what.replace('.', '_')}",
        summary=summary,
        parameters=[LanguageQuery],
        responses={
            (200, TYPES[what]): OpenApiTypes.BINARY,
            (409, "application/problem+json"): OpenApiResponse(
                {"$ref": "#/components/schemas/Problem"}, "The run has no result."
            ),
        },
    )
    return extend_schema_view(get=schema)


@_described("passport.pdf", "The safety passport as PDF")
class PassportPdf(_Download):
    what = "passport.pdf"


@_described("passport.docx", "The safety passport as DOCX")
class PassportDocx(_Download):
    what = "passport.docx"


@_described("result.xlsx", "Every table of the result as XLSX")
class ResultXlsx(_Download):
    what = "result.xlsx"


class ViewQuery(StrictSerializer):
    outcome = serializers.CharField(required=False, help_text="An outcome or event; by default, the first outcome.")
    limit = serializers.IntegerField(min_value=1, max_value=5000, default=200, help_text="The most terms or rows.")


class ModelViewSerializer(serializers.Serializer):
    kind = serializers.CharField()
    title = serializers.CharField()
    text = serializers.CharField(allow_null=True, help_text="Null where the view is a table.")
    columns = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))
    notes = serializers.ListField(child=serializers.CharField())
    complete = serializers.BooleanField(help_text="False if the view was cut; `notes` says where.")


class ModelView(ApiView):
    @extend_schema(
        operation_id="systems_view",
        summary="One view of an outcome's logic, in the current revision",
        parameters=[ViewQuery, OpenApiParameter("kind", str, OpenApiParameter.PATH, enum=list(VIEWS))],
        responses=ModelViewSerializer,
    )
    def get(self, request: Request, system_id: UUID, kind: str) -> Response:
        model = get_system(self.actor, system_id).head.complete_model()
        query = self.validated_query(ViewQuery)
        if not (name := query.get("outcome") or next(iter(model.outcomes), None)):
            raise refuse(N_("The model has no outcomes, so there is no event to measure."), "outcome")
        if not model.definition(name):
            raise InputError([unknown(name, [*model.outcomes, *model.events], N_("unknown outcome"), ("outcome",))])
        turns.heavy()
        shown = view(model, name, kind, gettext, language=language(), limit=query["limit"])
        return Response(ModelViewSerializer(shown).data)
