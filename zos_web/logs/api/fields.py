"""The fields that only entries and uploads need."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s
from rest_framework.fields import empty

from zos_web.web.api_fields import Number, Text
from zos_web.web.openapi import ERROR_LIST


@extend_schema_field(OpenApiTypes.INT)
class Count(Number):
    def to_representation(self, value: Any) -> Any:
        return int(value)


class Amount(Number):
    """Whole where it can be, since it is mostly a count."""

    def to_representation(self, value: Any) -> Any:
        return int(value) if value % 1 == 0 else value


class OptionalFormText(Text):
    """In a form, an empty text is the same as none."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, allow_blank=True, **options)

    def run_validation(self, data: Any = empty) -> Any:
        return super().run_validation(empty if data == "" else data)


class Flag(s.BooleanField):
    """`true` or `false` in a form."""

    def to_internal_value(self, data: Any) -> bool:
        return super().to_internal_value(data) if str(data).lower() in ("true", "false") else self.fail("invalid")


@extend_schema_field(OpenApiTypes.BINARY)
class File(s.FileField):
    pass


@extend_schema_field(ERROR_LIST)
class Problems(s.JSONField):
    pass
