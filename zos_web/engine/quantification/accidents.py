"""The F–N and F–G curves. Outcomes that hold together are one accident, whose deaths and losses add."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache

import numpy as np

from zos_web.engine.bdd import compile_diagram
from zos_web.engine.budget import OverBudget
from zos_web.engine.distributions.discrete_laws import merge_equal
from zos_web.engine.logic.graph import FALSE
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.quantification.joint_distribution import Splitter, joint_cases, law_of_sum

MAX_POINTS = 1000
_MAX_NODES = 1 << 20


class Accidents:
    """`partitions` are the event trees whose sequences exclude each other."""

    def __init__(self, compiled: CompiledModel, partitions: Collection[str]) -> None:
        self._compiled, self._partitions = compiled, partitions
        self._chance = cache(self._compute_chance)

    def curve(self, sizes: Mapping[str, float], seconds: float) -> list[list[float]] | None:
        """Each total of the outcomes' sizes, with the frequency of accidents at least that large.

        None where an outcome has no frequency. Of more than `MAX_POINTS` totals, so many are listed, each exact.
        """
        figures = self._compiled.figures
        sizes = {name: size for name, size in sizes.items() if size and figures[name]["frequency"] != 0}
        frequencies = [figures[name]["frequency"] for name in sizes]
        if None in frequencies:
            return None
        if len(sizes) < 2 or self._exclude_each_other(sizes):
            values, masses = np.array(list(sizes.values())), np.array(frequencies, float)
        else:
            self._budget = self._compiled.budget.part(min(0.3, seconds / max(self._compiled.budget.left, 1e-9)))
            self._budget.nodes = min(self._budget.nodes, _MAX_NODES)
            laws = [self._law(literals, list(sizes.values()), weight) for weight, literals in self._occasions(sizes)]
            values, masses = (np.concatenate(part) for part in zip(*laws, strict=True))
        possible = (values > 0) & (masses > 0)
        if not possible.any():
            return []
        values, masses = merge_equal(values[possible], masses[possible])
        points = np.column_stack([values, np.cumsum(masses[::-1])[::-1]])
        if len(points) > MAX_POINTS:
            points = points[np.linspace(0, len(points) - 1, MAX_POINTS).round().astype(int)]
        return points.tolist()

    def _exclude_each_other(self, names: Collection[str]) -> bool:
        """So they do as the ends of one event tree, or of trees that no one initiator or yearly cause can start."""
        compiled, model = self._compiled, self._compiled.model
        trees = {key: tree for key, tree in model.event_trees.items() if not tree.ends.keys().isdisjoint(names)}
        if any(model.outcomes[name].has_logic for name in names) or not trees.keys() <= set(self._partitions):
            return False
        anyway = any(compiled.without_initiator(name) != FALSE for name in names)
        if len(trees) == 1:
            # Beside a yearly cause an initiator's part is made of its paths, and those can overlap.
            return not (anyway and any(compiled.initiators(name) for name in names))
        starters = [name for tree in trees.values() for name in model.initiators_of(used for used, _ in tree.uses())]
        return not anyway and len(starters) == len(set(starters))

    def _occasions(self, names: Collection[str]) -> Iterator[tuple[float, list[int]]]:
        """The year itself, then each initiator: how often it comes, and what each outcome then needs."""
        compiled = self._compiled
        yield 1.0, [compiled.without_initiator(name) for name in names]
        needs = [compiled.frequencies[name].occasions.initiated if compiled.initiators(name) else {} for name in names]
        for index in dict.fromkeys(index for one in needs for index in one):
            rate = float(compiled.inputs.table.p[compiled.logic.rates[index], 0])
            yield rate, [one.get(index, FALSE) for one in needs]

    def _law(self, literals: list[int], sizes: list[float], weight: float) -> tuple[np.ndarray, np.ndarray]:
        logic = self._compiled.logic
        plan = Splitter(logic.graph).whole_plan(joint_cases(logic, literals), self._budget)
        (values, masses), rounded = law_of_sum(plan, dict(enumerate(sizes)), self._chance, self._budget.check)
        if rounded:
            raise OverBudget
        return values, weight * masses[:, 0]

    def _compute_chance(self, literal: int) -> np.ndarray:
        """Every outcome has a frequency, so a variable with no probability changes none, and any value serves."""
        p, p_not = self._compiled.inputs.table.estimates()
        return compile_diagram(self._compiled.logic.graph, literal, self._budget).probability(p, p_not)[0]
