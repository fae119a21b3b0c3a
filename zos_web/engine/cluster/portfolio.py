"""Reads a cluster's contracts, and settles those of one logic in batches."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from zos_web.engine.budget import Budget
from zos_web.engine.cluster.contracts import Contract, Portfolio
from zos_web.engine.cluster.general_contracts import GeneralLogic, is_general
from zos_web.engine.cluster.like_models import Measured
from zos_web.engine.cluster.one_plant import is_overstated
from zos_web.engine.cluster.plain_contracts import PlainLogic
from zos_web.engine.cluster.remarks import meaning_remarks, recurring_cases
from zos_web.engine.cluster.schema import Risk
from zos_web.engine.cluster.shocks import ShockSet, Struck
from zos_web.engine.logic.graph import FALSE
from zos_web.engine.logic.rewriting import substituted
from zos_web.engine.losses.insured import Insured
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError
from zos_web.i18n import N_

_BATCH = 1024  # contracts
_MAX_COLUMNS = 8192  # contracts × scenarios in a batch
_MAX_LOGICS = 2048  # that are kept compiled; and as many may wait for their batch to fill
_READING = N_("Computing the contracts")


class _Layout(NamedTuple):
    """What covers of the same cases on like models have in common. Lists have an item for each model."""

    logic: PlainLogic | GeneralLogic
    losses: dict[str, list[float]]
    recurring: dict[str, list[bool]]
    remarks: list[str]


class Assessor:
    """Assesses `size` risks, at once or in parts. Loss laws get so many `points`."""

    def __init__(self, size: int, points: int, shocks: ShockSet, budget: Budget) -> None:
        self._size, self._points, self._shocks, self._budget = size, points, shocks, budget
        self._compiled: dict[Any, PlainLogic | GeneralLogic] = {}
        self._last: Measured | None = None
        self._done = 0

    def assess(self, risks: Iterable[Risk], places: Sequence[int]) -> Portfolio:
        """`places` are the risks' indexes in the cluster, which a refusal names."""
        portfolio = Portfolio(len(places), self._points)
        waiting: dict[PlainLogic | GeneralLogic, list[Contract]] = {}
        for row, risk in enumerate(risks):
            self._budget.begin(_READING, 0.7 * self._done / self._size)
            self._done += 1
            logic, contract = self._enter(risk, row, places[row], portfolio)
            (batch := waiting.setdefault(logic, [])).append(contract)
            if len(batch) >= min(_BATCH, _MAX_COLUMNS // logic.width):
                logic.settle(waiting.pop(logic), portfolio)
            elif len(waiting) > _MAX_LOGICS:
                oldest = next(iter(waiting))
                oldest.settle(waiting.pop(oldest), portfolio)
        for logic, batch in waiting.items():
            logic.settle(batch, portfolio)
        return portfolio

    def _enter(
        self, risk: Risk, row: int, place: int, portfolio: Portfolio
    ) -> tuple[PlainLogic | GeneralLogic, Contract]:
        name, model, count, agreed, covers, measured, column = risk
        insured, measured = Insured.of(model), measured or self._measured(model, place)
        cover = insured.cover
        portfolio.names.append(name)
        portfolio.currency, portfolio.counts[row] = cover.currency, count
        if struck := self._shocks.struck(model, measured.inputs, name, column):
            portfolio.shocked.update(measured.inputs.logic.variables[index] for index, _ in struck)
        key = (tuple(insured.covered), cover.workforce, cover.aggregate_limit is None, not covers)
        if (layout := measured.layouts.get(key)) is None:
            layout = measured.layouts[key] = self._lay_out(risk, measured, struck, place)
        parts = [(Insured.of(model.model_copy(update={"cover": one})), net) for one, net in covers]
        if covers and is_overstated([one for one, _ in covers]):
            portfolio.remark("plant_overstated", [row])
        for code in layout.remarks:
            portfolio.remarks[code].add(row)
        losses = {case: amounts[column] for case, amounts in layout.losses.items()}
        recurring = [case for case, recurs in layout.recurring.items() if recurs[column] and losses[case]]
        table = measured.table[:, :, column : column + 1]
        return layout.logic, Contract(row, insured, losses, table, agreed, recurring, parts)

    def _measured(self, model: Model, place: int) -> Measured:
        """Covers of one model share its parts, and then its measures too."""
        if self._last is None or self._last.inputs.scenario.model.outcomes is not model.outcomes:
            try:
                self._last = Measured.of(model)
            except InputError as error:
                raise error.under("contracts", place, "model") from None
        return self._last

    def _lay_out(self, risk: Risk, measured: Measured, struck: Struck, place: int) -> _Layout:
        model, logic, cases = risk.model, measured.inputs.logic, risk.model.insured
        literals = tuple(logic.literal(name) ^ (model.describes == "success") for name in cases)
        general = bool(struck or risk.covers) or is_general(model)
        rows = (tuple(logic.rates), tuple(group[1:] for group in logic.impacts.values()))
        key = (logic.size, measured.gates, literals, rows, general and (struck, model.describes))
        if (shared := self._compiled.get(key)) is None:
            if len(self._compiled) >= _MAX_LOGICS:
                del self._compiled[next(iter(self._compiled))]
            shared = self._compiled[key] = (
                GeneralLogic(model, risk.name, place, self._shocks, struck, self._budget)
                if general
                else PlainLogic(logic, literals, self._budget)
            )
        if logic.rates:  # the warnings below are about what happens with no initiator
            literals = tuple(substituted(logic.graph, one, dict.fromkeys(logic.rates, FALSE)) for one in literals)
        return _Layout(
            shared,
            {name: measured.losses(name) for name in cases},
            dict(recurring_cases(measured, cases, literals)),
            sorted(set(meaning_remarks(model, measured.inputs, literals, self._budget))),
        )
