"""An outcome's paths and barriers, as a result shows them."""

import math
from collections.abc import Collection

import numpy as np

from zos_web.engine.bdd import Diagram, compile_diagram
from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.logic.graph import variable
from zos_web.engine.logic.rewriting import substituted
from zos_web.engine.logic.shared_impacts import SharedImpact
from zos_web.engine.methods.minimal_cut_sets import MinimalSets, readable_count
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.results import CutSet, CutSets

ABSENT = "¬"


class OutcomeSets:
    """In a model of success, an initiator enters the sets by its absence, and is named so."""

    def __init__(self, compiled: CompiledModel, name: str) -> None:
        if not compiled.outcomes[name].exact:
            raise OverBudget
        self._compiled, self._logic, self._table = compiled, compiled.logic, compiled.inputs.table
        self._frequency = compiled.frequencies.get(name)
        self._initiators = set(compiled.initiators(name))
        self._success = compiled.model.describes == "success"
        self._absent = self._initiators if self._success else set()
        self.diagram = self._diagram(self._logic.literal(name)) if self._absent else compiled.outcomes[name].diagram

    def describe(self, sets: MinimalSets, barriers: bool, budget: Budget) -> CutSets:
        """Sets rank by probability, or with none by its upper bound. Those that initiators start rank by frequency."""
        top, counted = self._compiled.options.top, bool(self._initiators) and barriers == self._success
        members = self._members(barriers)
        weights = np.where(np.isnan(members.p[:, 0]), members.hi[:, 0], members.p[:, 0])
        for index in self._initiators if counted else ():
            weights[index] = self._table.p[self._logic.rates[index], 0]
        listed = sets.likeliest(weights, top)
        if counted and self._frequency and self._frequency.occasions.coinciding:
            singly = MinimalSets(self._diagram(self._frequency.occasions.singly ^ self._success), budget, barriers)
            void = [indices for indices in listed if len(self._initiators.intersection(indices)) > 1]
            listed = [*singly.likeliest(weights, top), *void][:top]
        found = [self._set(indices, members, not barriers, counted) for indices in listed]
        if self._frequency and self._frequency.impacts and all(one["probability"] is not None for one in found):
            found.sort(key=lambda one: -(one.get("frequency") or one["probability"] or 0))
        count = readable_count(sets.count)
        lengths = None if count is None else sets.by_length()
        by_length = None if lengths is None else {str(length): number for length, number in lengths.items()}
        return {"count": count, "by_length": by_length, "top": found}

    def _diagram(self, literal: int) -> Diagram:
        graph = self._logic.graph
        turned = substituted(graph, literal, {index: variable(index) ^ 1 for index in self._absent})
        return compile_diagram(graph, turned, self._compiled.budget.part(0.5))

    def _members(self, barriers: bool) -> Measure:
        members = self._table.negated() if barriers else self._table
        if not self._absent:
            return members
        absent = np.isin(np.arange(self._logic.size), list(self._absent))[:, None]
        return Measure(*np.where(absent, np.array(members.negated()), np.array(members)))

    def _set(self, indices: list[int], members: Measure, hold: bool, counted: bool) -> CutSet:
        initiators = self._initiators.intersection(indices) if counted else set()
        others = [index for index in indices if index not in initiators]
        chance = math.prod(members.p[others, 0].tolist(), start=1.0)
        if not math.isnan(chance) and (groups := self._logic.impacts_among(others)):
            apart = {index for group in groups for index in group.apart}
            chance = math.prod(members.p[[index for index in others if index not in apart], 0].tolist(), start=1.0)
            chance *= math.prod(self._together(group, others, hold) for group in groups)
        found: CutSet = {
            "preconditions": [ABSENT * (index in self._absent) + self._logic.variables[index] for index in indices],
            "probability": None if math.isnan(chance) else chance,
            "possibility": float(members.pos[indices, 0].min(initial=1)),
        }
        if len(initiators) > 1:
            found["probability"] = found["frequency"] = 0.0
        elif initiators and not math.isnan(chance):
            found["frequency"] = rate = chance * float(self._table.p[self._logic.rates[initiators.pop()], 0])
            found["probability"] = -math.expm1(-rate)
        elif counted:
            found["frequency"] = found["probability"]
        return found

    def _together(self, group: SharedImpact, indices: Collection[int], hold: bool) -> float:
        """The chance that those of the group's members all hold, or all fail."""
        masses = {1: 1.0}
        for index, negated in zip(group.apart, group.negated, strict=True):
            sides = [hold ^ negated] if index in indices else [False, True]
            masses = {
                2 * link + side: mass * float((self._table.p if side else self._table.p_not)[group.links[link - 1], 0])
                for link, mass in masses.items()
                for side in sides
            }
        return math.fsum(masses.values())
