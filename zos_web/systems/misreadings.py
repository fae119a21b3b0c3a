"""Figures that release 1.0.0 misread. A model that holds some can be edited and restored, but never computed."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError, Problem
from zos_web.engine.validation import validate, validate_stored

if TYPE_CHECKING:
    from zos_web.systems.models import Revision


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
