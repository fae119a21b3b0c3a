"""The results of a run, a quote and a cluster, as they are stored and sent. The OpenAPI document is made from these."""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

Basis = Literal["possibility", "expected", "ceiling", "balanced"]
Per = Literal["occasion", "year"]
Verdict = Literal["met", "not_met", "undecided"]
MeasureName = Literal["probability", "frequency", "possibility", "necessity", "upper_bound"]
Amounts = dict[str, float | None]
ByBasis = dict[Basis, float | None]
Series = dict[str, list[float | None]]


class ResultWarning(TypedDict):
    """`message` is in English. The code and the values give the same sentence in any language."""

    code: str
    message: str
    values: dict[str, float | int | str | None]
    wording: NotRequired[str]


class Measures(TypedDict):
    """The probability is null where only a possibility is known. The bounds are on the probability."""

    probability: float | None
    possibility: float
    necessity: float
    bounds: list[float]


class CoreAndSpread(TypedDict):
    core: float
    spread: float


class ProbitTerms(TypedDict):
    model: str
    a: float
    b: float
    dose: float


class PriorUpdate(TypedDict):
    """`prior` and `posterior` are the law's two figures. `data_weight` is the share of the estimate that the data give.

    `tail` is the chance, under the prior, of data this far out on their side.
    """

    law: Literal["beta", "gamma"]
    prior: list[float]
    posterior: list[float]
    events: float
    exposure: float
    data_weight: float
    tail: float | None


class EvidenceDetails(TypedDict, total=False):
    """What some kinds of evidence show beside the measures."""

    margin: float | None
    index: float | None
    impact: CoreAndSpread
    susceptibility: CoreAndSpread
    score: float
    agreement: float | None
    probit: ProbitTerms
    update: PriorUpdate
    frequency: float
    frequency_bounds: list[float]


class PreconditionResult(Measures, EvidenceDetails):
    kind: str | None


class CommonCauseEvent(TypedDict):
    group: str
    members: list[str]
    probability: float | None


class CutSet(TypedDict):
    """In a model of success, `¬NAME` is an initiator's absence. With initiators, harmful sets have a `frequency`."""

    preconditions: list[str]
    probability: float | None
    possibility: float
    frequency: NotRequired[float | None]


class CutSets(TypedDict):
    """Minimal cut sets (paths) or minimal path sets (barriers). A count of 1e300 or more is null."""

    count: int | None
    by_length: dict[str, int] | None
    top: list[CutSet]


class Importance(TypedDict):
    """`significance` is Birnbaum's measure, and `criticality` is Fussell and Vesely's.

    With initiators these speak of the frequency of the harmful event.
    """

    significance: float | None
    contribution_minus: float | None
    contribution_plus: float | None
    structural: float | None
    criticality: float | None
    achievement_worth: float | None
    reduction_worth: float | None
    possibility_drop: float | None
    paths: int | None
    narrowing: NotRequired[float | None]


class ToSettle(TypedDict):
    """How many `more` trouble-free trials, years or hours would show that the norm is met. Null if none would."""

    unit: Literal["trials", "years", "hours"]
    more: float | None


class Uncertainty(TypedDict):
    """Of an outcome's frequency, or of the yearly loss. `percentiles` are those from 1 to 99."""

    mean: float
    std: float
    p05: float
    p50: float
    p95: float
    above_norm: float | None
    percentiles: list[float]
    trials: int
    seed: int


class FuzzyResult(TypedDict):
    """`cuts` are the bounds at the membership levels 0, 0.1, …, 1."""

    mode: float | None
    left: float | None
    right: float | None
    doubt: float | None
    cuts: list[list[float]]


class Simulation(TypedDict):
    estimate: float
    interval: list[float]
    trials: int
    seed: int
    agrees: bool


class Occurrence(TypedDict):
    """How often the harmful event happens in a year: the outcome, or in a model of success its failure.

    With no initiator that is its probability. If it is not `yearly`, it is a chance on one occasion.
    """

    frequency: float | None
    frequency_bounds: list[float]
    yearly: bool
    verdict: Verdict | None
    times_norm: float | None


class Harm(Measures, Occurrence):
    """The harmful event: an outcome, or in a model of success its failure. `loss` is the sum of `losses`."""

    loss: float
    losses: dict[str, float]


class InitiatorShare(TypedDict):
    """`chance` is that of the outcome at each occurrence of the initiator, and `frequency` what they give together."""

    chance: float | None
    frequency: float | None


