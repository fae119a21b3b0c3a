"""Boolean logic as one graph of AND and voting gates, in which equal gates are one node.

A literal is 2·node, plus 1 if negated, so OR is a negated AND of negated inputs.
Node 0 is the constant, variable i is node i + 1, and every gate comes after its inputs.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

FALSE, TRUE = 0, 1


class ThresholdGate(NamedTuple):
    """Holds when at least `k` of its inputs do."""

    k: int
    inputs: tuple[int, ...]

    @property
    def is_and(self) -> bool:
        return self.k == len(self.inputs)


def variable(index: int) -> int:
    return 2 * (index + 1)


class Graph:
    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.gates: dict[int, ThresholdGate] = {}
        self._nodes: dict[ThresholdGate, int] = {}

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = dict.fromkeys(literals)
        inputs.pop(TRUE, None)
        if FALSE in inputs or any(literal ^ 1 in inputs for literal in inputs):
            return FALSE
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        return self._gate(len(inputs), inputs)

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in literals]) ^ 1

    def at_least(self, k: int, literals: Sequence[int]) -> int:
        inputs = [literal for literal in literals if literal > TRUE]
        k -= literals.count(TRUE)
        if not 0 < k <= len(inputs):
            return TRUE if k <= 0 else FALSE
        if k == 1:
            return self.any_of(inputs)
        return self.all_of(inputs) if k == len(inputs) else self._gate(k, inputs)

    def exactly(self, k: int, literals: Sequence[int]) -> int:
        return self.all_of([self.at_least(k, literals), self.at_least(k + 1, literals) ^ 1])

    def odd(self, literals: Sequence[int]) -> int:
        """XOR. Pairs are joined in rounds, which keeps the graph shallow."""
        while len(literals) > 1:
            pairs = zip(literals[::2], literals[1::2], strict=False)
            joined = [self.any_of([self.all_of([a, b ^ 1]), self.all_of([a ^ 1, b])]) for a, b in pairs]
            literals = [*joined, *literals[2 * len(joined) :]]
        return literals[0]

    def below(self, *roots: int) -> list[int]:
        """The nodes that the roots use, themselves included, inputs first."""
        seen = {root >> 1 for root in roots}
        pending = list(seen)
        while pending:
            gate = self.gates.get(pending.pop())
            for literal in gate.inputs if gate else ():
                if literal >> 1 not in seen:
                    seen.add(literal >> 1)
                    pending.append(literal >> 1)
        return sorted(seen)

    def signs(self, root: int) -> dict[int, int]:
        """For each variable under `root`: 1 if it only brings it about, −1 if it only prevents it, else 0."""
        reached = {root}
        signs = {}
        for node in reversed(self.below(root)):
            direct, negated = 2 * node in reached, 2 * node + 1 in reached
            if gate := self.gates.get(node):
                if direct:
                    reached.update(gate.inputs)
                if negated:
                    reached.update([literal ^ 1 for literal in gate.inputs])
            elif node:
                signs[node - 1] = direct - negated
        return dict(reversed(signs.items()))

    def _gate(self, k: int, inputs: Iterable[int]) -> int:
        gate = ThresholdGate(k, tuple(inputs))
        node = self._nodes.setdefault(
            ThresholdGate(k, tuple(sorted(gate.inputs))), self.variables + 1 + len(self.gates)
        )
        self.gates.setdefault(node, gate)
        return 2 * node
