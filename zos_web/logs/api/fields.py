"""Fields that take exactly what the OpenAPI document says they take."""

import re
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s
from rest_framework.fields import empty

from zos_web.web.openapi import ERROR_LIST


class Number(s.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not isinstance(data, int | float):
            self.fail("invalid")
        return super().to_internal_value(data)


@extend_schema_field(OpenApiTypes.INT)
class Count(Number):
    def to_representation(self, value: Any) -> Any:
        return int(value)


class Text(s.CharField):
    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data) if isinstance(data, str) else self.fail("invalid")


class OptionalFormText(Text):
    """In a form, an empty text is the same as none."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, allow_blank=True, **options)

    def run_validation(self, data: Any = empty) -> Any:
        return super().run_validation(empty if data == "" else data)


class Day(s.DateField):
    def to_internal_value(self, value: Any) -> Any:
        if not re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", str(value)):
            self.fail("invalid", format="YYYY-MM-DD")
        return super().to_internal_value(value)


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
