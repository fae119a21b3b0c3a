"""The tables of paths and of contributions."""

import math

from zos_web.engine.analysis import compute
from zos_web.engine.budget import OverBudget
from zos_web.engine.inputs import measure_inputs
from zos_web.engine.minimal_sets import MinimalSets
from zos_web.engine.options import Options
from zos_web.engine.problems import N_
from zos_web.engine.views.machine import part_for
from zos_web.engine.views.request import Request, View
from zos_web.engine.views.terms import shortest_sets

_FIGURES = {
    "significance": N_("Significance"),
    "contribution_minus": N_("Change if excluded"),
    "contribution_plus": N_("Change if certain"),
    "structural": N_("Structural significance"),
}


def paths(request: Request) -> View:
    found = _paths(request)
    p = measure_inputs(request.model, request.logic).table.p[:, 0]
    rows = []
    for number, path in enumerate(found, 1):
        names = ", ".join(request.logic.variables[index] for index in path)
        chance = math.prod(float(p[index]) for index in path)
        rows.append([str(number), str(len(path)), names, request.number(None if math.isnan(chance) else chance)])
    return request.table((N_("No."), N_("Length"), N_("Preconditions"), N_("Probability")), rows)


def paths_by_element(request: Request) -> View:
    holders: dict[int, list[str]] = {}
    for number, path in enumerate(_paths(request), 1):
        for index in path:
            holders.setdefault(index, []).append(str(number))
    request.note(N_("The numbers are those of the table of paths by length. Only the paths shown there are counted."))
    rows = []
    for index, numbers in request.first(sorted(holders.items())):
        name = request.logic.variables[index]
        rows.append([name, request.own_label(name), str(len(numbers)), ", ".join(numbers)])
    return request.table((N_("Precondition"), N_("Label"), N_("Paths"), N_("Their numbers")), rows)


def _paths(request: Request) -> list[list[int]]:
    sets = MinimalSets(request.diagram, request.budget)
    found = request.fitting(shortest_sets(sets, len(request.logic.variables)), sets.count)
    if not request.monotone:
        request.note(N_("This logic has negations. The paths leave out what must be absent."))
    return sorted(map(sorted, found), key=lambda path: (len(path), path))


def contributions(request: Request) -> View:
    request.budget.check()
    limits = {"time_limit": max(request.budget.left, 1e-3), "node_limit": request.budget.nodes}
    result = compute(part_for(request.model, request.name), Options.model_validate({"with": ["importance"], **limits}))
    importance = result["outcomes"][request.name]["importance"]
    if importance is None:
        raise OverBudget
    known = result["preconditions"] | result.get("common_causes", {})

    def weight(name: str) -> tuple[float, float]:
        return -abs(importance[name]["significance"] or 0), -abs(importance[name]["structural"] or 0)

    rows = []
    for name in request.first(sorted(importance, key=weight)):
        figures = [known[name]["probability"], *(importance[name][key] for key in _FIGURES)]
        rows.append([name, request.own_label(name), *map(request.number, figures)])
    return request.table((N_("Precondition"), N_("Label"), N_("Probability"), *_FIGURES.values()), rows)
