"""Variable orders, each a walk that ranks a gate's inputs by their structure. None wins everywhere."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from zos_web.engine.bdd.task import Order, Task

_MAX_TRACKED_LEAVES = 4000  # the sets of leaves under each gate grow with the square of this
_MAX_RERANKED_WIDTH = 40
_MAX_LOOKED_AT = 200  # nodes under each input of a wide gate

# From a node, and the set of leaves placed so far, to its rank among its siblings.
Rank = Callable[[int, int], Any]


def candidate_orders(task: Task) -> Iterator[Order]:
    shape = _Shape(task)
    weight, uses = shape.weight, shape.uses
    if task.leaves <= _MAX_TRACKED_LEAVES:
        yield shape.walk(lambda node, placed: (shape.unplaced_share(node, placed), weight[node], -uses[node]), True)
        yield shape.walk(lambda node, placed: (shape.unplaced_share(node, placed), -weight[node], -uses[node]), True)
        yield shape.walk(lambda node, placed: ((shape.under[node] & ~placed).bit_count(), -uses[node]), True)
    else:
        yield shape.walk(lambda node, _: (weight[node], -uses[node]), adjacent=True)
        yield shape.walk(lambda node, _: (-weight[node], -uses[node]), adjacent=True)
    yield shape.walk(lambda node, _: (-uses[node], -weight[node]))
    yield shape.walk(lambda node, _: (node <= task.leaves, weight[node], -uses[node]))
    yield shape.top_down()


class _Shape:
    def __init__(self, task: Task) -> None:
        self.leaves = task.leaves
        self.inputs = {
            node: [literal >> 1 for literal in inputs if literal > 1]
            for node, (_, inputs) in enumerate(task.gates, task.leaves + 1)
        }
        self.uses = Counter(child for children in self.inputs.values() for child in children)
        self.weight = [1.0] * (task.leaves + 1)  # leaves under a node, each as often as it is reached
        for children in self.inputs.values():
            self.weight.append(min(1e300, sum([self.weight[child] for child in children])))

    @cached_property
    def under(self) -> list[int]:
        """The leaves under each node, as bits."""
        under = [1 << leaf for leaf in range(self.leaves + 1)]
        for children in self.inputs.values():
            bits = 0
            for child in children:
                bits |= under[child]
            under.append(bits)
        return under

    def unplaced_share(self, node: int, placed: int) -> float:
        return (self.under[node] & ~placed).bit_count() / (self.under[node].bit_count() or 1)

    def walk(self, rank: Rank, tracking: bool = False, adjacent: bool = False) -> Order:
        """`tracking` ranks the siblings anew after each one. `adjacent`, which it implies, is its cheap stand-in."""
        order = []
        seen = set()
        placed = 0
        waiting = [[self.leaves + len(self.inputs)]]
        while waiting:
            siblings = waiting[-1]
            if not siblings:
                waiting.pop()
                continue
            if tracking and 1 < len(siblings) <= _MAX_RERANKED_WIDTH:
                siblings.sort(key=lambda node: rank(node, placed), reverse=True)
            node = siblings.pop()
            if node in seen:
                continue
            seen.add(node)
            if node in self.inputs:
                fresh = [child for child in reversed(self.inputs[node]) if child not in seen]
                fresh.sort(key=lambda node: rank(node, placed), reverse=True)
                if (tracking and len(fresh) > _MAX_RERANKED_WIDTH) or (adjacent and len(fresh) > 3):
                    fresh = self._side_by_side(fresh[::-1])[::-1]
                waiting.append(fresh)
            else:
                order.append(node)
                placed |= tracking and 1 << node
        return order

    def _side_by_side(self, siblings: list[int]) -> list[int]:
        """Next comes the sibling that has the least left unmet of what it shares with others."""
        shared = [self._shared_under(sibling) for sibling in siblings]
        holders = defaultdict(list)
        for number, nodes in enumerate(shared):
            for node in nodes:
                holders[node].append(number)
        unmet = [len(nodes) for nodes in shared]
        queue = [(1.0, number) for number in range(len(siblings))]
        taken: dict[int, None] = {}
        while queue:
            _, number = heapq.heappop(queue)
            for node in shared[number] if number not in taken else ():
                for other in holders.pop(node, ()):
                    unmet[other] -= 1
                    heapq.heappush(queue, (unmet[other] / len(shared[other]), other))
            taken[number] = None
        return [siblings[number] for number in taken]

    def _shared_under(self, top: int) -> list[int]:
        near, seen = [top], {top}
        for node in near:
            if len(near) > _MAX_LOOKED_AT:
                break
            fresh = [child for child in self.inputs.get(node, ())[:_MAX_LOOKED_AT] if child not in seen]
            seen.update(fresh)
            near += fresh
        return [node for node in near if self.uses[node] > 1]

    def top_down(self) -> Order:
        """A gate waits until all that use it have had their turn, so a long shared chain goes to the bottom."""
        order = []
        waiting = self.uses.copy()
        ready = [self.leaves + len(self.inputs)]
        while ready:
            for child in sorted(self.inputs[ready.pop()], key=lambda node: (-self.weight[node], -self.uses[node])):
                waiting[child] -= 1
                if child not in self.inputs:
                    order.append(child)
                elif not waiting[child]:
                    ready.append(child)
        return list(dict.fromkeys(order))
