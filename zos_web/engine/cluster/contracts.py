"""A cluster's contracts, with their premiums and the laws of their payouts, for one year."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.cluster.shared_logic import GroupDistribution
from zos_web.engine.distributions.summands import Summands
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.losses.claims import Claims
from zos_web.engine.losses.contract_year import Term
from zos_web.engine.losses.insured import Insured
from zos_web.engine.losses.payouts import payout
from zos_web.engine.losses.premium import gross_of, price_whole
from zos_web.engine.losses.risk import RECURRING, Figures, exceeds
from zos_web.engine.losses.workforce import case_costs
from zos_web.engine.problems import refuse
from zos_web.engine.results import Harm
from zos_web.i18n import N_

MAX_CLAIMS = 1e12  # people, or claims a year
_HALF_A_KOPECK = 0.005
_ATOMS = 1 << 21  # that the loss laws of a cluster share
_MIN_POINTS, _MAX_POINTS = 96, 8192
Block = tuple[np.ndarray, np.ndarray, np.ndarray]


def points_for(risks: int) -> int:
    """How many values a loss law has. It changes only when the cluster doubles, so that kept laws last."""
    return min(_MAX_POINTS, max(_MIN_POINTS, _ATOMS >> (2 * risks - 1).bit_length()))


class Contract(NamedTuple):
    """One that waits for its batch. `losses` are those of `insured.insured`."""

    row: int
    insured: Insured
    losses: dict[str, float]
    table: np.ndarray
    agreed: float | None
    recurring: list[str]  # the cases with losses that rest on a high failure rate
    parts: Sequence[tuple[Insured, float]] = ()  # the covers of one plant, with their premiums

    @property
    def uses_points(self) -> bool:
        """Whether its law is binned to the number of values that the cluster's size allows."""
        return bool(self.insured.loss_laws) or self.insured.cover.aggregate_limit is not None

    @property
    def pays_fixed_sums(self) -> bool:
        """Whether `case_amounts` says all that it pays."""
        return not (self.parts or self.insured.cover.workforce or self.uses_points)

    def case_amounts(self) -> list[float]:
        """The mean payout for each outcome, with the workers that it strikes."""
        if self.parts:
            return np.sum([self._replace(insured=one, parts=()).case_amounts() for one, _ in self.parts], 0).tolist()
        cover, covered, _, workforce, _, laws = self.insured
        amounts = {name: payout(cover, loss, laws.get(name)) * (name in covered) for name, loss in self.losses.items()}
        for worker in workforce if cover.workforce else ():
            for case in worker.cases:
                if case.outcome is not None:
                    amounts[case.outcome] += worker.count * payout(cover, sum(case_costs(worker, case)))
        return list(amounts.values())


