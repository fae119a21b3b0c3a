"""How much each precondition matters to an outcome. One backward pass gives every significance."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, cast

import numpy as np

from zos_web.engine.bdd.diagram import Diagram, Floats, Indices, max_of_mins, sum_of_products
from zos_web.engine.budget import Budget
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.methods.minimal_cut_sets import readable_count
from zos_web.engine.results import Importance

CANCELLED = 1e-4  # a difference this far below P has lost digits, and is computed afresh
_CELLS_AT_ONCE = 1 << 22


def significances(diagram: Diagram, p: Floats, p_not: Floats) -> Floats:
    """Birnbaum's P1 − P0 for each of the diagram's variables, under one scenario."""
    values = diagram.values(np.nan_to_num(p, nan=0.5), np.nan_to_num(p_not, nan=0.5), sum_of_products)[:, 0]
    slope = np.zeros(2 * diagram.size)  # of the outcome's probability, by each literal's
    slope[diagram.root] = 1
    for run in reversed(list(diagram.runs())):
        test, high, low = diagram.test[run], diagram.high[run], diagram.low[run]
        own = slope[2 * run.start : 2 * run.stop : 2] - slope[2 * run.start + 1 : 2 * run.stop : 2]
        then, otherwise = values[high], values[low]
        # The difference is taken on the side where both are small.
        gain = np.where(then + otherwise <= 1, then - otherwise, values[low ^ 1] - values[high ^ 1])
        np.add.at(slope, high, own * values[test])
        np.add.at(slope, low, own * values[test ^ 1])
        np.add.at(slope, test, own * gain)
    found = slope[2 : 2 * diagram.first_decision : 2] - slope[3 : 2 * diagram.first_decision : 2]
    return np.where(found * diagram.signs < 0, 0.0, found)  # the wrong sign can only be rounding


class Effects(NamedTuple):
    """On one figure, `whole`. The arrays have a place for each of the diagram's variables."""

    whole: float
    significance: Floats
    minus: Floats
    plus: Floats
    excluded: Floats
    certain: Floats

    def on_opposite(self) -> "Effects":
        return Effects(1 - self.whole, -self.significance, -self.minus, -self.plus, 1 - self.excluded, 1 - self.certain)


def effects_on_probability(diagram: Diagram, table: Measure, whole: float, budget: Budget) -> Effects:
    p, p_not = table.p[diagram.variables, 0], table.p_not[diagram.variables, 0]
    significance = significances(diagram, table.p, table.p_not) if not math.isnan(whole) else np.full(len(p), np.nan)
    minus, plus = (np.where(significance == 0, 0.0, share * significance) for share in (-p, p_not))
    excluded, certain = whole + minus, whole + plus
    for found, value in ((excluded, 0.0), (certain, 1.0)):
        doubtful = np.flatnonzero(found < CANCELLED * whole)
        found[doubtful] = _with_each_fixed(diagram, diagram.probability, table.p, table.p_not, doubtful, value, budget)
    return Effects(whole, significance, minus, plus, excluded, certain)


def importance_table(
    diagram: Diagram, table: Measure, effects: Effects, names: Sequence[str], paths: Mapping[int, int], budget: Budget
) -> dict[str, Importance]:
    half = np.full_like(table.p, 0.5)
    whole, significance, minus, plus, excluded, certain = effects
    drop = np.zeros(len(significance))
    deciding = _deciding_possibility(diagram, table)
    drop[deciding] = diagram.possibility(table.pos, table.pos_not)[0][0] - _with_each_fixed(
        diagram, diagram.possibility, table.pos, table.pos_not, deciding, 0.0, budget
    )
    with np.errstate(all="ignore"):
        columns = {
            "significance": significance,
            "contribution_minus": minus,
            "contribution_plus": plus,
            "structural": significances(diagram, half, half),
            "criticality": np.minimum(-minus / whole, 1),
            "achievement_worth": certain / whole,
            "reduction_worth": whole / excluded,
            "possibility_drop": drop,
        }
    listed = (
        [value + 0.0 if math.isfinite(value) else None for value in column.tolist()] for column in columns.values()
    )
    rows = zip(*listed, strict=True)
    return {
        names[index]: cast(
            Importance, dict(zip(columns, row, strict=True), paths=readable_count(paths[index]) if paths else None)
        )
        for index, row in zip(diagram.variables.tolist(), rows, strict=True)
    }


def _with_each_fixed(
    diagram: Diagram,
    evaluate: Callable[[Floats, Floats], tuple[Floats, Floats]],
    yes: Floats,
    no: Floats,
    places: Indices,
    value: float,
    budget: Budget,
) -> Floats:
    found = np.empty(len(places))
    width = max(1, _CELLS_AT_ONCE // (len(yes) + diagram.size))
    for start in range(0, len(places), width):
        budget.check()
        rows = diagram.variables[places[start : start + width]]
        columns = np.arange(len(rows))
        fixed, fixed_not = np.repeat(yes, len(rows), axis=1), np.repeat(no, len(rows), axis=1)
        fixed[rows, columns], fixed_not[rows, columns] = value, 1 - value
        found[start : start + width] = evaluate(fixed, fixed_not)[0]
    return found


def _deciding_possibility(diagram: Diagram, table: Measure) -> Indices:
    """Only two kinds of variable can change the possibility by going: those of one best state, and necessary ones."""
    values = diagram.values(table.pos, table.pos_not, max_of_mins)[:, 0]
    deciding = table.pos_not[diagram.variables, 0] < 1
    pending = [diagram.root]
    while pending:
        literal = pending.pop()
        node, sign = literal >> 1, literal & 1
        if node >= diagram.first_decision:
            test, high, low = diagram.test[node], diagram.high[node] ^ sign, diagram.low[node] ^ sign
            skipped = min(values[test ^ 1], values[low]) >= min(values[test], values[high])
            pending += [test ^ 1, low] if skipped else [test, high]
        elif node and not sign:
            deciding[node - 1] = True
    return np.flatnonzero(deciding)
