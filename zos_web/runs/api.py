"""Runs over REST."""

from typing import Any
from uuid import UUID

from django.urls import reverse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.engine.model.options import Options
from zos_web.engine.problems import refuse
from zos_web.engine.results import RunResult
from zos_web.i18n import N_
from zos_web.jobs.api import PREFER, JobSerializer, answer
from zos_web.jobs.services import cancel
from zos_web.runs.selectors import get_run, runs_of
from zos_web.runs.services import start_run
from zos_web.systems.selectors import get_system
from zos_web.web.actor import Right
from zos_web.web.api import ApiView
from zos_web.web.api_fields import Result


@extend_schema_field({"type": "object", "additionalProperties": True})
class _DocumentField(serializers.JSONField):
    pass


class RunSummarySerializer(JobSerializer):
    system = serializers.UUIDField(source="system_id", read_only=True)
    revision = serializers.IntegerField(source="revision.number", read_only=True)
    revision_hash = serializers.CharField(source="revision.hash", read_only=True)
    engine = serializers.CharField(source="engine_version", read_only=True, help_text="Empty until the run is done.")
    options = _DocumentField(read_only=True)
    what_if = serializers.BooleanField(read_only=True, help_text="The options change the model's own figures.")
    stale = serializers.BooleanField(source="is_stale", read_only=True, help_text="The model has changed since.")


class RunSerializer(RunSummarySerializer):
    result = Result(RunResult, help_text="What `zos calc --json` prints.")


class SystemRuns(ApiView):
    write_right = Right.BUILD

    @extend_schema(
        operation_id="runs_list",
        summary="List a system's runs, newest first",
        tags=["runs"],
        responses=RunSummarySerializer(many=True),
    )
    def get(self, request: Request, system_id: UUID) -> Response:
        return self.page_of(runs_of(self.actor).filter(system=get_system(self.actor, system_id)), RunSummarySerializer)

    @extend_schema(
        operation_id="runs_start",
        summary="Compute the system's current revision",
        tags=["runs"],
        parameters=[PREFER],
        request=Options,
        responses={201: RunSerializer, 202: RunSerializer},
    )
    def post(self, request: Request, system_id: UUID) -> Response:
        system = get_system(self.actor, system_id)
        options: Any = request.data if request.stream else {}
        if not isinstance(options, dict):
            raise refuse(N_("Send the options as a JSON object, or send no body"))
        run = start_run(actor=self.actor, system=system, options=options)
        return answer(request, run, RunSerializer, reverse("runs-api:run", args=[run.id]))


class OneRun(ApiView):
    @extend_schema(operation_id="runs_read", summary="Read a run and its result", responses=RunSerializer)
    def get(self, request: Request, run_id: UUID) -> Response:
        return Response(RunSerializer(get_run(self.actor, run_id)).data)


class CancelRun(ApiView):
    right = Right.BUILD

    @extend_schema(
        operation_id="runs_cancel", summary="Cancel an unfinished run", request=None, responses=RunSerializer
    )
    def post(self, request: Request, run_id: UUID) -> Response:
        run = get_run(self.actor, run_id)
        cancel(actor=self.actor, job=run)
        return Response(RunSerializer(run).data)
