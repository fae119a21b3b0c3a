"""Splits logic into modules: parts that share no variable with the rest, and so are solved by themselves."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from zos_web.engine.logic.graph import Graph, ThresholdGate

Gates = dict[int, ThresholdGate]


@dataclass(frozen=True)
class Module:
    """`gates` come inputs first and end with `root`. Their other inputs are variables or smaller modules."""

    root: int
    gates: Gates

    @property
    def is_plain_and(self) -> bool:
        """One AND of different nodes; flattening can bring x and ¬x into one gate."""
        gate = self.gates[self.root]
        return len(self.gates) == 1 and gate.k == len(gate.inputs) == len({literal >> 1 for literal in gate.inputs})


def split(graph: Graph, root: int) -> list[Module]:
    """The modules under the gate `root`, smallest first. Nodes that are made on the way get new numbers."""
    gates = _flattened({node: graph.gates[node] for node in graph.below(2 * root) if node in graph.gates}, root)
    while _merge_companions(gates):
        pass
    _separate_independent_inputs(gates, root)
    walk = _Walk(gates, root)
    owner = {}
    for node in reversed(walk.order):
        if walk.is_module(node):
            owner[node] = node
        owner.update({literal >> 1: owner[node] for literal in gates[node].inputs if literal >> 1 not in owner})
    members: dict[int, Gates] = {node: {} for node in walk.order if owner[node] == node}
    for node in _lightest_first(gates, walk.order):
        members[owner[node]][node] = gates[node]
    return [Module(node, inner) for node, inner in members.items()]


def _lightest_first(gates: Gates, order: list[int]) -> list[int]:
    """Inputs still come first, and how far a build gets no longer hangs on how the model was written down."""
    weight: dict[int, float] = {}
    for node in order:
        weight[node] = min(1e300, sum([weight.get(literal >> 1, 1.0) for literal in gates[node].inputs]))
    return sorted(order, key=weight.__getitem__)


def _flattened(gates: Gates, root: int) -> Gates:
    """An AND that only one other AND uses is written into it."""
    uses = Counter(literal >> 1 for gate in gates.values() for literal in gate.inputs)
    flat: Gates = {}
    pending = [root]
    while pending:
        node = pending.pop()
        if node in flat:
            continue
        gate = gates[node]
        if gate.is_and:
            inputs: dict[int, None] = {}
            unread = list(reversed(gate.inputs))
            while unread:
                literal = unread.pop()
                inner = gates.get(literal >> 1)
                if inner and not literal & 1 and uses[literal >> 1] == 1 and inner.is_and:
                    unread += reversed(inner.inputs)
                else:
                    inputs[literal] = None
            gate = ThresholdGate(len(inputs), tuple(inputs))
        flat[node] = gate
        pending += [literal >> 1 for literal in gate.inputs if literal >> 1 in gates]
    return flat


def _merge_companions(gates: Gates) -> bool:
    """Inputs that always stand together in the same ANDs become one new gate."""
    parents = defaultdict(list)
    for node, gate in gates.items():
        for literal in gate.inputs:
            parents[literal].append(node if gate.is_and else -1)
    companions = defaultdict(list)
    for literal, nodes in parents.items():
        if len(nodes) > 1 and literal ^ 1 not in parents and -1 not in nodes:
            companions[tuple(nodes)].append(literal)
    replaced: dict[int, dict[int, int]] = defaultdict(dict)
    fresh = max(gates)
    for users, literals in companions.items():
        if len(literals) > 1:
            fresh += 1
            gates[fresh] = ThresholdGate(len(literals), tuple(literals))
            for node in users:
                replaced[node].update(dict.fromkeys(literals, 2 * fresh))
    _replace(gates, replaced)
    return bool(replaced)


def _separate_independent_inputs(gates: Gates, root: int) -> None:
    """Where some inputs of an AND share nothing with its other inputs, they become a gate of their own."""
    walk = _Walk(gates, root)
    replaced: dict[int, dict[int, int]] = defaultdict(dict)
    fresh = max(gates)

    def gather(node: int, literals: list[int]) -> int:
        nonlocal fresh
        if len(literals) == 1:
            return literals[0]
        fresh += 1
        gates[fresh] = ThresholdGate(len(literals), tuple(literals))
        replaced[node].update(dict.fromkeys(literals, 2 * fresh))
        return 2 * fresh

    for node in walk.order:
        gate = gates[node]
        if not gate.is_and or gate.k < 3:
            continue
        own = walk.own_groups(node)
        if len(own) == 1 and len(own[0]) == gate.k:
            continue
        heads = [gather(node, group) for group in own]
        if len(heads) > 1 and sum(map(len, own)) < gate.k:
            whole = gather(node, heads)
            replaced[node].update({literal: whole for group in own for literal in group})
    _replace(gates, replaced)


def _replace(gates: Gates, replaced: dict[int, dict[int, int]]) -> None:
    for node, changes in replaced.items():
        inputs = tuple(dict.fromkeys(changes.get(literal, literal) for literal in gates[node].inputs))
        gates[node] = ThresholdGate(len(inputs), inputs)


class _Walk:
    """Dutuit and Rauzy's test: a gate is a module if all under it is only met between entering and leaving it."""

    def __init__(self, gates: Gates, root: int) -> None:
        self.gates = gates
        self.order: list[int] = []
        self.entered = {root: 0}
        self.left: dict[int, int] = {}
        last_met = {root: 0}
        clock = 0
        path = [(root, iter(gates[root].inputs))]
        while path:
            clock += 1
            parent, inputs = path[-1]
            literal = next(inputs, None)
            if literal is None:
                self.left[parent] = last_met[parent] = clock
                self.order.append(path.pop()[0])
                continue
            node = literal >> 1
            last_met[node] = clock
            if self.entered.setdefault(node, clock) == clock and node in gates:
                path.append((node, iter(gates[node].inputs)))
        # When a node, or anything under it, is first and last met.
        self.first, self.last = dict(self.entered), last_met
        self._modules = set()
        self._uses = Counter(literal >> 1 for node in self.order for literal in gates[node].inputs)
        for node in self.order:
            first = min([self.first[literal >> 1] for literal in gates[node].inputs])
            last = max([self.last[literal >> 1] for literal in gates[node].inputs])
            if self.entered[node] < first and last < self.left[node]:
                self._modules.add(node)
            self.first[node], self.last[node] = min(first, self.first[node]), max(last, self.last[node])

    def is_module(self, node: int) -> bool:
        return node in self._modules

    def own_groups(self, node: int) -> list[list[int]]:
        """Groups of the gate's inputs that share nothing with each other or with the world outside the gate."""
        alone = []
        groups: list[tuple[int, list[int]]] = []
        ends: list[int] = []
        for literal in sorted(self.gates[node].inputs, key=lambda literal: self.first[literal >> 1]):
            first, last = self.first[literal >> 1], self.last[literal >> 1]
            if self._uses[literal >> 1] == 1 and (literal >> 1 in self._modules or literal >> 1 not in self.gates):
                alone.append([literal])
            elif ends and first <= ends[-1]:
                groups[-1][1].append(literal)
                ends[-1] = max(ends[-1], last)
            else:
                groups.append((first, [literal]))
                ends.append(last)
        return alone + [
            literals
            for (first, literals), last in zip(groups, ends, strict=True)
            if self.entered[node] < first and last < self.left[node]
        ]
