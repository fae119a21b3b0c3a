"""Models that differ only in their figures, validated and measured at once.

Each figure that differs becomes a parameter, which is set to an array as in a sweep. Nothing is refused here: models
that are not all valid are left to be read one by one, which names each fault.
"""

import marshal
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from zos_web.engine.logic.compiler import Logic
from zos_web.engine.losses.risk import RECURRING
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError
from zos_web.engine.quantification.inputs import Inputs, measure_inputs
from zos_web.engine.schema.fields import MAX_CONSTANT, parameters_in
from zos_web.engine.validation import check_figures, validate, with_cover

MIN_ALIKE = 8  # fewer are read sooner one by one
SOUGHT_AMONG = 20_000  # models that a caller gives `find_alike` at a time
_WITH_FIGURES = ("parameters", "impacts", "preconditions")
_OWN = ("name", "cover")  # each contract's is read by itself


class Measured:
    """The figures of models with one logic, a column for each."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.table = inputs, np.array(inputs.table)
        self.gates = tuple(inputs.logic.graph.gates.values())  # taken now: compiling adds gates
        self.layouts: dict[Any, Any] = {}  # what `portfolio` has found of the covers on them

    @classmethod
    def of(cls, model: Model) -> "Measured":
        return cls(measure_inputs(model, Logic(model)))

    def losses(self, name: str) -> list[float]:
        kinds = self.inputs.losses[name].values()
        if (size := self.table.shape[2]) == 1 or not kinds:
            return [math.fsum(kinds)] * size
        return list(map(math.fsum, zip(*(np.broadcast_to(one, size).tolist() for one in kinds), strict=True)))

    @cached_property
    def recurring(self) -> dict[str, Any]:
        """The failure rates that give more than a rare failure, and in which columns."""
        scenario = self.inputs.scenario
        rates = ((name, one.rate) for name, one in scenario.model.preconditions.items() if one.rate)
        often = {name: one.mean_failures(scenario.scope) > RECURRING for name, one in rates}
        return {name: one for name, one in often.items() if np.any(one)}


class Alike(NamedTuple):
    """`model` is the first of them, without its cover. Only `measured` has the figures of the others."""

    model: Model
    measured: Measured
    covered: dict[bytes, Model]

    def with_cover(self, document: Any) -> Model:
        if (key := _exactly(document)) not in self.covered:
            self.covered[key] = with_cover(self.model, document)
        return self.covered[key]


def find_alike(documents: Sequence[Any]) -> dict[int, tuple[Alike, int]]:
    """By the index of a document: those like it, and its column. Their names and covers are not yet validated."""
    by_outline = defaultdict(list)
    for index, document in enumerate(documents):
        figures: list[float] = []
        with suppress(AttributeError, ValueError, RecursionError):  # it is not laid out as a model
            by_outline[_outline(document, figures)].append((index, figures))
    found: dict[int, tuple[Alike, int]] = {}
    for group in (one for one in by_outline.values() if len(one) >= MIN_ALIKE):
        indices, rows = zip(*group, strict=True)
        with suppress(InputError, OverflowError):
            if alike := _measure(documents[indices[0]], np.array(rows, float).T):
                found |= {index: (alike, column) for column, index in enumerate(indices)}
    return found


def _exactly(part: Any) -> bytes:
    """Unlike `==`, it tells true from 1, and minds the order of keys. Version 2 is the same for equal objects."""
    return marshal.dumps(part, 2)


def _outline(document: Any, figures: list[Any]) -> bytes:
    """All of a model but its name, its cover and the figures that may differ, which are added to `figures`."""
    kept: list[Any] = []
    for key, part in document.items():
        if key in _WITH_FIGURES:
            _take_figures([(key, part)], kept, figures)
        elif key == "outcomes":
            kept.append(key)
            for name, outcome in part.items():
                losses = outcome.get("losses", {})
                kept.append((name, {**outcome, "losses": None}))
                _take_figures([(name, losses)], kept, figures)
        elif key not in _OWN:
            kept.append((key, part))
    return _exactly(kept)


def _take_figures(items: Any, kept: list[Any], figures: list[Any]) -> None:
    for key, part in items:
        kind = type(part)
        if kind is float or kind is int:
            figures.append(part)
            kept += key, None
        elif kind is dict or kind is list:
            kept += key, kind is dict
            _take_figures(part.items() if kind is dict else enumerate(part), kept, figures)
        else:
            kept += key, 0, part
    kept.append(...)


def _measure(first: Any, figures: np.ndarray) -> Alike | None:
    """`figures` has a column for each model."""
    first = {key: part for key, part in first.items() if key != "cover"}
    model, text, prefix = validate(first), repr(first), "figure"
    if not (np.abs(figures) <= MAX_CONSTANT).all():
        return None
    if any(one.log and one.log.gave for one in model.preconditions.values()):
        return None  # whether a log still vouches for a figure differs from model to model
    while prefix in text:
        prefix += "_"
    names = [f"{prefix}{row}" if differs else None for row, differs in enumerate(np.ptp(figures, axis=1) > 0)]
    values = {name: row for name, row in zip(names, figures, strict=True) if name}
    document = _with_names(first, iter(names))
    document["parameters"] = {name: float(row[0]) for name, row in values.items()} | document.get("parameters", {})
    general = validate(document)
    if not values.keys() <= set(parameters_in(general)):
        return None
    check_figures(general, values)
    return Alike(model, Measured(measure_inputs(general, Logic(general)).changed(values, figures.shape[1])), {})


def _with_names(document: dict[str, Any], names: Iterator[str | None]) -> dict[str, Any]:
    """It meets the figures in the order in which `_outline` does."""

    def named(part: Any) -> Any:
        if type(part) in (float, int):
            return next(names) or part
        if type(part) is dict:
            return {key: named(inner) for key, inner in part.items()}
        return list(map(named, part)) if type(part) is list else part

    document = dict(document)
    for key, part in document.items():
        if key in _WITH_FIGURES:
            document[key] = named(part)
        elif key == "outcomes":
            document[key] = {name: one | {"losses": named(one.get("losses", {}))} for name, one in part.items()}
    return document
