"""Links: a log writes its figure into a precondition, which makes a new revision of the system.

So earlier revisions keep the figures that they used, and results computed from them show as stale.
"""

from collections import defaultdict
from dataclasses import asdict
from datetime import date
from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404

from zos_web.audit.services import Target, record
from zos_web.engine.evidence.fingerprint import fingerprint
from zos_web.engine.evidence.log_estimates import exceedances, is_much_higher, needs_trials
from zos_web.engine.evidence.log_origin import KEPT, MAX_DOUBTS
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.syntax.numbers import show_number
from zos_web.i18n import N_
from zos_web.locale import translator
from zos_web.logs import actions, doubts
from zos_web.logs.checks import check_amount
from zos_web.logs.estimates import add_up, summarise
from zos_web.logs.models import CHANCE, FREQUENCY, LOGNORMAL, NORMAL, Link, Log
from zos_web.logs.priors import Prior
from zos_web.logs.selectors import links_of, lock_log
from zos_web.systems import services as systems
from zos_web.systems.documents import EVIDENCE_KEYS, value_at
from zos_web.systems.models import Precondition, System
from zos_web.systems.selectors import preconditions_of
from zos_web.web.actor import Actor
from zos_web.web.errors import Conflict
from zos_web.web.forms import language
from zos_web.web.transactions import brief

HOURS_IN_A_YEAR = 8760.0
# No incident in so many person-years is a record, and measurements take no prior.
_NEVER_EMPTY = ("incidents", "measurements")
_NOTHING_SEEN: dict[str, Any] = {
    **dict.fromkeys(("events", "trials", "hours", "person_years", "probability", "rate"), 0),
    "bounds": [0, 0],
}


def choices_of(log: Log) -> tuple[str, ...]:
    """What a link to it may write."""
    if log.kind == "measurements":
        return NORMAL, LOGNORMAL
    return (
        (FREQUENCY, CHANCE) if log.kind in ("incidents", "failures") else (FREQUENCY,) if log.is_of_work else (CHANCE,)
    )


@brief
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
    writes: str | None = None,
    people: float | None = None,
    per: str | None = None,
) -> Link:
    """Replaces any earlier link, and any figure but a prior. Measurements give the impact; others, the evidence.

    `per` is what one measured value stands for, which the log does not show.
    """
    log = lock_log(actor, log.id)
    _lock_systems([precondition.system_id])
    precondition = get_object_or_404(preconditions_of(actor), id=precondition.id)
    check_amount("trials", trials)
    check_amount("hours", hours)
    if trials is not None and not needs_trials(log.kind, log.totals):
        raise refuse(N_("The entries of this log hold their own totals. Leave this empty"), "trials")
    if hours is not None and log.kind != "failures":
        raise refuse(N_("Only a log of failures takes operating hours"), "hours")
    check_amount("people", people)
    if writes is not None and writes not in choices_of(log):
        raise refuse(N_("A link to this log writes one of these: {known}"), "writes", known=", ".join(choices_of(log)))
    if prior := Prior.of(precondition.record):
        writes, hours = prior.fitted(log, choices_of(log), writes, hours)
    # A rate is what a log of failures has always written.
    writes = writes or (CHANCE if log.kind == "failures" else choices_of(log)[0])
    if people is not None and not (log.gives_frequency and writes == FREQUENCY):
        raise refuse(N_("Only a frequency of incidents takes the number of people"), "people")
    link = Link.objects.filter(precondition=precondition).first() or Link()
    before = _described(link) if link.log_id else None
    link.log, link.precondition, link.language = log, precondition, language()
    link.first, link.last, link.trials, link.writes, link.marked = first, last, trials, writes, True
    link.people = (people or 1) if log.gives_frequency and writes == FREQUENCY else None
    keeps_time = prior is not None and prior.kind == "rate"
    link.hours = (hours or HOURS_IN_A_YEAR) if log.kind == "failures" and not keeps_time else None
    if link.is_impact and not (susceptibility or precondition.kind == "exceedance"):
        raise refuse(N_("Measurements give the impact. Give the susceptibility to set it against"), "susceptibility")
    if susceptibility and not link.is_impact:
        raise refuse(N_("Only a log of measurements is set against a susceptibility"), "susceptibility")
    _take_figure(link)
    link.save()
    evidence: dict[str, Any] = _evidence(link) | ({} if link.is_impact or keeps_time else {"per": _per(link)})
    if per and link.is_impact:
        evidence["per"] = per
    if susceptibility:
        evidence["exceedance"]["susceptibility"] = susceptibility
    systems.set_evidence(actor=actor, system=precondition.system, evidence={precondition.name: evidence})
    precondition.refresh_from_db()
    record(actor, actions.LINKED, link, before, _described(link), system_id=precondition.system_id)
    return link


