"""The minimal sets of any function, in a table of shared, zero-suppressed nodes (Rauzy's method).

OxiDD has no "drop the supersets". Doing without it takes the upward closure of the function,
which on trees with NOT can be far larger than the family itself.
"""

import numpy as np

from zos_web.engine.bdd.zbdd.family import NO_SETS, ONE_EMPTY_SET, Family, Levels

_BOTTOM = (1 << 30) - 1  # the largest number that Python compares in one step


class _TableFull(Exception):
    pass


def minimal_sets(plain: Family, capacity: int, dual: bool) -> Family | None:
    """None if that takes more than `capacity` entries. The table is local variables, which Python reads fastest.

    A node is each set of its high branch with the element of its level added, and the sets of its low branch.
    """
    level_of, high_of, low_of = [_BOTTOM, _BOTTOM], [NO_SETS, NO_SETS], [NO_SETS, NO_SETS]
    nodes: dict[int, int] = {}
    withouts: dict[int, int] = {}

    def node(level: int, high: int, low: int) -> int:
        fresh = len(level_of)
        found = nodes.setdefault((level << 30 | high) << 30 | low, fresh)
        if found == fresh:
            level_of.append(level)
            high_of.append(high)
            low_of.append(low)
        return found

    def without(sets: int, smaller: int) -> int:
        """Those of `sets` that hold no set of the minimal family `smaller`. NO_SETS is 0, and ONE_EMPTY_SET is 1."""
        if sets < 2:
            return 0 if smaller == 1 else sets
        level = level_of[sets]
        while (other := level_of[smaller]) < level:
            smaller = low_of[smaller]
        if smaller < 2:
            return 0 if smaller else sets
        if smaller == sets:
            return 0
        key = sets << 30 | smaller
        found = withouts.get(key)
        if found is None:
            kept = high = high_of[sets]
            low = low_of[sets]
            if other == level:
                kept = 0 if high_of[smaller] == high else without(high, high_of[smaller])
                smaller = low_of[smaller]
            kept = kept and without(kept, smaller)
            found = 0 if low == smaller or not low else without(low, smaller)
            if kept:
                found = sets if kept == high and found == low else node(level, kept, found)
            withouts[key] = found
            if len(withouts) + len(level_of) > capacity:
                raise _TableFull
        return found

    levels = Levels(plain)
    done = [ONE_EMPTY_SET, NO_SETS] if dual else [NO_SETS, ONE_EMPTY_SET]
    done += [node(level, ONE_EMPTY_SET, NO_SETS) for level in levels.of_variables]
    try:
        for level, high, low in levels.decisions(dual):
            rest = done[low]
            kept = without(done[high], rest)
            done.append(node(level, kept, rest) if kept else rest)
    except _TableFull:
        return None
    return levels.family(*_used([done[root] for root in levels.roots], level_of, high_of, low_of))


def _used(roots: list[int], level_of: list[int], high_of: list[int], low_of: list[int]) -> list[np.ndarray]:
    """The levels and branches of the nodes that `roots` use, numbered from the bottom level up, and the roots."""
    seen = {NO_SETS, ONE_EMPTY_SET}
    pending = list(roots)
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            pending += (high_of[node], low_of[node])
    nodes = sorted(seen - {NO_SETS, ONE_EMPTY_SET}, key=level_of.__getitem__, reverse=True)
    ids = {node: number for number, node in enumerate([NO_SETS, ONE_EMPTY_SET, *nodes])}
    high, low = ([ids[branch[node]] for node in nodes] for branch in (high_of, low_of))
    columns = ([level_of[node] for node in nodes], high, low, [ids[root] for root in roots])
    return [np.array(column, np.intp) for column in columns]
