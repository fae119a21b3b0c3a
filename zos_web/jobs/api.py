"""How the API answers a request for work."""

import re
from functools import cache
from typing import Any

from django.conf import settings
from django.utils.module_loading import import_string
from drf_spectacular.utils import OpenApiParameter, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.jobs import services
from zos_web.jobs.models import Failure, Job, Status, job_models
from zos_web.web.idempotency import answer_repeats_with, dotted_name
from zos_web.web.openapi import ERROR_LIST

PREFER = OpenApiParameter(
    "Prefer",
    str,
    OpenApiParameter.HEADER,
    description=f"`wait=N` waits up to N seconds ({settings.ZOS_LONGEST_WAIT} at most) for the work to end.",
)


@extend_schema_field(
    {
        "type": "object",
        "required": ["code", "detail", "errors"],
        "properties": {"code": {"enum": Failure.values}, "detail": {"type": "string"}, "errors": ERROR_LIST},
    }
)
class _ErrorField(serializers.JSONField):
    pass


class JobSerializer(serializers.Serializer):
    id = serializers.UUIDField(read_only=True)
    status = serializers.ChoiceField(Status.values, read_only=True)
    progress = serializers.FloatField(source="share", read_only=True, help_text="From 0 to 1.")
    error = _ErrorField(read_only=True, allow_null=True, help_text="Why it failed.")
    created_at = serializers.DateTimeField(read_only=True)
    finished_at = serializers.DateTimeField(read_only=True, allow_null=True)


def answer(request: Request, job: Job, serializer_class: Any, location: str) -> Response:
    """201 if the job has ended, within the time that `Prefer: wait=N` (RFC 7240) allows; otherwise 202."""
    answer_repeats_with(answer_again, job.job_kind, str(job.pk), dotted_name(serializer_class), location)
    asked = re.search(r'(?:^|,)\s*wait\s*=\s*"?([0-9]{1,9})', request.headers.get("Prefer", ""), re.IGNORECASE)
    headers = {"Location": location}
    if asked and not job.is_finished:
        services.wait(job, min(int(asked[1]), settings.ZOS_LONGEST_WAIT))
    if not job.is_finished:
        headers["Retry-After"] = "1"
    data = _kept(serializer_class).to_representation(job)
    return Response(data, status=201 if job.is_finished else 202, headers=headers)


@cache
def _kept(serializer_class: type[JobSerializer]) -> JobSerializer:
    """A new serializer copies all of its fields, which takes longer than to write a job with them."""
    return serializer_class()


def answer_again(request: Request, kind: str, job_id: str, serializer: str, location: str) -> Response:
    """A repeated request gets the first one's job as it is now."""
    return answer(request, job_models()[kind]._base_manager.get(pk=job_id), import_string(serializer), location)
