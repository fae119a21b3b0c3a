"""The joint law of several cases, such as those of a contract, from their logic.

Cases that share no precondition are independent, and their payouts add by convolution. Cases that do are split on
something that they share, until they fall apart. The splits form a plan, which serves every contract of that logic.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.distributions.discrete_laws import merge_equal, split_between_points
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.logic.graph import FALSE, TRUE, Graph

# A case's number, and the literal under which it happens.
Cases = tuple[tuple[int, int], ...]
# Values (atoms), and their masses (atoms, contracts).
Laws = tuple[np.ndarray, np.ndarray]

MAX_ATOMS = 2**16
_MAX_SPLITS = 100_000
_MAX_PATTERNED = 6
_MODULES_TRIED = 8


class Branch(NamedTuple):
    """When `condition` holds, the `certain` cases happen, and the `rest` are independent groups of cases."""

    condition: int
    certain: tuple[int, ...]
    rest: tuple[Cases, ...]


def joint_cases(logic: Logic, literals: Sequence[int]) -> Cases:
    """Those that can happen, over independent variables."""
    return tuple((case, logic.joint(one, literals)) for case, one in enumerate(literals) if one != FALSE)


class Splitter:
    """Adds the gates that it needs to the graph."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._supports = [0, *(1 << index for index in range(graph.variables))]

    def support(self, literal: int) -> int:
        """The variables under a literal, as bits."""
        while len(self._supports) <= literal >> 1:
            bits = 0
            for one in self.graph.gates[len(self._supports)].inputs:
                bits |= self._supports[one >> 1]
            self._supports.append(bits)
        return self._supports[literal >> 1]

    def independent(self, cases: Iterable[tuple[int, int]]) -> list[Cases]:
        groups: list[tuple[int, list[tuple[int, int]]]] = []
        for case in cases:
            bits, members, apart = self.support(case[1]), [case], []
            for other_bits, others in groups:
                if bits & other_bits:
                    bits, members = bits | other_bits, members + others
                else:
                    apart.append((other_bits, others))
            groups = [*apart, (bits, members)]
        return [tuple(sorted(members)) for _, members in groups]

    def plan(self, cases: Cases, budget: Budget) -> dict[Cases, list[Branch]]:
        """The branches of each group that the splits reach. A group comes after those in its branches."""
        found: dict[Cases, list[Branch]] = {}
        plan: dict[Cases, list[Branch]] = {}
        pending = [cases]
        while pending:
            if (group := pending[-1]) in found:
                plan.setdefault(pending.pop(), found[group])
                continue
            budget.check()
            if len(found) > _MAX_SPLITS:
                raise OverBudget
            found[group] = self._split(group)
            pending += [inner for branch in found[group] for inner in branch.rest if inner not in plan]
        return plan

    def whole_plan(self, cases: Cases, budget: Budget) -> dict[Cases, list[Branch]]:
        """For any cases, which may be certain or independent. Its last entry joins their groups."""
        groups = self.independent(case for case in cases if case[1] != TRUE)
        plan = {inner: one for group in groups for inner, one in self.plan(group, budget).items()}
        plan[()] = [Branch(TRUE, tuple(case for case, one in cases if one == TRUE), tuple(groups))]
        return plan

    def _split(self, cases: Cases) -> list[Branch]:
        roots = list(dict.fromkeys(literal >> 1 for _, literal in cases))
        if len(roots) == 1:
            return self._patterns(cases, roots)
        users = Counter(node for root in roots for node in self.graph.below(2 * root))
        shared = sorted((node for node in users if users[node] > 1), key=lambda node: (-users[node], -node))
        variables = [node for node in shared if node not in self.graph.gates]
        nodes = sorted(users)
        # A shared gate can stand for all that is under it, if nothing there is used in any other way.
        gates = (node for node in shared if node in self.graph.gates and users[node] >= users[variables[0]])
        module = next((node for node in islice(gates, _MODULES_TRIED) if self._is_module(node, nodes, roots)), None)
        if module is None and len(roots) <= _MAX_PATTERNED and len(variables) > len(roots) + 2:
            return self._patterns(cases, roots)
        node = module or variables[0]
        return [self._given(cases, nodes, node, holds) for holds in (True, False)]

    def _is_module(self, gate: int, nodes: list[int], roots: list[int]) -> bool:
        inside = set(self.graph.below(2 * gate)) - {gate}
        outside = (self.graph.gates.get(node) for node in nodes if node not in inside and node != gate)
        return inside.isdisjoint(roots) and not any(
            literal >> 1 in inside for other in outside if other for literal in other.inputs
        )

    def _patterns(self, cases: Cases, roots: list[int]) -> list[Branch]:
        """One branch for each way in which the cases can fall, left whole to the decision diagrams."""
        branches = []
        for literals in product(*((2 * root, 2 * root + 1) for root in roots)):
            if (condition := self.graph.all_of(literals)) != FALSE:
                branches.append(Branch(condition, tuple(case for case, literal in cases if literal in literals), ()))
        return branches

    def _given(self, cases: Cases, nodes: list[int], fixed: int, holds: bool) -> Branch:
        graph, changed = self.graph, {fixed: TRUE if holds else FALSE}

        def now(literal: int) -> int:
            return changed[literal >> 1] ^ (literal & 1) if literal >> 1 in changed else literal

        for node in nodes:
            gate = graph.gates.get(node)
            if gate and node > fixed and any(literal >> 1 in changed for literal in gate.inputs):
                changed[node] = graph.at_least(gate.k, [now(literal) for literal in gate.inputs])
        left = [(case, now(literal)) for case, literal in cases]
        certain = tuple(case for case, literal in left if literal == TRUE)
        return Branch(2 * fixed + (not holds), certain, tuple(self.independent(one for one in left if one[1] > TRUE)))


