"""The tables of paths and of contributions."""

import math

import numpy as np

from zos_web.engine.methods.importance import significances
from zos_web.engine.methods.minimal_cut_sets import MinimalSets
from zos_web.engine.quantification.inputs import measure_inputs
from zos_web.engine.views.request import Request, View
from zos_web.engine.views.terms import shortest_sets
from zos_web.i18n import N_

_FIGURES = (N_("Significance"), N_("Change if excluded"), N_("Change if certain"), N_("Structural significance"))


def paths(request: Request) -> View:
    found = _paths(request)
    p = measure_inputs(request.model, request.logic).table.p[:, 0]
    rows = []
    for number, path in enumerate(found, 1):
        names = ", ".join(request.logic.variables[index] for index in path)
        chance = math.prod(float(p[index]) for index in path)
        rows.append([str(number), str(len(path)), names, request.number(chance)])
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
    diagram, table = request.diagram, measure_inputs(request.model, request.logic).table
    p, p_not = table.p[diagram.variables, 0], table.p_not[diagram.variables, 0]
    half = np.full_like(table.p, 0.5)
    structural = significances(diagram, half, half)
    known = not np.isnan(diagram.probability(table.p, table.p_not)[0][0])
    significance = significances(diagram, table.p, table.p_not) if known else np.full(len(p), np.nan)
    figures = np.column_stack([p, significance, -p * significance, p_not * significance, structural])
    rows = []
    for place in request.first(np.argsort(-abs(significance if known else structural), kind="stable")):
        name = request.logic.variables[diagram.variables[place]]
        rows.append([name, request.own_label(name), *map(request.number, figures[place].tolist())])
    return request.table((N_("Precondition"), N_("Label"), N_("Probability"), *_FIGURES), rows)
