"""Contracts with repeated claims, loss laws, a workforce, an aggregate limit, or preconditions that shocks name."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.cluster.contracts import (
    Contract,
    Portfolio,
    TermBlock,
    dearest_bounds,
    fixed_terms,
    harm,
    price_contract,
    price_parts,
)
from zos_web.engine.cluster.remarks import shock_remarks
from zos_web.engine.cluster.shared_logic import allowance
from zos_web.engine.cluster.shocks import ShockSet, Struck
from zos_web.engine.distributions.discrete_laws import Law, merge_equal
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.losses.claims import Claims, JointClaims, JointFigures
from zos_web.engine.losses.contract_year import Term, can_reach, capped, year_terms
from zos_web.engine.model.options import Options
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.quantification.case_logic import CaseLogic
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.quantification.impact_links import wholly_dependent
from zos_web.i18n import N_

_TANGLED = N_(
    "the cases of “{contract}” are too many or too tangled to find how they coincide. "
    "Cover fewer of them in one contract, or allow more time"
)


def is_general(model: Model) -> bool:
    """Whether it can pay anything other than fixed sums, each at most once a year."""
    assert model.cover is not None
    if model.cover.workforce or model.cover.aggregate_limit is not None:
        return True
    has_initiators = any(one.frequency is not None for one in model.preconditions.values())
    return any(model.outcomes[name].loss_law for name in model.covered) or (
        has_initiators and bool(model.initiators_of(model.covered))
    )


class _Scenarios(NamedTuple):
    """The columns of a contract's chances: at its estimates and at its bounds, then both under each set of shocks."""

    distinct: list[int]
    columns: np.ndarray  # by whether at the ceiling, and by the cluster's scenario


