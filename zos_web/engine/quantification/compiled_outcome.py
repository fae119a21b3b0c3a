"""One outcome's logic, compiled once and then measured under any number of scenarios."""

import numpy as np

from zos_web.engine.bdd.assembly import Assembly
from zos_web.engine.budget import Budget
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.logic.graph import FALSE, Graph
from zos_web.engine.quantification.interval_bounds import probability_bounds

_GRACE = 5.0  # seconds past the limit, after which an outcome is not even read


class CompiledOutcome:
    """If it is not `exact`, the diagram holds only the modules that fitted the budget, and `rest` the other gates."""

    def __init__(self, graph: Graph, root: int, budget: Budget) -> None:
        late = budget.left < -_GRACE
        assembly = Assembly(graph, FALSE if late else root, budget)
        self.diagram, literals = assembly.diagram()
        self.exact = not (late or assembly.unsolved)
        self.tight = True  # until some bounds have to be outer ones
        if not self.exact:
            from zos_web.engine.quantification.branch_and_bound import (  # most runs do without them
                Unknown,
                bounded_rest,
            )

            self.rest = Unknown() if late else bounded_rest(self.diagram, literals, assembly.unsolved, root)

    def measure(self, table: Measure, budget: Budget, *, narrow: bool = False) -> Measure:
        """Arrays over the scenarios. With `narrow`, an inexact outcome spends the budget on tighter bounds."""
        if not self.exact:
            return self.rest.measure(table, budget if narrow else None)
        p, p_not = self.diagram.probability(table.p, table.p_not)
        pos, pos_not = self.diagram.possibility(table.pos, table.pos_not)
        used = self.diagram.variables
        if all(np.array_equal(table[end][used], table[end % 2][used]) for end in range(2, 6)):
            return Measure(p, p_not, p, p_not, p, p_not, pos, pos_not)
        lo, lo_not, hi, hi_not, tight = probability_bounds(self.diagram, table, budget)
        self.tight &= tight
        # The last digit must not leave the probability outside its own bounds.
        return Measure(
            p, p_not, np.fmin(lo, p), np.fmax(lo_not, p_not), np.fmax(hi, p), np.fmin(hi_not, p_not), pos, pos_not
        )
