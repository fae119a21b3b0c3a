"""Fields that take exactly what the OpenAPI document says they take."""

import re
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from zos_web.engine.model import Cover, Model

_DECIMAL = r"^-?[0-9]{1,30}(\.[0-9]{1,30})?$"
_UUID = "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


@extend_schema_field({"type": ["number", "string"], "pattern": _DECIMAL, "examples": ["1250.00"]})
class MoneyIn(serializers.Field):
    def to_internal_value(self, data: Any) -> Decimal:
        if not (_is_number(data) or (isinstance(data, str) and re.fullmatch(_DECIMAL, data))):
            raise serializers.ValidationError(gettext("Give a sum of money, such as 1250.50."))
        return Decimal(str(data))


def money_out(**options: Any) -> serializers.DecimalField:
    """A string with two decimal places, so that no client reads it into a float by accident."""
    return serializers.DecimalField(max_digits=40, decimal_places=2, read_only=True, **options)


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        return super().to_internal_value(data) if _is_number(data) else self.fail("invalid")


class WholeNumber(serializers.IntegerField):
    def to_internal_value(self, data: Any) -> int:
        return super().to_internal_value(data) if _is_number(data) else self.fail("invalid")


class Text(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data) if isinstance(data, str) else self.fail("invalid")


@extend_schema_field({"type": "string", "pattern": "^[A-Z]{3}$"})
class Currency(Text):
    """The service checks it."""


class Id(serializers.UUIDField):
    def to_internal_value(self, data: Any) -> UUID:
        return UUID(data) if isinstance(data, str) and re.fullmatch(_UUID, data) else self.fail("invalid")


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> Any:
        if not (isinstance(value, str) and re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", value)):
            self.fail("invalid", format="YYYY-MM-DD")
        return super().to_internal_value(value)


class _Document(serializers.Field):
    """Passed on as it is: the engine validates it."""

    def to_internal_value(self, data: Any) -> Any:
        return data

    def to_representation(self, value: Any) -> Any:
        return value


@extend_schema_field(Model)  # type: ignore[arg-type]  # drf-spectacular does read pydantic models
class ModelFile(_Document):
    pass


@extend_schema_field(Cover)  # type: ignore[arg-type]
class CoverTerms(_Document):
    pass


@extend_schema_field({"type": "object"})
class JsonObject(_Document):
    pass
