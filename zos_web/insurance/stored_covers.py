"""The cover of a stored quote, read as the release that priced it did."""

from typing import Any

from zos_web.engine.model.records import Cover, Model
from zos_web.engine.problems import InputError, Problem
from zos_web.engine.schema.currencies import written_in
from zos_web.engine.schema.fields import read_constant
from zos_web.engine.schema.misreadings import read_stored
from zos_web.engine.syntax.numbers import show_exact
from zos_web.i18n import N_
from zos_web.systems.misreadings import to_mend

_MISREADING_ENGINES = ("1.0.0", "1.0.1")
_PER_CENT_OF_PER_CENT = N_("“{text}” was priced as {value} %. Ask for a new quote")


def as_priced(document: Any, engine_version: str) -> tuple[Cover, list[Problem]]:
    """The terms that the premium was computed for, and the fields that were misread on the way."""
    problems, text = [], document.get("deductible_percent")
    if engine_version in _MISREADING_ENGINES and isinstance(text, str) and {"%", "％"} & set(text):
        document = {**document, "deductible_percent": (value := read_constant(text))}
        if value:
            problems.append(
                Problem(_PER_CENT_OF_PER_CENT, {"text": text, "value": show_exact(value)}, ("deductible_percent",))
            )
    with written_in(document):  # its currencies were checked when it was priced
        cover, others = read_stored(Cover, document)
    return cover, [problem.under("cover") for problem in (*problems, *others)]


def misread_in(model: Model, cover: Cover | None) -> list[Problem]:
    """Those of the model's own cover count only if that is the one being priced."""
    return [problem for problem in to_mend(model) if problem.place[0] != "cover" or model.cover == cover]


def refuse_any(problems: list[Problem]) -> None:
    if problems:
        raise InputError(problems)
