"""Preconditions one by one. Each has an ETag of its own, so clients that keep different ones never collide."""

from dataclasses import replace
from uuid import UUID

from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.engine.problems import InputError, Problem
from zos_web.systems import services
from zos_web.systems.api.serializers import PreconditionQuerySerializer, PreconditionRowSerializer
from zos_web.systems.api.versions import ETAG, IF_MATCH, OPTIONAL_IF_MATCH, etag, guarded_by
from zos_web.systems.models import Precondition, System, fingerprint
from zos_web.systems.selectors import get_system, preconditions_of
from zos_web.web.actor import Right
from zos_web.web.api import ApiView

SECTION = Precondition.section


def _digest(row: Precondition) -> str:
    return fingerprint(f"{row.name}\n{row.text}")


def _answer(row: Precondition, status: int = 200) -> Response:
    location = {"Location": reverse("systems-api:precondition", args=[row.id])} if status == 201 else {}
    return Response(PreconditionRowSerializer(row).data, status, headers={**etag(_digest(row)), **location})


def _in_body(problem: Problem, name: str) -> Problem:
    """A fault elsewhere in the model keeps its place in the model file."""
    if problem.place[:2] != (SECTION, name):
        return problem
    about_name = len(problem.place) == 2 and ("name" in problem.values or "limit" in problem.values)
    return replace(problem, place=("name",) if about_name else ("record", *problem.place[2:]))


class PreconditionView(ApiView):
    write_right = Right.BUILD

    def save(self, system: System, old_name: str | None = None, base: int | None = None) -> Precondition:
        body = self.validated(PreconditionRowSerializer)
        try:
            services.save_part(actor=self.actor, system=system, section=SECTION, old_name=old_name, base=base, **body)
        except InputError as error:
            raise type(error)(_in_body(problem, body["name"]) for problem in error.problems) from None
        return Precondition.objects.get(system=system, name=body["name"])


class Preconditions(PreconditionView):
    @extend_schema(
        operation_id="preconditions_list",
        summary="List a system's preconditions, in the order of its model file",
        tags=["preconditions"],
        parameters=[PreconditionQuerySerializer],
        responses=PreconditionRowSerializer(many=True),
    )
    def get(self, request: Request, system_id: UUID) -> Response:
        system, query = get_system(self.actor, system_id), self.validated_query(PreconditionQuerySerializer)
        rows = Precondition.objects.filter(system=system, search__contains=query["q"].casefold())
        return self.page_of(rows, PreconditionRowSerializer)

    @extend_schema(
        operation_id="preconditions_create",
        summary="Add a precondition",
        tags=["preconditions"],
        parameters=[ETAG],
        request=PreconditionRowSerializer,
        responses={201: PreconditionRowSerializer},
    )
    def post(self, request: Request, system_id: UUID) -> Response:
        return _answer(self.save(get_system(self.actor, system_id)), 201)


class OnePrecondition(PreconditionView):
    def row(self, precondition_id: UUID) -> Precondition:
        """With its system's head from the same query, so that the row is as that revision has it."""
        rows = preconditions_of(self.actor).select_related("system__head").defer("system__head__text")
        return get_object_or_404(rows, id=precondition_id)

    @extend_schema(
        operation_id="preconditions_read",
        summary="Read a precondition",
        parameters=[ETAG],
        responses=PreconditionRowSerializer,
    )
    def get(self, request: Request, precondition_id: UUID) -> Response:
        return _answer(self.row(precondition_id))

    @extend_schema(
        operation_id="preconditions_replace",
        summary="Change or rename a precondition",
        parameters=[IF_MATCH, ETAG],
        request=PreconditionRowSerializer,
        responses=PreconditionRowSerializer,
    )
    def put(self, request: Request, precondition_id: UUID) -> Response:
        row = self.row(precondition_id)
        return _answer(self.save(row.system, row.name, guarded_by(request, _digest(row), row.system.head.number)))

    @extend_schema(
        operation_id="preconditions_delete",
        summary="Delete a precondition that nothing uses",
        parameters=[OPTIONAL_IF_MATCH],
        responses={204: None},
    )
    def delete(self, request: Request, precondition_id: UUID) -> Response:
        row = self.row(precondition_id)
        base = guarded_by(request, _digest(row), row.system.head.number, required=False)
        services.delete_part(actor=self.actor, system=row.system, section=SECTION, name=row.name, base=base)
        return Response(status=204)
