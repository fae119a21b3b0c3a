"""Writing logs and single entries."""

from collections.abc import Collection, Mapping
from typing import Any

from django.db import transaction
from django.db.models import F, Q
from django.db.models.functions import Floor
from django.shortcuts import get_object_or_404

from zos_web.audit.services import Target, record
from zos_web.engine.evidence.log_estimates import EXPOSURES
from zos_web.engine.problems import Problem, refuse
from zos_web.i18n import N_
from zos_web.jobs.models import UNFINISHED
from zos_web.logs import actions, doubts
from zos_web.logs.checks import check_log, checked_entry
from zos_web.logs.links import entries_changed
from zos_web.logs.models import Entry, Log, Upload
from zos_web.logs.selectors import links_of, lock_log
from zos_web.web.actor import Actor, Right
from zos_web.web.errors import Conflict
from zos_web.web.transactions import brief


@transaction.atomic
def create_log(
    *,
    actor: Actor,
    name: str,
    kind: str,
    note: str = "",
    trials: float | None = None,
    exposure: str = "",
    per_year: float | None = None,
) -> Log:
    actor.require(Right.BUILD)
    log = Log(organisation_id=actor.organisation_id, name=name, kind=kind, note=note, trials=trials)
    log.exposure, log.per_year = exposure, _per_year(exposure, per_year)
    check_log(log)
    log.save()
    record(actor, actions.CREATED, log, after={"name": name, "kind": kind, "note": note, "trials": trials})
    return log


@brief
def change_log(*, actor: Actor, log: Log, settle: Collection[str] = (), forget: bool = False, **changes: Any) -> Log:
    """Takes `name`, `note`, `trials`, `exposure` and `per_year`.

    `settle` names the doubts that need no other answer, and `forget` drops the answers kept for the next file.
    """
    log = lock_log(actor, log.id)
    if (exposure := changes.get("exposure", log.exposure)) != log.exposure or "per_year" in changes:
        changes["per_year"] = _per_year(exposure, changes.get("per_year"))
    settled = [doubt["key"] for doubt in log.doubts if doubt["key"] in settle]
    after = {
        key: changes[key]
        for key in ("name", "note", "trials", "exposure", "per_year")
        if changes.get(key, getattr(log, key)) != getattr(log, key)
    }
    before = {key: getattr(log, key) for key in after}
    answers = ({"settled": settled} if settled else {}) | ({"forgotten": True} if forget and log.memory else {})
    if after or answers:
        for key, value in after.items():
            setattr(log, key, value)
        log.memory = {} if forget else log.memory
        check_log(log)
        if (
            "exposure" in after
            and not log.is_of_work
            and log.entries.filter(Q(events__gt=F("trials")) | Q(trials__gt=Floor("trials"))).exists()
        ):
            raise refuse(
                N_("Some entries have a fraction of a trial, or more cases than trials, so they are no occasions"),
                "exposure",
            )
        log.save()
        doubts.settle(log, settled)
        if settled or after.keys() - {"name", "note"}:
            entries_changed(actor, log)
        record(actor, actions.CHANGED, log, before, after | answers)
    return log


def _per_year(exposure: str, given: float | None) -> float | None:
    if given is not None and given != EXPOSURES.get(exposure) and exposure not in ("person_hours", "person_days"):
        raise refuse(N_("This is set only for person-hours and person-days. Leave it empty"), "per_year")
    return given or EXPOSURES.get(exposure)


@transaction.atomic
def delete_log(*, actor: Actor, log: Log) -> None:
    log = lock_log(actor, log.id)
    if links := links_of(actor).filter(log=log)[:20]:
        template = N_("“{name}” in “{system}” is linked to this log. Unlink it first")
        raise Conflict(
            Problem(template, {"name": link.precondition.name, "system": link.precondition.system.name})
            for link in links
        )
    if log.imports.filter(status__in=UNFINISHED).exists():
        raise Conflict.of(N_("A file is being read into this log. Wait for it, or cancel it"))
    target = Target.of(log)
    Upload.objects.filter(imports__log=log).only("id").delete()
    log.delete()
    record(actor, actions.DELETED, target, before={"name": log.name, "kind": log.kind, "rows": log.totals.rows})


@brief
def add_entry(*, actor: Actor, log: Log, values: Mapping[str, Any]) -> Entry:
    log = lock_log(actor, log.id)
    entry = log.entries.create(**checked_entry(log, values))
    entries_changed(actor, log)
    record(actor, actions.ENTRY_ADDED, log, after={"entry": entry.id, **entry.values})
    return entry


@brief
def correct_entry(*, actor: Actor, entry: Entry, values: Mapping[str, Any]) -> Entry:
    log = lock_log(actor, entry.log_id)
    entry = get_object_or_404(log.entries, id=entry.id)
    before, after = entry.values, checked_entry(log, values)
    if after != before:
        if entry.origin_id and entry.imported_as is None:
            entry.imported_as = [entry.date and entry.date.isoformat(), *list(before.values())[1:]]
        for name, value in after.items():
            setattr(entry, name, value)
        entry.save()
        entries_changed(actor, log)
        record(actor, actions.ENTRY_CORRECTED, log, {"entry": entry.id, **before}, {"entry": entry.id, **after})
    return entry


@brief
def delete_entry(*, actor: Actor, entry: Entry) -> None:
    log = lock_log(actor, entry.log_id)
    entry = get_object_or_404(log.entries, id=entry.id)
    before = {"entry": entry.id, **entry.values}
    entry.delete()
    entries_changed(actor, log)
    record(actor, actions.ENTRY_DELETED, log, before)
