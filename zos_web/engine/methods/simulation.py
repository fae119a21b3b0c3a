"""What the Monte Carlo check draws for each outcome, and what its hits are compared with."""

from functools import partial

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.methods.monte_carlo import count_hits, describe_simulation
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.quantification.impact_links import member_laws
from zos_web.engine.results import Simulation


def simulate(compiled: CompiledModel) -> dict[str, Simulation]:
    """Of the outcomes that have a probability. With initiators, it is the frequency that is estimated."""
    logic, options, p = compiled.logic, compiled.options, compiled.inputs.table.estimates()[0, :, 0]
    ranges: dict[str, tuple[float, float]] = {}
    weights: dict[str, dict[int, float]] = {}
    for name, (measure, frequency) in compiled.quantified.items():
        value, lo, hi = frequency if compiled.initiators(name) else (measure.p, measure.lo, measure.hi)
        if np.isnan(value) and (compiled.is_exact(name) or compiled.lacking(name, compiled.inputs)):
            continue
        terms = compiled.frequencies[name].apart.terms if compiled.initiators(name) else None
        if not any(term.overstated for term in terms or ()):
            ranges[name] = (lo, hi) if np.isnan(value) else (value, value)
            whole = {logic.literal(name): 1.0}
            weights[name] = whole if terms is None else {term.literal: float(term.weight(p)) for term in terms}
    roots = {literal for terms in weights.values() for literal in terms}
    draw = partial(_draw_impacts, compiled)
    hits, trials = count_hits(logic.graph, roots, p, draw, options.trials, options.seed, compiled.budget)
    return {
        name: describe_simulation(
            [(hits[one], weight) for one, weight in terms.items()], trials, options.seed, ranges[name]
        )
        for name, terms in weights.items()
    }


def _draw_impacts(compiled: CompiledModel, random: np.random.Generator, size: int) -> dict[int, Floats]:
    """Draws each shared impact once a trial, and gives the chance of each of its members at that draw."""
    chances: dict[int, Floats] = {}
    for impact, group in compiled.logic.impacts.items():
        from zos_web.engine.evidence.overlap import given_one_draw  # imports SciPy

        names, numbers = member_laws(compiled.inputs.scenario, impact, group, {})
        _, yes, no = given_one_draw(names, numbers.reshape(-1, 6), random.standard_normal(size))
        chances |= {index: (no if group.negated[at] else yes)[at] for at, index in enumerate(group.apart)}
    return chances