class SequenceResult(Measures, Occurrence):
    exact: bool
    outcome: str | None


class EventTreeResult(TypedDict):
    """The sequences are in the file's order. `start` is null for a tree that has none.

    `barriers` has the probability of each event that a path names, taken by itself.
    """

    start: SequenceResult | None
    barriers: NotRequired[dict[str, float | None]]
    sequences: list[SequenceResult]


class OutcomeResult(Measures, Occurrence):
    """An analysis that was asked for and did not fit the limits is null."""

    exact: bool
    opposite: Measures
    consistent: bool | None
    loss: float
    losses: dict[str, float]
    norm: float | None
    initiators: list[str]
    by_initiator: NotRequired[dict[str, InitiatorShare]]
    deaths: NotRequired[float]
    paths: NotRequired[CutSets | None]
    barriers: NotRequired[CutSets | None]
    importance: NotRequired[dict[str, Importance] | None]
    fuzzy: NotRequired[FuzzyResult | None]
    simulation: NotRequired[Simulation | None]
    uncertainty: NotRequired[Uncertainty | None]
    to_settle: NotRequired[dict[str, ToSettle] | None]
    views: NotRequired[dict[str, Any]]


class Breakdown(TypedDict):
    by_outcome: Amounts
    by_kind: Amounts


class YearlyRisk(Breakdown):
    incidents: float | None
    expected: float | None
    possibilistic: float
    ceiling: float


class StageRisk(Breakdown):
    years: float
    expected: float | None
    total: float | None
    outcomes: NotRequired[dict[str, Harm]]


class RiskResult(YearlyRisk):
    """`deaths` is the collective risk. `fn` pairs each number of deaths with the frequency of accidents with at least
    that many, and `fg` does the same for losses. Each is null where it is not known.
    """

    deaths: NotRequired[float | None]
    deaths_bounds: NotRequired[list[float] | None]
    fn: NotRequired[list[list[float]] | None]
    fg: NotRequired[list[list[float]] | None]
    uncertainty: NotRequired[Uncertainty | None]
    stages: dict[str, StageRisk]
    life_cycle: float | None
    life_cycle_ceiling: float | None
    life_cycle_by_outcome: Amounts
    life_cycle_by_kind: Amounts
    in_minimum_wages: Amounts | None


class WorkforceLosses(TypedDict):
    possibilistic: float
    expected: float | None
    labour: float
    treatment: float


class WorkerResult(WorkforceLosses):
    name: str
    count: float


class WorkforceResult(WorkforceLosses):
    workers: list[WorkerResult]


class PremiumPart(TypedDict):
    """`share` is its part of the net premium."""

    by_basis: ByBasis
    share: float | None


class PremiumCase(PremiumPart):
    """Over several stages, the loss and the payout are those of the dearest."""

    loss: float
    payout: float


class StagePremium(TypedDict):
    years: float
    by_basis: ByBasis


class Premium(TypedDict):
    """For the whole term. `net` is null where the basis needs a probability that is not known.

    `follows` is the basis whose price the balanced one took; null if the covered stages differ in that.
    """

    basis: Basis
    net: float | None
    net_rate: float | None
    gross: float | None
    by_basis: ByBasis
    follows: Basis | None
    currency: str
    term_years: float
    sum_insured: float
    cases: dict[str, PremiumCase]
    workforce: NotRequired[PremiumPart]
    stages: NotRequired[dict[str, StagePremium]]


class ProtectionEffect(TypedDict):
    cost: float
    risk: float
    risk_change: float
    premium: float | None
    premium_change: float | None
    outcomes: NotRequired[dict[str, Occurrence]]


class FrontierPoint(TypedDict):
    chosen: list[str]
    cost: float
    risk: float


class ProtectionResult(TypedDict):
    """The best set and the frontier are null where there are too many protections to search."""

    criterion: Literal["expected", "ceiling"]
    baseline: float
    budget: float | None
    effects: dict[str, ProtectionEffect]
    chosen: list[str] | None
    cost: float | None
    risk: float | None
    premium: float | None
    frontier: list[FrontierPoint] | None
    outcomes: NotRequired[dict[str, Occurrence]]


class SweepResult(TypedDict):
    parameter: str
    scale: Literal["linear", "log"]
    values: list[float]
    outcomes: dict[str, Series]
    risk: Series


