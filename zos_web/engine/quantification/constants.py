"""The preconditions that are certain or impossible all through a run. Plant models switch their parts with these."""

import numpy as np

from zos_web.engine.logic.graph import FALSE
from zos_web.engine.logic.rewriting import one_at_a_time
from zos_web.engine.model.options import Options
from zos_web.engine.model.scenario import Changes
from zos_web.engine.quantification.inputs import Inputs, moved_preconditions


def constants(inputs: Inputs, options: Options) -> dict[str, bool]:
    """Not those that a stage, a protection or a varied or drawn parameter of this run moves."""
    logic, table, model = inputs.logic, inputs.table, inputs.scenario.model
    never = (table.p == 0) & (table.hi == 0) & (table.pos == 0) & (table.pos_not == 1)
    always = (table.p_not == 0) & (table.lo_not == 0) & (table.pos_not == 0) & (table.pos == 1)
    indices = np.flatnonzero((never | always)[: len(model.preconditions), 0]).tolist()
    if not indices or _counts_by_paths(inputs, options):
        return {}
    changes: list[Changes] = [stage.set for stage in model.stages.values()]
    if options.budget is not None or "protections" in options.extras:
        changes += [protection.set for protection in model.protections.values()]
    changes += [{task.parameter: 0.0} for task in (options.sweep, options.inverse) if task]
    if "uncertainty" in options.extras:  # a draw can lie beyond the ends that gave the bounds
        changes.append(dict.fromkeys(inputs.scenario.laws, 0.0))
    kept = {*logic.fixed, *logic.grouped, *(name for group in logic.impacts.values() for name in group.members)}
    for one in changes:
        kept.update(moved_preconditions(inputs.scenario, one))
    found = {logic.variables[index]: bool(always[index, 0]) for index in indices if index not in logic.rates}
    return {name: holds for name, holds in found.items() if name not in kept}


def _counts_by_paths(inputs: Inputs, options: Options) -> bool:
    """Beside a yearly cause, an initiator's part is made of its paths, and folding would change those."""
    logic, model = inputs.logic, inputs.scenario.model
    if not logic.rates:
        return False
    names = [*model.outcomes, *options.events, *([options.inverse.outcome] if options.inverse else [])]
    roots = [logic.literal(name) ^ (model.describes == "success") for name in names]
    roots += [logic.literal_of(tree.formula_of(one)) for tree in model.event_trees.values() for one in tree.sequences]
    splits = (one_at_a_time(logic.graph, root, logic.rates) for root in dict.fromkeys(roots))
    return any(started and anyway != FALSE for anyway, started in splits)
