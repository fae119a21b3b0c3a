"""The logic that several contracts have in common, compiled once and measured for all of them as a batch."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from zos_web.engine.bdd import Diagram, compile_diagram
from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.logic.graph import Graph
from zos_web.engine.quantification.case_logic import directions
from zos_web.engine.quantification.compiled_frequency import CompiledFrequency
from zos_web.engine.quantification.compiled_outcome import CompiledOutcome
from zos_web.engine.quantification.joint_distribution import Branch, Cases, Splitter, all_together, law_of_sum

_MAX_BATCHED = 10  # cases of a group whose every pattern is listed for the whole batch
_MIN_SECONDS = 5.0  # so that a long list of simple contracts cannot use up the time of the last ones


def allowance(budget: Budget) -> Budget:
    """The time for one step on one logic."""
    part = budget.part(0.25)
    part.deadline += max(0.0, _MIN_SECONDS - part.left)
    return part


class GroupDistribution(NamedTuple):
    """What one group of dependent cases pays in a year. Arrays are (len(rows), atoms)."""

    rows: np.ndarray
    values: np.ndarray
    masses: np.ndarray
    remark: str = ""
    thinned_to: float = 0.0


class SharedLogic:
    """`literals` are those of the covered cases, each for the harmful event."""

    def __init__(self, graph: Graph, literals: Sequence[int], budget: Budget) -> None:
        self.graph, self._literals, self._budget = graph, literals, budget
        self.cases = [CompiledOutcome(graph, literal, allowance(self._budget)) for literal in literals]
        self._diagrams: dict[int, Diagram] = {
            literal: case.diagram for literal, case in zip(literals, self.cases, strict=True) if case.exact
        }
        self.exact = [case.exact for case in self.cases]
        splitter = Splitter(graph)
        self._groups = [(group, self._plan(splitter, group)) for group in splitter.independent(enumerate(literals))]

    @property
    def cut_short(self) -> bool:
        """Whether a case, its bounds or a group's joint law did not fit the budget."""
        unplanned = any(len(group) > 1 and not plan for group, plan in self._groups)
        return unplanned or not all(case.exact and case.tight for case in self.cases)

    def measure(self, table: Measure) -> list[np.ndarray]:
        """Probability, possibility, lower and upper bound, as arrays (contracts, cases)."""
        found = np.array([case.measure(table, allowance(self._budget)) for case in self.cases])
        cases = Measure(*found.reshape(len(self.cases), len(Measure._fields), table.p.shape[1]).transpose(1, 2, 0))
        return [cases.p, cases.pos, cases.lo, cases.hi]

    def laws(
        self, table: Measure, chances: np.ndarray, payouts: np.ndarray, vague: np.ndarray
    ) -> Iterator[GroupDistribution]:
        """`chances` are the cases' probabilities, or their upper bounds in the contracts that are `vague`."""
        for group, plan in self._groups:
            cases = [case for case, _ in group]
            unsettled = np.ones(len(vague), bool)
            if plan:
                p, p_not, unsettled = self._scenario(cases, table, vague)
                if len(rows := np.flatnonzero(~unsettled)):
                    yield from self._by_plan(plan, cases, p[:, rows], p_not[:, rows], payouts[rows], rows)
            if len(rows := np.flatnonzero(unsettled)):
                law = all_together(payouts[rows][:, cases], chances[rows][:, cases])
                yield GroupDistribution(rows, *law, "cases_taken_together" if len(cases) > 1 else "")

    def _plan(self, splitter: Splitter, group: Cases) -> dict[Cases, list[Branch]] | None:
        """None for a lone case, which needs none, and for cases too tangled for the budget."""
        if len(group) > 1 and all(self.exact[case] for case, _ in group):
            with suppress(OverBudget):
                budget = allowance(self._budget)
                plan = splitter.plan(group, budget)
                for condition in (branch.condition for branches in plan.values() for branch in branches):
                    if condition >> 1 in self.graph.gates and self._diagrams.keys().isdisjoint(
                        (condition, condition ^ 1)
                    ):
                        self._diagrams[condition] = compile_diagram(self.graph, condition, budget)
                return plan
        return None

    def _scenario(self, cases: list[int], table: Measure, vague: np.ndarray) -> tuple[np.ndarray, ...]:
        """Each variable's chances, and the vague contracts in which no scenario puts every case at its upper bound."""
        # A variable with no probability in a contract that is not vague changes no payout, so any value serves.
        p, p_not = table.estimates()
        if not vague.any():
            return p, p_not, vague
        raises, lowers = directions(self.graph, [self._literals[case] for case in cases])
        p = np.where(vague, np.where(lowers[:, None], table.lo, table.hi), p)
        p_not = np.where(vague, np.where(lowers[:, None], table.lo_not, table.hi_not), p_not)
        return p, p_not, vague & table.doubtful()[raises & lowers].any(axis=0)

    def _by_plan(
        self,
        plan: dict[Cases, list[Branch]],
        cases: list[int],
        p: np.ndarray,
        p_not: np.ndarray,
        payouts: np.ndarray,
        rows: np.ndarray,
    ) -> Iterator[GroupDistribution]:
        @cache
        def sides(literal: int) -> tuple[np.ndarray, np.ndarray]:
            if literal in self._diagrams:
                return self._diagrams[literal].probability(p, p_not)
            if literal & 1 or literal ^ 1 in self._diagrams:
                return sides(literal ^ 1)[::-1]
            return (
                (p[literal // 2 - 1], p_not[literal // 2 - 1]) if literal else (np.zeros(len(rows)), np.ones(len(rows)))
            )

        if len(cases) <= _MAX_BATCHED:
            # With weights 1, 2, 4…, a sum's bits say which cases happened, whatever each contract pays for them.
            bits = {case: float(1 << bit) for bit, case in enumerate(cases)}
            (patterns, masses), _ = law_of_sum(plan, bits, lambda literal: sides(literal)[0], self._budget.report)
            happened = patterns.astype(int)[:, None] >> np.arange(len(cases)) & 1
            yield GroupDistribution(rows, np.einsum("rc,pc->rp", payouts[:, cases], happened), masses.T)
            return
        for at in range(len(rows)):
            (values, masses), step = law_of_sum(
                plan,
                dict(enumerate(payouts[at].tolist())),
                lambda literal, at=at: sides(literal)[0][at : at + 1],  # type: ignore[misc]
                self._budget.report,
            )
            yield GroupDistribution(rows[at : at + 1], values[None], masses.T, "payouts_thinned" if step else "", step)


class SharedImpactLogic(SharedLogic):
    """For cases whose preconditions share an impact. The joint law comes from the logic over independent variables."""

    def __init__(self, logic: Logic, literals: Sequence[int], budget: Budget) -> None:
        super().__init__(logic.graph, [logic.joint(literal, literals) for literal in literals], budget)
        graph = logic.graph
        self._apart = [CompiledOutcome(graph, literal, allowance(self._budget)) for literal in literals]
        self._chances = [CompiledFrequency(logic, one, graph.signs(one), allowance(self._budget)) for one in literals]

    @property
    def cut_short(self) -> bool:
        parts: list[CompiledOutcome | CompiledFrequency] = [*self._apart, *self._chances]
        return super().cut_short or not all(one.exact and one.tight for one in parts)

    def measure(self, table: Measure) -> list[np.ndarray]:
        p, lo, hi = np.array([one.frequency(table, allowance(self._budget)) for one in self._chances]).transpose(
            1, 2, 0
        )
        return [p, np.array([one.measure(table, allowance(self._budget)).pos for one in self._apart]).T, lo, hi]

    def _scenario(self, cases: list[int], table: Measure, vague: np.ndarray) -> tuple[np.ndarray, ...]:
        """No one scenario puts sharers at their upper bounds."""
        return *super()._scenario(cases, table, np.zeros_like(vague))[:2], vague
