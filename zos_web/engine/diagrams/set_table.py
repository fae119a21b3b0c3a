"""Families of sets as shared, zero-suppressed nodes, with the operations that keep them minimal.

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
        self._unions: dict[int, int] = {}
        self._hitting = {NO_SETS: ONE_EMPTY_SET, ONE_EMPTY_SET: NO_SETS}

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
            self._remember(self._withouts, key, found)
        return found

    def hitting(self, sets: int) -> int:
        """The minimal sets that meet every set of a minimal family."""
        found = self._hitting.get(sets)
        if found is None:
            high, low = self.high[sets], self.low[sets]
            unaided = self.hitting(self._union(high, self.without(low, high)))
            found = self._hitting[sets] = self.minimal(self.level[sets], self.hitting(low), unaided)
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

    def _union(self, first: int, second: int) -> int:
        if NO_SETS in (first, second) or first == second:
            return first or second
        if (self.level[first], first) > (self.level[second], second):
            first, second = second, first
        key = first << 32 | second
        found = self._unions.get(key)
        if found is None:
            high = self.high[first]
            if self.level[first] == self.level[second]:
                high, second = self._union(high, self.high[second]), self.low[second]
            found = self.node(self.level[first], high, self._union(self.low[first], second))
            self._remember(self._unions, key, found)
        return found

    def _remember(self, results: dict[int, int], key: int, found: int) -> None:
        results[key] = found
        if len(self._withouts) + len(self._unions) + len(self.level) > self._capacity:
            raise TableFull
