"""A small logic that only a few contracts have. Its truth table costs a tenth of compiling its diagrams."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from zos_web.engine.cluster.shared_logic import GroupDistribution
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.logic.graph import Graph
from zos_web.engine.quantification.case_logic import directions
from zos_web.engine.quantification.joint_distribution import Splitter

MAX_VARIABLES = 13
MAX_CONTRACTS = 8
_MAX_CASES = 16


@cache
def _states(variables: int) -> np.ndarray:
    """Row i says whether variable i holds in each state. Variable 0 changes fastest."""
    return (np.arange(1 << variables) >> np.arange(variables)[:, None] & 1).astype(bool)


def _over_states(yes: np.ndarray, no: np.ndarray, join: np.ufunc) -> np.ndarray:
    """Joins each state's literals: arrays (variables, scenarios) give one of (scenarios, states)."""
    joined = np.ones((yes.shape[1], 1, 1))
    for pair in np.stack([no, yes], axis=2)[..., None]:
        joined = join(pair, joined).reshape(len(joined), 1, -1)
    return joined[:, 0]


class SmallLogic:
    """Does what `SharedLogic` does, where it `suits`."""

    cut_short = False

    def __init__(self, graph: Graph, literals: Sequence[int], table: Measure) -> None:
        self.exact = [True] * len(literals)
        self._graph, self._literals = graph, literals
        raises, lowers = directions(graph, literals)
        self._used = np.flatnonzero(raises | lowers)
        self._lowers = lowers[self._used, None]
        self.suits = (
            table.p.shape[1] <= MAX_CONTRACTS
            and len(self._used) <= MAX_VARIABLES
            and 0 < len(literals) <= _MAX_CASES
            # One scenario must then give every case's upper bound, and only a diagram can tell which cases
            # depend on a variable that has no probability.
            and not table.doubtful()[raises & lowers].any()
            and not np.isnan(table.p[self._used]).any()
        )

    def measure(self, table: Measure) -> list[np.ndarray]:
        """Probability, possibility, lower and upper bound, as arrays (contracts, cases)."""
        self._holds = holds = self._truth_table()
        used, lowers = Measure(*np.array(table)[:, self._used]), self._lowers
        yes = np.hstack([used.p, np.where(lowers, used.hi, used.lo), np.where(lowers, used.lo, used.hi)])
        no = np.hstack(
            [used.p_not, np.where(lowers, used.hi_not, used.lo_not), np.where(lowers, used.lo_not, used.hi_not)]
        )
        chances = _over_states(yes, no, np.multiply).reshape(3, table.p.shape[1], -1)
        self._chances = chances[0]
        p, lo, hi = np.minimum(np.einsum("krs,cs->krc", chances, holds), 1)
        pos = (_over_states(used.pos, used.pos_not, np.minimum)[:, None] * holds).max(axis=2)
        return [p, pos, lo, hi]

    def laws(
        self, table: Measure, chances: np.ndarray, payouts: np.ndarray, vague: np.ndarray
    ) -> Iterator[GroupDistribution]:
        """Call it after `measure`."""
        for group in Splitter(self._graph).independent(enumerate(self._literals)):
            cases = [case for case, _ in group]
            bits = np.arange(len(cases))
            patterns = (self._holds[cases] << bits[:, None]).sum(axis=0)
            masses = np.array([np.bincount(patterns, one) for one in self._chances])
            found = np.flatnonzero(masses.any(axis=0))
            values = np.einsum("rc,pc->rp", payouts[:, cases], found[:, None] >> bits & 1)
            yield GroupDistribution(np.arange(len(masses)), values, masses[:, found])

    def _truth_table(self) -> np.ndarray:
        states = _states(len(self._used))
        nodes = {0: np.zeros(states.shape[1], bool)} | dict(zip((self._used + 1).tolist(), states, strict=True))

        def holds(literal: int) -> np.ndarray:
            return ~nodes[literal >> 1] if literal & 1 else nodes[literal >> 1]

        for node in sorted({node for literal in self._literals for node in self._graph.below(literal)} - nodes.keys()):
            gate = self._graph.gates[node]
            inputs = np.array([holds(literal) for literal in gate.inputs])
            nodes[node] = inputs.all(axis=0) if gate.is_and else inputs.sum(axis=0) >= gate.k
        return np.array([holds(literal) for literal in self._literals])
