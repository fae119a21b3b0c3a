"""Recomputing every system that has no current result."""

from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.http import Http404

from zos_web.engine.problems import InputError
from zos_web.jobs.models import UNFINISHED
from zos_web.register.bands import bands_of
from zos_web.register.rows import Listed, Row, active_systems, jobs_of, rows_of
from zos_web.runs.services import default_options, start_run
from zos_web.systems.models import System
from zos_web.systems.selectors import get_system
from zos_web.web import turns
from zos_web.web.actor import Actor, Right
from zos_web.web.errors import TooMany
from zos_web.web.transactions import brief

MAX_STARTED = 200  # by one request


@dataclass
class Recomputation:
    started: int = 0
    left: int = 0  # for want of room in the queue
    refused: list[str] = field(default_factory=list)
    drafts: list[str] = field(default_factory=list)


def waiting_systems(rows: list[Row]) -> list[Listed]:
    """Worst first. Those whose run has failed come last, so that they never keep the others out of the queue."""
    waiting = (row for row in rows if row.needs_run and row.job != "computing")
    return list(dict.fromkeys(row.system for row in sorted(waiting, key=lambda row: row.job == "failed")))


def recompute(*, actor: Actor) -> Recomputation:
    actor.require(Right.BUILD)
    turns.heavy()
    rows = rows_of(actor, bands_of(actor))
    drafts = dict.fromkeys(row.system for row in rows if row.state == "draft")
    done, waiting = Recomputation(drafts=[system.name for system in drafts]), waiting_systems(rows)
    for at, listed in enumerate(waiting):
        try:
            if done.started < MAX_STARTED:
                system = get_system(actor, listed.id)
                done.started += _start_once(actor, system, default_options(system.head))
                continue
        except Http404:  # deleted meanwhile
            continue
        except TooMany:
            pass
        except InputError:
            done.refused.append(listed.name)
            continue
        done.left = len(waiting) - at
        break
    return done


@brief
def _start_once(actor: Actor, system: System, options: dict[str, Any]) -> bool:
    """Under the system's lock, so that two people who press the button together start one run."""
    _lock(system.id)
    if jobs_of(active_systems(actor).filter(id=system.id), UNFINISHED):
        return False
    start_run(actor=actor, system=system, options=options)
    return True


def _lock(system_id: UUID) -> None:
    System.objects.select_for_update(no_key=True).only("id").filter(id=system_id).first()
