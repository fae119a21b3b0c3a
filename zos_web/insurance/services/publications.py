from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from zos_web.accounts.models import Organisation
from zos_web.accounts.services.names import organisations_meant
from zos_web.audit.services import record
from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.insurance import actions
from zos_web.insurance.models import Publication
from zos_web.insurance.selectors import publications_by
from zos_web.insurance.services.quotes import require_outcomes
from zos_web.systems.models import System
from zos_web.systems.selectors import revisions_of
from zos_web.web.actor import Actor, Right, Role
from zos_web.web.transactions import brief


@brief
def publish(*, actor: Actor, system: System, insurer: str, revision: int | None = None) -> Publication:
    """`insurer` is an organisation's name. Publishing what is already published changes nothing."""
    actor.require(Right.BUILD)
    revisions = revisions_of(actor).filter(system=system).defer("text")
    chosen = (revisions if revision is None else revisions.filter(number=revision)).first()
    if chosen is None:
        raise refuse(N_("the system has no such revision"), "revision")
    if not chosen.is_complete:
        first = chosen.missing[0].where()
        raise refuse(
            N_("this revision is a draft. Complete the model first, starting at {place}"), "revision", place=first
        )
    require_outcomes(chosen.model, "revision")
    publication, is_new = Publication.objects.get_or_create(
        revision=chosen, insurer=_insurer_named(actor, insurer), withdrawn_at=None, defaults={"name": chosen.model.name}
    )
    if is_new:
        record(actor, actions.PUBLISHED, publication, after=_described(publication), system_id=system.id)
    return publication


@transaction.atomic
def withdraw(*, actor: Actor, publication: Publication) -> None:
    """Quotes that were made on it stay, with their contracts. No new one can be made."""
    actor.require(Right.BUILD)
    publication = get_object_or_404(publications_by(actor), id=publication.id)
    if Publication.objects.filter(id=publication.id, withdrawn_at=None).update(withdrawn_at=timezone.now()):
        before = _described(publication)
        record(actor, actions.WITHDRAWN, publication, before=before, system_id=publication.revision.system_id)


def _insurer_named(actor: Actor, name: str) -> Organisation:
    """Only a whole name matches, and one refusal serves every miss, so other organisations cannot be listed."""
    insurers = Organisation.objects.filter(users__role=Role.INSURER, users__is_active=True)
    fitting = organisations_meant(name, insurers.distinct())
    if len(fitting) > 1:
        template = N_(
            "“{name}” fits more than one insurer. Write the name exactly, with its legal form and quotation marks"
        )
        raise refuse(template, "insurer", name=name)
    if not fitting:
        template = N_("there is no insurer named “{name}”. Ask the insurer for its organisation's exact name")
        raise refuse(template, "insurer", name=name)
    found = fitting[0]
    if found.id == actor.organisation_id:
        raise refuse(N_("this is your own organisation: its insurers already see all of its systems"), "insurer")
    return found


def _described(publication: Publication) -> dict[str, object]:
    revision = publication.revision
    return {"insurer": publication.insurer.name, "revision": revision.number, "hash": revision.hash}
