import json
from collections.abc import Callable
from typing import Any, TypeVar
from uuid import UUID

from django.db import IntegrityError, transaction
from django.http import Http404

from zos_web.audit.services import record
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.validation import validate, with_cover
from zos_web.formats.model_file import write_json
from zos_web.i18n import N_
from zos_web.insurance import actions, money
from zos_web.insurance.contract_terms import NOT_PRICED
from zos_web.insurance.models import Quote, QuoteBatch, Recomputation
from zos_web.insurance.models.quotes import Pricing, as_text
from zos_web.insurance.selectors import revision_to_quote
from zos_web.jobs.models import Status
from zos_web.jobs.services import submit
from zos_web.systems import model_cache
from zos_web.systems.models import fingerprint
from zos_web.web.actor import Actor, Right
from zos_web.web.errors import Conflict
from zos_web.web.idempotency import check_key, key_reused

MAX_IN_BATCH = 1000

AnyPricing = TypeVar("AnyPricing", bound=Pricing)


def request_quote(
    *,
    actor: Actor,
    system: UUID | None = None,
    revision: int | None = None,
    model: Any = None,
    cover: Any = None,
    key: str | None = None,
) -> Quote:
    """Prices a `system` or an inline `model`. With no `cover`, the model's own is used."""

    def fill(quote: Quote) -> dict[str, Any]:
        covered = _set_model(quote, actor, system, revision, model)
        if cover is not None:
            covered = with_cover(covered, cover)
        if covered.cover is None:
            raise refuse(N_("the model has no cover of its own, so give one, with at least a sum insured"), "cover")
        inside = ("model",) if cover is None and model is not None else ()
        money.rounded(covered.cover.sum_insured, *inside, "cover", "sum_insured")
        quote.cover_text = as_text(covered.cover.model_dump(exclude_unset=True))
        return {"hash": quote.model_hash, "cover": quote.cover}

    return _once(Quote, actions.QUOTE_ASKED, actor, key, [system and str(system), revision, model, cover], fill)


def request_batch(
    *,
    actor: Actor,
    covers: list[Any],
    system: UUID | None = None,
    revision: int | None = None,
    model: Any = None,
    key: str | None = None,
) -> QuoteBatch:
    """A faulty cover does not refuse the batch: it gets its own error among the answers."""

    def fill(batch: QuoteBatch) -> dict[str, Any]:
        if not 1 <= len(covers) <= MAX_IN_BATCH:
            raise refuse(N_("a batch holds from 1 to {limit} covers"), "covers", limit=MAX_IN_BATCH)
        _set_model(batch, actor, system, revision, model)
        batch.covers_text, batch.size = as_text(covers), len(covers)
        return {"hash": batch.model_hash, "covers": batch.size}

    return _once(QuoteBatch, actions.BATCH_ASKED, actor, key, [system and str(system), revision, model, covers], fill)


@transaction.atomic
def recompute(*, actor: Actor, quote: Quote) -> Recomputation:
    actor.require(Right.QUOTE)
    if quote.organisation_id != actor.organisation_id:
        raise Http404
    if quote.status != Status.DONE:
        raise Conflict.of(NOT_PRICED)
    recomputation = submit(actor=actor, job=Recomputation(quote=quote))
    record(actor, actions.RECOMPUTATION_ASKED, quote, system_id=quote.audit_system_id)
    return recomputation


def require_outcomes(model: Model, *place: str) -> None:
    if not model.outcomes:
        raise refuse(N_("the model has no outcome, so there is nothing to insure"), *place)


def _set_model(job: Pricing, actor: Actor, system: UUID | None, revision: int | None, document: Any) -> Model:
    if (system is None) == (document is None):
        raise refuse(N_("give either the id of a system or a model, and not both"), "system")
    if system is None and revision is not None:
        raise refuse(N_("a revision needs the id of its system"), "revision")
    place = "system" if system else "model"
    chosen = revision_to_quote(actor, system, revision) if system else None
    try:
        model = chosen.complete_model() if chosen else validate(document)
    except InputError as error:
        raise error.under(place) from None
    require_outcomes(model, place)
    job.name = model.name
    if chosen:
        job.revision, job.system_id, job.revision_number = chosen, chosen.system_id, chosen.number
        job.model_hash = chosen.hash
    else:
        job.model_text = write_json(document)
        job.model_hash = fingerprint(job.model_text)
        model_cache.remember(job.model_hash, model, len(job.model_text))
    return model


def _once(
    kind: type[AnyPricing], action: str, actor: Actor, key: str | None, request: Any, fill: Callable[[AnyPricing], Any]
) -> AnyPricing:
    """Makes the job in one transaction, unless the key already names one. A unique index tells, in a race too.

    `fill` validates the model, so it runs before the transaction. It returns what the history records.
    """
    actor.require(Right.QUOTE)
    job = kind()
    if key is not None:
        check_key(key)
        job.request_key, job.request_hash = key, request_hash(request)
    try:
        after = fill(job)
        with transaction.atomic():
            submit(actor=actor, job=job)
            record(actor, action, job, after=after, system_id=job.system_id)
    except (IntegrityError, InputError) as error:
        # A repeat is answered even if it would now be refused, as after a withdrawal.
        if key is None or not (first := _first_with_key(job, actor)):
            if isinstance(error, IntegrityError):
                fill(kind())  # refuses a system that was deleted meanwhile
            raise
        return first
    return job


def request_hash(request: Any) -> str:
    """Neither the order of keys nor 1 against 1.0 makes another request."""
    return fingerprint(json.dumps(json.loads(json.dumps(request), parse_int=float), sort_keys=True))


def _first_with_key(job: AnyPricing, actor: Actor) -> AnyPricing | None:
    # The exclusion repeats the index's condition, without which SQLite would not use it.
    keyed = type(job)._base_manager.exclude(request_key="")
    first = keyed.filter(organisation_id=actor.organisation_id, request_key=job.request_key).first()
    if first and first.request_hash != job.request_hash:
        raise key_reused()
    return first
