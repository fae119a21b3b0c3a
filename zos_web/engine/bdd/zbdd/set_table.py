"""Families of sets as shared, zero-suppressed nodes, with the operation that keeps them minimal.

OxiDD has no "drop the supersets". Doing without it takes the upward closure of the function,
which on trees with NOT can be far larger than the family itself.
"""

NO_SETS, ONE_EMPTY_SET = 0, 1
_BOTTOM = 1 << 62


class TableFull(Exception):
    pass


class SetTable:
    """A node is each set of `high` with the element `level` added, and the sets of `low`. Level 0 is the top."""

    def __init__(self, capacity: int) -> None:
        self.level, self.high, self.low = [_BOTTOM, _BOTTOM], [0, 0], [0, 0]
        self._capacity = capacity
        self._nodes: dict[int, int] = {}
        self._withouts: dict[int, int] = {}

    def node(self, level: int, high: int, low: int) -> int:
        if high == NO_SETS:
            return low
        fresh = len(self.level)
        found = self._nodes.setdefault((level << 32 | high) << 32 | low, fresh)
        if found == fresh:
            self.level.append(level)
            self.high.append(high)
            self.low.append(low)
        return found

    def minimal(self, level: int, high: int, low: int) -> int:
        """Like `node`, for two minimal families, leaving out the sets that `low` makes needless."""
        return self.node(level, self.without(high, low), low)

    def without(self, sets: int, smaller: int) -> int:
        """Those of `sets` that hold no set of the minimal family `smaller`."""
        if sets <= ONE_EMPTY_SET:
            return NO_SETS if smaller == ONE_EMPTY_SET else sets
        levels, high, low = self.level, self.high, self.low
        level = levels[sets]
        while levels[smaller] < level:
            smaller = low[smaller]
        if smaller == NO_SETS:
            return sets
        if smaller in (ONE_EMPTY_SET, sets):
            return NO_SETS
        key = sets << 32 | smaller
        found = self._withouts.get(key)
        if found is None:
            kept = high[sets]
            if levels[smaller] == level:
                kept, smaller = self.without(kept, high[smaller]), low[smaller]
            found = self.node(level, self.without(kept, smaller), self.without(low[sets], smaller))
            self._withouts[key] = found
            if len(self._withouts) + len(levels) > self._capacity:
                raise TableFull
        return found

    def below(self, roots: list[int]) -> list[int]:
        """The nodes that `roots` use, from the bottom level up."""
        seen = {NO_SETS, ONE_EMPTY_SET}
        pending = list(roots)
        while pending:
            node = pending.pop()
            if node not in seen:
                seen.add(node)
                pending += (self.high[node], self.low[node])
        return sorted(seen - {NO_SETS, ONE_EMPTY_SET}, key=self.level.__getitem__, reverse=True)
