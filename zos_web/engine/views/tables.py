"""The tables of paths and of contributions."""

import math

import numpy as np

from zos_web.engine.methods.cut_set_summary import ABSENT, OutcomeSets
from zos_web.engine.methods.frequency_importance import effects_on_frequency
from zos_web.engine.methods.importance import significances
from zos_web.engine.methods.minimal_cut_sets import MinimalSets
from zos_web.engine.quantification.inputs import measure_inputs
from zos_web.engine.views.request import Request, View
from zos_web.engine.views.terms import shortest_sets
from zos_web.i18n import N_

# Each path's preconditions, with its probability, or its frequency where initiators start the event.
_Paths = dict[tuple[str, ...], float | None]
_FIGURES = (N_("Significance"), N_("Change if excluded"), N_("Change if certain"), N_("Structural significance"))


def paths(request: Request) -> View:
    rows = [
        [str(number), str(len(path)), ", ".join(path), request.number(figure)]
        for number, (path, figure) in enumerate(_paths(request).items(), 1)
    ]
    counted = request.initiators and request.model.describes == "failure"
    if counted:
        request.note(N_("No two initiators occur together, so a path that holds two counts for nothing."))
    elif request.initiators:
        request.note(N_("¬x is a year without the initiator x. A path with no such member is for one occasion."))
    figure = N_("Times a year") if counted else N_("Probability")
    return request.table((N_("No."), N_("Length"), N_("Preconditions"), figure), rows)


def paths_by_element(request: Request) -> View:
    holders: dict[str, list[str]] = {}
    for number, path in enumerate(_paths(request), 1):
        for name in path:
            holders.setdefault(name, []).append(str(number))
    request.note(N_("The numbers are those of the table of paths by length. Only the paths shown there are counted."))
    rows = []
    for name in request.first(sorted(holders, key=lambda name: _index(request, name))):
        label = request.own_label(name.removeprefix(ABSENT))
        rows.append(
            [
                name,
                label and ABSENT * name.startswith(ABSENT) + label,
                str(len(holders[name])),
                ", ".join(holders[name]),
            ]
        )
    return request.table((N_("Precondition"), N_("Label"), N_("Paths"), N_("Their numbers")), rows)


def _index(request: Request, name: str) -> int:
    return request.logic.index[name.removeprefix(ABSENT)]


def _paths(request: Request) -> _Paths:
    found = _paths_of_a_run(request) if request.initiators or request.sharers else _independent_paths(request)
    absent = request.initiators if request.model.describes == "success" else []
    if any(sign != (-1 if index in absent else 1) for index, sign in request.signs.items()):
        request.note(N_("This logic has negations. The paths leave out what must be absent."))
    order = sorted(found, key=lambda path: (len(path), [_index(request, name) for name in path]))
    return {path: found[path] for path in order}


def _independent_paths(request: Request) -> _Paths:
    sets, names = MinimalSets(request.diagram, request.budget), request.logic.variables
    p = measure_inputs(request.part, request.logic).table.p[:, 0].tolist()
    found = request.fitting(shortest_sets(sets, len(names)), sets.count)
    return {tuple(names[index] for index in sorted(path)): math.prod(p[index] for index in path) for path in found}


def _paths_of_a_run(request: Request) -> _Paths:
    """Their figures are not products, so they are taken as a result gives them."""
    outcome = OutcomeSets(request.compiled, request.name)
    sets = MinimalSets(outcome.diagram, request.budget)
    found = {
        tuple(sorted(one["preconditions"], key=lambda name: _index(request, name))): one.get(
            "frequency", one["probability"]
        )
        for one in outcome.describe(sets, False, request.budget)["top"]
    }
    kept = request.fitting(found, sets.count)
    if len(kept) < sets.count:
        request.cut(N_("Cut short: only the first {shown} are shown."), shown=len(kept))
        request.note(N_("Those shown are the likeliest."))
    return {path: found[path] for path in kept}


def contributions(request: Request) -> View:
    if request.initiators or request.sharers:
        diagram, table = request.compiled.outcomes[request.name].diagram, request.compiled.inputs.table
    else:
        diagram, table = request.diagram, measure_inputs(request.part, request.logic).table
    half = np.full_like(table.p, 0.5)
    structural = significances(diagram, half, half)
    p = table.p[[request.logic.rates.get(index, index) for index in diagram.variables.tolist()], 0]
    success = request.model.describes == "success"
    if request.initiators or request.sharers:
        frequency = request.compiled.frequencies[request.name]
        effects = effects_on_frequency(frequency, request.compiled.inputs, diagram.variables, request.budget)
        if success and request.initiators:
            structural = -structural
        elif success:
            effects = effects.on_opposite()
        significance, minus, plus = effects.significance, effects.minus, effects.plus
    else:
        known = not np.isnan(diagram.probability(table.p, table.p_not)[0][0])
        significance = significances(diagram, table.p, table.p_not) if known else np.full(len(p), np.nan)
        minus, plus = -p * significance, table.p_not[diagram.variables, 0] * significance
    figures = np.column_stack([p, significance, minus, plus, structural])
    rows = []
    weights = structural if np.isnan(significance).all() else significance
    for place in request.first(np.argsort(-abs(weights), kind="stable")):
        index = int(diagram.variables[place])
        name, (own, *others) = request.logic.variables[index], map(request.number, figures[place].tolist())
        rows.append([name, request.own_label(name), f"λ = {own}" if index in request.logic.rates else own, *others])
    if request.initiators:
        request.note(
            N_("The changes are in how many times a year the event fails.")
            if success
            else N_("The changes are in how many times a year the event comes about.")
        )
        request.note(N_("λ is an initiator's frequency, in times a year. An initiator cannot be made certain."))
    return request.table((N_("Precondition"), N_("Label"), N_("Probability"), *_FIGURES), rows)
