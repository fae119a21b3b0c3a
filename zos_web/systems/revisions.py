"""The one way in which a system's model changes: lock, guard, validate, store a revision, record it."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from zos_web.audit.services import record
from zos_web.engine.model.records import Model
from zos_web.engine.problems import Place
from zos_web.engine.validation import missing
from zos_web.formats.model_file import write_json
from zos_web.i18n import N_
from zos_web.systems import actions, model_cache
from zos_web.systems.documents import Document, changed_only, value_at, without_plan
from zos_web.systems.misreadings import validate_edited
from zos_web.systems.models import Revision, System, fingerprint
from zos_web.systems.rows import Renames, RowChanges, plan_rows, write_rows
from zos_web.systems.selectors import systems_of
from zos_web.web import turns
from zos_web.web.actor import Actor, Right
from zos_web.web.errors import StaleEdit
from zos_web.web.transactions import aside, brief

WHOLE_MODEL: tuple[Place, ...] = ((),)
MAX_AUDITED_CHANGE_LENGTH = 20_000  # characters; the revisions hold a longer one
_AUDITED_AS = {"created": actions.CREATED, "copied": actions.CREATED, "restored": actions.RESTORED}


@contextmanager
def editing(
    actor: Actor, system: System, base: int | None = None, places: Iterable[Place] = WHOLE_MODEL
) -> Iterator[Document]:
    """Holds the system's lock and gives its current document.

    The edit is refused if any of `places` has changed since revision `base`. Edits of different parts pass.
    """
    actor.require(Right.BUILD)
    with transaction.atomic():
        # A full lock would deadlock with a writer that holds the audit chain while its key to this system is checked.
        locked = get_object_or_404(systems_of(actor).select_for_update(no_key=True), id=system.id)
        system.head, system.archived = locked.head, locked.archived
        document = system.head.document
        if base is not None and base != system.head.number:
            _require_untouched(system, document, base, places)
        yield document


def _require_untouched(system: System, document: Document, base: int, places: Iterable[Place]) -> None:
    seen = system.revisions.filter(number=base).first()
    earlier = seen.document if seen else None
    if not seen or any(not place or value_at(earlier, place) != value_at(document, place) for place in places):
        raise StaleEdit.of(
            N_("the model was changed while you were editing. It is now at revision {number}, saved by {author}"),
            number=system.head.number,
            author=system.head.author_name,
        )


class _Checked(NamedTuple):
    model: Model
    text: str
    digest: str
    figures_hash: str
    missing_count: int
    rows: list[RowChanges]
    old: Document
    new: Document


def _check(
    system: System, previous: Revision | None, source: Revision | None, document: Document, renames: Renames
) -> _Checked:
    if source and len(source.text) > turns.LARGE_TEXT:
        turns.heavy()
    model = validate_edited(document, source)
    text = write_json(document)
    before = previous.document if previous else {}
    old, new = changed_only(before, document) if previous else ({}, {"name": model.name})
    if len(json.dumps([old, new], ensure_ascii=False)) > MAX_AUDITED_CHANGE_LENGTH:
        old, new = {}, {}
    rows = plan_rows(system, before, document, renames)
    unplanned = without_plan(document)
    figures_hash = fingerprint(text if unplanned == document else write_json(unplanned))
    return _Checked(model, text, fingerprint(text), figures_hash, len(missing(model)), rows, old, new)


@brief
def commit(
    actor: Actor,
    system: System,
    document: Document,
    action: str,
    subject: str = "",
    renames: Renames | None = None,
    *,
    source: Revision | None = None,
) -> Revision:
    """Makes `document` the system's model. Call it inside `editing`, unless the system is new.

    `source` is the revision that the document was made from, if that is not the newest.
    """
    previous = system.head if system.head_id else None
    model, text, digest, figures_hash, missing_count, rows, old, new = aside(
        (system.id, previous, source, document, renames),
        partial(_check, system, previous, source or previous, document, renames or {}),
    )
    if previous and previous.hash == digest:
        return previous

    system.name, system.search = model.name, f"{model.name}\n{model.label}".casefold()
    system.describes, system.currency = model.describes, model.cover.currency if model.cover else ""
    system.updated_at = timezone.now()
    if not previous:
        system.save()
    system.head = Revision.objects.create(
        system=system,
        number=previous.number + 1 if previous else 1,
        text=text,
        hash=digest,
        figures_hash=figures_hash,
        author_name=actor.username,
        action=action,
        subject=subject,
        missing_count=missing_count,
    )
    system.save(update_fields=["name", "search", "describes", "currency", "updated_at", "head"])
    write_rows(rows)
    model_cache.remember(digest, model, len(text))
    record(
        actor,
        _AUDITED_AS.get(action, actions.CHANGED),
        system,
        before={**old, "revision": previous.number, "hash": previous.hash} if previous else None,
        after={**new, "revision": system.head.number, "hash": digest},
        system_id=system.id,
    )
    return system.head