class TermBlock(NamedTuple):
    """The terms of a batch as flat arrays. Those that repeat are pooled into one, since Poisson claims add."""

    once: Term
    sizes: np.ndarray
    counts: np.ndarray
    repeating: Term
    columns: np.ndarray  # of the chances, by whether at the ceiling and by the cluster's scenario

    @classmethod
    def of(cls, terms: Sequence[tuple[Term, int]], columns: np.ndarray) -> "TermBlock":
        """Each term comes with its contract's number of objects."""
        once = [(term, count * term.count) for term, count in terms if not term.repeats]
        repeating = [term._replace(chances=term.chances * count) for term, count in terms if term.repeats]
        _require_few(max([0, *(count for _, count in once), *(term.chances.sum(axis=0).max() for term in repeating)]))
        sizes = np.array([len(term.values) for term, _ in once], np.intp)
        counts, width = np.array([count for _, count in once], np.int64), terms[0][0].chances.shape[1]
        return cls(_joined([term for term, _ in once], width), sizes, counts, _joined(repeating, width), columns)

    @classmethod
    def of_fixed(cls, term: Term, counts: np.ndarray, columns: np.ndarray) -> "TermBlock":
        """From one of `fixed_terms`, and its contracts' numbers of objects."""
        paid, chances = term.shares > 0, term.chances * counts[:, None, None] if term.repeats else term.chances
        _require_few(chances.sum(axis=1).max())
        flat = Term(term.values[paid], term.shares[paid], np.arange(paid.sum()), chances[paid], 1, term.repeats, 0.0)
        sizes, none = paid.sum(axis=1) * (not term.repeats), _joined([], chances.shape[2])
        once, repeating = (none, flat) if term.repeats else (flat, none)
        return cls(once, sizes[sizes > 0], counts[sizes > 0], repeating, columns)

    @classmethod
    def joined(cls, blocks: Sequence["TermBlock"]) -> "TermBlock":
        """Of blocks with the same `columns`."""
        once, sizes, counts, repeating, columns = zip(*blocks, strict=True)
        width = once[0].chances.shape[1]
        return cls(_joined(once, width), np.hstack(sizes), np.hstack(counts), _joined(repeating, width), columns[0])

    @staticmethod
    def summands(blocks: Sequence["TermBlock"], at_ceiling: bool, scenario: int) -> list[Summands]:
        """All that repeats is one term, so that the grid does not depend on how the contracts fell into batches."""
        terms, rates = [], []
        for block in blocks:
            column = block.columns[int(at_ceiling), scenario]
            terms.append(Summands.of_claims(block.once.values, block.once.masses(column), block.sizes, block.counts))
            rates.append(block.repeating.masses(column))
        values = np.concatenate([block.repeating.values for block in blocks])
        return [*terms, *([Summands.poisson(values, np.concatenate(rates))] if len(values) else [])]

    @property
    def is_sharp(self) -> bool:
        return all(
            np.array_equal(term.chances[:, self.columns[0]], term.chances[:, self.columns[1]])
            for term in (self.once, self.repeating)
        )


def fixed_terms(claims: Sequence[Claims], amounts: np.ndarray, exposures: np.ndarray) -> Iterator[Term]:
    """`year_terms` of many contracts that pay these `amounts` (cases, contracts). Arrays gain an axis of contracts."""
    for one in (one for one in claims if len(one.happened)):
        values, chances = (one.happened @ amounts).T, one.chances.swapaxes(0, 1) * exposures[:, None, None]
        shares = (values > 0) & chances.any(axis=2)
        yield Term(values, shares.astype(float), np.arange(len(one.happened)), chances, 1, one.repeats, 0.0)


def _require_few(claims: float) -> None:
    if claims > MAX_CLAIMS:
        raise refuse(N_("a contract can have at most 10¹² people, or claims a year"), "contracts")


def _joined(terms: Sequence[Term], width: int) -> Term:
    firsts = np.cumsum([0, *(len(term.chances) for term in terms)])
    return Term(
        np.concatenate([[], *(term.values for term in terms)]),
        np.concatenate([[], *(term.shares for term in terms)]),
        np.concatenate([[], *(term.ways + first for term, first in zip(terms, firsts, strict=False))]).astype(np.int32),
        np.concatenate([np.zeros((0, width)), *(term.chances for term in terms)]),
        1,
        any(term.repeats for term in terms),
        0.0,  # the portfolio holds the spacing
    )


