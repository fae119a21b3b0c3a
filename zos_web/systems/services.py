"""Everything that writes to a system. `base` is the number of the revision that the editor started from.

A service that calls `commit` inside `editing` must be `@brief`, or its model is validated while other writers wait.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.db.models import ProtectedError
from django.shortcuts import get_object_or_404

from zos_web import library
from zos_web.audit.services import Target, record
from zos_web.engine.evidence.log_origin import LogOrigin
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.schema.errors import read
from zos_web.engine.syntax.names import unknown
from zos_web.engine.validation import NO_LOGIC
from zos_web.engine.views.turning import turn
from zos_web.i18n import N_
from zos_web.systems import actions, references
from zos_web.systems.documents import (
    Document,
    each_unmarked,
    overlay,
    put_part,
    rename_key,
    unmarked,
    value_at,
    with_evidence,
)
from zos_web.systems.models import Revision, System
from zos_web.systems.naming import listed_titles
from zos_web.systems.occasions import join_initiator
from zos_web.systems.revisions import commit, editing
from zos_web.systems.rows import delete_rows
from zos_web.systems.sections import SECTIONS, SINGLE_SECTIONS
from zos_web.systems.selectors import get_system
from zos_web.web.actor import Actor, Right
from zos_web.web.errors import Conflict
from zos_web.web.forms import language
from zos_web.web.transactions import brief

MAX_LISTED = 20


def create_system(*, actor: Actor, document: Any) -> System:
    actor.require(Right.BUILD)
    system = System(organisation_id=actor.organisation_id)
    commit(actor, system, document, "created")
    return system


def copy_system(*, actor: Actor, system: System, name: str | None = None) -> System:
    actor.require(Right.BUILD)
    original = get_system(actor, system.id)
    copy = System(organisation_id=actor.organisation_id, site=original.site, workshop=original.workshop)
    commit(
        actor,
        copy,
        {**original.head.document, "name": name or original.name},
        "copied",
        original.name,
        source=original.head,
    )
    return copy


@brief
def replace_document(*, actor: Actor, system: System, document: Any, base: int | None = None) -> Revision:
    with editing(actor, system, base):
        return commit(actor, system, document, "replaced")


@brief
def change_document(
    *, actor: Actor, system: System, change: Callable[[Document], None], base: int | None = None
) -> Revision:
    """`change` edits the current document in place."""
    with editing(actor, system, base) as document:
        change(document)
        if isinstance(document.get("preconditions"), dict):
            old = system.head.document.get("preconditions")
            document["preconditions"] = each_unmarked(old, document["preconditions"])
        return commit(actor, system, document, "edited")


@brief
def restore_revision(*, actor: Actor, system: System, number: int, base: int | None = None) -> Revision:
    """The history stays: the old model becomes the newest revision."""
    with editing(actor, system, base) as current:
        old = get_object_or_404(system.revisions, number=number)
        return commit(actor, system, _with_log_origins(old, current), "restored", str(number), source=old)


def _with_log_origins(old: Revision, current: Document) -> Document:
    """Release 1.0.0 named a log only as the source. Where the figure is not that log's, results must say so."""
    document = old.document
    for name, part in document.get("preconditions", {}).items():
        origin = value_at(current, ("preconditions", name, "log"))
        if not origin or "log" in part:
            continue
        names_the_log = any(f"{left}{origin['name']}{right}" in part.get("source", "") for left, right in ("“”", "«»"))
        if names_the_log and read(LogOrigin, origin).is_typed_over(old.model.preconditions[name]):
            part["log"] = origin
    return document


@brief
def set_evidence(
    *, actor: Actor, system: System, evidence: Mapping[str, Mapping[str, Any]], base: int | None = None
) -> Revision:
    """Replaces the evidence of several preconditions, and their source where one is given."""
    with editing(actor, system, base, [("preconditions", name) for name in evidence]) as document:
        for name, known in evidence.items():
            old = _existing(document, "preconditions", name)
            document["preconditions"][name] = unmarked(old, with_evidence(old, known))
        return commit(actor, system, document, "evidence", listed_titles(document, list(evidence)))


@brief
def save_part(
    *,
    actor: Actor,
    system: System,
    section: str,
    name: str,
    record: Any,
    old_name: str | None = None,
    base: int | None = None,
) -> Revision:
    """Adds a part, or changes the one called `old_name`; under a new name, every use of it follows.

    The members of a common-cause group must have the same evidence, so a change to one's is a change to all.
    """
    with (
        editing(actor, system, base, [(section, old_name)] if old_name else []) as document,
        faults_as_own(system.head, old_name, name),
    ):
        place_part(document, system.head, section, name, record, old_name)
        if old_name and name != old_name:
            return commit(actor, system, document, "renamed", f"{old_name} → {name}", {(section, old_name): name})
        return commit(
            actor, system, document, "changed" if old_name else "added", listed_titles(document, [name], section)
        )


