"""Links: a log writes its figure into a precondition, which makes a new revision of the system.

So earlier revisions keep the figures that they used, and results computed from them show as stale.
"""

from collections import defaultdict
from dataclasses import asdict
from datetime import date
from typing import Any
from uuid import UUID

from django.db import transaction
from django.shortcuts import get_object_or_404

from zos_web.audit.services import Target, record
from zos_web.engine.evidence.log_estimates import needs_trials
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.i18n import N_
from zos_web.locale import translator
from zos_web.logs import actions
from zos_web.logs.checks import check_amount
from zos_web.logs.estimates import add_up, summarise
from zos_web.logs.models import Link, Log
from zos_web.logs.selectors import links_of, lock_log
from zos_web.systems import services as systems
from zos_web.systems.documents import EVIDENCE_KEYS
from zos_web.systems.models import Precondition, System
from zos_web.systems.selectors import preconditions_of
from zos_web.web.actor import Actor
from zos_web.web.errors import Conflict
from zos_web.web.forms import language

HOURS_IN_A_YEAR = 8760.0


@transaction.atomic
def link_precondition(
    *,
    actor: Actor,
    log: Log,
    precondition: Precondition,
    first: date | None = None,
    last: date | None = None,
    trials: float | None = None,
    hours: float | None = None,
    susceptibility: dict[str, float] | None = None,
) -> Link:
    """Replaces any earlier link, and any figure. A log of measurements gives the impact; any other, the evidence."""
    log = lock_log(actor, log.id)
    _lock_systems([precondition.system_id])
    precondition = get_object_or_404(preconditions_of(actor), id=precondition.id)
    check_amount("trials", trials)
    check_amount("hours", hours)
    if trials is not None and not needs_trials(log.kind, log.totals):
        raise refuse(N_("The entries of this log hold their own totals. Leave this empty"), "trials")
    if hours is not None and log.kind != "failures":
        raise refuse(N_("Only a log of failures takes operating hours"), "hours")
    link = Link.objects.filter(precondition=precondition).first() or Link()
    before = _described(link) if link.log_id else None
    link.log, link.precondition, link.language = log, precondition, language()
    link.first, link.last, link.trials = first, last, trials
    link.hours = (hours or HOURS_IN_A_YEAR) if log.kind == "failures" else None
    if link.is_impact and not (susceptibility or precondition.kind == "exceedance"):
        raise refuse(N_("Measurements give the impact. Give the susceptibility to set it against"), "susceptibility")
    if susceptibility and not link.is_impact:
        raise refuse(N_("Only a log of measurements is set against a susceptibility"), "susceptibility")
    _take_figure(link)
    link.save()
    evidence = _evidence(link)
    if susceptibility:
        evidence["exceedance"]["susceptibility"] = susceptibility
    systems.set_evidence(actor=actor, system=precondition.system, evidence={precondition.name: evidence})
    precondition.refresh_from_db()
    record(actor, actions.LINKED, link, before, _described(link), system_id=precondition.system_id)
    return link


@transaction.atomic
def unlink(*, actor: Actor, link: Link) -> None:
    """The precondition keeps its figure, and no longer names the log as the source of one that differs from it."""
    lock_log(actor, link.log_id)
    _lock_systems([link.precondition.system_id])
    link = get_object_or_404(links_of(actor), id=link.id)
    precondition, target, before = link.precondition, Target.of(link), _described(link)
    if not link.is_followed and precondition.record.get("source") == link.source:
        kept = {key: value for key, value in precondition.record.items() if key in EVIDENCE_KEYS}
        systems.set_evidence(
            actor=actor, system=precondition.system, evidence={precondition.name: kept | {"source": None}}
        )
    link.delete()
    record(actor, actions.UNLINKED, target, before, system_id=precondition.system_id)


def entries_changed(actor: Actor, log: Log) -> None:
    """Brings the locked log's sums, and all that follows it, up to date. Refuses to leave a follower with no figure."""
    summary = add_up(log.kind, log.entries.all(), log.trials)
    log.sums, log.first, log.last = asdict(summary.totals), summary.first, summary.last
    log.save()
    _lock_systems(list(log.links.values_list("precondition__system_id", flat=True)))
    changes: dict[System, dict[str, Any]] = defaultdict(dict)
    problems = []
    for link in log.links.select_related("precondition__system"):
        followed, before, source = link.is_followed, (link.figure, link.basis), link.source
        try:
            _take_figure(link)
        except InputError as error:
            link.figure = None
            problems += [_left_without_figure(link, error)] if followed else []
        if (link.figure, link.basis) != before:
            link.source = link.source if followed else source
            link.save()
            if followed and not problems:
                changes[link.precondition.system][link.precondition.name] = _evidence(link)
    if problems:
        raise Conflict(problems)
    for system, evidence in changes.items():
        try:
            systems.set_evidence(actor=actor, system=system, evidence=evidence)
        except InputError as error:
            template = N_("The linked system “{system}” cannot take the new figure. Mend it, or unlink it")
            raise Conflict([Problem(template, {"system": system.name}), *error.problems]) from None


def _lock_systems(ids: list[UUID]) -> None:
    """All at once and in one order, before the first revision takes the audit chain's lock."""
    list(System.objects.filter(id__in=ids).order_by("id").select_for_update(no_key=True).values_list("id"))


def _take_figure(link: Link) -> None:
    summary = summarise(link.log, link.first, link.last, link.trials)
    found = summary.estimate()
    if link.is_impact:
        link.figure = {"core": _steady(found["core"]), "spread": _steady(found["spread"])}
    elif link.log.kind == "failures":
        bounds = [_steady(end) for end in found["bounds"]]
        link.figure = {"rate": {"value": _steady(found["rate"]), "time": link.hours, "bounds": bounds}}
    else:
        link.figure = {"counts": {"events": found["events"], "trials": found["trials"]}}
    days = [day for day in (summary.first, summary.last) if day]
    link.basis = [summary.totals.rows, *map(str, days)]
    source = translator(link.language)(N_("Log “{name}”, entries: {rows}"))
    dates = " – ".join(f"{day:%d.%m.%Y}" if link.language == "ru" else str(day) for day in days)
    link.source = ", ".join(filter(None, [source.format(name=link.log.name, rows=summary.totals.rows), dates]))


def _steady(value: float) -> float:
    """A sum's last bits depend on the order of its rows, which is no reason for a new revision."""
    return float(f"{value:.12g}")


def _evidence(link: Link) -> dict[str, Any]:
    figure = link.figure or {}
    if link.is_impact:
        figure = {"exceedance": {**(link.precondition.record.get("exceedance") or {}), "impact": figure}}
    return {**figure, "source": link.source}


def _left_without_figure(link: Link, error: InputError) -> Problem:
    template = N_("This would leave “{name}” in “{system}” with no figure. {cause}. Change or remove its link first")
    cause = error.problems[0].cause(translator(language()))
    return Problem(template, {"name": link.precondition.name, "system": link.precondition.system.name, "cause": cause})


def _described(link: Link) -> dict[str, Any]:
    chosen = {"log": link.log.name, "first": link.first, "last": link.last, "trials": link.trials, "hours": link.hours}
    return {key: value for key, value in chosen.items() if value is not None}