class GeneralLogic:
    """The logic that such contracts have in common. Their names may differ from those of `model`."""

    def __init__(self, model: Model, name: str, row: int, shocks: ShockSet, struck: Struck, budget: Budget) -> None:
        self._shocks, self._struck, self._budget, self._names = shocks, struck, budget, model.insured
        self._tangled = refuse(_TANGLED, "contracts", row, contract=name)
        self._compiled = compiled = CompiledModel(model, Options(time_limit=allowance(budget).left))
        literals = [compiled.logic.literal(one) ^ compiled.success for one in self._names]
        try:
            self._cases = CaseLogic(compiled.logic, literals, compiled.budget)
        except OverBudget:
            raise self._tangled from None
        for index, _ in struck:
            if index in self._cases.initiated:
                raise shocks.refuse_initiated(compiled.logic.variables[index], name)
        relevant = np.bitwise_or.reduce([0, *(bits for _, bits in struck)])
        distinct, where = np.unique(np.arange(len(shocks.weights)) & relevant, return_inverse=True)
        columns = np.array([2 + 2 * where, 3 + 2 * where]) if struck else np.array([0 * where, 0 * where + 1])
        self._scenarios = _Scenarios(distinct.tolist() if struck else [], columns)

    @property
    def width(self) -> int:
        return 2 + 2 * len(self._scenarios.distinct)

    def settle(self, batch: Sequence[Contract], portfolio: Portfolio) -> None:
        table = Measure(*np.concatenate([one.table for one in batch], axis=2))
        compiled, cases = self._compiled, self._cases
        compiled.budget.deadline = max(compiled.budget.deadline, allowance(self._budget).deadline)
        found = [compiled.quantify(name, table) for name in self._names]
        measures = np.array([[*one.frequency, compiled.harm(one.measure).pos] for one in found]).reshape(
            -1, 4, len(batch)
        )
        vague = np.isnan(measures[:, 0]).any(axis=0)
        lacking = [one.row for one, lacks in zip(batch, vague, strict=True) if lacks]
        portfolio.remark("no_probability" if all(map(compiled.is_exact, self._names)) else "bounds_only", lacking)
        for name in self._names:
            for part in (compiled.outcomes[name], compiled.frequencies.get(name) or compiled.outcomes[name]):
                portfolio.cut_short |= not (part.exact and part.tight)
        for code in shock_remarks(self._struck, cases.raises, cases.lowers):
            portfolio.remark(code, [one.row for one in batch])
        if any(one.occasions.coinciding for name, one in compiled.frequencies.items() if name in self._names):
            portfolio.remark("initiators_coincide", [one.row for one in batch])
        amounts = np.array([one.case_amounts() for one in batch]).T
        at_bounds = self._dearest(table, amounts)
        plain = [np.where(vague, at_bounds, table.estimates()), at_bounds]
        shocked = [self._shocks.under(one, self._struck, at) for at in self._scenarios.distinct for one in plain]
        claims = self._claims(np.stack([*plain, *shocked], axis=3).reshape(2, len(table.p), -1))
        contested = table.doubtful()[cases.raises & cases.lowers].any(axis=0)
        claims = [one._replace(chances=one.chances.reshape(-1, len(batch), self.width)) for one in claims]
        fixed: list[int] = []
        terms: list[tuple[Term, int]] = []
        for at, (contract, rows) in enumerate(zip(batch, measures.transpose(2, 0, 1).tolist(), strict=True)):
            figures = {
                name: harm([p, pos, lo, hi], loss)
                for (name, loss), (p, lo, hi, pos) in zip(contract.losses.items(), rows, strict=True)
            }
            if contract.pays_fixed_sums:
                price_contract(contract, figures, portfolio)
                fixed.append(at)
                continue
            self._budget.report()
            own = [one._replace(chances=one.chances[:, at]) for one in claims]
            reaches_ceiling = not cases.impacts and not contested[at]
            joint = JointClaims([one._replace(chances=one.chances[:, :2]) for one in own], reaches_ceiling)
            if contract.parts:
                price_parts(contract, figures, portfolio)
            else:
                price_contract(contract, JointFigures(figures, lambda _, joint=joint: joint), portfolio)  # type: ignore[misc]
            portfolio.uses_points |= contract.uses_points
            paid = self._terms(contract, own, portfolio.points)
            portfolio.add_terms(contract.row, paid, self._scenarios.columns[0], self._shocks.weights)
            terms += [(term, int(portfolio.counts[contract.row])) for term in paid]
        if terms:
            portfolio.blocks.append(TermBlock.of(terms, self._scenarios.columns))
        if fixed:
            claims = [one._replace(chances=one.chances[:, fixed]) for one in claims]
            self._add_fixed([batch[at] for at in fixed], claims, amounts[:, fixed], portfolio)

    def _add_fixed(self, batch: list[Contract], claims: list[Claims], amounts: Floats, portfolio: Portfolio) -> None:
        rows, columns = np.array([one.row for one in batch]), self._scenarios.columns
        terms = list(fixed_terms(claims, amounts, np.minimum([one.insured.cover.term_years for one in batch], 1)))
        portfolio.add_terms(rows, terms, columns[0], self._shocks.weights)
        if blocks := [TermBlock.of_fixed(one, portfolio.counts[rows], columns) for one in terms if one.shares.any()]:
            portfolio.blocks.append(TermBlock.joined(blocks))

    def _claims(self, chances: Floats) -> list[Claims]:
        try:
            return list(self._cases.claims(*chances))
        except OverBudget:
            raise InputError(self._tangled.problems) from None

    def _dearest(self, table: Measure, amounts: Floats) -> Floats:
        """p and p_not at the dearest bounds. `amounts` are the mean payouts, by case and contract."""
        cases = self._cases

        def mean(chances: Floats) -> Floats:
            parts = ((one.happened @ amounts * one.chances).sum(axis=0) for one in self._claims(chances))
            return sum(parts, np.zeros(amounts.shape[1]))

        at_top = dearest_bounds(table, cases.raises, cases.lowers, mean)
        dearest = table.at_bounds(at_top)
        # Sharers of an impact act through their links. Those that act both ways are tried all high and all low.
        for high in (True, False) if cases.impacts else ():
            ends = dict(enumerate(np.where(cases.raises & cases.lowers, high, ~cases.lowers).tolist()))
            other = wholly_dependent(table, cases.impacts, ends).at_bounds(at_top)
            dearest = np.where(mean(other) > mean(dearest), other, dearest)
        return dearest

    def _terms(self, contract: Contract, claims: list[Claims], points: int) -> list[Term]:
        cover = contract.insured.cover
        exposure, parts = min(cover.term_years, 1), [insured for insured, _ in contract.parts]
        terms = year_terms(contract.insured, contract.losses, claims, exposure, self.width, points, parts)
        if cover.aggregate_limit is None or not can_reach(terms, cover.aggregate_limit):
            return terms
        laws: dict[bytes, Law] = {}
        keys = [b"".join(term.chances[:, column].tobytes() for term in terms) for column in range(self.width)]
        for column in np.unique(self._scenarios.columns).tolist():
            if keys[column] not in laws:
                laws[keys[column]] = capped(terms, column, cover.aggregate_limit, points, self._budget.report)
        term = _on_one_support([laws.get(key, Law.certain(0.0)) for key in keys], points)
        return [term] if len(term.values) else []


def _on_one_support(laws: Sequence[Law], points: int) -> Term:
    """One term with a law for each scenario. A value between two of its own is shared by them, keeping the mean."""
    values = np.concatenate([[0.0], *(law.values[law.masses > 0] for law in laws)])
    support, spacing = merge_equal(values, values)[0], max(law.spacing for law in laws)
    if len(support) > points * (1 if spacing else 16):
        floor = max(support[1], 1e-3 * min(law.mean / law.masses[law.values > 0].sum() for law in laws if law.mean))
        support = np.append(0.0, np.geomspace(floor, support[-1], points))
        spacing = max(spacing, math.log(support[-1] / floor) / points)
    chances = np.zeros((len(support) + 1, len(laws)))
    for column, law in enumerate(laws):
        below, share = np.divmod(np.interp(law.values, support, np.arange(len(support))), 1)
        at = np.concatenate([below, below + 1]).astype(np.intp)
        chances[:, column] = np.bincount(at, np.concatenate([1 - share, share]) * np.tile(law.masses, 2), len(chances))
    return Term(support[1:], np.ones(len(support) - 1), np.arange(len(support) - 1), chances[1:-1], 1, False, spacing)
