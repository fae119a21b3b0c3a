"""Figures that release 1.0.0 misread. A model that holds some can be edited and restored, but never computed."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from django.db.migrations.recorder import MigrationRecorder

from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError, Place, Problem
from zos_web.engine.validation import validate, validate_stored

if TYPE_CHECKING:
    from zos_web.systems.models import Revision


_IN_PER_CENT = ("deductible_percent", "accuracy_class")
_WITH_THE_SIGN = re.compile(rf'"(?:{"|".join(_IN_PER_CENT)})": *"[^"]*[%％]')
_FIRST_AFTER_THE_RELEASE = {"app": "systems", "name": "0002_section_part"}


def read_anew(revision: "Revision") -> list[tuple[Place, str]]:
    """Each “5 %” in a field of per cents, if the system is older than the upgrade. That release took it for 0.05 %."""
    if not _WITH_THE_SIGN.search(revision.text):
        return []
    upgrade = MigrationRecorder.Migration.objects.filter(**_FIRST_AFTER_THE_RELEASE)
    if not upgrade.filter(applied__gt=revision.system.created_at).exists():
        return []
    refused = {problem.place for problem in to_mend(revision.model)}
    return [(place, text) for place, text in _with_the_sign(revision.document, ()) if place not in refused]


def _with_the_sign(record: dict[str, Any], place: Place) -> Iterator[tuple[Place, str]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _with_the_sign(value, (*place, key))
        elif key in _IN_PER_CENT and isinstance(value, str) and re.search("[%％]", value):
            yield (*place, key), value


def to_mend(model: Model) -> Sequence[Problem]:
    return model._to_mend


def validate_edited(document: Any, source: "Revision | None") -> Model:
    """A draft. It may keep the misread figures of the revision that it was made from, and gain none."""
    try:
        return validate(document, draft=True)
    except InputError as error:
        if source is None or not any("released" in problem.values for problem in error.problems):
            raise
    model, old = validate_stored(document), to_mend(source.model)
    inherited, old_places, gained = Counter(map(_identity, old)), {problem.place for problem in old}, []
    for problem in sorted(to_mend(model), key=lambda problem: problem.place not in old_places):
        inherited[_identity(problem)] -= 1
        if inherited[_identity(problem)] < 0:
            gained.append(problem)
    if gained:
        raise InputError(gained)
    return model


def _identity(problem: Problem) -> tuple[Any, ...]:
    """It outlives a renaming of the part."""
    return problem.place[0], problem.values["text"]
