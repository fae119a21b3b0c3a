"""From a graph of gates to a decision diagram that NumPy evaluates."""

from zos_web.engine.bdd.assembly import Assembly
from zos_web.engine.bdd.diagram import Diagram
from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.logic.graph import Graph

__all__ = ["Diagram", "compile_diagram"]


def compile_diagram(graph: Graph, root: int, budget: Budget) -> Diagram:
    assembly = Assembly(graph, root, budget)
    if assembly.unsolved:
        raise OverBudget
    return assembly.diagram()[0]
