"""The terms of a compiled event: its shortest sets, its disjoint terms and its prime implicants."""

from collections.abc import Callable, Iterator

import numpy as np

from zos_web.engine.bdd.diagram import Diagram, max_of_mins, sum_of_products
from zos_web.engine.budget import Budget
from zos_web.engine.logic.graph import FALSE
from zos_web.engine.methods.minimal_cut_sets import MinimalSets

# The model's variables by their index, each with whether it holds.
Term = dict[int, bool]
_Chain = tuple[int, "_Chain"] | None


def shortest_sets(sets: MinimalSets, variables: int) -> Iterator[list[int]]:
    """In growing batches, since a caller who meets long sets will want few."""
    done = 0
    while done < sets.count:
        batch = sets.likeliest(np.full(variables, 0.5), 4 * done + 4)
        yield from batch[done:]
        done = len(batch)


def disjoint_terms(
    diagram: Diagram, root: int, budget: Budget, skip: Callable[[Term], bool] | None = None
) -> Iterator[Term]:
    """The ways through the diagram to true. Those that start with a term for which `skip` holds are left out."""
    term: Term = {}
    # Each way that is yet to be tried: the literals that must still hold, and how much of the term it shares.
    pending: list[tuple[_Chain, int]] = [((root, None), 0)]
    while pending:
        budget.check()
        wanted, shared = pending.pop()
        while len(term) > shared:
            term.popitem()
        while wanted and wanted[0] != FALSE:
            literal, wanted = wanted
            node, negated = literal >> 1, literal & 1
            if diagram.is_variable(literal):
                term[int(diagram.variables[node - 1])] = not negated
                if skip and skip(term):
                    wanted = (FALSE, None)
            elif node:
                test, high, low = int(diagram.test[node]), int(diagram.high[node]), int(diagram.low[node])
                sides = ((test, high ^ negated), (test ^ 1, low ^ negated))
                ways: list[_Chain] = [(side, (branch, wanted)) for side, branch in sides if branch != FALSE]
                wanted, *others = ways or [(FALSE, None)]
                pending += [(other, len(term)) for other in others]
        if wanted is None:
            yield dict(term)


def count_disjoint_terms(diagram: Diagram, variables: int) -> float:
    ones = np.ones((variables, 1))
    with np.errstate(all="ignore"):
        return float(diagram.values(ones, ones, sum_of_products)[diagram.root, 0])


def prime_terms(diagram: Diagram, root: int, variables: int, budget: Budget) -> Iterator[Term]:
    """Terms that together cover the function, none of which can lose a literal."""
    found: list[Term] = []

    def covered(term: Term) -> bool:
        return any(prime.items() <= term.items() for prime in found)

    for term in disjoint_terms(diagram, root, budget, covered):
        yes, no = np.ones((variables, 1)), np.ones((variables, 1))
        for index, holds in term.items():
            (no if holds else yes)[index] = 0
        for index, holds in list(term.items()):
            budget.check()
            other_state = no if holds else yes
            other_state[index] = 1
            if diagram.values(yes, no, max_of_mins)[root ^ 1, 0]:
                other_state[index] = 0
            else:
                del term[index]
        found.append(term)
        yield term
