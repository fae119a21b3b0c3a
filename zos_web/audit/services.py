"""Writing the history."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC
from typing import Any, Self
from uuid import UUID

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models, transaction
from django.utils import timezone

from zos_web.audit.actions import action
from zos_web.audit.models import FIRST_LINK, Record
from zos_web.web import plain_sql
from zos_web.web.actor import Actor

__all__ = ["Target", "action", "fold", "record"]

_CHAIN_LOCK = 0x5A4F53_01
_LAST = "SELECT number, hash, time FROM audit_record ORDER BY number DESC LIMIT 1"
# References are checked first: at commit, under the lock, the check could wait for a row whose holder waits for the
# lock. The last record is read by a statement of its own, so that it sees what the lock's last holder committed.
_LOCK_THEN_LAST = (
    f"SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED; SELECT pg_advisory_xact_lock({_CHAIN_LOCK}); {_LAST}"
)
_MAX_NAME_LENGTH = 300
_MAX_SEARCH_LENGTH = 4000


@dataclass(frozen=True)
class Target:
    """What was acted on."""

    type: str
    id: Any
    name: str

    @classmethod
    def of(cls, row: models.Model) -> Self:
        return cls(row._meta.label_lower, row.pk, str(row))


def record(
    actor: Actor,
    action: str,
    target: models.Model | Target,
    before: Any = None,
    after: Any = None,
    *,
    system_id: UUID | None = None,
    organisation_id: UUID | None = None,
) -> Record:
    """Appends a record. Call it last in the transaction: other writers wait from here until the commit."""
    target = target if isinstance(target, Target) else Target.of(target)
    entry = Record(
        organisation_id=organisation_id or actor.organisation_id,
        user_id=actor.user_id,
        username=_storable(actor.username),
        token_id=actor.token_id,
        token_name=actor.token_name,
        address=actor.address,
        request_id=actor.request_id,
        action=action,
        target_type=target.type,
        target_id=str(target.id),
        target_name=_storable(str(target.name)[:_MAX_NAME_LENGTH]),
        system_id=system_id and UUID(str(system_id)),
        before=_as_text(before),
        after=_as_text(after),
    )
    entry.search = search_text(entry)
    with transaction.atomic(savepoint=False):
        _append(entry)
    return entry


def _append(entry: Record) -> None:
    """Plain SQL: every writer of the installation passes here one at a time, so it must be brief."""
    database = transaction.get_connection()
    with database.cursor() as cursor:
        if database.vendor == "postgresql":  # SQLite has one writer as it is
            cursor.execute(_LOCK_THEN_LAST)
            while cursor.nextset():
                pass
        else:
            cursor.execute(_LAST)
        now = timezone.now()
        number, entry.previous_hash, last_time = cursor.fetchone() or (0, FIRST_LINK, now)
        # Time never runs backwards along the chain, even if two machines' clocks differ: filters rely on it.
        entry.number, entry.time = number + 1, max(now, last_time.replace(tzinfo=UTC))
    entry.hash = entry.computed_hash()
    plain_sql.insert(entry)


def fold(text: str) -> str:
    return text.casefold().replace("ё", "е")


def search_text(entry: Record) -> str:
    """Its first line is the name of the target."""
    words = [entry.username, entry.token_name, entry.address, entry.request_id]
    words += _words(entry.after_value)
    words += _words(entry.before_value)
    lines = [" ".join(entry.target_name.split()), *dict.fromkeys(filter(None, words))]
    return _storable(fold("\n".join(lines)[:_MAX_SEARCH_LENGTH]))


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield key
            yield from _words(inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _words(inner)
    elif value is not None:
        yield str(value)


def _as_text(value: Any) -> str:
    return _storable(json.dumps(value, cls=DjangoJSONEncoder, ensure_ascii=False, allow_nan=False))


def _storable(text: str) -> str:
    """A failed sign-in records a name that nothing has validated."""
    return re.sub("[\0\ud800-\udfff]", "\ufffd", text)
