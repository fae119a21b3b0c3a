"""A harmful event that has initiators or shared impacts, whose figures one diagram cannot give."""

from collections.abc import Collection
from itertools import product
from typing import NamedTuple

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.budget import Budget
from zos_web.engine.evidence.measure import Estimate, Measure
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.logic.graph import FALSE
from zos_web.engine.quantification.compiled_outcome import CompiledOutcome
from zos_web.engine.quantification.impact_links import wholly_dependent
from zos_web.engine.quantification.occasions import split_by_initiator
from zos_web.engine.quantification.weighted_sum import Term, WeightedSum

_MAX_BOTH_WAYS = 8  # sharers whose ends are tried in every combination


class _Sums(NamedTuple):
    """One sum, with the sharers of an impact taken as independent and as they are. With no sharers they are one."""

    apart: WeightedSum
    joint: WeightedSum


class CompiledFrequency:
    """frequency = P(y₀) + Σ λᵢ·P(zᵢ), where y₀ is the event with no initiator, and zᵢ what the i-th needs."""

    def __init__(self, logic: Logic, root: int, support: Collection[int], budget: Budget) -> None:
        self.initiators = [index for index in support if index in logic.rates]
        self.impacts = logic.impacts_among(support)
        self.occasions = occasions = split_by_initiator(logic.graph, root, set(self.initiators), budget)
        rates: dict[int, list[int]] = {}
        for index, literal in occasions.initiated.items():
            rates.setdefault(literal, []).append(logic.rates[index])
        planned = [*([(occasions.yearly, [])] if occasions.yearly != FALSE else []), *rates.items()]

        def term(literal: int, rows: list[int]) -> Term:
            outcome = CompiledOutcome(logic.graph, literal, budget.part(0.5))
            return Term(literal, outcome, logic.graph.signs(literal), rows, occasions.overstated and bool(rows))

        apart = [term(*one) for one in planned]
        joint = [
            one if (literal := logic.joint(one.literal)) == one.literal else term(literal, one.rates) for one in apart
        ]

        def sums(yearly: bool, initiated: bool) -> _Sums:
            first, second = ([one for one in terms if (initiated if one.rates else yearly)] for terms in (apart, joint))
            both = WeightedSum(first)
            return _Sums(both, WeightedSum(second) if self.impacts else both)

        self._whole = sums(True, True)
        self._parts = (sums(True, False), sums(False, True)) if occasions.yearly != FALSE and rates else None
        self.apart, self.joint = self._whole
        self.exact = self.apart.exact and self.joint.exact
        self._all_corners = True

    @property
    def tight(self) -> bool:
        return self._all_corners and self.apart.tight and self.joint.tight

    def value(self, table: Measure) -> Floats:
        return self._value(self._whole, table)

    def chances_by_rate(self, table: Measure) -> dict[int, float | None]:
        """P(zᵢ) in one scenario, by the row of the initiator's frequency."""
        found: dict[int, float | None] = {}
        for apart, joint in zip(self.apart.terms, self.joint.terms, strict=True):
            sums = _Sums(*(WeightedSum([term._replace(rates=[])]) for term in (apart, joint)))
            chance = float(self._value(sums, table)[0])
            found |= dict.fromkeys(apart.rates, None if np.isnan(chance) else chance)
        return found

    def frequency(self, table: Measure, budget: Budget, *, narrow: bool = False) -> Estimate:
        return self._estimate(self._whole, table, budget, narrow)

    def chance(self, table: Measure, frequency: Estimate, budget: Budget) -> tuple[Floats, ...]:
        """Of at least one in a year: the first six figures of a `Measure`."""
        nothing = Estimate(*np.zeros((3, table.p.shape[1])))
        if self._parts:
            yearly, initiated = (self._estimate(part, table, budget, False) for part in self._parts)
        else:
            yearly, initiated = (nothing, frequency) if self.occasions.yearly == FALSE else (frequency, nothing)
        found = []
        for anyway, rate in zip(np.minimum(yearly, 1), initiated, strict=True):
            found += [anyway - (1 - anyway) * np.expm1(-rate), (1 - anyway) * np.exp(-rate)]
        return tuple(found)

    def _value(self, sums: _Sums, table: Measure) -> Floats:
        value = sums.apart.value(table)
        return np.where(np.isnan(value), value, sums.joint.value(table)) if self.impacts else value

    def _estimate(self, sums: _Sums, table: Measure, budget: Budget, narrow: bool) -> Estimate:
        """The bounds span those with the sharers apart, those with them wholly dependent, and the value."""
        value = self._value(sums, table)
        ends = [*sums.apart.bounds(table, budget, narrow=narrow), value]
        if self.impacts:
            ends += self._dependent_ends(sums, table, budget)
        return Estimate(value, np.fmin.reduce(ends), np.fmax.reduce(ends))

    def _dependent_ends(self, sums: _Sums, table: Measure, budget: Budget) -> list[Floats]:
        signs = sums.apart.signs
        members = [index for group in self.impacts for index in group.apart if index in signs]
        both_ways = [index for index in members if not signs[index] and (table.lo[index] != table.hi[index]).any()]
        if len(both_ways) > _MAX_BOTH_WAYS:
            self._all_corners = False
            nothing = np.zeros(table.p.shape[1])
            return [nothing, nothing + sum(term.weight(table.hi) for term in sums.apart.terms)]
        ends = []
        for upper, corner in product((False, True), product((False, True), repeat=len(both_ways))):
            budget.report()
            at_top = {index: (signs[index] > 0) == upper for index in members} | dict(
                zip(both_ways, corner, strict=True)
            )
            ends.append(sums.joint.bounds(wholly_dependent(table, self.impacts, at_top), budget)[upper])
        return ends
