"""The independent terms whose sum is a cluster's total payout, as flat arrays."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zos_web.engine.distributions.discrete_laws import SAME

# A Poisson number of claims is held as a binomial one of so many trials, which no float can tell from it.
_POISSON_TRIALS = 1 << 62


@dataclass(frozen=True)
class Summands:
    """Term j takes `values[starts[j]:starts[j + 1]]` with those `masses`, and occurs `counts[j]` times."""

    values: np.ndarray
    masses: np.ndarray
    starts: np.ndarray
    counts: np.ndarray

    @classmethod
    def of(cls, blocks: Sequence[tuple[np.ndarray, np.ndarray, np.ndarray]]) -> "Summands":
        """From blocks of values (terms, atoms), masses of that shape, and counts."""
        sizes = np.concatenate([(masses > 0).sum(axis=1) for _, masses, _ in blocks] or [np.zeros(0, int)])
        return cls(
            np.concatenate([values[masses > 0] for values, masses, _ in blocks] or [np.zeros(0)]),
            np.concatenate([masses[masses > 0] for _, masses, _ in blocks] or [np.zeros(0)]),
            np.cumsum(sizes) - sizes,
            np.concatenate([counts for _, _, counts in blocks] or [np.zeros(0, int)]),
        )

    @classmethod
    def of_claims(cls, values: np.ndarray, masses: np.ndarray, sizes: np.ndarray, counts: np.ndarray) -> "Summands":
        """From each term's `sizes` atoms above 0. The rest of its mass lies at 0."""
        owners = np.repeat(np.arange(len(sizes)), sizes)
        nothing = np.maximum(1 - np.bincount(owners, masses, len(sizes)), 0)
        firsts = np.cumsum(sizes) - sizes
        return cls(
            np.insert(values, firsts, 0), np.insert(masses, firsts, nothing), firsts + np.arange(len(sizes)), counts
        )

    @classmethod
    def poisson(cls, values: np.ndarray, rates: np.ndarray) -> "Summands":
        """The sum of claims that each come at its own rate. Only `transform` can add it up."""
        return cls.of_claims(values, rates / _POISSON_TRIALS, np.array([len(values)]), np.array([_POISSON_TRIALS]))

    @classmethod
    def joined(cls, parts: Sequence["Summands"]) -> "Summands":
        sizes = np.concatenate([part.sizes for part in parts])
        values, masses, counts = (
            np.concatenate([getattr(part, key) for part in parts]) for key in ("values", "masses", "counts")
        )
        return cls(values, masses, np.cumsum(sizes) - sizes, counts)

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[tuple[np.ndarray, np.ndarray, int]]:
        for start, size, count in zip(self.starts.tolist(), self.sizes.tolist(), self.counts.tolist(), strict=True):
            yield self.values[start : start + size], self.masses[start : start + size], count

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.diff(self.starts, append=len(self.values))

    @cached_property
    def spans(self) -> np.ndarray:
        """Each term's greatest value."""
        return np.maximum.reduceat(self.values, self.starts)

    @cached_property
    def means(self) -> np.ndarray:
        return self.by_term(self.values * self.masses)

    @cached_property
    def variances(self) -> np.ndarray:
        return self.by_term((self.values - self.by_atom(self.means)) ** 2 * self.masses)

    @property
    def mean(self) -> float:
        return math.fsum(self.means * self.counts)

    @property
    def std(self) -> float:
        return math.sqrt(math.fsum(self.variances * self.counts))

    @property
    def greatest(self) -> float:
        return math.fsum(self.spans * self.counts)

    def by_term(self, atoms: np.ndarray) -> np.ndarray:
        return np.add.reduceat(atoms, self.starts)

    def by_atom(self, terms: np.ndarray) -> np.ndarray:
        return np.repeat(terms, self.sizes)

    def with_values(self, values: np.ndarray) -> "Summands":
        return Summands(values, self.masses, self.starts, self.counts)

    def only(self, chosen: np.ndarray) -> "Summands":
        """The terms at which `chosen` is true."""
        atoms, sizes = self.by_atom(chosen), self.sizes[chosen]
        return Summands(self.values[atoms], self.masses[atoms], np.cumsum(sizes) - sizes, self.counts[chosen])

    def between(self, start: int, stop: int) -> "Summands":
        first = self.starts[start]
        atoms = slice(first, self.starts[stop] if stop < len(self) else None)
        return Summands(
            self.values[atoms], self.masses[atoms], self.starts[start:stop] - first, self.counts[start:stop]
        )

    def above_least(self) -> tuple[float, "Summands"]:
        """What is paid in any case, and the terms without it."""
        least = np.minimum.reduceat(self.values, self.starts)
        return math.fsum(least * self.counts), self.with_values(self.values - self.by_atom(least))

    def given_at_most(self, limit: float) -> tuple["Summands", float]:
        """The terms if none exceeds `limit`, and the logarithm of that chance. Each must have a value within it."""
        inside = self.values <= limit
        within, above = self.by_term(self.masses * inside), self.by_term(self.masses * ~inside)
        logs = np.where(above < 0.5, np.log1p(-np.minimum(above, 0.5)), np.log(within))
        sizes = self.by_term(inside.astype(np.int64))
        masses = (self.masses / self.by_atom(within))[inside]
        return Summands(self.values[inside], masses, np.cumsum(sizes) - sizes, self.counts), float(
            (logs * self.counts).sum()
        )

    def tilted(self, tilt: float) -> tuple["Summands", float]:
        """Each mass times exp(tilt · value), scaled back to a law, and the logarithm of the sum's scale."""
        logs = np.log(self.masses) + tilt * self.values
        peaks = np.maximum.reduceat(logs, self.starts)
        weights = np.exp(logs - self.by_atom(peaks))
        sums = self.by_term(weights)
        terms = Summands(self.values, weights / self.by_atom(sums), self.starts, self.counts)
        return terms, float(((peaks + np.log(sums)) * self.counts).sum())


def common_step(values: np.ndarray) -> float | None:
    """The greatest sum of which every value is a multiple, if there is a plain one."""
    values = np.unique(values[values > 0])
    if not len(values):
        return None
    for unit in (values[0], 1.0, 1e-2, 1e-6):
        multiples = values / unit
        whole = np.rint(multiples)
        if whole[-1] < 2**53 and np.all(np.abs(multiples - whole) <= SAME * multiples):
            return float(f"{np.gcd.reduce(whole.astype(np.int64)) * unit:.15g}")
    return None
