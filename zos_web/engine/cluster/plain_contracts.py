"""Contracts that pay fixed sums, each at most once a year, and that no shock strikes."""

from collections.abc import Sequence

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.budget import Budget
from zos_web.engine.cluster.contracts import Contract, Portfolio, dearest_bounds, harm, price_contract
from zos_web.engine.cluster.shared_logic import SharedImpactLogic, SharedLogic
from zos_web.engine.cluster.small_logic import SmallLogic
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.quantification.case_logic import directions


class PlainLogic:
    """The logic that such contracts have in common. `literals` are those of their covered cases."""

    width = 1

    def __init__(self, logic: Logic, literals: Sequence[int], budget: Budget) -> None:
        self._logic, self._literals, self._budget = logic, literals, budget
        self._compiled: SharedLogic | None = None

    def settle(self, batch: Sequence[Contract], portfolio: Portfolio) -> None:
        table = Measure(*np.concatenate([one.table for one in batch], axis=2))
        logic = self._suited_to(table)
        p, _, lo, hi = measures = logic.measure(table)
        paid = []
        for contract, rows in zip(batch, np.stack(measures, axis=2).tolist(), strict=True):
            figures = {name: harm(row, loss) for (name, loss), row in zip(contract.losses.items(), rows, strict=True)}
            price_contract(contract, figures, portfolio)
            paid.append(contract.case_amounts())
        payouts, indices = np.array(paid).reshape(p.shape), np.array([one.row for one in batch])
        unknown = np.isnan(p) & (payouts > 0)
        vague = unknown.any(axis=1)
        inexact = (unknown & ~np.array(logic.exact, bool)).any(axis=1)
        portfolio.remark("bounds_only", indices[inexact].tolist())
        portfolio.remark("no_probability", indices[vague & ~inexact].tolist())
        exposures = np.minimum([one.insured.cover.term_years for one in batch], 1)
        doubtful = (lo != hi).any(axis=1)
        is_sharp = not doubtful.any()
        portfolio.cut_short |= logic.cut_short
        laws = list(logic.laws(table, np.where(vague[:, None] | np.isnan(p), hi, p), payouts, vague))
        portfolio.note_largest(laws, indices)
        for law in laws:
            portfolio.add_law(law, indices, exposures, is_sharp)
        if is_sharp:
            return
        if not isinstance(logic, SharedImpactLogic) and all(logic.exact):
            table = self._at_dearest(logic, table, payouts)
            hi = logic.measure(table)[0]
        laws = list(logic.laws(table, hi, payouts, vague | doubtful))
        portfolio.note_largest(laws, indices)
        for law in laws:
            portfolio.add_law_at_ceiling(law, indices, exposures)

    def _suited_to(self, table: Measure) -> SmallLogic | SharedLogic:
        logic, literals = self._logic, self._literals
        if logic.impacts and literals:
            self._compiled = self._compiled or SharedImpactLogic(logic, literals, self._budget)
        elif (small := SmallLogic(logic.graph, literals, table)).suits:
            return small
        self._compiled = self._compiled or SharedLogic(logic.graph, literals, self._budget)
        return self._compiled

    def _at_dearest(self, logic: SmallLogic | SharedLogic, table: Measure, payouts: Floats) -> Measure:
        def sharp(chances: Floats) -> Measure:
            return Measure._make([*chances, *chances, *chances, table.pos, table.pos_not])

        raises, lowers = directions(self._logic.graph, self._literals)
        at_top = dearest_bounds(table, raises, lowers, lambda one: (logic.measure(sharp(one))[0] * payouts).sum(axis=1))
        return sharp(table.at_bounds(at_top))
