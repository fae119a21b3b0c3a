"""A seeded Monte Carlo check. It runs on the gates, and so shares nothing with the decision diagrams."""

from collections.abc import Mapping
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.budget import Budget
from zos_web.engine.evidence.confidence_bounds import clopper_pearson
from zos_web.engine.logic.graph import Graph, ThresholdGate
from zos_web.engine.results import Simulation

Bits = NDArray[np.uint8]
_BITS_AT_ONCE = 1 << 30
_AGREEMENT_TAIL = 5e-6  # a right figure falls outside the 95 % interval once in twenty runs, outside this hardly ever


def count_hits(
    graph: Graph, roots: Mapping[str, int], p: Floats, trials: int, seed: int, budget: Budget
) -> tuple[dict[str, int], int]:
    """In how many trials each root held, and how many trials there was time for."""
    nodes = sorted({node for root in roots.values() for node in graph.below(root)})
    random = np.random.default_rng(seed)
    hits = dict.fromkeys(roots, 0)
    done = 0
    while done < trials and (not done or budget.left > 0):
        budget.report()
        size = min(trials - done, 1 << 16, max(64, _BITS_AT_ONCE // (8 * len(nodes) + 1)))
        held: dict[int, Bits] = {}
        for node in nodes:
            if gate := graph.gates.get(node):
                held[node] = _gate(gate, held)
            else:
                held[node] = np.packbits(random.random(size) < (p[node - 1] if node else 0))
        for name, root in roots.items():
            hits[name] += int(np.unpackbits(_literal(root, held), count=size).sum())
        done += size
    return hits, done


def describe_simulation(hits: int, trials: int, seed: int, computed: tuple[float, float]) -> Simulation:
    """`computed` is the range that holds the computed probability: one point, unless there are bounds only."""
    low, high = clopper_pearson(hits, trials, _AGREEMENT_TAIL)
    return {
        "estimate": hits / trials,
        "interval": list(clopper_pearson(hits, trials)),
        "trials": trials,
        "seed": seed,
        "agrees": bool(low <= computed[1] and computed[0] <= high),
    }


def _literal(literal: int, held: Mapping[int, Bits]) -> Bits:
    return ~held[literal >> 1] if literal & 1 else held[literal >> 1]


def _gate(gate: ThresholdGate, held: Mapping[int, Bits]) -> Bits:
    inputs = (_literal(literal, held) for literal in gate.inputs)
    if gate.is_and:
        return reduce(np.bitwise_and, inputs)
    return np.packbits(sum(np.unpackbits(bits).astype(np.int32) for bits in inputs) >= gate.k)
