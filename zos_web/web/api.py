"""Base view and serializer of the API."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.web import idempotency, turns
from zos_web.web.actor import Actor, Right, actor_of


class ApiView(GenericAPIView):
    """Lets in a token whose user has `right`; to change something, `write_right` if it is set."""

    right: Right = Right.READ
    write_right: Right | None = None
    stores_its_key = False  # true where the row that a POST makes holds the Idempotency-Key itself, for good
    http_method_names = ["get", "head", "post", "put", "patch", "delete"]

    @cached_property
    def actor(self) -> Actor:
        return actor_of(self.request)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        turns.enter(self.actor)
        if idempotency.KEY_HEADER in request.headers and not self.stores_its_key and hasattr(self, "post"):
            self.post: Any = partial(idempotency.once, self.post)  # DRF looks the handler up after this

    def validated(self, serializer_class: type[serializers.BaseSerializer], **options: Any) -> Any:
        body = self.request.data
        if body is None:  # DRF would take JSON's null for "no data was passed"
            raise serializers.ValidationError(gettext("Send a JSON object."))
        if self.request.FILES:
            turns.heavy()
        return self._checked(serializer_class(data=body, context=self.get_serializer_context(), **options))

    def validated_query(self, serializer_class: type[serializers.Serializer]) -> Any:
        paging = {"page", "page_size"} - serializer_class().fields.keys()
        query = {key: value for key, value in self.request.query_params.items() if key not in paging}
        return self._checked(serializer_class(data=query, context=self.get_serializer_context()))

    def page_of(self, rows: Any, serializer_class: type[serializers.BaseSerializer]) -> Response:
        page = serializer_class(self.paginate_queryset(rows), many=True, context=self.get_serializer_context())
        return self.get_paginated_response(page.data)

    @staticmethod
    def _checked(serializer: serializers.BaseSerializer) -> Any:
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data


class StrictSerializer(serializers.Serializer):
    """A misspelt key is an error: passing over it would give a figure for something other than what was meant."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = [name for name, field in self.fields.items() if not field.read_only]
            message = gettext("Unknown key. The keys are: {keys}").format(keys=", ".join(known))
            if unknown := {key: [message] for key in data if key not in known}:
                raise serializers.ValidationError(unknown)
        return super().to_internal_value(data)


def created(data: Any, location: str) -> Response:
    return Response(data, status=201, headers={"Location": location})
