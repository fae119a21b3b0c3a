"""The logarithm of the transform of many terms that seldom pay, by De Pril's series.

A term's transform is q·(1 + u), where q is its chance of 0. The powers of u in ln(1 + u) = u − u²/2 + … have few
values and soon vanish, so one FFT serves all the terms.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from zos_web.engine.distributions.discrete_laws import split_between_points
from zos_web.engine.distributions.summands import Summands

MIN_TERMS = 500  # fewer are added one by one as quickly
DROPPED = 1e-21  # an entry of the series below this is left out, with the smaller ones that follow from it
_MAX_ODDS = 0.25
_MAX_ENTRIES = 4000  # in one term's series
_ENTRIES_AT_ONCE = 1 << 20


def place_on_grid(terms: Summands, step: float) -> Summands:
    """The terms in whole steps. A value between two points is shared by them so that its mean is kept."""
    below, share = split_between_points(terms.values / step)
    points = np.stack([below, below + 1], axis=1)
    masses = terms.masses[:, None] * np.stack([1 - share, share], axis=1)
    kept = masses > 0
    sizes = terms.by_term(kept.sum(axis=1))
    return Summands(points[kept].astype(float), masses[kept], np.cumsum(sizes) - sizes, terms.counts)


def are_rare(terms: Summands, atoms_each: int = 1) -> np.ndarray:
    """Which terms have a short series, if each value becomes so many atoms. None, unless enough of them do."""
    if len(terms) < MIN_TERMS:
        return np.zeros(len(terms), bool)
    rare = _entries(terms, atoms_each) <= _MAX_ENTRIES
    return rare & (rare.sum() >= MIN_TERMS)


def log_series(terms: Summands, report: Callable[[], None]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Points and weights with ln E[z^S] = Σ weight·(z^point − 1). The terms are rare, and in whole steps."""
    lots = np.cumsum(np.minimum(_entries(terms, 1), _MAX_ENTRIES)) // _ENTRIES_AT_ONCE
    edges = [*np.flatnonzero(np.diff(lots, prepend=-1)).tolist(), len(terms)]
    for start, stop in pairwise(edges):
        report()
        points, weights = zip(*_powers(terms.between(start, stop)), strict=True)
        yield np.concatenate(points), np.concatenate(weights)


def _entries(terms: Summands, atoms_each: int) -> np.ndarray:
    """About how many entries each term's series has; infinity where it converges slowly or not at all."""
    from scipy.special import binom  # slow to import, and small clusters never come here

    paid = (terms.values > 0) & (terms.masses > 0)
    chance, atoms = terms.by_term(terms.masses * paid), terms.by_term(paid.astype(np.int64))
    calm = np.maximum(1 - chance, DROPPED)
    odds = np.maximum(chance / calm, DROPPED)
    # Each atom multiplies an entry by at most the odds, and also by at most √(its own odds)·Σ√(those of each atom).
    roots = np.sqrt(terms.masses * paid / terms.by_atom(calm))
    factors = np.clip(roots * terms.by_atom(terms.by_term(roots)), DROPPED, 0.999)
    slowness = terms.by_term(paid / -np.log(factors)) / np.maximum(atoms, 1)
    slowness = np.minimum(slowness, 1 / -np.log(np.minimum(odds, _MAX_ODDS)))
    powers = np.maximum((np.log(terms.counts) - math.log(DROPPED)) * slowness, 1)
    # A term that comes very many times would multiply the noise of the FFT.
    converges = (odds <= _MAX_ODDS) & (chance * terms.counts <= 1)
    return np.where(converges, binom(powers + atoms_each * atoms, atoms_each * atoms), np.inf)


def _powers(terms: Summands) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """An entry of uᵏ picks k atoms of one term, in their order: its `last` atom stands `run` times at its end."""
    paid = terms.values > 0
    own_points = terms.values[paid].astype(np.int64)
    odds = (terms.masses / terms.by_atom(terms.by_term(terms.masses * ~paid)))[paid]
    ends = terms.by_atom(np.cumsum(terms.by_term(paid.astype(np.int64))))[paid]
    points, weights = own_points, odds * terms.by_atom(terms.counts)[paid]
    last, run, power = np.arange(len(odds)), np.ones(len(odds)), 1
    while True:
        yield points, weights * ((-1) ** (power + 1) / power)
        if not len(kept := np.flatnonzero(weights > DROPPED)):
            return
        choices = ends[last[kept]] - last[kept]
        parent = np.repeat(kept, choices)
        further = np.arange(len(parent)) - np.repeat(np.cumsum(choices) - choices, choices)
        last, run, power = last[parent] + further, np.where(further, 1, run[parent] + 1), power + 1
        points, weights = points[parent] + own_points[last], weights[parent] * odds[last] * (power / run)
