"""Prices covers on one analysis of a model, and explains each price."""

import math
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np

from zos_web.engine.analysis import CompiledModel, result_of
from zos_web.engine.budget import Progress
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.losses.insured import Insured
from zos_web.engine.losses.premium import net_premiums, price
from zos_web.engine.losses.risk import Figures, exceeds, occurrence
from zos_web.engine.methods.frequency_importance import effects_on_frequency
from zos_web.engine.methods.importance import significances
from zos_web.engine.model.options import Options
from zos_web.engine.model.records import BASES, Model
from zos_web.engine.model.scenario import Changes
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.quantification.case_logic import directions
from zos_web.engine.quantification.inputs import Inputs
from zos_web.engine.results import (
    CoverResult,
    Harm,
    Premium,
    PremiumChange,
    PremiumDriver,
    ProtectedPremium,
    QuoteExplanation,
)
from zos_web.engine.validation import with_cover
from zos_web.engine.warning_checks import outcome_warnings
from zos_web.i18n import N_

Best = Literal["excluded", "certain"]
PRICING = N_("Pricing the covers")
MAX_DRIVERS = 10
_MAX_TRIED = 300  # preconditions, each at its best
_MAX_WORK = 50_000_000  # diagram nodes × preconditions tried
_MAX_STAGED = 300  # stages × protections
_SMALL_VARIABLES, _SMALL_NODES = 30, 1000
_MAX_KEPT, _MAX_KEPT_SIZE = 32, 2000  # pricers in a worker, and preconditions in each


class _Scenarios(NamedTuple):
    usual: Figures
    staged: Mapping[str, Figures]


_AtBest = dict[tuple[str, Best], _Scenarios]


class _WhatIfs(NamedTuple):
    protected: dict[str, _Scenarios]
    at_best: _AtBest


class Priced(NamedTuple):
    result: CoverResult
    explanation: QuoteExplanation | None


class Pricer:
    """Holds figures only, no diagrams. `common` is the result of a run with no cover."""

    def __init__(self, model: Model, time_limit: float, progress: Progress, *, explains: bool = True) -> None:
        self._explains = explains
        self.model = model.model_copy(update={"cover": None})
        compiled = CompiledModel(self.model, Options(time_limit=time_limit), progress)
        self.common = result_of(compiled)
        self.exact = all(one.exact and compiled.is_exact(name) for name, one in compiled.outcomes.items())
        self._figures = _Scenarios(compiled.figures, compiled.staged)
        self._warnings_before = len(list(outcome_warnings(compiled)))
        self._explains_stages = len(model.stages) * (len(model.protections) + 1) <= _MAX_STAGED
        self._time_limit = time_limit
        self._what_ifs: dict[bool, _WhatIfs] = {}  # by whether the cover lists stages
        # Bounds that were narrowed for minutes cannot be compared with quick ones, so they get no explanation.
        if self.exact and explains and not (model.stages and _is_small(compiled)):
            found = _what_ifs(compiled, list(model.stages) if self._explains_stages else [])
            self._what_ifs = {False: found, True: found}

    def priced(self, cover_document: Any) -> Priced:
        covered = Insured.of(with_cover(self.model, cover_document))
        premium, own = price(covered, *self._figures)
        if premium["net"] is None:
            template = N_("the model is too large for an exact probability, which this basis needs. Choose “ceiling”")
            raise refuse(template, "cover", "basis")
        warnings = list(self.common["warnings"])
        warnings[self._warnings_before : self._warnings_before] = own
        result: CoverResult = {"premium": premium, "warnings": warnings}
        if not self._explains:
            return Priced(result, None)
        if not self.exact or ("stages" in premium and not self._explains_stages):
            return Priced(result, {"drivers": None, "protections": None})
        protected, at_best = self._what_ifs_for(bool(covered.cover.stages))
        protections: dict[str, ProtectedPremium] = {
            name: {
                "cost": self.model.protections[name].cost,
                **_change(covered, figures, premium),
                "outcomes": {outcome: occurrence(harm) for outcome, harm in figures.usual.items()},
            }
            for name, figures in protected.items()
            if "stages" not in premium or figures.staged
        }
        return Priced(result, {"drivers": self._drivers(covered, premium, at_best), "protections": protections})

    def _what_ifs_for(self, with_stages: bool) -> _WhatIfs:
        """Each stage repeats them all, and few covers list stages. A small model is sooner compiled again."""
        if with_stages not in self._what_ifs:
            compiled = CompiledModel(self.model, Options(time_limit=self._time_limit))
            self._what_ifs[with_stages] = _what_ifs(compiled, list(self.model.stages) if with_stages else [])
        return self._what_ifs[with_stages]

    def _drivers(self, covered: Insured, premium: Premium, at_best: _AtBest) -> list[PremiumDriver]:
        def rank(driver: PremiumDriver) -> tuple[float, ...]:
            # Rounded, so that equal falls stay in the model's order whatever their last digits are.
            return tuple(float(f"{change or 0:.9g}") for change in (driver["change"], driver["expected_change"]))

        tried: Iterator[PremiumDriver] = (
            {"precondition": name, "best": best, **_change(covered, figures, premium)}
            for (name, best), figures in at_best.items()
        )
        best_of_each: dict[str, PremiumDriver] = {}
        for driver in sorted((driver for driver in tried if rank(driver) < (0, 0)), key=rank):
            best_of_each.setdefault(driver["precondition"], driver)
        return list(best_of_each.values())[:MAX_DRIVERS]


_kept: OrderedDict[str, Pricer] = OrderedDict()


