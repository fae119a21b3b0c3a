"""New gates from old ones: with some variables replaced, and with no negation left."""

from collections.abc import Collection, Mapping, Sequence

from zos_web.engine.logic.graph import FALSE, TRUE, Graph, variable


def substituted(graph: Graph, root: int, replacements: Mapping[int, int]) -> int:
    """`replacements` gives the literal that takes a variable's place, by the variable's index."""
    changed = {index + 1: literal for index, literal in replacements.items()}

    def now(literal: int) -> int:
        return changed[literal >> 1] ^ literal & 1 if literal >> 1 in changed else literal

    for node in graph.below(root):
        gate = graph.gates.get(node)
        if gate and any(literal >> 1 in changed for literal in gate.inputs):
            changed[node] = graph.at_least(gate.k, [now(literal) for literal in gate.inputs])
    return now(root)


def one_at_a_time(graph: Graph, root: int, variables: Collection[int]) -> tuple[int, dict[int, int]]:
    """The root with all these variables false, and with each alone true, where that differs. One pass does all."""
    none = {index + 1: FALSE for index in variables}
    alone = {index + 1: {index: TRUE} for index in variables}
    for node in graph.below(root):
        gate = graph.gates.get(node)
        if not gate or not any(literal >> 1 in none for literal in gate.inputs):
            continue
        usual = [none[literal >> 1] ^ literal & 1 if literal >> 1 in none else literal for literal in gate.inputs]
        changes: dict[int, dict[int, int]] = {}
        for at, literal in enumerate(gate.inputs):
            for index, changed in alone.get(literal >> 1, {}).items():
                changes.setdefault(index, {})[at] = changed ^ literal & 1
        # An AND forgets its true inputs, so a gate over thousands of initiators costs little for each.
        kept = {at: literal for at, literal in enumerate(usual) if not (gate.is_and and literal == TRUE)}
        none[node] = graph.at_least(gate.k, usual)
        alone[node] = {}
        for index, changed_inputs in changes.items():
            inputs = list((kept | changed_inputs).values())
            if (literal := graph.all_of(inputs) if gate.is_and else graph.at_least(gate.k, inputs)) != none[node]:
                alone[node][index] = literal
    if root >> 1 not in none:
        return root, {}
    return none[root >> 1] ^ root & 1, {index: literal ^ root & 1 for index, literal in alone[root >> 1].items()}


def dual_rail(graph: Graph, roots: Sequence[int]) -> tuple[Graph, list[int]]:
    """A graph with no negation. Its variable 2i stands for variable i, and 2i + 1 for the negation of that."""
    rails = Graph(2 * graph.variables)
    literals = {FALSE: FALSE, TRUE: TRUE}
    for node in graph.below(*roots):
        if gate := graph.gates.get(node):
            literals[2 * node] = rails.at_least(gate.k, [literals[literal] for literal in gate.inputs])
            negated = [literals[literal ^ 1] for literal in gate.inputs]
            literals[2 * node + 1] = rails.at_least(len(negated) - gate.k + 1, negated)
        elif node:
            literals[2 * node], literals[2 * node + 1] = variable(2 * node - 2), variable(2 * node - 1)
    return rails, [literals[root] for root in roots]


def from_rail(index: int) -> int:
    """The literal that a variable of `dual_rail` stands for."""
    return variable(index >> 1) ^ index & 1
