"""The joint logic of a contract's cases: in which ways they can happen together, in a year and at each initiator."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from zos_web.engine.bdd import Diagram, compile_diagram
from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.logic.graph import FALSE, Graph
from zos_web.engine.losses.claims import Claims, JointClaims
from zos_web.engine.model.options import DEFAULT_NODE_LIMIT
from zos_web.engine.quantification.joint_distribution import Branch, Cases, Splitter, joint_cases, law_of_sum
from zos_web.engine.quantification.occasions import split_by_initiator

MAX_JOINT_CASES = 36  # a way is the bits of one float
MAX_WAYS = 4096
_SECONDS = 20.0


def directions(graph: Graph, literals: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
    """For each variable: whether it can bring any of these cases about, and whether it can prevent any."""
    raises, lowers = np.zeros((2, graph.variables), bool)
    for literal in literals:
        signs = graph.signs(literal).items()
        raises[[variable for variable, sign in signs if sign >= 0]] = True
        lowers[[variable for variable, sign in signs if sign <= 0]] = True
    return raises, lowers


class _Source(NamedTuple):
    """Cases that fall together: in a year, or at each of the initiators whose frequencies are in the rows `rates`."""

    cases: list[int]
    plan: dict[Cases, list[Branch]]
    rates: list[int]


class CaseLogic:
    """`literals` are those of the cases' harmful events. It raises `OverBudget` where they are too tangled."""

    def __init__(self, logic: Logic, literals: Sequence[int], budget: Budget) -> None:
        self._logic, self._count, graph = logic, len(literals), logic.graph
        self.raises, self.lowers = directions(graph, literals)
        self.impacts = logic.impacts_among(set(np.flatnonzero(self.raises | self.lowers).tolist()))
        split = [
            split_by_initiator(graph, one, logic.rates.keys() & graph.signs(one).keys(), budget) for one in literals
        ]
        if any(one.overstated for one in split):
            raise OverBudget
        self.initiated = {index for one in split for need in one.initiated.values() for index in graph.signs(need)}
        self._splitter, self._diagrams = Splitter(graph), dict[int, Diagram]()
        yearly = joint_cases(logic, [one.yearly for one in split])
        self._sources = [self._source(group, [], budget) for group in self._splitter.independent(yearly)]
        rates: dict[Cases, list[int]] = {}
        for index in sorted({index for one in split for index in one.initiated}):
            needs = joint_cases(logic, [one.initiated.get(index, FALSE) for one in split])
            rates.setdefault(needs, []).append(logic.rates[index])
        self._sources += [self._source(needs, rows, budget) for needs, rows in rates.items()]

    def claims(self, p: Floats, p_not: Floats) -> Iterator[Claims]:
        """From arrays (variables, scenarios)."""
        chance = cache(lambda literal: self._diagrams[literal].probability(p, p_not)[0])
        for cases, plan, rates in self._sources:
            bits = {case: float(1 << bit) for bit, case in enumerate(cases)}
            (ways, masses), rounded = law_of_sum(plan, bits, chance, lambda: None)
            kept = (ways > 0) & masses.any(axis=1)
            if rounded or kept.sum() > MAX_WAYS:
                raise OverBudget
            happened = np.zeros((kept.sum(), self._count), bool)
            happened[:, cases] = ways[kept].astype(np.int64)[:, None] >> np.arange(len(cases)) & 1
            yield Claims(happened, masses[kept] * (p[rates].sum(axis=0) if rates else 1), bool(rates))

    def _source(self, cases: Cases, rates: list[int], budget: Budget) -> _Source:
        if len(cases) > MAX_JOINT_CASES:
            raise OverBudget
        plan = self._splitter.whole_plan(cases, budget)
        conditions = {branch.condition for branches in plan.values() for branch in branches}
        for condition in conditions - self._diagrams.keys():
            self._diagrams[condition] = compile_diagram(self._logic.graph, condition, budget)
        return _Source([case for case, _ in cases], plan, rates)


def case_logic_of(logic: Logic, literals: Sequence[int]) -> CaseLogic | None:
    """With time of its own, since a quote may be priced long after its model was analysed."""
    try:
        return CaseLogic(logic, literals, Budget(_SECONDS, DEFAULT_NODE_LIMIT))
    except OverBudget:
        return None


def joint_claims(cases: CaseLogic, table: Measure) -> JointClaims | None:
    """`table` has one scenario."""
    try:
        claims = list(
            cases.claims(*np.concatenate([table.estimates(), table.at_bounds(~cases.lowers[:, None])], axis=2))
        )
    except OverBudget:
        return None
    contested = table.doubtful()[cases.raises & cases.lowers].any()
    return JointClaims(claims, not cases.impacts and not contested)