@brief
def unlink(*, actor: Actor, link: Link) -> None:
    """The precondition keeps its figure, and no longer names the log as the source of one that differs from it."""
    lock_log(actor, link.log_id)
    _lock_systems([link.precondition.system_id])
    link = get_object_or_404(links_of(actor), id=link.id)
    precondition, target, before = link.precondition, Target.of(link), _described(link)
    dropped: dict[str, Any] = (
        {"source": None} if not link.is_followed and precondition.record.get("source") == link.source else {}
    )
    # A figure that stays keeps its open questions.
    if not (link.is_followed and link.log.doubts):
        dropped["log"] = None
    systems.set_evidence(
        actor=actor, system=precondition.system, evidence={precondition.name: _own(precondition) | dropped}
    )
    link.delete()
    record(actor, actions.UNLINKED, target, before, system_id=precondition.system_id)


def forget_log(*, actor: Actor, precondition: Precondition) -> None:
    """For a precondition that names a log and has no link, as in a copy of a system."""

    def change(document: dict[str, Any]) -> None:
        (value_at(document, ("preconditions", precondition.name)) or {}).pop("log", None)

    systems.change_document(actor=actor, system=precondition.system, change=change)


def lognormal_excess(link: Link) -> dict[str, Any] | None:
    """Both chances of passing the susceptibility, if the link takes the normal law and the lognormal gives far more."""
    exceedance = link.precondition.record.get("exceedance") or {}
    core, attenuation = value_at(exceedance, ("susceptibility", "core")), exceedance.get("attenuation", 1)
    if (
        not link.is_impact
        or link.writes == LOGNORMAL
        or not all(isinstance(one, int | float) and one > 0 for one in (core, attenuation))
    ):
        return None
    chances = exceedances(summarise(link.log, link.first, link.last).outcome()[0] or {}, core / attenuation)
    return chances if is_much_higher(chances) else None


def entries_changed(actor: Actor, log: Log) -> None:
    """Brings the locked log's sums, and all that follows it, up to date. Refuses to leave a follower with no figure."""
    summary = add_up(log.kind, log.entries.all(), log.trials)
    log.sums, log.first, log.last = asdict(summary.totals), summary.first, summary.last
    log.doubts = doubts.open_doubts(log)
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
        held = link.precondition.record
        changed = (link.figure, link.basis) != before
        link.source = link.source if followed and changed else source
        evidence = _evidence(link) if followed and changed else {}
        if followed and not link.marked and not link.is_impact and "per" not in held and not _in_group(link):
            evidence = (evidence or _own(link.precondition)) | {"per": _per(link)}
        if evidence or _origin_is_outdated(link, followed):
            changes[link.precondition.system][link.precondition.name] = (evidence or _own(link.precondition)) | {
                "log": _origin(link)
            }
        if changed or not link.marked:
            link.marked = True
            link.save()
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
    prior = Prior.of(link.precondition.record)
    awaits_entries = prior and prior.is_proper and not summary.totals.rows and link.log.kind not in _NEVER_EMPTY
    found = _NOTHING_SEEN if awaits_entries else summary.estimate()
    translate, basis = translator(link.language), ""
    if link.writes == LOGNORMAL:
        if "lognormal" not in found:
            raise refuse(N_("A lognormal law needs values that are all above 0, and not all the same"), "writes")
        link.figure = {"law": LOGNORMAL, **{name: _steady(value) for name, value in found["lognormal"].items()}}
    elif link.is_impact:
        link.figure = {"core": _steady(found["core"]), "spread": _steady(found["spread"])}
    elif link.writes == FREQUENCY:
        if link.log.kind == "failures":
            seen, exposed, basis = (
                found["hours"],
                link.hours,
                N_("{events} in {seen} h of operation; hours a year: {exposed}"),
            )
        elif "person_years" in found:
            seen, exposed, basis = (
                found["person_years"],
                link.people,
                N_("{events} in {seen} person-years; people exposed: {exposed}"),
            )
        else:
            raise refuse(N_("The trials are not work done, so they give no frequency"))
        # As the years that so many people, or a machine that runs so long, would take to gather the same record.
        link.figure = {"frequency": {"events": found["events"], "years": _steady(seen / exposed)}}
        figures = {"events": found["events"], "seen": seen, "exposed": exposed}
        basis = translate(basis).format(
            **{name: show_number(value, link.language, 7) for name, value in figures.items()}
        )
    elif link.log.kind == "failures" and link.hours is None:  # made under a prior
        link.figure = {"rate": {"events": found["events"], "hours": _steady(found["hours"])}}
    elif link.log.kind == "failures":
        bounds = [_steady(end) for end in found["bounds"]]
        link.figure = {"rate": {"value": _steady(found["rate"]), "time": link.hours, "bounds": bounds}}
    elif found["probability"] is None:
        raise refuse(N_("There are more cases than trials, so they give a frequency and no chance"), "writes")
    else:
        link.figure = {"counts": {"events": found["events"], "trials": found["trials"]}}
    days = [day for day in (summary.first, summary.last) if day]
    link.basis = [summary.totals.rows, *map(str, days)]
    source = translate(N_("Log “{name}”, entries: {rows}"))
    dates = " – ".join(f"{day:%d.%m.%Y}" if link.language == "ru" else str(day) for day in days)
    link.source = ", ".join(filter(None, [source.format(name=link.log.name, rows=summary.totals.rows), dates]))
    link.source += f": {basis}" if basis else ""