class InverseBest(TypedDict):
    value: float
    measure: float


InverseResult = TypedDict(  # `from` is a keyword
    "InverseResult",
    {
        "parameter": str,
        "outcome": str,
        "target": float,
        "measure": MeasureName,
        "from": float,
        "to": float,
        "status": Literal["found", "always", "never"],
        "value": float | None,
        "met": Literal["below", "above"] | None,
        "crossings": list[float],
        "best": InverseBest,
    },
)


class RunResult(TypedDict):
    engine: str
    name: str
    describes: Literal["failure", "success"]
    parameters: dict[str, float]
    preconditions: dict[str, PreconditionResult]
    outcomes: dict[str, OutcomeResult]
    risk: RiskResult
    event_trees: NotRequired[dict[str, EventTreeResult]]
    common_causes: NotRequired[dict[str, CommonCauseEvent]]
    workforce: NotRequired[WorkforceResult]
    premium: NotRequired[Premium]
    sweep: NotRequired[SweepResult | None]
    inverse: NotRequired[InverseResult | None]
    protection: NotRequired[ProtectionResult | None]
    warnings: list[ResultWarning]


class CoverResult(TypedDict):
    """The part of a result that depends on the cover."""

    premium: Premium
    warnings: list[ResultWarning]


class PremiumChange(TypedDict):
    """`net` is the net premium after the change, and `expected_change` the change on the expected basis."""

    net: float | None
    change: float | None
    expected_change: float | None


class PremiumDriver(PremiumChange):
    precondition: str
    best: Literal["excluded", "certain"]


class ProtectedPremium(PremiumChange):
    """`outcomes` are for the usual year. Quotes of earlier releases lack them."""

    cost: float
    outcomes: NotRequired[dict[str, Occurrence]]


class QuoteExplanation(TypedDict):
    """Both are null for a model that could be computed only to bounds."""

    drivers: list[PremiumDriver] | None
    protections: dict[str, ProtectedPremium] | None


class PayoutDistribution(TypedDict):
    """The likely totals; where there are many, the middles of bars of one `width`. `rest` is the chance left."""

    values: list[float]
    probabilities: list[float]
    width: float | None
    rest: float


class ReturnPeriod(TypedDict):
    """A year's total is above this payout once in so many years, or more seldom."""

    years: int
    payout: float


class CeilingResult(TypedDict):
    """With every precondition at its dearest bound, and the premiums as they are."""

    mean: float
    quantile: float
    ruin_probability: float


class ReinsuranceResult(TypedDict):
    """`expected` is the mean cession. The quantile and the ruin probability are of what the insurer keeps."""

    retention: float
    limit: float | None
    premium: float
    expected: float
    quantile: float
    ruin_probability: float
    ruin_bounds: list[float]


class TotalPayout(TypedDict):
    """`exceedance` pairs totals with the chance that each is exceeded."""

    mean: float
    std: float
    quantile: float
    quantile_bounds: list[float]
    exact: bool
    step: float | None
    distribution: PayoutDistribution
    tvar: NotRequired[float]
    return_periods: NotRequired[list[ReturnPeriod]]
    exceedance: NotRequired[list[list[float]]]


class ClassicTariff(TypedDict):
    """Methodology I of 1993. Rates are per 100 insured."""

    probability: float
    mean_sum_insured: float
    mean_payout: float
    payout_std: float | None
    coefficient: float
    expense_share: float
    base_rate: float
    risk_margin: float
    net_rate: float
    gross_rate: float
    premiums: float


class ComparedTariff(ClassicTariff):
    own_net_rate: float


class HeavyContract(TypedDict):
    index: int
    name: str
    count: int
    insured_value: float
    premium: float
    mean: float
    std: float
    variance_share: float | None
    largest: float | None  # none where claims can repeat without limit
    contract: NotRequired[str]


class ClusterResult(TypedDict):
    engine: str
    name: str
    currency: str
    reserve: float
    confidence: float
    contracts: int
    insured_value: float
    premiums: float
    gross_premiums: float
    payouts: TotalPayout
    ruin_probability: float
    ruin_bounds: list[float]
    at_ceiling: NotRequired[CeilingResult]
    reinsurance: NotRequired[ReinsuranceResult]
    loading: float | None
    shortfall: float
    classic_tariff: ComparedTariff | None
    heaviest: list[HeavyContract]
    warnings: list[ResultWarning]
