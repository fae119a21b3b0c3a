"""A seeded Monte Carlo check. It runs on the gates, and so shares nothing with the decision diagrams."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.budget import Budget
from zos_web.engine.evidence.confidence_bounds import clopper_pearson
from zos_web.engine.logic.graph import Graph, ThresholdGate
from zos_web.engine.losses.risk import exceeds
from zos_web.engine.results import Simulation

Bits = NDArray[np.uint8]
Draw = Callable[[np.random.Generator, int], Mapping[int, Floats]]  # the variables whose chance differs by trial
_BITS_AT_ONCE = 1 << 30
_AGREEMENT_TAIL = 5e-6  # a right figure falls outside the 95 % interval once in twenty runs, outside this hardly ever


def count_hits(
    graph: Graph, roots: Collection[int], p: Floats, draw: Draw, trials: int, seed: int, budget: Budget
) -> tuple[dict[int, int], int]:
    """In how many trials each root held, and how many trials there was time for."""
    nodes = graph.below(*roots)
    random = np.random.default_rng(seed)
    hits = dict.fromkeys(roots, 0)
    done = 0
    while done < trials and (not done or budget.left > 0):
        budget.report()
        size = min(trials - done, 1 << 16, max(64, _BITS_AT_ONCE // (8 * len(nodes) + 1)))
        held: dict[int, Bits] = {}
        drawn = draw(random, size)
        for node in nodes:
            if gate := graph.gates.get(node):
                held[node] = _gate(gate, held)
            else:
                held[node] = np.packbits(random.random(size) < (drawn.get(node - 1, p[node - 1]) if node else 0))
        for root in roots:
            hits[root] += int(np.unpackbits(_literal(root, held), count=size).sum())
        done += size
    return hits, done


def describe_simulation(
    terms: Sequence[tuple[int, float]], trials: int, seed: int, computed: tuple[float, float]
) -> Simulation:
    """Each term is a number of hits, with its weight. `computed` is one point, unless there are bounds only."""
    hits, weights = np.array(terms, float).reshape(-1, 2).T

    def interval(tail: float) -> list[float]:
        """The terms share the tail, so that all their intervals hold at once."""
        return [float(weights @ end) for end in clopper_pearson(hits, trials, tail / max(1, len(terms)))]

    low, high = interval(_AGREEMENT_TAIL)
    return {
        "estimate": float(weights @ hits) / trials,
        "interval": interval(0.025),
        "trials": trials,
        "seed": seed,
        "agrees": not (exceeds(low, computed[1]) or exceeds(computed[0], high)),
    }


def _literal(literal: int, held: Mapping[int, Bits]) -> Bits:
    return ~held[literal >> 1] if literal & 1 else held[literal >> 1]


def _gate(gate: ThresholdGate, held: Mapping[int, Bits]) -> Bits:
    inputs = (_literal(literal, held) for literal in gate.inputs)
    if gate.is_and:
        return reduce(np.bitwise_and, inputs)
    return np.packbits(sum(np.unpackbits(bits).astype(np.int32) for bits in inputs) >= gate.k)