def _steady(value: float) -> float:
    """A sum's last bits depend on the order of its rows, which is no reason for a new revision."""
    return float(f"{value:.12g}")


def _evidence(link: Link) -> dict[str, Any]:
    figure = link.figure or {}
    if link.is_impact:
        figure = {"exceedance": {**(link.precondition.record.get("exceedance") or {}), "impact": figure}}
    else:
        figure = {kind: _with_kept(one, link.precondition.record.get(kind)) for kind, one in figure.items()}
    return {**figure, "source": link.source, "log": _origin(link)}


def _with_kept(figure: dict[str, Any], held: Any) -> dict[str, Any]:
    kept = held if "events" in figure and isinstance(held, dict) else {}
    return figure | {key: kept[key] for key in KEPT if kept.get(key) is not None}


def _own(precondition: Precondition) -> dict[str, Any]:
    return {key: value for key, value in precondition.record.items() if key in EVIDENCE_KEYS}


def _per(link: Link) -> str | None:
    """What the link's chance counts. A frequency says that by itself."""
    if link.writes == FREQUENCY:
        return None
    return "year" if link.log.kind in ("incidents", "failures") or link.log.exposure == "person_years" else "occasion"


def _in_group(link: Link) -> bool:
    """The members of a common-cause group must agree on what their chance counts."""
    groups = link.precondition.system.head.document.get("common_causes", {})
    return any(link.precondition.name in group["members"] for group in groups.values())


def _origin(link: Link) -> dict[str, Any]:
    topics = list(dict.fromkeys(doubts.topic(doubt, translator(link.language)) for doubt in link.log.doubts))
    return {"name": link.log.name, "gave": fingerprint(link.figure)} | (
        {"doubts": topics[:MAX_DOUBTS]} if topics else {}
    )


def _origin_is_outdated(link: Link, followed: bool) -> bool:
    """A figure that was typed over only has to say so. A new name of the log is no reason for a revision."""
    origin = link.precondition.record.get("log") or {}
    if followed:
        return origin | {"name": link.log.name} != _origin(link)
    return origin.get("gave") in (None, fingerprint(link.figure_in(link.precondition.record))) and not link.is_followed


def _left_without_figure(link: Link, error: InputError) -> Problem:
    template = N_("This would leave “{name}” in “{system}” with no figure. {cause}. Change or remove its link first")
    cause = error.problems[0].cause(translator(language()))
    return Problem(template, {"name": link.precondition.name, "system": link.precondition.system.name, "cause": cause})


def _described(link: Link) -> dict[str, Any]:
    chosen = {"log": link.log.name, "first": link.first, "last": link.last, "trials": link.trials, "hours": link.hours}
    chosen |= {"writes": link.writes or None, "people": link.people}
    return {key: value for key, value in chosen.items() if value is not None}
