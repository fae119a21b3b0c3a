"""From contracts to their premiums and the laws of their payouts, for one year."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from zos_web.engine.budget import Budget
from zos_web.engine.cluster.schema import Risk
from zos_web.engine.cluster.shared_logic import GroupDistribution, SharedImpactLogic, SharedLogic
from zos_web.engine.cluster.small_logic import SmallLogic
from zos_web.engine.cluster.summands import Summands
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.losses.premium import Insured, price
from zos_web.engine.losses.risk import RECURRING, exceeds
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError
from zos_web.engine.quantification.inputs import Inputs, measure_inputs
from zos_web.engine.quantification.yearly_meaning import holds_per_occasion, marked, recurring
from zos_web.engine.results import Harm
from zos_web.i18n import N_

_BATCH = 1024  # contracts
_MAX_LOGICS = 2048  # that are kept compiled, or waiting for their batch to fill
_READING = N_("Computing the contracts")
_HALF_A_KOPECK = 0.005


class Portfolio:
    """Each array has one row for a risk, and its figure for one of that risk's `counts` contracts."""

    def __init__(self, size: int) -> None:
        self.names: list[str] = []
        self.currency = ""
        self.counts = np.zeros(size, np.int64)
        self.sum_insured, self.net, self.gross, self.mean, self.variance, self.largest = np.zeros((6, size))
        self.claim_chance = np.zeros(size)
        self.remarks: dict[str, set[int]] = defaultdict(set)
        self.thinned_to = 0.0
        self._blocks: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []

    @property
    def terms(self) -> Summands:
        return Summands.of(self._blocks or [(np.zeros((1, 1)), np.ones((1, 1)), np.ones(1, np.int64))])

    def total(self, figures: np.ndarray) -> float:
        return math.fsum(figures * self.counts)

    def add_law(self, law: GroupDistribution, indices: np.ndarray, exposures: np.ndarray) -> None:
        """A contract that runs for a part of the year meets the year's cases with that chance."""
        indices, exposures = indices[law.rows], exposures[law.rows, None]
        masses = np.where(law.values > 0, law.masses * exposures, 0)
        nothing = np.where(law.values > 0, 0, law.masses).sum(axis=1, keepdims=True) * exposures + (1 - exposures)
        self.claim_chance[indices] += (1 - self.claim_chance[indices]) * masses.sum(axis=1)
        values, masses = np.hstack([np.zeros_like(nothing), law.values]), np.hstack([nothing, masses])
        mean = (values * masses).sum(axis=1)
        self.mean[indices] += mean
        self.variance[indices] += ((values - mean[:, None]) ** 2 * masses).sum(axis=1)
        self.largest[indices] += (values * (masses > 0)).max(axis=1)
        self._blocks.append((values, masses, self.counts[indices]))
        self.thinned_to = max(self.thinned_to, law.thinned_to)
        if law.remark:
            self.remarks[law.remark].update(indices.tolist())


class _Waiting(NamedTuple):
    row: int
    insured: Insured
    losses: dict[str, float]
    table: np.ndarray
    agreed: float | None
    recurring: list[str]  # the cases with losses that rest on a high failure rate


@dataclass
class _Alike:
    """Contracts of one logic. Their names and numbers may differ."""

    logic: Logic
    literals: tuple[int, ...]
    waiting: list[_Waiting] = field(default_factory=list)
    compiled: SharedLogic | None = None


def assess(risks: Iterable[Risk], size: int, budget: Budget) -> Portfolio:
    portfolio = Portfolio(size)
    by_logic: dict[Any, _Alike] = {}
    last: Inputs | None = None
    for index, (name, model, count, agreed) in enumerate(risks):
        budget.begin(_READING, 0.7 * index / size)
        assert model.cover is not None
        portfolio.names.append(name)
        portfolio.currency, portfolio.counts[index] = model.cover.currency, count
        # Covers of one model share its parts, and then its measures too.
        if last is None or last.scenario.model.outcomes is not model.outcomes:
            last = _measured(model, index)
            gates = tuple(last.logic.graph.gates.values())  # taken now: compiling adds gates
        logic, covered = last.logic, model.covered
        literals = tuple(logic.literal(name) ^ (model.describes == "success") for name in covered)
        key = (logic.size, gates, literals, tuple(group[1:] for group in logic.impacts.values()))
        if (alike := by_logic.get(key)) is None:
            if len(by_logic) >= _MAX_LOGICS:
                _settle(by_logic.pop(next(iter(by_logic))), portfolio, budget)
            alike = by_logic[key] = _Alike(logic, literals)
        losses = {name: math.fsum(last.losses[name].values()) for name in covered}
        alike.waiting.append(
            _Waiting(index, Insured.of(model), losses, np.array(last.table), agreed, _recurring(last, literals, losses))
        )
        for code in _meaning_remarks(model, last, literals, budget):
            portfolio.remarks[code].add(index)
        if len(alike.waiting) >= _BATCH:
            _settle(alike, portfolio, budget)
    for alike in by_logic.values():
        _settle(alike, portfolio, budget)
    return portfolio