def place_part(document: Document, head: Revision, section: str, name: str, record: Any, old_name: str | None) -> None:
    """What `save_part` does to the document of `head`; the live preview does the same and stores nothing."""
    if old_name:
        _existing(document, section, old_name)
    if name != old_name:
        _require_free(document, section, name)
        if old_name:
            references.rename_uses(document, head.model, SECTIONS[section].namespace.references, old_name, name)
            rename_key(document[section], old_name, name)
    put_part(document, section, name, record)


@contextmanager
def faults_as_own(head: Revision, old_name: str | None, name: str) -> Iterator[None]:
    """A fault in evidence that went to a whole group is told once, of the member that was being changed."""
    try:
        yield
    except InputError as error:
        groups = (group.members for group in head.model.common_causes.values() if old_name in group.members)
        fellows = {("preconditions", member) for members in groups for member in members}
        moved = (
            replace(problem, place=("preconditions", name, *problem.place[2:]))
            if problem.place[:2] in fellows and problem.place[2:]
            else problem
            for problem in error.problems
        )
        raise type(error)({problem.text(): problem for problem in moved}.values()) from None


@brief
def add_parts(*, actor: Actor, system: System, section: str, records: Mapping[str, Any]) -> Revision:
    with editing(actor, system) as document:
        for name, part in records.items():
            _require_free(document, section, name)
            document.setdefault(section, {})[name] = part
        return commit(actor, system, document, "added", listed_titles(document, list(records), section))


@brief
def add_occasions(
    *, actor: Actor, system: System, outcome: str, initiator: str, record: Any = None, base: int | None = None
) -> Revision:
    """Joins to an outcome how often its occasion comes: a new precondition, or with no `record` an existing one."""
    with editing(actor, system, base, [("outcomes", outcome)]) as document:
        model = system.head.model
        _existing(document, "outcomes", outcome)
        if not model.outcomes[outcome].has_logic:
            raise refuse(NO_LOGIC, "outcomes", outcome)
        if record is not None:
            place_part(document, system.head, "preconditions", initiator, record, None)
        if _existing(document, "preconditions", initiator).get("frequency") is None:
            raise refuse(N_("this value is required"), "preconditions", initiator, "frequency")
        join_initiator(document, model, outcome, initiator)
        return commit(actor, system, document, "changed", listed_titles(document, [outcome]))


@brief
def delete_part(*, actor: Actor, system: System, section: str, name: str, base: int | None = None) -> Revision:
    with editing(actor, system, base, [(section, name)]) as document:
        _existing(document, section, name)
        if users := references.dependants(system.head.model, SECTIONS[section].namespace.references, name):
            template = N_("uses “{name}”, which therefore cannot be deleted")
            raise Conflict(Problem(template, {"name": name}, place) for place in users[:MAX_LISTED])
        title = listed_titles(document, [name], section)
        del document[section][name]
        return commit(actor, system, document, "deleted", title)


@brief
def save_keys(*, actor: Actor, system: System, values: Mapping[str, Any], base: int | None = None) -> Revision:
    """Sets top-level keys of the model file, such as the cover; None takes one out."""
    action = next((key for key in SINGLE_SECTIONS if key in values), "settings")
    with editing(actor, system, base, [(key,) for key in values]) as document:
        return commit(actor, system, overlay(document, values), action)


@brief
def turn_system(*, actor: Actor, system: System, base: int | None = None) -> Revision:
    """Rewrites a model of failure as one of success, or the other way."""
    with editing(actor, system, base) as document:
        system.head.complete_model()
        return commit(actor, system, turn(document), "turned")


def load_samples(*, actor: Actor) -> list[System]:
    return [create_system(actor=actor, document=library.load(key, language())) for key in library.SAMPLES]


def archive_system(*, actor: Actor, system: System, archived: bool = True) -> None:
    with editing(actor, system):
        if system.archived != archived:
            system.archived = archived
            system.save(update_fields=["archived"])
            record(actor, actions.ARCHIVED if archived else actions.UNARCHIVED, system, system_id=system.id)


def delete_system(*, actor: Actor, system: System) -> None:
    with editing(actor, system):
        target = Target.of(system)
        before = {"name": system.name, "revision": system.head.number, "hash": system.head.hash}
        try:
            delete_rows(system)
            System.objects.filter(id=system.id).delete()
        except ProtectedError:
            raise Conflict.of(N_("publications or quotes rest on this system. Archive it instead")) from None
        record(actor, actions.DELETED, target, before=before, system_id=system.id)


def _existing(document: Document, section: str, name: str) -> Any:
    records = document.get(section, {})
    if name not in records:
        raise InputError([unknown(name, records, N_("unknown name"), (section,))])
    return records[name]


def _require_free(document: Document, section: str, name: str) -> None:
    namespace = SECTIONS[section].namespace
    if any(name in document.get(other.key, {}) for other in namespace.sections):
        raise refuse(N_("the name “{name}” is taken. Choose another"), section, name, name=name)
    # Checked before renaming, which would otherwise write a bad name into every formula.
    if problem := namespace.check(name, (section, name)):
        raise InputError([problem])
