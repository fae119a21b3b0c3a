"""Fields that take exactly what the OpenAPI document says they take."""

import re
from typing import Any
from uuid import UUID

from rest_framework import serializers

_UUID = "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        return super().to_internal_value(data) if is_number(data) else self.fail("invalid")


class WholeNumber(serializers.IntegerField):
    def to_internal_value(self, data: Any) -> int:
        return super().to_internal_value(data) if is_number(data) else self.fail("invalid")


class Text(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data) if isinstance(data, str) else self.fail("invalid")


class Id(serializers.UUIDField):
    def to_internal_value(self, data: Any) -> UUID:
        return UUID(data) if isinstance(data, str) and re.fullmatch(_UUID, data) else self.fail("invalid")


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> Any:
        if not (isinstance(value, str) and re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", value)):
            self.fail("invalid", format="YYYY-MM-DD")
        return super().to_internal_value(value)


class Result(serializers.JSONField):
    """A stored result, sent as it is. Its OpenAPI schema comes from `shape`, a type of `engine.results`."""

    def __init__(self, shape: type, **options: Any) -> None:
        super().__init__(read_only=True, allow_null=True, **options)
        self.shape = shape
