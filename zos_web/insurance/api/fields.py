"""Money, currencies and model files in the API."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from zos_web.engine.model.records import Cover, Model
from zos_web.engine.problems import InputError
from zos_web.engine.syntax.money import match_sum, parse_money
from zos_web.web.api_fields import Text, is_number


@extend_schema_field({"type": ["number", "string"], "examples": ["1250.00", "1.5 million RUB"]})
class MoneyIn(serializers.Field):
    def to_internal_value(self, data: Any) -> Decimal:
        if isinstance(data, str) and match_sum(data):
            try:
                return parse_money(data)
            except InputError as error:
                raise serializers.ValidationError(error.problems[0].cause(gettext)) from error
        if not is_number(data):
            raise serializers.ValidationError(gettext("Give a sum of money, such as 1250.50."))
        return Decimal(str(data))


def money_out(**options: Any) -> serializers.DecimalField:
    """A string with two decimal places, so that no client reads it into a float by accident."""
    return serializers.DecimalField(max_digits=40, decimal_places=2, read_only=True, **options)


@extend_schema_field({"type": "string", "pattern": "^[A-Z]{3}$"})
class Currency(Text):
    """The service checks it."""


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


_MONEY = {"type": ["number", "string"]}
_SHOCK = {
    "type": "object",
    "required": ["probability", "preconditions"],
    "properties": {
        "probability": {"type": ["number", "string"]},
        "preconditions": {"type": "array", "items": {"type": "string"}},
    },
}


@extend_schema_field({"type": "object", "additionalProperties": _SHOCK})
class ShocksByName(_Document):
    pass


@extend_schema_field(
    {
        "type": "object",
        "required": ["retention"],
        "properties": {"retention": _MONEY, "limit": {"type": ["number", "string", "null"]}, "premium": _MONEY},
    }
)
class Layer(_Document):
    pass
