"""The minimal sets of any function, in a table of shared, zero-suppressed nodes (Rauzy's method).

OxiDD has no "drop the supersets". Doing without it takes the upward closure of the function,
which on trees with NOT can be far larger than the family itself.
"""

from operator import itemgetter
from typing import Any

import numpy as np

from zos_web.engine.bdd.zbdd.family import NO_SETS, ONE_EMPTY_SET, Family, Levels

# Its level, high branch, low branch, what `without` has found for it, and its number. It stands for each set of the
# high branch with the element of the level added, and the sets of the low branch. Python reads a plain tuple fastest.
_Node = tuple[int, Any, Any, Any, int]
_BOTTOM = (1 << 30) - 1  # the largest number that Python compares in one step
_NONE: _Node = (_BOTTOM, None, None, None, NO_SETS)
_EMPTY: _Node = (_BOTTOM, None, None, None, ONE_EMPTY_SET)


class _TableFull(Exception):
    pass


def minimal_sets(plain: Family, capacity: int, dual: bool) -> Family | None:
    """None if that takes more than `capacity` entries."""
    nodes: dict[int, _Node] = {}
    room = capacity

    def node(level: int, high: _Node, low: _Node) -> _Node:
        key = (level << 30 | high[4]) << 30 | low[4]
        found = nodes.get(key)
        if found is None:
            found = nodes[key] = (level, high, low, {}, len(nodes) + 2)
        return found

    def without(sets: _Node, smaller: _Node) -> _Node:
        """Those of `sets` that hold no set of the minimal family `smaller`."""
        nonlocal room
        level, high, low, known, _ = sets
        if known is None:
            return _NONE if smaller is _EMPTY else sets
        while smaller[0] < level:
            smaller = smaller[2]
        if smaller is sets or smaller is _EMPTY:
            return _NONE
        if smaller is _NONE:
            return sets
        found = known.get(key := smaller[4])
        if found is None:
            kept = high
            if smaller[0] == level:
                kept = _NONE if smaller[1] is high else without(high, smaller[1])
                smaller = smaller[2]
            if kept is not _NONE:
                kept = without(kept, smaller)
            found = _NONE if low is smaller or low is _NONE else without(low, smaller)
            if kept is not _NONE:
                found = sets if kept is high and found is low else node(level, kept, found)
            known[key] = found
            room -= 1
            if room < len(nodes):
                raise _TableFull
        return found

    levels = Levels(plain)
    done = [_EMPTY, _NONE] if dual else [_NONE, _EMPTY]
    done += [node(level, _EMPTY, _NONE) for level in levels.of_variables]
    try:
        for level, high, low in levels.decisions(dual):
            rest = done[low]
            kept = without(done[high], rest)
            done.append(rest if kept is _NONE else node(level, kept, rest))
    except _TableFull:
        return None
    return levels.family(*_columns([done[root] for root in levels.roots]))


def _columns(roots: list[_Node]) -> list[np.ndarray]:
    """The levels and branches of the nodes that `roots` use, numbered from the bottom level up, and the roots."""
    used = {NO_SETS: _NONE, ONE_EMPTY_SET: _EMPTY}
    pending = list(roots)
    while pending:
        if (node := pending.pop())[4] not in used:
            used[node[4]] = node
            pending += node[1:3]
    nodes = sorted(used.values(), key=itemgetter(0), reverse=True)  # the two ends stay first
    ids = {node[4]: place for place, node in enumerate(nodes)}
    high, low = [ids[node[1][4]] for node in nodes[2:]], [ids[node[2][4]] for node in nodes[2:]]
    columns = ([node[0] for node in nodes[2:]], high, low, [ids[root[4]] for root in roots])
    return [np.array(column, np.intp) for column in columns]
