"""The register, the action plan, the matrix's bands and the risk card over REST."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiResponse, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.engine.model.records import PROTECTION_STATUSES
from zos_web.register import card
from zos_web.register.bands import EDGES, LEVELS, MAX_EDGE, bands_of, set_bands
from zos_web.register.plan import PROGRESS, actions_of, chosen_actions
from zos_web.register.rows import DOUBTS, STATES, rows_of
from zos_web.register.selection import CELL_CODES, GROUPINGS, SHOWN, Selection
from zos_web.reports.api import LanguageQuery
from zos_web.web.actor import Right
from zos_web.web.api import ApiView, StrictSerializer
from zos_web.web.api_fields import Number, Text
from zos_web.web.forms import language


class _PlaceQuery(StrictSerializer):
    q = serializers.CharField(required=False, allow_blank=True, help_text="Part of a name, in any case.")
    site = serializers.CharField(required=False, allow_blank=True)
    workshop = serializers.CharField(required=False, allow_blank=True)


class RegisterQuery(_PlaceQuery):
    show = serializers.ChoiceField(list(SHOWN), required=False)
    cell = serializers.ChoiceField(CELL_CODES, required=False, help_text="The band of frequency, then that of loss.")
    group = serializers.ChoiceField(list(GROUPINGS), required=False, help_text="Keeps each group's rows together.")


class PlanQuery(_PlaceQuery):
    progress = serializers.ChoiceField(list(PROGRESS), required=False)


class CardQuery(RegisterQuery, LanguageQuery):
    pass


class _OfSystem(serializers.Serializer):
    system = serializers.UUIDField(source="system.id")
    system_name = serializers.CharField(source="system.name")
    site = serializers.CharField(source="system.site", allow_blank=True)
    workshop = serializers.CharField(source="system.workshop", allow_blank=True)


class MatrixCellSerializer(serializers.Serializer):
    frequency = serializers.IntegerField(min_value=1, max_value=EDGES + 1)
    loss = serializers.IntegerField(min_value=1, max_value=EDGES + 1)
    level = serializers.ChoiceField(list(LEVELS))


class RegisterRowSerializer(_OfSystem):
    """The figures are those of the harmful event, and null where there is no result."""

    outcome = serializers.CharField(allow_null=True, help_text="Null for a system that has no outcomes.")
    title = serializers.CharField(allow_blank=True)
    state = serializers.ChoiceField(list(STATES))
    stale = serializers.BooleanField(help_text="The figures are those of a model that has changed since.")
    job = serializers.ChoiceField(["computing", "failed"], allow_null=True, help_text="Of the current model.")
    run = serializers.UUIDField(source="result.run_id", allow_null=True)
    computed_at = serializers.DateTimeField(allow_null=True)
    frequency = serializers.FloatField(allow_null=True, help_text="For a year only if `yearly` is true.")
    frequency_bounds = serializers.ListField(
        source="figures.frequency_bounds", child=serializers.FloatField(), allow_null=True
    )
    yearly = serializers.BooleanField(source="figures.yearly", allow_null=True)
    previous_frequency = serializers.FloatField(allow_null=True, help_text="Of the model that was computed before.")
    norm = serializers.FloatField(source="figures.norm", allow_null=True)
    verdict = serializers.ChoiceField(["met", "not_met", "undecided"], source="figures.verdict", allow_null=True)
    times_norm = serializers.FloatField(source="figures.times_norm", allow_null=True)
    loss = serializers.FloatField(source="figures.loss", allow_null=True)
    yearly_loss = serializers.FloatField(allow_null=True, help_text="Null unless it is a real estimate for a year.")
    currency = serializers.CharField(allow_blank=True, help_text="The cover's, or else the matrix's.")
    cell = MatrixCellSerializer(allow_null=True)
    doubts = serializers.ListField(child=serializers.ChoiceField(list(DOUBTS)))


class PlannedActionSerializer(_OfSystem):
    protection = serializers.CharField(source="name")
    title = serializers.CharField()
    owner = serializers.CharField(allow_blank=True)
    due = serializers.DateField(allow_null=True)
    status = serializers.ChoiceField(list(PROTECTION_STATUSES))
    overdue = serializers.BooleanField()
    cost = serializers.FloatField()
    saving = serializers.FloatField(allow_null=True, help_text="The yearly loss that it saves by itself.")
    currency = serializers.CharField()


def _edges() -> serializers.ListField:
    return serializers.ListField(child=Number(min_value=0, max_value=MAX_EDGE), min_length=EDGES, max_length=EDGES)


class BandsSerializer(StrictSerializer):
    """Four rising edges part five bands."""

    frequency = _edges()
    loss = _edges()
    currency = Text(trim_whitespace=False)


class Rows(ApiView):
    @extend_schema(
        operation_id="register_list",
        summary="List each outcome of each system, worst first",
        parameters=[RegisterQuery],
        responses=RegisterRowSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        selection = Selection(**self.validated_query(RegisterQuery))
        return self.page_of(selection.chosen(rows_of(self.actor, bands_of(self.actor))), RegisterRowSerializer)


class Plan(ApiView):
    @extend_schema(
        operation_id="register_plan",
        summary="List every protection with its owner, due date and status, overdue first",
        parameters=[PlanQuery],
        responses=PlannedActionSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        query = self.validated_query(PlanQuery)
        progress = query.pop("progress", "")
        chosen = chosen_actions(actions_of(self.actor, bands_of(self.actor)), Selection(**query), progress)
        return self.page_of(chosen, PlannedActionSerializer)


class MatrixBands(ApiView):
    write_right = Right.ADMINISTER

    @extend_schema(operation_id="register_bands", summary="Read the bands of the matrix", responses=BandsSerializer)
    def get(self, request: Request) -> Response:
        return Response(BandsSerializer(bands_of(self.actor)).data)

    @extend_schema(
        operation_id="register_bands_set",
        summary="Set the bands of the matrix",
        request=BandsSerializer,
        responses=BandsSerializer,
    )
    def put(self, request: Request) -> Response:
        return Response(BandsSerializer(set_bands(actor=self.actor, **self.validated(BandsSerializer))).data)


class _Card(ApiView):
    kind = ""

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """The address names the format, whatever Accept says."""
        return super().perform_content_negotiation(request, force=True)

    def get(self, request: Request) -> HttpResponseBase:
        query = self.validated_query(CardQuery)
        asked = query.pop("language", language())
        return card.export(actor=self.actor, kind=self.kind, selection=Selection(**query), language=asked)


def _described(kind: str) -> Any:
    too_large = OpenApiResponse({"$ref": "#/components/schemas/Problem"}, "The card would have too many rows.")
    schema = extend_schema(
        operation_id=f"register_card_{kind}",
        summary=f"The risk card as {kind.upper()}",
        parameters=[CardQuery],
        responses={(200, card.TYPES[kind]): OpenApiTypes.BINARY, (413, "application/problem+json"): too_large},
    )
    return extend_schema_view(get=schema)


@_described("xlsx")
class CardXlsx(_Card):
    kind = "xlsx"


@_described("docx")
class CardDocx(_Card):
    kind = "docx"
