"""Takes common inputs out of sums of products: a·x + b·x is built as (a + b)·x, which passes over x once."""

from collections import Counter

from zos_web.engine.bdd.task import Task

_MAX_TERMS = 64  # the search grows with the square of this

Term = list[int]  # an AND of literals


def factored(task: Task) -> Task:
    """The same function of the same leaves."""
    uses = Counter(literal >> 1 for _, inputs in task.gates for literal in inputs)
    circuit = _Circuit(task.leaves)
    made = list(range(0, 2 * task.leaves + 2, 2))
    terms: dict[int, Term] = {}  # by the literal that negates them: the ANDs that only one gate uses
    for node, (k, inputs) in enumerate(task.gates, task.leaves + 1):
        literals = [made[literal >> 1] ^ literal & 1 for literal in inputs]
        if k == len(inputs):
            negated = [terms[literal] for literal in inputs if literal in terms]
            if 1 < len(negated) <= _MAX_TERMS:
                plain = [new for old, new in zip(inputs, literals, strict=True) if old not in terms]
                literals = plain + circuit.none_of(negated)
            made.append(circuit.all_of(literals))
            if uses[node] == 1:
                terms[2 * node + 1] = literals
        else:
            made.append(circuit.gate(k, literals))
    return circuit.task(made[-1])


class _Circuit:
    def __init__(self, leaves: int) -> None:
        self._leaves = leaves
        self._gates: dict[tuple[int, tuple[int, ...]], int] = {}
        self._weight = [1.0] * (leaves + 1)  # leaves under a node, each as often as it is reached

    def gate(self, k: int, literals: list[int]) -> int:
        node = self._gates.setdefault((k, tuple(sorted(literals))), len(self._weight))
        if node == len(self._weight):
            self._weight.append(min(1e300, sum([self._weight[literal >> 1] for literal in literals])))
        return 2 * node

    def all_of(self, literals: list[int]) -> int:
        literals = list(set(literals))
        return literals[0] if len(literals) == 1 else self.gate(len(literals), literals)

    def none_of(self, terms: list[Term]) -> list[int]:
        """Literals whose AND says that no term holds."""
        while True:
            counts = Counter(literal for term in terms for literal in set(term))
            best = max(counts, key=lambda literal: (counts[literal] - 1) * self._weight[literal >> 1])
            if counts[best] == 1:
                return [self.all_of(term) ^ 1 for term in terms]
            sharing = [term for term in terms if best in term]
            common = set(sharing[0]).intersection(*sharing)
            rests = [[literal for literal in term if literal not in common] for term in sharing]
            some_rest = [self.all_of(self.none_of(rests)) ^ 1] if all(rests) else []
            terms = [*(term for term in terms if best not in term), [*common, *some_rest]]

    def task(self, root: int) -> Task:
        """The gates that `root` uses, lightest first, and one that stands for the root itself."""
        gates = dict(enumerate(self._gates, self._leaves + 1))
        used = {root >> 1}
        for node, (_, inputs) in reversed(gates.items()):
            if node in used:
                used.update([literal >> 1 for literal in inputs])
        kept = sorted((node for node in gates if node in used), key=self._weight.__getitem__)
        number = {node: 2 * place for place, node in enumerate([*range(self._leaves + 1), *kept])}
        rows = [*(gates[node] for node in kept), (1, (root,))]
        return Task(
            self._leaves, tuple((k, tuple([number[one >> 1] ^ one & 1 for one in inputs])) for k, inputs in rows)
        )
