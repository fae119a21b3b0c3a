"""Outcomes along a parameter, and the inverse task: the parameter's value at which one meets a target."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.evidence.measure import Estimate, Measure
from zos_web.engine.model.options import Inverse, Sweep
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.quantification.compiled_model import CompiledModel, Quantified
from zos_web.engine.quantification.inputs import Inputs
from zos_web.engine.results import InverseResult, MeasureName, SweepResult
from zos_web.i18n import N_

_CELLS_AT_ONCE = 1 << 20  # variables × values
_SCAN, _SPLIT, _MAX_CROSSINGS = 400, 64, 10


def sweep(compiled: CompiledModel, task: Sweep) -> SweepResult:
    values = (np.geomspace if task.scale == "log" else np.linspace)(task.start, task.end, task.points)
    outcomes: dict[str, dict[str, list[float | None]]] = {name: {} for name in compiled.names}
    risk: dict[str, list[float | None]] = {}
    for inputs, measures in _along(compiled, "sweep", task.parameter, values, compiled.names):
        for name, (measure, frequency) in measures.items():
            _extend(outcomes[name], _series(measure, frequency))
        expected, possibilistic, ceiling = np.zeros((3, inputs.table.p.shape[1]))
        for name, losses in inputs.losses.items():
            (measure, frequency), loss = measures[name], sum(losses.values(), 0.0)
            expected += np.where(loss > 0, frequency.value * loss, 0)
            possibilistic = np.maximum(possibilistic, compiled.harm(measure).pos * loss)
            ceiling += frequency.hi * loss
        _extend(risk, {"expected": expected, "possibilistic": possibilistic, "ceiling": ceiling})
    return {
        "parameter": task.parameter,
        "scale": task.scale,
        "values": values.tolist(),
        "outcomes": outcomes,
        "risk": risk,
    }


def inverse(compiled: CompiledModel, task: Inverse) -> InverseResult:
    """The target is met where the harmful event's measure is at most the target."""
    current = float(compiled.inputs.scenario.scope.parameters[task.parameter])
    start = min(0.0, 10 * current) if task.start is None else task.start
    end = (1.0 if current <= 1 else 10 * current) if task.end is None else task.end
    if start >= end:
        raise refuse(
            N_("the range from {start} to {end} is empty"), "inverse", "from", start=f"{start:g}", end=f"{end:g}"
        )

    counted = "measure" not in task.model_fields_set and compiled.model.initiators_of([task.outcome])
    measure: MeasureName = "frequency" if counted else task.measure
    key = "frequency_upper" if measure == "upper_bound" else measure

    def measured(values: Floats) -> Floats:
        parts = _along(compiled, "inverse", task.parameter, values, [task.outcome])
        along = (measures[task.outcome] for _, measures in parts)
        found = np.concatenate([_series(compiled.harm(one.measure), one.frequency)[key] for one in along])
        if np.isnan(found).any():
            template = N_("“{name}” has no probability. Choose its possibility or its upper bound")
            raise refuse(template, "inverse", "measure", name=task.outcome)
        return found

    # Attenuations and rates act over many orders of magnitude, so the scan is also dense near its start.
    shares = np.concatenate([np.linspace(0, 1, _SCAN), np.geomspace(1e-15, 1, _SCAN)])
    values = np.unique(np.clip(np.append(start + (end - start) * shares, [current, end]), start, end))
    found = measured(values)
    met = found <= task.target
    crossings: list[tuple[float, Literal["below", "above"]]] = []
    for index in sorted(np.flatnonzero(met[1:] != met[:-1]), key=lambda index: abs(values[index] - current))[
        :_MAX_CROSSINGS
    ]:
        inside, outside = values[index : index + 2] if met[index] else values[index : index + 2][::-1]
        for _ in range(12):  # 64¹² is finer than a float
            steps = np.linspace(inside, outside, _SPLIT + 1)
            last = int(np.argmin(np.append(measured(steps[1:-1]) <= task.target, False)))
            inside, outside = steps[last : last + 2]
        crossings.append((float(inside), "below" if met[index] else "above"))
    value, side = min(crossings, key=lambda crossing: abs(crossing[0] - current), default=(None, None))
    return {
        "parameter": task.parameter,
        "outcome": task.outcome,
        "target": task.target,
        "measure": measure,
        "from": start,
        "to": end,
        "status": "found" if crossings else "always" if met[0] else "never",
        "value": value,
        "met": side,
        "crossings": sorted(value for value, _ in crossings),
        "best": {"value": float(values[found.argmin()]), "measure": float(found.min())},
    }


def _along(
    compiled: CompiledModel, task: str, parameter: str, values: Floats, names: Sequence[str]
) -> Iterator[tuple[Inputs, dict[str, Quantified]]]:
    width = compiled.inputs.batch_width([parameter], _CELLS_AT_ONCE // (compiled.logic.size + 1))
    for start in range(0, len(values), width):
        compiled.budget.check()
        part = values[start : start + width]
        try:
            inputs = compiled.inputs.changed({parameter: part}, len(part))
        except InputError as error:
            raise error.under(task) from None
        yield inputs, {name: compiled.quantify(name, inputs.table) for name in names}


def _series(measure: Measure, frequency: Estimate) -> dict[str, Floats]:
    return {
        "probability": measure.p,
        "possibility": measure.pos,
        "necessity": 1 - measure.pos_not,
        "lower": measure.lo,
        "upper": measure.hi,
        "frequency": frequency.value,
        "frequency_lower": frequency.lo,
        "frequency_upper": frequency.hi,
    }


def _extend(series: dict[str, list[float | None]], more: dict[str, Floats]) -> None:
    for key, values in more.items():
        series.setdefault(key, []).extend(None if value != value else value for value in values.tolist())
