"""Logs, their entries and their links."""

from datetime import date
from functools import cached_property
from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.logs import links, services
from zos_web.logs.api import serializers as documents
from zos_web.logs.api.serializers import LogEntrySerializer, LogLinkSerializer, LogSerializer
from zos_web.logs.checks import check_amount
from zos_web.logs.estimates import summarise
from zos_web.logs.models import Entry, Link, Log
from zos_web.logs.selectors import get_log, links_of, logs_of, newest_entries
from zos_web.systems.selectors import preconditions_of
from zos_web.web.actor import Right
from zos_web.web.api import ApiView, created


class LogView(ApiView):
    write_right = Right.BUILD

    @cached_property
    def log(self) -> Log:
        return get_log(self.actor, self.kwargs["id"])


class Logs(LogView):
    @extend_schema(operation_id="list_logs", summary="List logs", responses=LogSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.page_of(logs_of(self.actor), LogSerializer)

    @extend_schema(
        operation_id="create_log", summary="Create an empty log", request=LogSerializer, responses={201: LogSerializer}
    )
    def post(self, request: Request) -> Response:
        log = services.create_log(actor=self.actor, **self.validated(LogSerializer))
        return created(LogSerializer(log).data, reverse("logs-api:log", args=[log.id]))


class OneLog(LogView):
    @extend_schema(operation_id="get_log", summary="Read a log and its estimate", responses=LogSerializer)
    def get(self, request: Request, **_: Any) -> Response:
        return Response(LogSerializer(self.log).data)

    @extend_schema(
        operation_id="change_log",
        summary="Change a log",
        request=documents.LogChangeSerializer,
        responses=LogSerializer,
    )
    def patch(self, request: Request, **_: Any) -> Response:
        log = services.change_log(
            actor=self.actor, log=self.log, **self.validated(documents.LogChangeSerializer, partial=True)
        )
        return Response(LogSerializer(log).data)

    @extend_schema(operation_id="delete_log", summary="Delete a log that nothing is linked to", responses={204: None})
    def delete(self, request: Request, **_: Any) -> Response:
        services.delete_log(actor=self.actor, log=self.log)
        return Response(status=204)


class Estimate(LogView):
    @extend_schema(
        operation_id="estimate_log",
        summary="Estimate from the entries between two dates",
        parameters=[documents.LogEstimateQuerySerializer],
        responses=documents.LogSummarySerializer,
    )
    def get(self, request: Request, **_: Any) -> Response:
        log, query = self.log, self.validated_query(documents.LogEstimateQuerySerializer)
        check_amount("trials", query.get("trials"))
        return Response(documents.LogSummarySerializer(summarise(log, **query)).data)


class Entries(LogView):
    @extend_schema(
        operation_id="list_log_entries",
        summary="List a log's entries, newest first",
        parameters=[documents.LogRangeSerializer],
        responses=LogEntrySerializer(many=True),
    )
    def get(self, request: Request, **_: Any) -> Response:
        entries = newest_entries(self.log)
        if query := self.validated_query(documents.LogRangeSerializer):
            entries = entries.filter(date__range=(query.get("first", date.min), query.get("last", date.max)))
        return self.page_of(entries, LogEntrySerializer)

    @extend_schema(
        operation_id="add_log_entry",
        summary="Add an entry",
        request=LogEntrySerializer,
        responses={201: LogEntrySerializer},
    )
    def post(self, request: Request, **_: Any) -> Response:
        entry = services.add_entry(actor=self.actor, log=self.log, values=self.validated(LogEntrySerializer))
        return created(LogEntrySerializer(entry).data, reverse("logs-api:entry", args=[self.log.id, entry.id]))


class OneEntry(LogView):
    @cached_property
    def entry(self) -> Entry:
        return get_object_or_404(self.log.entries, id=self.kwargs["entry_id"])

    @extend_schema(operation_id="get_log_entry", summary="Read an entry", responses=LogEntrySerializer)
    def get(self, request: Request, **_: Any) -> Response:
        return Response(LogEntrySerializer(self.entry).data)

    @extend_schema(
        operation_id="correct_log_entry",
        summary="Correct an entry",
        request=LogEntrySerializer,
        responses=LogEntrySerializer,
    )
    def put(self, request: Request, **_: Any) -> Response:
        entry = services.correct_entry(actor=self.actor, entry=self.entry, values=self.validated(LogEntrySerializer))
        return Response(LogEntrySerializer(entry).data)

    @extend_schema(operation_id="delete_log_entry", summary="Delete an entry", responses={204: None})
    def delete(self, request: Request, **_: Any) -> Response:
        services.delete_entry(actor=self.actor, entry=self.entry)
        return Response(status=204)


class Links(LogView):
    @extend_schema(operation_id="list_log_links", summary="List a log's links", responses=LogLinkSerializer(many=True))
    def get(self, request: Request, **_: Any) -> Response:
        return self.page_of(links_of(self.actor).filter(log=self.log), LogLinkSerializer)

    @extend_schema(
        operation_id="link_log",
        summary="Make a precondition, or its impact, follow the log",
        request=documents.NewLogLinkSerializer,
        responses={201: LogLinkSerializer},
    )
    def post(self, request: Request, **_: Any) -> Response:
        log, given = self.log, self.validated(documents.NewLogLinkSerializer)
        system_id: UUID = given.pop("system")
        name = given.pop("precondition")
        if not (precondition := preconditions_of(self.actor).filter(system_id=system_id, name=name).first()):
            raise refuse(
                N_("No system of yours with this id has a precondition “{name}”"), "precondition", name=name[:200]
            )
        link = links.link_precondition(actor=self.actor, log=log, precondition=precondition, **given)
        return created(LogLinkSerializer(link).data, reverse("logs-api:link", args=[log.id, link.id]))


class OneLink(LogView):
    @cached_property
    def link(self) -> Link:
        return get_object_or_404(links_of(self.actor), log=self.log, id=self.kwargs["link_id"])

    @extend_schema(operation_id="get_log_link", summary="Read a link", responses=LogLinkSerializer)
    def get(self, request: Request, **_: Any) -> Response:
        return Response(LogLinkSerializer(self.link).data)

    @extend_schema(operation_id="unlink_log", summary="Remove a link; the figure stays", responses={204: None})
    def delete(self, request: Request, **_: Any) -> Response:
        links.unlink(actor=self.actor, link=self.link)
        return Response(status=204)
