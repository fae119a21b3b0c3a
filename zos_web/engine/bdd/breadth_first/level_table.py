"""Decision diagrams kept level by level in arrays, and joined breadth first (Ochi's method).

OxiDD waits for memory at each node of a large diagram, and then has to write the diagram out as text. Here a whole
level is one step of NumPy. A step has a fixed cost, so this pays only for large diagrams of few levels.

A literal has 32 bits: its node's height, the node's place at that height, and 1 if negated. Height 0 holds only false.
Two literals are kept as one 64-bit key: a node's branches, or the operands of an AND.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zos_web.engine.bdd.breadth_first.distinct import Keys, Places, distinct, likely_among
from zos_web.engine.bdd.task import Dump

Literals = NDArray[np.uint32]
_TWICE = np.uint64(1 << 32 | 1)  # times a literal, it gives the key that holds it in both halves


class TableTooLarge(Exception):
    """There are more pairs than were allowed, or a level has more nodes than a literal can number."""


class _Request(NamedTuple):
    pairs: Keys
    answers: Literals  # filled in on the way up


class _Asked(NamedTuple):
    """The ANDs of some pairs: those that are plain at once, and the rest at `places` once they are answered."""

    known: Literals
    places: Places
    answers: Literals

    def results(self) -> Literals:
        self.known[self.places] = self.answers
        return self.known


class LevelTable:
    """Equal functions are equal literals: no two nodes are alike, and a high branch is never negated."""

    def __init__(self, levels: int) -> None:
        self._levels = levels
        self._shift = 32 - levels.bit_length()
        self._height_type = np.min_scalar_type(levels)  # NumPy sorts short integers in linear time
        self._nodes: list[Keys] = [np.zeros(0 if height else 1, np.uint64) for height in range(levels + 1)]
        self.size = 0
        self.opened = 0  # pairs, in all the joins that came to their end

    def load(self, dump: Dump) -> Literals:
        """Takes these nodes in place of its own, and gives the literals of their roots."""
        height = self._levels - dump.level
        counts = np.bincount(height, minlength=self._levels + 1)
        self._check_room(int(counts.max()))
        starts = np.cumsum(counts) - counts
        literal = np.append(0, height.astype(np.intp) << self._shift | (np.arange(len(height)) - starts[height]) << 1)
        high, low, roots = ((literal[old >> 1] | old & 1).astype(np.uint32) for old in dump[1:])
        self._nodes[1:] = np.split(_keys(high, low), starts[2:])
        self.size = len(height)
        return roots

    def dump(self, roots: Literals) -> Dump:
        """The nodes that `roots` use."""
        starts = np.cumsum([0, *map(len, self._nodes)])
        offsets = starts[:-1] - (np.arange(self._levels + 1) << (self._shift - 1))
        used = np.zeros(starts[-1], bool)

        def use(literals: Literals) -> Places:
            places = offsets.take(literals >> self._shift)
            places += literals >> 1
            used[places] = True
            return places

        found = [(roots, use(roots))]
        for height in range(self._levels, 0, -1):
            branches = self._nodes[height].compress(used[starts[height] : starts[height + 1]]).view(np.uint32)
            found.append((branches, use(branches)))
        used[0] = False
        number = np.cumsum(used, dtype=np.int32)
        tops, *rows = (number.take(places) << 1 | old.view(np.int32) & 1 for old, places in found)
        level = np.repeat(np.arange(self._levels, dtype=np.int32), [len(row) // 2 for row in rows])[::-1]
        both = np.concatenate(rows[::-1])
        return Dump(level, both[0::2], both[1::2], tops)

    def conjoin(self, first: Literals, second: Literals, most: int, check: Callable[[], None]) -> Literals:
        """The AND of each pair, if that opens no more than `most` pairs of nodes. It adds no more nodes than that."""
        waiting: list[list[_Request]] = [[] for _ in self._nodes]
        whole = self._ask(first, second, waiting)
        opened = []
        count = 0
        for height in range(self._levels, 0, -1):
            if requests := waiting.pop():
                pairs, which = distinct(np.concatenate([request.pairs for request in requests]), strictly=False)
                count += len(pairs)
                if count > most:
                    raise TableTooLarge
                check()
                branches = self._ask(*self._branches(height, pairs), waiting)
                opened.append((height, branches, which, [request.answers for request in requests]))
        while opened:
            check()
            height, branches, which, answers = opened.pop()
            results = self._decisions(height, branches.results()).take(which)
            for answer in answers:
                answer[:], results = results[: len(answer)], results[len(answer) :]
        self.opened += count
        return whole.results()

    def _ask(self, first: Literals, second: Literals, waiting: list[list[_Request]]) -> _Asked:
        """Each pair waits at the height of its upper operand."""
        upper, lower = np.maximum(first, second), np.minimum(first, second)
        apart = upper ^ lower  # 0 for x and x, 1 for x and ¬x
        height = (upper >> self._shift).astype(self._height_type)
        height *= np.minimum(lower, apart) > 1
        places = height.argsort(kind="stable")[len(height) - np.count_nonzero(height) :]
        pairs, height = _keys(upper, lower).take(places), height.take(places)
        answers = np.empty(len(places), np.uint32)
        if len(places):
            changes = (height[1:] != height[:-1]).nonzero()[0] + 1
            for start, end in pairwise([0, *changes.tolist(), len(places)]):
                waiting[height[start]].append(_Request(pairs[start:end], answers[start:end]))
        upper *= (lower != 0) & (apart != 1)
        return _Asked(upper, places, answers)

    def _branches(self, height: int, pairs: Keys) -> tuple[Literals, Literals]:
        """High and low in turn, of the upper operands and of the lower. One that lies deeper is both of its own."""
        base = height << self._shift
        operands = pairs.view(np.uint32).reshape(-1, 2).T.copy()
        branches = self._nodes[height].take((operands - base) >> 1, mode="clip")
        branches ^= (operands & 1) * _TWICE
        lower = operands[1]
        return branches[0].view(np.uint32), np.where(lower >= base, branches[1], lower * _TWICE).view(np.uint32)

    def _decisions(self, height: int, branches: Literals) -> Literals:
        """The literal that decides between each high and low in turn."""
        literals = branches[0::2].copy()
        deciding = (literals != branches[1::2]).nonzero()[0]
        negated = literals.take(deciding) & 1
        places = self._store(height, branches.view(np.uint64).take(deciding) ^ negated * _TWICE)
        literals[deciding] = places << 1 | negated | height << self._shift
        return literals

    def _store(self, height: int, nodes: Keys) -> Literals:
        """The place of each node, found or added."""
        old = self._nodes[height]
        alike = likely_among(old, nodes)
        keys, which = distinct(np.concatenate([old.take(alike), nodes]), strictly=True)
        place = np.full(len(keys), len(old), np.uint32)
        place[which[: len(alike)]] = alike
        fresh = (place == len(old)).nonzero()[0]
        self._check_room(len(old) + len(fresh))
        place[fresh] = np.arange(len(old), len(old) + len(fresh), dtype=np.uint32)
        self._nodes[height] = np.concatenate([old, keys.take(fresh)])
        self.size += len(fresh)
        return place.take(which[len(alike) :])

    def _check_room(self, count: int) -> None:
        if count > 1 << (self._shift - 1):
            raise TableTooLarge


def _keys(first: Literals, second: Literals) -> Keys:
    both = np.empty(2 * len(first), np.uint32)
    both[0::2], both[1::2] = first, second
    return both.view(np.uint64)