def law_of_sum(
    plan: dict[Cases, list[Branch]],
    weights: Mapping[int, float],
    chance: Callable[[int], np.ndarray],
    report: Callable[[], None],
) -> tuple[Laws, float]:
    """The law of the summed weights of the cases that happen, and the step to which it was thinned, or 0."""
    laws: dict[Cases, Laws] = {}
    coarsest = 0.0

    def thinned(law: Laws, most: int) -> Laws:
        nonlocal coarsest
        values, masses = law
        if len(values) <= most:
            return law
        step = float(values[-1]) / (most // 2)
        coarsest = max(coarsest, step)
        below, share = split_between_points(values / step)
        halves = [masses * (1 - share[:, None]), masses * share[:, None]]
        return merge_equal(np.concatenate([below, below + 1]) * step, np.concatenate(halves))

    for cases, branches in plan.items():
        report()
        parts = []
        for condition, certain, rest in branches:
            values, masses = np.array([sum(weights[case] for case in certain)], float), chance(condition)[None]
            for inner in rest:
                more_values, more_masses = laws[inner]
                if len(values) * len(more_values) > 64 * MAX_ATOMS:
                    values, masses = thinned((values, masses), 2048)
                    more_values, more_masses = thinned(laws[inner], 2048)
                sums = np.add.outer(more_values, values).ravel()
                products = (more_masses[:, None] * masses[None]).reshape(len(sums), -1)
                values, masses = thinned(merge_equal(sums, products), MAX_ATOMS)
            parts.append((values, masses))
        joined = merge_equal(np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts]))
        laws[cases] = law = thinned(joined, MAX_ATOMS)
    return law, coarsest


def all_together(payouts: np.ndarray, chances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The law in which the cases coincide as far as their chances allow: of all joint laws, the most spread.

    Arrays are (contracts, cases) in, and (contracts, atoms) out.
    """
    order = np.argsort(-chances, axis=1, kind="stable")
    payouts, chances = np.take_along_axis(payouts, order, 1), np.take_along_axis(chances, order, 1)
    return np.cumsum(np.pad(payouts, ((0, 0), (1, 0))), axis=1), np.abs(np.diff(chances, prepend=1, append=0))
