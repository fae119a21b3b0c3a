"""Starting a run, and recording what leaves it."""

import json
from typing import Any

from django.conf import settings
from django.http import Http404
from django.shortcuts import get_object_or_404

from zos_web import library
from zos_web.audit.services import action, record
from zos_web.engine.model.options import MAX_SEARCHED
from zos_web.engine.model.parameters import Parameter
from zos_web.engine.model.records import Model
from zos_web.engine.problems import refuse
from zos_web.engine.validation import validate_options
from zos_web.i18n import N_
from zos_web.jobs.services import submit
from zos_web.presentation.assessment import changes_figures
from zos_web.runs.models import Run
from zos_web.systems.models import Revision, System
from zos_web.web.actor import Actor, Right
from zos_web.web.transactions import brief

STARTED = action("run.started", N_("Started a run"))
EXPORTED = action("run.exported", N_("Exported a result"))
# Sizes up to which an extra takes no more than a second or two on usual models.
_SMALL_MODEL, _FEW_OUTCOMES, _FEW_PROTECTIONS, _MAX_IMPORTANCE_ROWS = 600, 20, 14, 20_000


@brief
def start_run(*, actor: Actor, system: System, options: Any = None, revision: Revision | None = None) -> Run:
    """`options` is a document of the engine's Options. `revision` is the system's current one unless it is given."""
    revision = revision or system.head
    if system.organisation_id != actor.organisation_id or revision.system_id != system.id:
        raise Http404
    actor.require(Right.BUILD)
    options = {} if options is None else options
    checked = validate_options(options, revision.complete_model())
    if "time_limit" in options and checked.time_limit > settings.ZOS_TIME_LIMIT:
        template = N_("this installation allows at most {limit} seconds")
        raise refuse(template, "time_limit", limit=f"{settings.ZOS_TIME_LIMIT:g}")
    # Takes turns with deleting the system, which would otherwise miss this run or leave it with no system.
    get_object_or_404(System.objects.select_for_update(no_key=True).only("id"), id=system.id)
    text = json.dumps(options, ensure_ascii=False)
    run = Run(system=system, revision=revision, options_text=text, what_if=changes_figures(checked))
    submit(actor=actor, job=run)
    after = {"revision": revision.number, "hash": revision.hash, "options": options}
    record(actor, STARTED, run, after=after, system_id=system.id)
    return run


def default_options(revision: Revision) -> dict[str, Any]:
    """Those of the Compute button. A typical model has its own sweep until it is edited, when that may not fit."""
    options = {"with": quick_extras(revision.model)}
    for language, _ in settings.LANGUAGES:
        for entry in library.catalogue(language):
            if entry.title == revision.model.name and revision.document == library.load(entry.key, language):
                return entry.options | options
    return options


def quick_extras(model: Model) -> list[str]:
    """The analyses that the Compute button adds unasked."""
    extras = []
    small = len(model.preconditions) + len(model.events) <= _SMALL_MODEL and len(model.outcomes) <= _FEW_OUTCOMES
    if len(model.preconditions) * len(model.outcomes) <= _MAX_IMPORTANCE_ROWS:
        extras.append("importance")
        if any(isinstance(one, Parameter) and one.law for one in model.parameters.values()):
            extras.append("uncertainty")
    if small:
        extras += ["paths", "simulation"]
    # Other evidence enters as wide triangles, and would bring a warning about numbers that nobody gave.
    if small and any(precondition.fuzzy for precondition in model.preconditions.values()):
        extras.append("fuzzy")
    # Past the search's limit each protection is only tried alone, which is quick again.
    if small and model.protections and not _FEW_PROTECTIONS < len(model.protections) <= MAX_SEARCHED:
        extras.append("protections")
    return extras


def record_export(*, actor: Actor, run: Run, what: str, language: str) -> None:
    record(actor, EXPORTED, run, after={"what": what, "language": language}, system_id=run.system_id)
