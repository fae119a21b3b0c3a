"""Organisations, which the installation's administrator manages."""

from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from zos_web.accounts.models import Organisation, first_names, name_key
from zos_web.accounts.services.names import clean_name
from zos_web.audit.services import action, record
from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.web.actor import Actor, Right

CREATED = action("organisation.created", N_("Added an organisation"))
RENAMED = action("organisation.renamed", N_("Renamed an organisation"))


def managed_organisations(actor: Actor) -> QuerySet[Organisation]:
    everyone = Organisation.objects.all()
    return everyone if actor.may(Right.OPERATE) else everyone.filter(pk=actor.organisation_id)


@transaction.atomic
def create_organisation(*, actor: Actor, name: str) -> Organisation:
    actor.require(Right.OPERATE)
    organisation = Organisation()
    _save_as(organisation, name)
    record(actor, CREATED, organisation, after={"name": organisation.name}, organisation_id=organisation.pk)
    return organisation


def organisation_named(*, actor: Actor, name: str) -> Organisation:
    """Makes it if it is new."""
    key = name_key(clean_name(name, "name", longest=200))
    known, first_keys = managed_organisations(actor), [name_key(first) for first in first_names()]
    found = known.filter(key=key).first()
    if not found and key in first_keys:  # it is shown under either name
        found = known.filter(key__in=first_keys).first()
    return found or create_organisation(actor=actor, name=name)


@transaction.atomic
def rename_organisation(*, actor: Actor, organisation: Organisation, name: str) -> None:
    actor.require(Right.OPERATE)
    before = {"name": organisation.name}
    _save_as(organisation, name)
    record(actor, RENAMED, organisation, before, {"name": organisation.name}, organisation_id=organisation.pk)


def _save_as(organisation: Organisation, name: str) -> None:
    organisation.name = clean_name(name, "name", longest=200)
    try:
        organisation.save()
    except IntegrityError as error:
        raise refuse(N_("There is already an organisation named “{name}”"), "name", name=organisation.name) from error
