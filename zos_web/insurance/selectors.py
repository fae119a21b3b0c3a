"""What an actor may see: what the actor's organisation owns, and what was published to it."""

from uuid import UUID

from django.db import DEFAULT_DB_ALIAS
from django.db.models import QuerySet, Sum

from zos_web.i18n import N_
from zos_web.insurance.models import (
    Cluster,
    ClusterRun,
    Contract,
    InsuredEvent,
    Payout,
    PortfolioImport,
    Publication,
    Quote,
    QuoteBatch,
    Recomputation,
)
from zos_web.jobs.models import Status
from zos_web.systems.models import Revision
from zos_web.web import plain_sql
from zos_web.web.actor import Actor
from zos_web.web.errors import Refusal

_LONG_TEXTS = ("model_text", "result_text")
_QUOTED = ("id", "system_id", "number", "hash", "missing_count")  # of a revision, in the order of its fields
# Plain SQL, because insurers price a published revision many times a second.
_PUBLISHED = (
    "SELECT revision_id, number, hash, missing_count FROM systems_revision "
    "JOIN insurance_publication ON revision_id = systems_revision.id "
    "WHERE system_id = %s AND insurer_id = %s AND withdrawn_at IS NULL AND number = COALESCE(%s, number) "
    "ORDER BY number DESC LIMIT 1"
)


class NotFound(Refusal):
    """An id inside a request that the actor cannot see."""

    status = 404


def _publications() -> QuerySet[Publication]:
    return Publication.objects.select_related("revision__system__organisation", "insurer").defer("revision__text")


def publications_by(actor: Actor) -> QuerySet[Publication]:
    return _publications().filter(revision__system__organisation_id=actor.organisation_id)


def publications_to(actor: Actor) -> QuerySet[Publication]:
    return _publications().filter(insurer_id=actor.organisation_id, withdrawn_at=None)


def revision_to_quote(actor: Actor, system_id: UUID, number: int | None = None) -> Revision:
    """Without a number: the head of the actor's own system, or the newest revision that was published to them."""
    for key, *values in plain_sql.fetch(_PUBLISHED, system_id, actor.organisation_id, number):
        return Revision.from_db(DEFAULT_DB_ALIAS, _QUOTED, [UUID(str(key)), system_id, *values])
    own = Revision.objects.filter(system_id=system_id, system__organisation_id=actor.organisation_id).only(*_QUOTED)
    if revision := (own if number is None else own.filter(number=number)).first():
        return revision
    if number is None:
        raise NotFound.of(N_("your organisation has no such system, and none such is published to it"), "system")
    raise NotFound.of(N_("your organisation has no such revision, and none such is published to it"), "revision")


def quotes_of(actor: Actor) -> QuerySet[Quote]:
    return Quote.objects.filter(organisation_id=actor.organisation_id).defer("model_text")


def listed_quotes(actor: Actor) -> QuerySet[Quote]:
    """A cover that a batch refused shows only in that batch's answer."""
    return quotes_of(actor).exclude(batch__isnull=False, status=Status.FAILED).defer("result_text", "explanation_text")


def batches_of(actor: Actor) -> QuerySet[QuoteBatch]:
    return QuoteBatch.objects.filter(organisation_id=actor.organisation_id).defer("covers_text", *_LONG_TEXTS)


def recomputations_of(actor: Actor) -> QuerySet[Recomputation]:
    return Recomputation.objects.filter(organisation_id=actor.organisation_id)


def clusters_of(actor: Actor) -> QuerySet[Cluster]:
    return Cluster.objects.filter(organisation_id=actor.organisation_id)


def cluster_runs_of(actor: Actor) -> QuerySet[ClusterRun]:
    return ClusterRun.objects.filter(organisation_id=actor.organisation_id).select_related("cluster")


def imports_of(actor: Actor) -> QuerySet[PortfolioImport]:
    return PortfolioImport.objects.filter(organisation_id=actor.organisation_id).select_related("cluster")


def contracts_of(actor: Actor) -> QuerySet[Contract]:
    contracts = Contract.objects.filter(cluster__organisation_id=actor.organisation_id)
    return contracts.select_related("cluster", "quote").defer(
        *(f"quote__{text}" for text in (*_LONG_TEXTS, "explanation_text"))
    )


def events_of(actor: Actor) -> QuerySet[InsuredEvent]:
    events = InsuredEvent.objects.filter(contract__cluster__organisation_id=actor.organisation_id)
    events = events.select_related("contract__cluster", "contract__quote").prefetch_related("payouts")
    return events.defer(*(f"contract__quote__{text}" for text in _LONG_TEXTS))


def payouts_of(actor: Actor) -> QuerySet[Payout]:
    payouts = Payout.objects.filter(event__contract__cluster__organisation_id=actor.organisation_id)
    return payouts.select_related("event__contract")


def with_sizes(clusters: QuerySet[Cluster]) -> QuerySet[Cluster]:
    return clusters.annotate(size=Sum("contracts__count", default=0)).order_by("-created_at", "id")
