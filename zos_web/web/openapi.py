"""The parts of the OpenAPI document that all routes share."""

from http import HTTPStatus
from typing import Any

from drf_spectacular.extensions import OpenApiSerializerExtension, OpenApiSerializerFieldExtension
from drf_spectacular.plumbing import ResolvedComponent
from pydantic import TypeAdapter

from zos_web.web.idempotency import KEY_HEADER, KEY_PATTERN
from zos_web.web.problem_documents import MEDIA_TYPE

ERROR_LIST = {
    "type": "array",
    "items": {
        "type": "object",
        "required": ["pointer", "detail"],
        "properties": {
            "pointer": {"type": "string", "description": "RFC 6901 pointer into the body, or /NAME of a parameter."},
            "detail": {"type": "string"},
            "line": {"type": "integer"},
        },
    },
}
_PROBLEM = {
    "type": "object",
    "description": "An RFC 9457 problem document. Its texts follow Accept-Language: `ru` (the default) or `en`.",
    "required": ["type", "title", "status", "detail", "errors", "request_id"],
    "properties": {
        "type": {"type": "string"},
        "title": {"type": "string"},
        "status": {"type": "integer"},
        "detail": {"type": "string"},
        "errors": ERROR_LIST,
        "request_id": {"type": "string"},
    },
}
_IDEMPOTENCY_KEY = {
    "in": "header",
    "name": KEY_HEADER,
    "schema": {"type": "string", "pattern": KEY_PATTERN},
    "description": "A repeat with the same key and body returns the first answer. With another body it is refused.",
}
_OF_ANY_REQUEST = (400, 401, 403, 404, 406, 422, 429, 503)
_OF_A_WRITE = (409, 411, 412, 413, 415, 428)


def add_problem_responses(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    result.setdefault("components", {}).setdefault("schemas", {})["Problem"] = _PROBLEM
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    for operations in result["paths"].values():
        for method, operation in operations.items():
            if method == "post":
                operation.setdefault("parameters", []).append(_IDEMPOTENCY_KEY)
            for status in sorted(_OF_ANY_REQUEST + (() if method == "get" else _OF_A_WRITE)):
                answer = {"description": HTTPStatus(status).phrase, "content": content}
                operation["responses"].setdefault(str(status), answer)
    return result


def drop_titles(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Generators name a class after a schema's title, and pydantic gives every field of one name the same title."""

    def drop(schema: Any) -> None:
        if isinstance(schema, dict):
            schema.pop("title", None)
            single = (schema.get(key) for key in ("items", "additionalProperties", "propertyNames"))
            listed = (one for key in ("anyOf", "oneOf", "allOf", "prefixItems") for one in schema.get(key, ()))
            for inner in (*single, *listed, *schema.get("properties", {}).values()):
                drop(inner)

    for schema in result["components"]["schemas"].values():
        drop(schema)
    return result


class StrictSerializerSchema(OpenApiSerializerExtension):
    target_class = "zos_web.web.api.StrictSerializer"
    match_subclasses = True
    priority = -1

    def map_serializer(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        schema = auto_schema._map_serializer(self.target, direction, bypass_extensions=True)
        return {**schema, "additionalProperties": False} if direction == "request" else schema


class ResultSchema(OpenApiSerializerFieldExtension):
    target_class = "zos_web.web.api_fields.Result"
    match_subclasses = True

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        shape = self.target.shape
        schema = TypeAdapter(shape).json_schema(ref_template="#/components/schemas/{model}")
        for name, part in {**schema.pop("$defs", {}), shape.__name__: schema}.items():
            auto_schema.registry.register_on_missing(ResolvedComponent(name, ResolvedComponent.SCHEMA, part, name))
        return {"$ref": f"#/components/schemas/{shape.__name__}"}
