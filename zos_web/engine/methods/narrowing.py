"""What to measure next: whose doubt holds an outcome's upper bound up, and how much more data would settle it."""

import math
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any, Literal

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.budget import Budget
from zos_web.engine.evidence import Evidence
from zos_web.engine.evidence.counts import MAX_TRIALS
from zos_web.engine.evidence.frequency import FrequencyRecord
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.losses.risk import exceeds
from zos_web.engine.methods.importance import significances
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.results import ToSettle

MAX_SETTLED = 10  # preconditions for an outcome
_CELLS_AT_ONCE = 1 << 19  # variables × scenarios
_STEPS = 64
Unit = Literal["trials", "years", "hours"]


def narrowing(compiled: CompiledModel, name: str, budget: Budget) -> dict[str, float | None]:
    """The share by which the harmful event's upper bound falls if a variable's bounds shrink to its estimate."""
    logic, table, diagram = compiled.logic, compiled.inputs.table, compiled.outcomes[name].diagram
    upper = compiled.quantified[name].frequency.hi
    variables = diagram.variables
    # The yearly chance of a frequent initiator is 1 at both ends, so its doubt shows only in its frequency.
    wide = table.doubtful()[[logic.rates.get(index, index) for index in variables.tolist()], 0]
    falls = np.where(np.isnan(table.p[variables, 0]), np.nan, 0.0)
    tried = wide & ~np.isnan(falls)
    if name not in compiled.frequencies and diagram.signs[wide].all():
        falls[tried] = _linear_falls(compiled, name)[tried]
        tried &= np.array([_is_grouped(compiled, index) for index in variables.tolist()], bool)
    places, width = np.flatnonzero(tried), max(1, _CELLS_AT_ONCE // logic.size)
    for part in (places[start : start + width] for start in range(0, len(places), width)):
        budget.check()
        columns = np.repeat(np.array(table), len(part), axis=2)
        for column, index in enumerate(variables[part].tolist()):
            rows = _rows_of(compiled, index)
            columns[2:6, rows, column] = np.tile(columns[:2, rows, column], (2, 1))
        falls[part] = upper - compiled.quantify(name, Measure(*columns), budget).frequency.hi
    shares = np.clip(falls / upper if upper else 0 * falls, 0, 1).tolist()
    pairs = zip(variables.tolist(), shares, strict=True)
    return {logic.variables[index]: None if math.isnan(share) else share for index, share in pairs}


def _linear_falls(compiled: CompiledModel, name: str) -> Floats:
    """Where every doubtful variable acts one way, the upper bound is one scenario's probability, and linear in each."""
    table, diagram = compiled.inputs.table, compiled.outcomes[name].diagram
    at_top = np.ones((compiled.logic.size, 1), bool)
    at_top[diagram.variables, 0] = (diagram.signs >= 0) != compiled.success
    p, p_not = table.at_bounds(at_top)
    steps = np.where(table.p < 0.5, p - table.p, table.p_not - p_not)[diagram.variables, 0]
    return abs(significances(diagram, p, p_not) * steps)


def _is_grouped(compiled: CompiledModel, index: int) -> bool:
    return compiled.logic.precondition_of(index) in compiled.logic.grouped


def _alike(compiled: CompiledModel, name: str) -> Sequence[str]:
    """The members of a common-cause group have one figure between them."""
    groups = compiled.model.common_causes.values() if name in compiled.logic.grouped else ()
    return next((group.members for group in groups if name in group.members), [name])


def _rows_of(compiled: CompiledModel, index: int) -> list[int]:
    logic = compiled.logic
    if not _is_grouped(compiled, index):
        return [index, logic.rates[index]] if index in logic.rates else [index]
    members = _alike(compiled, logic.precondition_of(index))
    return sorted({literal // 2 - 1 for member in members for literal in logic.grouped[member]})


def to_settle(compiled: CompiledModel, name: str, shares: Mapping[str, float | None]) -> dict[str, ToSettle]:
    """For the counted preconditions of most doubt. Empty unless only the bounds leave the verdict open."""
    harm, scenario = compiled.figures.get(name), compiled.inputs.scenario
    coincide = name in compiled.frequencies and compiled.frequencies[name].occasions.coinciding
    if not harm or harm["verdict"] != "undecided" or not harm["yearly"] or harm["frequency"] is None or coincide:
        return {}
    ranked = sorted((one for one in shares if one in compiled.model.preconditions), key=lambda one: -(shares[one] or 0))
    counted = [(one, found) for one in ranked if (found := _counted(scenario.evidence_of(one)))]
    return {
        one: {"unit": unit, "more": _more(compiled, name, one, key, unit)} for one, (key, unit) in counted[:MAX_SETTLED]
    }


def _counted(evidence: Evidence) -> tuple[str, Unit] | None:
    if evidence.counts:
        return "counts", "trials"
    if evidence.rate and evidence.rate.counted:
        return "rate", "hours"
    is_counted = isinstance(evidence.frequency, FrequencyRecord) and evidence.frequency.events is not None
    return ("frequency", "years") if is_counted else None


def _more(compiled: CompiledModel, outcome: str, name: str, key: str, unit: Unit) -> float | None:
    scenario, norm = compiled.inputs.scenario, compiled.model.outcomes[outcome].norm or 0.0
    evidence = scenario.evidence_of(name)
    record = getattr(evidence, key)
    so_far = {field: scenario.scope.value(getattr(record, field)) for field in ("events", unit)}

    def upper(more: Floats, grown: Sequence[str]) -> Any:
        compiled.budget.check()
        longer = record.model_copy(update={field: so_far[field] + more for field in grown})
        changes: dict[str, Any] = dict.fromkeys(_alike(compiled, name), evidence.model_copy(update={key: longer}))
        # NaN keeps a law. As an array, it makes the law's ends stand on an axis apart from that of `more`.
        changes |= dict.fromkeys(islice(scenario.laws, 1), np.full(len(more), np.nan))
        return compiled.quantify(outcome, compiled.inputs.changed(changes, len(more)).table).frequency.hi

    # Where the counted case is the good one, such as gloves being worn, a trouble-free trial adds a case too.
    most = (MAX_TRIALS - so_far[unit]) / 2 if unit == "trials" else 1e15
    ways: list[list[str]] = [[unit], [unit, "events"]] if unit == "trials" else [[unit]]
    grown = min(ways, key=lambda way: upper(np.array([most]), way)[0])
    low, high = 0.0, most
    while high - low > max(1.0, 1e-6 * high):
        steps = np.unique(np.ceil(np.geomspace(max(low, 1.0), high, _STEPS)))
        met = np.logical_not(exceeds(upper(steps, grown), norm))
        if not met.any():
            return None
        first = int(met.argmax())
        low, high = steps[first - 1] if first else low, steps[first]
    return float(high)