class Portfolio:
    """Each array has one row for a risk, and its figure for one of that risk's `counts` contracts.

    Contracts that pay fixed sums at most once are `plain` terms. The others are in `blocks`.
    """

    def __init__(self, size: int, points: int) -> None:
        self.names: list[str] = []
        self.currency = ""
        self.counts = np.zeros(size, np.int64)
        self.figures = np.zeros((7, size))
        self.sum_insured, self.net, self.gross, self.mean, self.variance, self.largest, self.claim_chance = self.figures
        self.remarks: dict[str, set[int]] = defaultdict(set)
        self.shocked: set[str] = set()  # the preconditions of its contracts that shocks name
        self.thinned_to = 0.0
        self.points = points  # of a loss law
        self.uses_points = False
        self.spacing = self.largest_binned = 0.0  # of the laws that are binned
        self.cut_short = False  # whether more time might give other figures
        self.blocks: list[TermBlock] = []
        self.plain_terms: list[Summands] = []
        self.plain_terms_at_ceiling: list[Summands] = []
        self.plain_is_sharp = True

    @classmethod
    def joined(cls, parts: Sequence[tuple["Portfolio", np.ndarray]], names: list[str], points: int) -> "Portfolio":
        """Each part comes with the rows that its risks take."""
        whole = cls(len(names), points)
        whole.names = names
        for part, rows in parts:
            whole.currency, whole.counts[rows], whole.figures[:, rows] = part.currency, part.counts, part.figures
            for code, own in part.remarks.items():
                whole.remark(code, rows[list(own)].tolist())
            whole.shocked |= part.shocked
            whole.thinned_to = max(whole.thinned_to, part.thinned_to)
            whole.spacing = max(whole.spacing, part.spacing)
            whole.largest_binned = max(whole.largest_binned, part.largest_binned)
            whole.blocks += part.blocks
            whole.plain_terms += part.plain_terms
            whole.plain_terms_at_ceiling += part.plain_terms_at_ceiling
            whole.plain_is_sharp &= part.plain_is_sharp
        whole.remarks = defaultdict(set, sorted(whole.remarks.items(), key=lambda item: (min(item[1]), item[0])))
        return whole

    @property
    def is_sharp(self) -> bool:
        """Whether the ceiling is the estimate."""
        return self.plain_is_sharp and all(block.is_sharp for block in self.blocks)

    def plain(self, at_ceiling: bool = False) -> Summands:
        terms = self.plain_terms_at_ceiling if at_ceiling else self.plain_terms
        return (
            Summands.joined(terms)
            if terms
            else Summands.of([(np.zeros((1, 1)), np.ones((1, 1)), np.ones(1, np.int64))])
        )

    def total(self, figures: np.ndarray) -> float:
        return math.fsum(figures * self.counts)

    def remark(self, code: str, rows: Iterable[int]) -> None:
        for row in rows:
            self.remarks[code].add(row)

    def add_law(self, law: GroupDistribution, indices: np.ndarray, exposures: np.ndarray, is_sharp: bool) -> None:
        values, masses, _ = block = self._block(law, indices, exposures)
        indices = indices[law.rows]
        self.claim_chance[indices] += (1 - self.claim_chance[indices]) * masses[:, 1:].sum(axis=1)
        mean = (values * masses).sum(axis=1)
        self.mean[indices] += mean
        self.variance[indices] += ((values - mean[:, None]) ** 2 * masses).sum(axis=1)
        self.plain_terms.append(terms := Summands.of([block]))
        self.plain_terms_at_ceiling += [terms] * is_sharp
        self.thinned_to = max(self.thinned_to, law.thinned_to)
        if law.remark:
            self.remark(law.remark, indices.tolist())

    def add_law_at_ceiling(self, law: GroupDistribution, indices: np.ndarray, exposures: np.ndarray) -> None:
        self.plain_terms_at_ceiling.append(Summands.of([self._block(law, indices, exposures)]))
        self.plain_is_sharp = False

    def note_largest(self, laws: Sequence[GroupDistribution], indices: np.ndarray) -> None:
        """`laws` are those of all the contracts' groups, at the estimates or at the ceiling."""
        largest = np.zeros(len(indices))
        for law in laws:
            largest[law.rows] += (law.values * (law.masses > 0)).max(axis=1)
        self.largest[indices] = np.maximum(self.largest[indices], largest)

    def add_terms(
        self, rows: int | np.ndarray, terms: Sequence[Term], columns: np.ndarray, weights: np.ndarray
    ) -> None:
        """Enters a contract's own figures, or with `fixed_terms` those of many.

        `columns` are those of the scenarios that have these `weights`.
        """
        mean, variance, log_calm = np.zeros((3, *np.shape(rows), len(columns)))
        for term in terms:
            masses = term.shares[..., None] * term.chances[..., term.ways, :]
            powers = np.stack([np.ones_like(term.values), term.values, term.values**2], axis=-2)
            chance, first, second = np.moveaxis(powers @ masses, -2, 0)[..., columns]
            mean += term.count * first
            variance += second if term.repeats else term.count * np.maximum(second - first**2, 0)
            with np.errstate(divide="ignore"):
                log_calm += -chance if term.repeats else term.count * np.log1p(-np.minimum(chance, 1))
            largest = (term.values * masses.any(axis=-1)).max(axis=-1)
            self.largest[rows] += np.where(largest, math.inf, 0) if term.repeats else term.count * largest
            if term.spacing:
                self.spacing = max(self.spacing, term.spacing)
                self.largest_binned = max(self.largest_binned, float(largest))
        self.mean[rows] = whole = mean @ weights
        self.variance[rows] = (variance + (mean - whole[..., None]) ** 2) @ weights
        self.claim_chance[rows] = np.minimum(1.0, -np.expm1(log_calm) @ weights)

    def _block(self, law: GroupDistribution, indices: np.ndarray, exposures: np.ndarray) -> Block:
        """A contract that runs for a part of the year meets each group of the year's cases with that chance."""
        exposures = exposures[law.rows, None]
        masses = np.where(law.values > 0, law.masses * exposures, 0)
        nothing = np.where(law.values > 0, 0, law.masses).sum(axis=1, keepdims=True) * exposures + (1 - exposures)
        values = np.hstack([np.zeros_like(nothing), law.values])
        return values, np.hstack([nothing, masses]), self.counts[indices[law.rows]]


