"""What an actor finds in the reference, and where the organisation uses it."""

import re
from typing import NamedTuple

from django.db.models import QuerySet
from django.http import Http404
from django.utils.translation import gettext

from zos_web.audit.services import fold
from zos_web.reference import published
from zos_web.reference.entries import CHANCES, NOT_CHECKED, Entry
from zos_web.reference.models import OwnEntry
from zos_web.systems.documents import is_as_cited, value_at
from zos_web.systems.models import Precondition
from zos_web.systems.selectors import preconditions_of
from zos_web.web.actor import Actor
from zos_web.web.forms import language

MAX_WORDS = 20
MAX_USES = 500
_WORD = re.compile(r"\d+(?:\.\d+)?|[^\W\d_]+")
# So that «насосы» finds «насоса», and “failure” finds “fails”.
_ENDING = re.compile(r"(?<=\w{3})(?:[аяыи]ми|[ое]го|[аеиоуыяюь]{1,2}[йвмх]?|ures?|ing|e?s)$")


class Use(NamedTuple):
    precondition: Precondition
    is_current: bool  # an own entry may have changed since it was copied


def own_rows(actor: Actor) -> QuerySet[OwnEntry]:
    return OwnEntry.objects.filter(organisation_id=actor.organisation_id)


def entries_of(actor: Actor, query: str = "", group: str = "") -> list[Entry]:
    """Those that have every word of the query, in either language. The organisation's own come first."""
    stems = [_ENDING.sub("", word) for word in _words(query)[:MAX_WORDS]]
    entries = [*map(_entry, own_rows(actor)), *published.entries(language()).values()]
    return [entry for entry in entries if group in ("", entry.group) and _has(entry, stems)]


def get_entry(actor: Actor, id: str) -> Entry:
    if entry := published.entries(language()).get(id):
        return entry
    if row := re.fullmatch("[0-9a-f]{32}", id) and own_rows(actor).filter(id=id).first():
        return _entry(row)
    raise Http404


def uses_of(actor: Actor, entry: Entry) -> list[Use]:
    """In the current models."""
    rows = preconditions_of(actor).filter(text__contains=entry.id).select_related("system")
    return [
        Use(row, value_at(row.record, ("reference", "edition")) == entry.edition)
        for row in rows.order_by("system__name", "system_id", "position")[:MAX_USES]
        if value_at(row.record, ("reference", "id")) == entry.id and is_as_cited(row.record)
    ]


def _words(text: str) -> list[str]:
    return _WORD.findall(re.sub(r"(?<=\d),(?=\d)", ".", fold(text)))


def _has(entry: Entry, stems: list[str]) -> bool:
    words = _words(entry.words) if stems else []
    return all(stem in words if stem[0].isdigit() else any(word.startswith(stem) for word in words) for stem in stems)


def _entry(row: OwnEntry) -> Entry:
    parameters = {key: row.figures[key] for key in ("alpha", "beta", "a", "b", "n") if key in row.figures}
    value, distribution = row.figures.get("value"), "probit" if "a" in parameters else ""
    if "alpha" in parameters:
        distribution = "beta" if row.unit in CHANCES else "gamma"
        value = parameters["alpha"] / (parameters["beta"] + parameters["alpha"] * (distribution == "beta"))
    return Entry(
        id=row.id.hex,
        group="own",
        title=row.title,
        value=value,
        unit=row.unit,
        distribution=distribution,
        parameters=parameters,
        source=row.source,
        field=row.field or gettext("not stated"),
        status=row.status or gettext(NOT_CHECKED),
        checked=row.checked or gettext(NOT_CHECKED),
        words=f"{row.title} {row.source} {row.field}",
    )
