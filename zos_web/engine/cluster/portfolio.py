"""Reads a cluster's contracts, and settles those of one logic in batches."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from zos_web.engine.budget import Budget
from zos_web.engine.cluster.contracts import Contract, Portfolio
from zos_web.engine.cluster.general_contracts import GeneralLogic, is_general
from zos_web.engine.cluster.one_plant import is_overstated
from zos_web.engine.cluster.plain_contracts import PlainLogic
from zos_web.engine.cluster.schema import Risk
from zos_web.engine.cluster.shocks import ShockSet
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.logic.graph import FALSE
from zos_web.engine.logic.rewriting import substituted
from zos_web.engine.losses.insured import Insured
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError
from zos_web.engine.quantification.inputs import Inputs, measure_inputs
from zos_web.engine.quantification.occasions import split_by_initiator
from zos_web.engine.quantification.yearly_meaning import holds_per_occasion, marked, recurring
from zos_web.i18n import N_

_BATCH = 1024  # contracts
_MAX_COLUMNS = 8192  # contracts × scenarios in a batch
_MAX_LOGICS = 2048  # that are kept compiled, or waiting for their batch to fill
_READING = N_("Computing the contracts")


class _Alike(NamedTuple):
    """Contracts of one logic. Their names and numbers may differ."""

    logic: PlainLogic | GeneralLogic
    waiting: list[Contract]
    coinciding: bool

    def settle(self, portfolio: Portfolio) -> None:
        if self.waiting:
            portfolio.remark("initiators_coincide", (one.row for one in self.waiting if self.coinciding))
            self.logic.settle(self.waiting, portfolio)
            self.waiting.clear()


def assess(risks: Iterable[Risk], size: int, shocks: ShockSet, budget: Budget) -> Portfolio:
    portfolio = Portfolio(size)
    by_logic: dict[Any, _Alike] = {}
    last: Inputs | None = None
    for index, (name, model, count, agreed, covers) in enumerate(risks):
        budget.begin(_READING, 0.7 * index / size)
        assert model.cover is not None
        portfolio.names.append(name)
        portfolio.currency, portfolio.counts[index] = model.cover.currency, count
        # Covers of one model share its parts, and then its measures too.
        if last is None or last.scenario.model.outcomes is not model.outcomes:
            last = _measured(model, index)
            gates = tuple(last.logic.graph.gates.values())  # taken now: compiling adds gates
        logic, insured, struck = last.logic, Insured.of(model), shocks.struck(model, last, name)
        literals = tuple(logic.literal(name) ^ (model.describes == "success") for name in insured.insured)
        general = bool(struck or covers) or is_general(model)
        layout = (tuple(logic.rates), tuple(group[1:] for group in logic.impacts.values()))
        key = (logic.size, gates, literals, layout, general and (struck, model.describes))
        if (alike := by_logic.get(key)) is None:
            if len(by_logic) >= _MAX_LOGICS:
                by_logic.pop(next(iter(by_logic))).settle(portfolio)
            shared = (
                GeneralLogic(model, name, index, shocks, struck, budget)
                if general
                else PlainLogic(logic, literals, budget)
            )
            alike = by_logic[key] = _Alike(shared, [], _coincide(logic, literals, budget))
        losses = {name: math.fsum(last.losses[name].values()) for name in insured.insured}
        if logic.rates:  # the warnings below are about what happens with no initiator
            literals = tuple(substituted(logic.graph, one, dict.fromkeys(logic.rates, FALSE)) for one in literals)
        parts = [(Insured.of(model.model_copy(update={"cover": cover})), net) for cover, net in covers]
        if is_overstated([cover for cover, _ in covers]):
            portfolio.remark("plant_overstated", [index])
        alike.waiting.append(
            Contract(index, insured, losses, np.array(last.table), agreed, _recurring(last, literals, losses), parts)
        )
        for code in _meaning_remarks(model, last, literals, budget):
            portfolio.remarks[code].add(index)
        if len(alike.waiting) >= min(_BATCH, _MAX_COLUMNS // alike.logic.width):
            alike.settle(portfolio)
    shocks.require_all_met()
    for alike in by_logic.values():
        alike.settle(portfolio)
    return portfolio


def _coincide(logic: Logic, literals: Sequence[int], budget: Budget) -> bool:
    graph = logic.graph
    return len(logic.rates) > 1 and any(
        split_by_initiator(graph, one, logic.rates.keys() & graph.signs(one).keys(), budget).coinciding
        for one in literals
    )


def _measured(model: Model, index: int) -> Inputs:
    try:
        return measure_inputs(model, Logic(model))
    except InputError as error:
        raise error.under("contracts", index, "model") from None


def _meaning_remarks(model: Model, inputs: Inputs, literals: Sequence[int], budget: Budget) -> Iterator[str]:
    logic, success = inputs.logic, model.describes == "success"
    made_up = [name for name, one in model.preconditions.items() if one.illustrative]
    if made_up and not model.used_by(model.insured).keys().isdisjoint(made_up):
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
