"""The possibility function: max for OR, and min for AND."""

from zos_web.engine.views.normal_forms import shortest_terms
from zos_web.engine.views.request import Request, View
from zos_web.i18n import N_

_MAX_DEPTH = 30


def function(request: Request) -> View:
    text = _nested(request) or _over_terms(request)
    request.explain_common_causes()
    request.note(N_("π(x) is the possibility of x."))
    if "¬" in text:
        request.note(N_("π(¬x) is the possibility that x does not hold, which is 1 less its necessity."))
    if request.initiators:
        request.note(N_("An initiator counts as the chance that it occurs in a year, 1 − exp(−λ)."))
    return request.text(f"π({request.name}) =\n    {text}")


def _nested(request: Request) -> str | None:
    """Gate by gate. That is exact only while no precondition acts both ways, and short only without votes."""
    graph, root = request.logic.graph, request.logic.literal(request.name)
    if not all(request.signs.values()):
        return None
    names: dict[int, int] = {}
    depth: dict[int, int] = {}
    for node in graph.below(root):
        if gate := graph.gates.get(node):
            names[node] = sum(names.get(literal >> 1, 1) for literal in gate.inputs)
            depth[node] = 1 + max(depth.get(literal >> 1, 0) for literal in gate.inputs)
            if not gate.is_and or names[node] > request.most_names or depth[node] > _MAX_DEPTH:
                return None

    def operands(literal: int) -> list[str]:
        """A gate takes in the inputs of those of its own kind."""
        found = []
        for inner in (one ^ literal & 1 for one in graph.gates[literal >> 1].inputs):
            alike = inner >> 1 in graph.gates and inner & 1 == literal & 1
            found += operands(inner) if alike else [written(inner)]
        return found

    def written(literal: int) -> str:
        if literal >> 1 in graph.gates:
            return _call("max" if literal & 1 else "min", operands(literal))
        return _of(request, (literal >> 1) - 1, not literal & 1) if literal >> 1 else str(literal)

    return written(root)


def _over_terms(request: Request) -> str:
    terms = request.fitting(*shortest_terms(request, negated=False))
    lines = [_call("min", [_of(request, index, term[index]) for index in sorted(term)] or ["1"]) for term in terms]
    return _call("max", lines + ["…"] * (not request.complete) or ["0"], ",\n        ")


def _of(request: Request, index: int, holds: bool) -> str:
    return f"π({'' if holds else '¬'}{request.logic.variables[index]})"


def _call(name: str, operands: list[str], comma: str = ", ") -> str:
    return operands[0] if len(operands) == 1 else f"{name}({comma.join(operands)})"
