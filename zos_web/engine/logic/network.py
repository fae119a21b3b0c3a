"""A network's logic: some source reaches the target over links that hold."""

import heapq
from collections import defaultdict
from collections.abc import Callable

from zos_web.engine.logic.graph import FALSE, TRUE, Graph
from zos_web.engine.model.records import Network
from zos_web.engine.problems import refuse
from zos_web.i18n import N_

MAX_STEPS = 500_000
_SOURCE = ""  # no node has an empty name


def connection(graph: Graph, network: Network, literal_of: Callable[[str], int]) -> int:
    """Removes the nodes one by one, joining each way into a node to each way out of it."""
    if network.target in network.sources:
        return TRUE
    sources = set(network.sources)
    out: dict[str, dict[str, int]] = defaultdict(dict)
    into: dict[str, dict[str, None]] = defaultdict(dict)

    def join(start: str, end: str, literal: int) -> None:
        if start != end and end != _SOURCE and start != network.target:
            out[start][end] = graph.any_of([out[start].get(end, FALSE), literal])
            into[end][start] = None

    for link in network.links:
        start, end = (_SOURCE if node in sources else node for node in (link.start, link.end))
        literal = TRUE if link.via is None else literal_of(link.via)
        join(start, end, literal)
        if link.both_ways:
            join(end, start, literal)

    def priority(node: str) -> tuple[bool, int]:
        """Nodes in series go first. The rest go as a front that moves out from the sources, and stays narrow."""
        return len({*into[node], *out[node]}) > 2, distance_rank[node]

    reached = [_SOURCE]
    distance_rank = {_SOURCE: 0}
    for node in reached:
        for end in out[node]:
            if end not in distance_rank:
                distance_rank[end] = len(reached)
                reached.append(end)
    for node in reached:
        into[node] = {start: None for start in into[node] if start in distance_rank}
    waiting = set(reached) - {_SOURCE, network.target}
    queue = sorted((priority(node), node) for node in waiting)
    steps = 0
    while queue:
        _, node = heapq.heappop(queue)
        if node not in waiting:
            continue
        waiting.remove(node)
        steps += len(into[node]) * len(out[node])
        if steps > MAX_STEPS:
            raise refuse(N_("the network is too densely linked to compute"), "network")
        ways_out = out.pop(node)
        for end in ways_out:
            del into[end][node]
        starts = into.pop(node)
        for start in starts:
            way_in = out[start].pop(node)
            for end, way_out in ways_out.items():
                join(start, end, graph.all_of([way_in, way_out]))
        for neighbour in waiting.intersection([*starts, *ways_out]):
            heapq.heappush(queue, (priority(neighbour), neighbour))
    return out[_SOURCE].get(network.target, FALSE)
