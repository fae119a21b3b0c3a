"""Reading the history. Each filter has an index that gives its records in order, and nothing is ever counted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from uuid import UUID

from django.contrib.auth import get_user_model
from django.core.exceptions import ObjectDoesNotExist
from django.db import connection
from django.db.models import Q, QuerySet
from django.db.models.expressions import RawSQL
from django.utils import timezone

from zos_web.audit.models import Record
from zos_web.audit.services import fold
from zos_web.web.actor import Actor, Right

_OF_ACCOUNTS = ("accounts.organisation", "accounts.user", "accounts.token", "installation")
_RECENT = 20_000  # records that a search reads before it turns to the index


@dataclass(frozen=True, kw_only=True)
class Filter:
    person: str = ""
    action: str = ""
    target: str = ""  # an id, or words of a name
    search: str = ""
    since: date | None = None
    until: date | None = None  # that day included


@dataclass(frozen=True)
class Slice:
    records: list[Record]  # newest first
    older: int | None  # the `before` that gives the next slice


def organisation_records(actor: Actor) -> QuerySet[Record]:
    actor.require(Right.ADMINISTER)
    return Record.objects.filter(organisation_id=actor.organisation_id)


def installation_records(actor: Actor) -> QuerySet[Record]:
    """Every organisation's people, tokens and sign-ins, but none of their work."""
    actor.require(Right.OPERATE)
    return Record.objects.filter(target_type__in=_OF_ACCOUNTS)


def system_records(actor: Actor, system_id: UUID) -> QuerySet[Record]:
    actor.require(Right.BUILD)
    return Record.objects.filter(organisation_id=actor.organisation_id, system_id=system_id)


def read_slice(records: QuerySet[Record], wanted: Filter, before: int | None = None, size: int = 50) -> Slice:
    records = _narrow(records, wanted, before).order_by("-number")
    name_words = [] if _as_id(wanted.target) else fold(wanted.target).split()
    words = [*fold(wanted.search).split(), *name_words]
    matching = records
    spellings = [_spellings(word) for word in words]
    for either in spellings:
        matching = matching.filter(Q(*(Q(search__contains=one) for one in either), _connector=Q.OR))
    for word in name_words:
        matching = matching.filter(search__regex=f"^[^\n]*{re.escape(word)}")
    found: list[Record] = []
    for part in _recent_then_indexed(records, matching, spellings):
        found += part[: size + 1 - len(found)]
        if len(found) > size:
            return Slice(found[:size], found[size - 1].number)
    return Slice(found, None)


def read_slices(records: QuerySet[Record], wanted: Filter) -> Iterator[list[Record]]:
    part = read_slice(records, wanted, size=2000)
    yield part.records
    while part.older:
        part = read_slice(records, wanted, part.older, size=2000)
        yield part.records


def _spellings(word: str) -> set[str]:
    """A page shows 0,00002 or 2e-5 where the record holds 2e-05."""
    if re.fullmatch(r"-?[0-9]+(?:[.,][0-9]+(?:e[-+]?[0-9]+)?|e[-+]?[0-9]+)", word):
        return {word, word.replace(",", "."), repr(float(word.replace(",", ".")))}
    return {word}


def _narrow(records: QuerySet[Record], wanted: Filter, before: int | None) -> QuerySet[Record]:
    if wanted.person:
        records = records.filter(username=_as_stored(wanted.person))
    if wanted.action:
        records = records.filter(action=wanted.action)
    if target := _as_id(wanted.target):
        is_system = Record.objects.filter(system_id=target).exists()
        records = records.filter(system_id=target) if is_system else records.filter(target_id=str(target))
    # Time never runs backwards along the chain, so a span of days is a span of numbers.
    ends = [before] if before else []
    if wanted.until and wanted.until < date.max and (end := _first_of(wanted.until + timedelta(days=1))):
        ends.append(end)
    if ends:
        records = records.filter(number__lt=min(ends))
    if wanted.since:
        first = _first_of(wanted.since)
        records = records.filter(number__gte=first) if first else records.none()
    return records


def _as_stored(username: str) -> str:
    """People sign in under their name in any letter case, so they look for it so too."""
    try:
        return get_user_model().objects.get_by_natural_key(username).get_username()
    except ObjectDoesNotExist:
        return username


def _first_of(day: date) -> int | None:
    midnight = timezone.make_aware(datetime.combine(max(day, date(1970, 1, 2)), time.min))
    return Record.objects.filter(time__gte=midnight).order_by("time", "number").values_list("number", flat=True).first()


def _as_id(text: str) -> UUID | None:
    try:
        return UUID(text)
    except ValueError:
        return None


def _recent_then_indexed(
    records: QuerySet[Record], matching: QuerySet[Record], spellings: list[set[str]]
) -> Iterator[QuerySet[Record]]:
    """A common word fills a slice from the recent records at once; the index is for a rare one."""
    indexed = [either for either in spellings if min(map(len, either)) >= 3]
    edge = records.values_list("number", flat=True)[_RECENT:].first() if indexed else None
    if not edge:
        yield matching
        return
    yield matching.filter(number__gt=edge)
    older = matching.filter(number__lte=edge)
    if connection.vendor == "sqlite" and "audit_search" in connection.introspection.table_names():
        query = " AND ".join(f"({' OR '.join(map(_trigrams, sorted(either)))})" for either in indexed)
        older = older.filter(number__in=RawSQL("SELECT rowid FROM audit_search WHERE audit_search MATCH %s", [query]))
    yield older  # PostgreSQL turns to its index by itself


def _trigrams(word: str) -> str:
    pieces = sorted({word[at : at + 3] for at in range(len(word) - 2)})
    return "({})".format(" AND ".join('"{}"'.format(piece.replace('"', '""')) for piece in pieces))
