"""The classes that the REST_FRAMEWORK setting names. DRF loads them before its views, so they import none."""

import json
import re
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

from django.utils.translation import gettext
from rest_framework import exceptions, pagination, parsers, permissions, renderers

from zos_web.engine.problems import InputError, refuse
from zos_web.formats.model_file import parse_json
from zos_web.i18n import N_
from zos_web.web import turns
from zos_web.web.actor import Right, actor_of
from zos_web.web.errors import Malformed


class HasRight(permissions.BasePermission):
    def has_permission(self, request: Any, view: Any) -> bool:
        if not request.user.is_authenticated:
            return False
        right = getattr(view, "right", Right.READ)
        if request.method not in permissions.SAFE_METHODS:
            if not request.auth.may_write:
                raise exceptions.PermissionDenied(gettext("This token may only read."))
            right = getattr(view, "write_right", None) or right
        actor_of(request).require(right)
        return True


class StrictJsonParser(parsers.JSONParser):
    """Reads a body as the command reads a file: a duplicate key or a NaN is refused, with its line."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        body = stream.read()
        if len(body) > turns.LARGE_TEXT:
            turns.heavy()
        try:
            return parse_json(body)
        except InputError as error:
            raise Malformed(error.problems) from error


@dataclass(frozen=True)
class JsonText:
    """A value of an answer that is stored as JSON. To parse it and write it again would be a large part of the work."""

    text: str


class JsonRenderer(renderers.JSONRenderer):
    """Takes `JsonText` among the values of the outermost object, and puts those keys last."""

    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> bytes:
        write = partial(super().render, accepted_media_type=accepted_media_type, renderer_context=renderer_context)
        items = data.items() if isinstance(data, dict) else ()
        if not (texts := {key: value.text for key, value in items if isinstance(value, JsonText)}):
            return write(data)
        rest = {key: value for key, value in items if key not in texts}
        if not rest or self.get_indent(accepted_media_type or "", renderer_context or {}):
            return write(rest | {key: json.loads(text) for key, text in texts.items()})
        members = "".join(f",{json.dumps(key)}:{text}" for key, text in texts.items())
        members = members.replace("\u2028", "\\u2028").replace("\u2029", "\\u2029")  # as DRF does, for JavaScript
        return write(rest).removesuffix(b"}") + members.encode() + b"}"


class Pagination(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        parameters = super().get_schema_operation_parameters(view)
        return [{**parameter, "schema": {"type": "integer", "minimum": 1}} for parameter in parameters]

    def get_page_size(self, request: Any) -> int | None:
        for name in (self.page_query_param, self.page_size_query_param):
            if not re.fullmatch("[1-9][0-9]*", request.query_params.get(name, "1")):
                raise refuse(N_("Give a whole number from 1 up"), name)
        return super().get_page_size(request)