def pricer_of(model_hash: str, model: Model, time_limit: float, progress: Progress) -> Pricer:
    """Insurers price one model many times over, so a worker keeps its latest analyses."""
    pricer = _kept.pop(model_hash, None) or Pricer(model, time_limit, progress)
    if pricer.exact and len(model.preconditions) <= _MAX_KEPT_SIZE:
        _kept[model_hash] = pricer
        while len(_kept) > _MAX_KEPT:
            _kept.popitem(last=False)
    return pricer


def _change(covered: Insured, figures: _Scenarios, before: Premium) -> PremiumChange:
    def difference(new: float | None, old: float | None) -> float | None:
        if new is None or old is None:
            return None
        return new - old if exceeds(new, old) or exceeds(old, new) else 0.0

    prices = net_premiums(covered, figures.usual, figures.staged, (covered.cover.basis, "expected"))
    net, expected = prices[covered.cover.basis], prices["expected"]
    return {
        "net": net,
        "change": difference(net, before["net"]),
        "expected_change": difference(expected, before["by_basis"]["expected"]),
    }


def _is_small(compiled: CompiledModel) -> bool:
    nodes = sum(outcome.diagram.size for outcome in compiled.outcomes.values())
    return len(compiled.logic.variables) <= _SMALL_VARIABLES and nodes <= _SMALL_NODES


def _what_ifs(compiled: CompiledModel, stages: list[str]) -> _WhatIfs:
    protected = {
        name: _Scenarios(compiled.figures_under(one.set), _staged(compiled, one.set, stages))
        for name, one in compiled.model.protections.items()
    }
    return _WhatIfs(protected, _each_at_its_best(compiled, stages))


def _staged(compiled: CompiledModel, changes: Changes, stages: list[str]) -> dict[str, Figures]:
    """Empty if the changes and some stage together put a figure out of range."""
    try:
        return compiled.staged_under(changes, stages)
    except InputError:
        return {}


def _each_at_its_best(compiled: CompiledModel, stages: list[str]) -> _AtBest:
    """The figures with one variable excluded, if it can do harm, or certain, if it can prevent harm."""
    logic = compiled.logic
    raises, lowers = directions(logic.graph, [logic.literal(name) ^ compiled.success for name in compiled.outcomes])
    trials = [
        (variable, holds)
        for variable in _worth_trying(compiled, np.flatnonzero(raises | lowers))
        for holds, helps in ((False, raises[variable]), (True, lowers[variable] and variable not in logic.rates))
        if helps
    ]

    def under(inputs: Inputs) -> list[Figures]:
        found: list[dict[str, Harm]] = [{} for _ in trials]
        table = inputs.with_each_fixed(trials)
        for name in compiled.outcomes if trials else ():
            compiled.budget.report()
            quantified = compiled.quantify(name, table)
            for column, figures in enumerate(found):
                figures[name] = compiled.harm_of(name, quantified.column(column), inputs)
        columns = (Measure._make(row[:, column : column + 1] for row in table) for column in range(len(trials)))
        return list(map(compiled.joined, found, columns))

    staged = {name: under(compiled.inputs.changed(compiled.model.stages[name].set)) for name in stages}
    return {
        (logic.variables[variable], "certain" if holds else "excluded"): _Scenarios(
            figures, {name: found[column] for name, found in staged.items()}
        )
        for column, ((variable, holds), figures) in enumerate(zip(trials, under(compiled.inputs), strict=True))
    }


def _worth_trying(compiled: CompiledModel, used: np.ndarray) -> list[int]:
    """All of them; in a large model, those that move the ceiling of the loss most."""
    table, outcomes = compiled.inputs.table, compiled.outcomes
    size = sum(outcome.diagram.size for outcome in outcomes.values()) + 8 * len(table.p)
    most = max(MAX_DRIVERS, min(_MAX_TRIED, _MAX_WORK // size))
    if len(used) <= most:
        return used.tolist()
    weights = np.zeros(len(table.p))
    for name, outcome in outcomes.items():
        variables = outcome.diagram.variables
        if name in compiled.frequencies and compiled.figures[name]["frequency"] is not None:
            effects = effects_on_frequency(compiled.frequencies[name], compiled.inputs, variables, compiled.budget)
            weights[variables] -= np.fmin(effects.minus, effects.plus) * compiled.figures[name]["loss"]
            continue
        slopes = significances(outcome.diagram, table.hi, table.hi_not) * (
            -1 if compiled.model.describes == "success" else 1
        )
        falls = np.where(slopes > 0, slopes * table.hi[variables, 0], -slopes * table.lo_not[variables, 0])
        weights[variables] += falls * compiled.figures[name]["loss"]
    return np.sort(used[np.argsort(-weights[used], kind="stable")[:most]]).tolist()


def in_batch(error: InputError, position: int) -> InputError:
    """The same faults, for a cover that stands in a batch's list."""
    return InputError(replace(problem, place=("covers", position, *problem.place[1:])) for problem in error.problems)


def same_figures(first: Premium, second: Premium) -> bool:
    """Whether two premiums agree on every basis and case, beyond the last digits that differ between machines."""

    bases = [basis for basis in BASES if basis in first["by_basis"] and basis in second["by_basis"]]

    def figures(premium: Premium) -> list[float | None]:
        cases = [premium["cases"][name] for name in sorted(premium["cases"])]
        by_basis = [
            one[basis] for one in (premium["by_basis"], *(case["by_basis"] for case in cases)) for basis in bases
        ]
        return [premium["net"], premium["gross"], *by_basis]

    return len(figures(first)) == len(figures(second)) and all(
        one == other or (one is not None and other is not None and math.isclose(one, other, rel_tol=1e-12))
        for one, other in zip(figures(first), figures(second), strict=True)
    )