def _measured(model: Model, index: int) -> Inputs:
    try:
        return measure_inputs(model, Logic(model))
    except InputError as error:
        raise error.under("contracts", index, "model") from None


def _meaning_remarks(model: Model, inputs: Inputs, literals: Sequence[int], budget: Budget) -> Iterator[str]:
    logic, success = inputs.logic, model.describes == "success"
    made_up = [name for name, one in model.preconditions.items() if one.illustrative]
    if made_up and not model.used_by(model.covered).keys().isdisjoint(made_up):
        yield "illustrative_figures"
    for literal in literals if inputs.scenario.marks_occasions else ():
        occasional = marked(logic, inputs.scenario, logic.graph.signs(literal), "occasion")
        if occasional and holds_per_occasion(logic, literal, occasional, success, budget):
            yield "not_yearly"


def _recurring(inputs: Inputs, literals: Sequence[int], losses: Mapping[str, float]) -> list[str]:
    logic, scenario = inputs.logic, inputs.scenario
    if not recurring(logic, scenario, range(len(scenario.model.preconditions))):
        return []
    cases = zip(losses.items(), literals, strict=True)
    return [name for (name, loss), one in cases if loss and recurring(logic, scenario, logic.graph.signs(one))]


def _settle(alike: _Alike, portfolio: Portfolio, budget: Budget) -> None:
    batch, alike.waiting = alike.waiting, []
    if not batch:
        return
    table = Measure(*np.concatenate([one.table for one in batch], axis=2))
    logic: SmallLogic | SharedLogic
    if alike.logic.impacts and alike.literals:
        logic = alike.compiled = alike.compiled or SharedImpactLogic(alike.logic, alike.literals, budget)
    elif not (logic := SmallLogic(alike.logic.graph, alike.literals, table)).suits:
        logic = alike.compiled = alike.compiled or SharedLogic(alike.logic.graph, alike.literals, budget)
    p, _, _, hi = measures = logic.measure(table)
    figures = np.stack(measures, axis=2).tolist()
    payouts = np.array([_price(*pair, portfolio) for pair in zip(batch, figures, strict=True)]).reshape(p.shape)

    indices = np.array([one.row for one in batch])
    unknown = np.isnan(p) & (payouts > 0)
    vague = unknown.any(axis=1)
    if vague.any():
        inexact = (unknown & ~np.array(logic.exact)).any(axis=1)
        for code, rows in (("bounds_only", inexact), ("no_probability", vague & ~inexact)):
            if rows.any():
                portfolio.remarks[code].update(indices[rows].tolist())
    chances = np.where(vague[:, None] | np.isnan(p), hi, p)
    exposures = np.minimum([one.insured.cover.term_years for one in batch], 1)
    for law in logic.laws(table, chances, payouts, vague):
        portfolio.add_law(law, indices, exposures)


def _price(contract: _Waiting, measures: list[list[float]], portfolio: Portfolio) -> list[float]:
    """Enters the contract's premiums for the year, and returns the payout of each case."""
    cover, row = contract.insured.cover, contract.row
    figures: dict[str, Harm] = {
        name: {
            "probability": None if math.isnan(p) else p,
            "possibility": pos,
            "necessity": 0.0,
            "bounds": [lo, hi],
            "frequency": None if math.isnan(p) else p,
            "frequency_bounds": [lo, hi],
            "yearly": True,
            "verdict": None,
            "times_norm": None,
            "loss": loss,
            "losses": {},
        }
        for (name, loss), (p, pos, lo, hi) in zip(contract.losses.items(), measures, strict=True)
    }
    premium, warnings = price(contract.insured, figures, {})
    net = (premium["by_basis"]["ceiling"] or 0.0) if premium["net"] is None else premium["net"]
    codes = {warning["code"] for warning in warnings}
    if contract.agreed is not None:
        net = contract.agreed
        codes.discard("above_ceiling")
        if (expected := premium["by_basis"]["expected"]) is not None:
            codes.discard("below_expected_loss")
            if exceeds(expected, net + _HALF_A_KOPECK):
                codes.add("below_expected_loss")
    if any((figures[name]["probability"] or 0) > RECURRING for name in contract.recurring):
        codes.add("may_recur")
    if cover.term_years != 1:
        codes.add("term_not_one_year")
    for code in sorted(codes):
        portfolio.remarks[code].add(row)
    portfolio.sum_insured[row] = cover.sum_insured
    portfolio.net[row] = net = net / max(1, cover.term_years)
    portfolio.gross[row] = net / (1 - cover.expense_share)
    return [case["payout"] for case in premium["cases"].values()]