def dearest_bounds(
    table: Measure, raises: np.ndarray, lowers: np.ndarray, mean: Callable[[Floats], Floats]
) -> np.ndarray:
    """Whether each variable costs most at its upper bound, by contract. `mean` is the payout under p and p_not.

    Those that act both ways move in turn from their estimates to the end that costs more, so the payout never falls.
    """
    contested = np.flatnonzero(raises & lowers & table.doubtful().any(axis=1))
    at_top = np.repeat(~lowers[:, None], table.p.shape[1], axis=1)
    bottoms, tops = np.array([table.lo, table.lo_not]), np.array([table.hi, table.hi_not])
    chances = table.at_bounds(at_top)
    chances[:, contested] = table.estimates()[:, contested]
    for index in contested.tolist():
        chances[:, index] = bottoms[:, index]
        low = mean(chances)
        chances[:, index] = tops[:, index]
        at_top[index] = mean(chances) >= low
        chances[:, index] = np.where(at_top[index], tops[:, index], bottoms[:, index])
    return at_top


def harm(measures: Sequence[float], loss: float) -> Harm:
    """Only what pricing reads."""
    frequency, possibility, lo, hi = measures
    known = None if math.isnan(frequency) else frequency
    return {
        "probability": known,
        "possibility": possibility,
        "necessity": 0.0,
        "bounds": [lo, hi],
        "frequency": known,
        "frequency_bounds": [lo, hi],
        "yearly": True,
        "verdict": None,
        "times_norm": None,
        "loss": loss,
        "losses": {},
    }


def price_contract(contract: Contract, figures: Figures, portfolio: Portfolio) -> None:
    """Enters the contract's premiums for the year."""
    cover, row = contract.insured.cover, contract.row
    by_basis, warnings = price_whole(contract.insured, figures)
    if (net := by_basis[cover.basis]) is None:
        net = by_basis["ceiling"] or 0.0
    codes = {warning["code"] for warning in warnings}
    if contract.agreed is not None:
        net = contract.agreed
        codes.discard("above_ceiling")
        if (expected := by_basis["expected"]) is not None:
            codes.discard("below_expected_loss")
            if exceeds(expected, net + _HALF_A_KOPECK):
                codes.add("below_expected_loss")
    if any((figures[name]["probability"] or 0) > RECURRING for name in contract.recurring):
        codes.add("may_recur")
    if cover.term_years != 1:
        codes.add("term_not_one_year")
    for code in sorted(codes):
        portfolio.remarks[code].add(row)
    net /= max(1, cover.term_years)
    portfolio.sum_insured[row] += cover.sum_insured
    portfolio.net[row] += net
    portfolio.gross[row] += gross_of(cover, net)


def price_parts(contract: Contract, figures: Figures, portfolio: Portfolio) -> None:
    """Their premiums are agreed. The mean under a yearly limit of its own is not known, so none is called too low."""
    for insured, net in contract.parts:
        unlimited = insured._replace(cover=insured.cover.model_copy(update={"aggregate_limit": None}))
        price_contract(contract._replace(insured=unlimited, agreed=net), figures, portfolio)
    if any(insured.cover.aggregate_limit is not None for insured, _ in contract.parts):
        portfolio.remarks.get("below_expected_loss", set()).discard(contract.row)
