"""Lays a graph out in columns, with few crossings (Sugiyama's method)."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from itertools import accumulate, pairwise
from statistics import fmean
from typing import NamedTuple

from zos_web.pictures.svg import Point

_SWEEPS = 4


class Layout(NamedTuple):
    """Places as (column, row), and for each link the places that it passes, ends included."""

    places: dict[Hashable, Point]
    routes: list[list[Point]]
    columns: int
    rows: int


def lay_out(column_of: Mapping[str, int], links: Sequence[tuple[str, str]]) -> Layout:
    """A link that spans several columns gets a row of its own in each, so it runs through no node."""
    columns: dict[int, list[Hashable]] = defaultdict(list)
    for name, column in column_of.items():
        columns[column].append(name)
    chains: list[list[Hashable]] = []
    beside: dict[Hashable, list[Hashable]] = defaultdict(list)
    for number, (start, end) in enumerate(links):
        first, last = column_of[start], column_of[end]
        step = 1 if last >= first else -1
        between = [(number, column) for column in range(first + step, last, step)]
        for passing in between:
            columns[passing[1]].append(passing)
        chains.append([start, *between, end])
        for one, other in pairwise(chains[-1]):
            beside[one].append(other)
            beside[other].append(one)

    rows = max(map(len, columns.values()))
    places: dict[Hashable, Point] = {}

    def settle(column: int) -> None:
        for row, node in enumerate(columns[column]):
            places[node] = (column, row + (rows - len(columns[column])) / 2)

    def pull(node: Hashable, towards: int) -> float:
        return fmean([places[other][1] for other in beside[node] if places[other][0] == towards] or [places[node][1]])

    for column in columns:
        settle(column)
    for sweep in range(_SWEEPS):
        backward = sweep % 2 == 1
        for column in sorted(columns, reverse=backward):
            pulls = {node: pull(node, column + (1 if backward else -1)) for node in columns[column]}
            columns[column].sort(key=pulls.__getitem__)
            settle(column)
    for column in sorted(columns)[1:]:
        # In that order, each node moves as near to those that feed it as its neighbours let it.
        heights = list(accumulate((pull(node, column - 1) for node in columns[column]), lambda a, b: max(a + 1, b)))
        drift = fmean(heights) - fmean(pull(node, column - 1) for node in columns[column])
        for row, (node, height) in enumerate(zip(columns[column], heights, strict=True)):
            places[node] = (column, min(max(height - drift, row), rows - len(heights) + row))
    return Layout(places, [[places[node] for node in chain] for chain in chains], max(columns) + 1, rows)


def smooth(points: Sequence[Point]) -> str:
    """A path that leaves and meets each point level."""
    return f"M{points[0][0]:.1f} {points[0][1]:.1f}" + "".join(
        f"C{(ax + bx) / 2:.1f} {ay:.1f} {(ax + bx) / 2:.1f} {by:.1f} {bx:.1f} {by:.1f}"
        for (ax, ay), (bx, by) in pairwise(points)
    )
