"""The shapes of the answers. What comes in is a model file or a part of one, and the engine validates it."""

from typing import Any

from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from zos_web.engine import warning_codes
from zos_web.engine.model.records import Precondition
from zos_web.systems.models import System
from zos_web.systems.places import MAX_PLACE_LENGTH
from zos_web.web.api import StrictSerializer
from zos_web.web.api_fields import Text
from zos_web.web.forms import language
from zos_web.web.openapi import ERROR_LIST
from zos_web.web.problem_documents import error_list

MAX_MISSING_LISTED = 100


class _Opposite(serializers.BooleanField):
    def to_representation(self, value: Any) -> bool:
        return not value


class SystemSummarySerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField()
    revision = serializers.IntegerField(source="head.number")
    revision_hash = serializers.CharField(source="head.hash")
    complete: serializers.BooleanField = _Opposite(source="head.is_draft", help_text="False for a draft.")
    site = serializers.CharField(allow_blank=True)
    workshop = serializers.CharField(allow_blank=True)
    archived = serializers.BooleanField()
    created_at = serializers.DateTimeField()
    updated_at = serializers.DateTimeField()


class SystemSerializer(SystemSummarySerializer):
    complete = serializers.BooleanField(source="head.is_complete", help_text="False while anything is `missing`.")
    missing = serializers.SerializerMethodField(
        help_text="What a draft lacks, and the figures that an earlier release misread: the first 100."
    )

    @extend_schema_field(ERROR_LIST)
    def get_missing(self, system: System) -> list[dict[str, Any]]:
        return error_list(system.head.missing[:MAX_MISSING_LISTED])


class OpenPsaWarningSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.SerializerMethodField()

    def get_message(self, warning: dict[str, Any]) -> str:
        return warning_codes.describe(warning, gettext, language())


class NewSystemSerializer(SystemSerializer):
    warnings = serializers.SerializerMethodField(help_text="What the Open-PSA reader had to assume or change.")

    @extend_schema_field(OpenPsaWarningSerializer(many=True))
    def get_warnings(self, system: System) -> Any:
        return OpenPsaWarningSerializer(self.context["warnings"], many=True).data


class _Truth(serializers.BooleanField):
    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            self.fail("invalid")
        return data


class SystemChangeSerializer(StrictSerializer):
    archived = _Truth()
    site = Text(allow_blank=True, max_length=MAX_PLACE_LENGTH)
    workshop = Text(allow_blank=True, max_length=MAX_PLACE_LENGTH)


class SystemQuerySerializer(StrictSerializer):
    q = serializers.CharField(default="", allow_blank=True, help_text="Part of the name or label, in any case.")
    archived = serializers.BooleanField(default=False)


class RevisionSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    hash = serializers.CharField(help_text="SHA-256 of the model file, as it is served.")
    author = serializers.CharField(source="author_name")
    summary = serializers.CharField()
    complete = _Opposite(source="is_draft")
    created_at = serializers.DateTimeField()


class OpenPsaSerializer(serializers.Serializer):
    xml = serializers.CharField()
    omitted = serializers.SerializerMethodField(help_text="What the format could not carry.")

    @extend_schema_field(ERROR_LIST)
    def get_omitted(self, exported: Any) -> list[dict[str, Any]]:
        return error_list(exported.omitted)


@extend_schema_field(Precondition)  # type: ignore[arg-type]  # drf-spectacular does read pydantic models
class _Record(serializers.JSONField):
    pass


class _Name(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            self.fail("invalid")
        return data


class PreconditionRowSerializer(StrictSerializer):
    id = serializers.UUIDField(read_only=True)
    system = serializers.UUIDField(source="system_id", read_only=True)
    name = _Name(help_text="A new name replaces the old one wherever the model uses it.")
    kind = serializers.CharField(read_only=True, allow_blank=True, help_text="Of evidence; empty in a draft.")
    record = _Record(help_text="As it stands in the model file.")


class PreconditionQuerySerializer(StrictSerializer):
    q = serializers.CharField(default="", allow_blank=True, help_text="Part of the name or label, in any case.")
