"""What an actor may see of runs: those of the actor's own organisation."""

from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from zos_web.i18n import N_
from zos_web.jobs.models import Status
from zos_web.runs.models import Run
from zos_web.web.actor import Actor
from zos_web.web.errors import Conflict


def runs_of(actor: Actor) -> QuerySet[Run]:
    """The long texts are read only when they are used."""
    runs = Run.objects.filter(organisation_id=actor.organisation_id).select_related("revision", "system__head")
    return runs.defer("result_text", "revision__text", "system__head__text")


def get_run(actor: Actor, run_id: UUID | str) -> Run:
    run = get_object_or_404(runs_of(actor), id=run_id)
    run.revision.system = run.system
    return run


def get_finished_run(actor: Actor, run_id: UUID | str) -> Run:
    run = get_run(actor, run_id)
    if run.status != Status.DONE:
        raise Conflict.of(N_("This run has no result: it is unfinished, failed or was cancelled"))
    return run
