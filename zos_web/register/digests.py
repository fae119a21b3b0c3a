"""A result cut down to the register's figures, so that a page of a thousand systems reads no result and no model."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import Case, F, QuerySet, When, Window
from django.db.models.functions import RowNumber

from zos_web.engine.model.records import Model
from zos_web.presentation.assessment import Assessment
from zos_web.register.models import Digest
from zos_web.runs.models import Run
from zos_web.systems.misreadings import to_mend
from zos_web.systems.models import System
from zos_web.web import turns

_BATCH = 50
_KEPT = ("frequency", "frequency_bounds", "yearly", "norm", "verdict", "times_norm", "loss")
_DOUBTS_OF_WARNINGS = {
    "initiators_coincide": "understated",
    "may_recur": "understated",
    "taken_per_occasion": "taken_per_occasion",
}


@dataclass
class Found:
    figures_hash: str
    run_id: UUID
    text: str

    @cached_property
    def content(self) -> dict[str, Any]:
        """Read on demand: an earlier result matters only to the rows that are shown."""
        return json.loads(self.text)


def is_plain(run: Run) -> bool:
    return not run.what_if and not run.options.get("events")


def store_digest(run: Run, assessment: Assessment) -> None:
    if is_plain(run):
        digest = Digest(
            system_id=run.system_id,
            run=run,
            figures_hash=run.revision.figures_hash,
            revision_number=run.revision.number,
            text=_text(run, assessment),
        )
        Digest.objects.bulk_create(
            [digest],
            update_conflicts=True,
            unique_fields=["system", "figures_hash"],
            update_fields=["run", "revision_number", "text"],
        )


def last_two(systems: QuerySet[System]) -> dict[UUID, list[Found]]:
    """For each system: the result of its current model, or else of its latest one; then that of the model before."""
    is_other = Case(When(figures_hash=F("system__head__figures_hash"), then=0), default=1)
    place = Window(RowNumber(), partition_by="system_id", order_by=[is_other.asc(), F("revision_number").desc()])
    wanted = Digest.objects.filter(system__in=systems).annotate(place=place).filter(place__lte=2).order_by("place")
    stored = list(wanted.values_list("system_id", "figures_hash", "run_id", "text"))
    filled = _fill([run_id for _, _, run_id, text in stored if not text])
    found = defaultdict(list)
    for system_id, figures_hash, run_id, text in stored:
        if text := text or filled.get(run_id, ""):
            found[system_id].append(Found(figures_hash, run_id, text))
    return found


def _fill(run_ids: list[UUID]) -> dict[UUID, str]:
    """A migration cannot do this: it must not depend on how a later release reads a result."""
    texts = {}
    for start in range(0, len(run_ids), _BATCH):
        turns.heavy()
        for run in Run.objects.filter(id__in=run_ids[start : start + _BATCH]).select_related("revision"):
            texts[run.id] = _text(run, run.assessment())
            Digest.objects.filter(run=run).update(text=texts[run.id])
    return texts


def _text(run: Run, assessment: Assessment) -> str:
    model = assessment.model
    doubts: dict[str, list[str]] = defaultdict(list)
    for name, doubt in _doubts(assessment):
        if doubt not in doubts[name]:
            doubts[name].append(doubt)
    outcomes = {}
    for name, outcome in model.outcomes.items():
        figures = {key: value for key, value in assessment.outcomes[name].items() if key in _KEPT}
        outcomes[name] = {**figures, "label": outcome.label, "unit": assessment.unit(name), "doubts": doubts[name]}
    protection = assessment.result.get("protection")
    effects = protection["effects"] if protection and protection["criterion"] == "expected" else {}
    content = {
        "engine": assessment.result["engine"],
        "computed_at": (run.finished_at or run.created_at).isoformat(),
        "success": assessment.success,
        "currency": model.cover.currency if model.cover else "",
        "outcomes": outcomes,
        "savings": {
            name: 0.0 - effect["risk_change"]
            for name, effect in effects.items()
            if all(one["yearly"] for one in effect.get("outcomes", {}).values())
            and not _made_up(model.protections[name].set)
        },
    }
    return json.dumps(content, ensure_ascii=False, separators=(",", ":"))


def _made_up(evidence: dict[str, Any]) -> set[str]:
    return {name for name, one in evidence.items() if getattr(one, "illustrative", False)}


def _doubts(assessment: Assessment) -> Iterator[tuple[str, str]]:
    """Each outcome's name, with the codes of `rows.DOUBTS` that hold for it."""
    model: Model = assessment.model
    made_up = _made_up(model.preconditions)
    doubted = {
        name
        for name, one in model.preconditions.items()
        if one.log and one.log.doubts and not one.log.is_typed_over(one)
    }
    for name in model.outcomes:
        figures, used = assessment.outcomes[name], model.used_by([name]) if made_up or doubted else {}
        holds = {
            "misread": to_mend(model),
            "illustrative": not made_up.isdisjoint(used),
            "not_yearly": not figures["yearly"],
            "bounds_only": not figures["exact"],
            "no_probability": figures["exact"] and figures["frequency"] is None,
            "no_losses": not figures["loss"],
            "stage_above_norm": assessment.breaks_norm_at_a_stage(name),
            "log_in_doubt": not doubted.isdisjoint(used),
        }
        yield from ((name, doubt) for doubt, held in holds.items() if held)
    for warning in assessment.result["warnings"]:
        if doubt := _DOUBTS_OF_WARNINGS.get(warning["code"]):
            yield str(warning["values"]["outcome"]), doubt
