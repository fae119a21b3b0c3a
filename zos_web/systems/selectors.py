"""What an actor may see of systems: those of the actor's own organisation."""

from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from zos_web.systems.models import Precondition, Revision, System
from zos_web.web.actor import Actor


def systems_of(actor: Actor) -> QuerySet[System]:
    return System.objects.filter(organisation_id=actor.organisation_id)


def revisions_of(actor: Actor) -> QuerySet[Revision]:
    return Revision.objects.filter(system__organisation_id=actor.organisation_id)


def preconditions_of(actor: Actor) -> QuerySet[Precondition]:
    return Precondition.objects.filter(system__organisation_id=actor.organisation_id)


def with_heads(systems: QuerySet[System]) -> QuerySet[System]:
    return systems.select_related("head").defer("head__text")


def get_system(actor: Actor, system_id: UUID | str) -> System:
    return get_object_or_404(with_heads(systems_of(actor)), id=system_id)


def get_revision(actor: Actor, system_id: UUID | str, number: int) -> Revision:
    return get_object_or_404(revisions_of(actor).select_related("system"), system_id=system_id, number=number)
