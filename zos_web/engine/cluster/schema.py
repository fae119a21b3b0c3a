"""The cluster file, `zos-cluster/1`."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, Field

from zos_web.engine.cluster.like_models import SOUGHT_AMONG, Alike, Measured, find_alike
from zos_web.engine.model.records import Cover, Model
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.schema.currencies import Written, currency_problems
from zos_web.engine.schema.errors import MAX_PROBLEMS
from zos_web.engine.schema.fields import WHOLE, Labelled, Money, Share, Text, Title, read_title, share_fault
from zos_web.engine.syntax.numbers import show_exact
from zos_web.engine.validation import validate, with_cover
from zos_web.i18n import N_

FORMAT = "zos-cluster/1"
MAX_CONTRACTS = 1_000_000
MAX_ALIKE = 100_000_000
MAX_SHOCKS = 8  # every combination of them is added up
MAX_SHOCKED = 1000
MIXED_CURRENCIES = N_("this contract is in {currency}, but the cluster is in {expected}. A cluster has one currency")
_MAX_CONFIDENCE = 0.999_999_999  # a smaller tail would drown in the FFT's noise


def read_confidence(value: float) -> float:
    if not 0 <= value <= 1:
        raise refuse(share_fault(value), value=show_exact(value), share=f"{value / 100:.12g}")
    if not 0 < value <= _MAX_CONFIDENCE:
        raise refuse(N_("the confidence must be above 0 and at most 0.999999999"))
    return value


class ContractRecord(Labelled):
    """A `cover` here replaces the model's own. `premium` is the net premium that was agreed for the whole term."""

    name: Text = ""
    model: Any
    cover: Any = None
    count: Annotated[int, Field(ge=1, le=MAX_ALIKE), WHOLE] = 1
    premium: Money | None = None


class Shock(Labelled):
    """A cause that strikes every contract at once. When it comes, its preconditions hold in all of them."""

    probability: Share
    preconditions: Annotated[list[Text], Field(min_length=1, max_length=MAX_SHOCKED)]

    titles = {"probability": N_("Probability in a year"), "preconditions": N_("Preconditions")}


class Reinsurance(Labelled):
    """A layer on the year's total payout. With no `limit`, all above the retention is ceded."""

    retention: Money
    limit: Money | None = None
    premium: Money = 0.0

    titles = {"retention": N_("Retention"), "limit": N_("Width of the layer"), "premium": N_("Reinsurance premium")}


Shocks = Annotated[dict[Title, Shock], Field(max_length=MAX_SHOCKS)]


class ClusterFile(Labelled):
    format: Literal["zos-cluster/1"]
    name: Title
    reserve: Money = 0.0
    confidence: Annotated[Share, AfterValidator(read_confidence)] = 0.95
    shocks: Shocks = Field(default_factory=dict)
    reinsurance: Reinsurance | None = None
    contracts: Annotated[list[ContractRecord], Field(min_length=1, max_length=MAX_CONTRACTS)]


class Risk(NamedTuple):
    """`count` independent contracts on one valid model that has a cover.

    With `covers`, each object bears all of those, each for its premium. `one_plant.joined` makes such a risk.
    With `measured`, its figures are in that `column`, and `model` may have those of a like one.
    """

    name: str
    model: Model
    count: int = 1  # type: ignore[assignment]
    premium: float | None = None
    covers: Sequence[tuple[Cover, float]] = ()
    measured: Measured | None = None
    column: int = 0


def read_risks(cluster: ClusterFile, currencies: Written | None = None) -> Iterator[Risk]:
    """Validates the contracts in turn, so that their models are never all in memory. Faults are raised last."""
    problems: list[Problem] = []
    currency = None
    for index, contract in enumerate(cluster.contracts):
        if not index % SOUGHT_AMONG:
            alike = find_alike([one.model for one in cluster.contracts[index : index + SOUGHT_AMONG]])
        try:
            like = alike.get(index % SOUGHT_AMONG)
            risk = (like and _like_risk(contract, *like)) or _risk(contract)
            currency = _check_cover(contract, risk.model, currency)
        except InputError as error:
            problems += error.under("contracts", index).problems
            if len(problems) >= MAX_PROBLEMS:
                break
        else:
            if not problems:
                yield risk
    if problems := problems or list(currency_problems(currencies or {}, currency))[:MAX_PROBLEMS]:
        raise InputError(problems)


def _risk(contract: ContractRecord) -> Risk:
    try:
        model = validate(contract.model)
    except InputError as error:
        raise error.under("model") from None
    if contract.cover is not None:
        model = with_cover(model, contract.cover)
    return Risk(contract.name or contract.label or model.name, model, contract.count, contract.premium)


def _like_risk(contract: ContractRecord, alike: Alike, column: int) -> Risk | None:
    """None if anything is amiss, for `_risk` to say what."""
    model, name = alike.model, contract.model.get("name")
    with suppress(InputError, ValueError):
        for cover in (contract.model.get("cover"), contract.cover):
            model = model if cover is None else alike.with_cover(cover)
        if isinstance(name, str) and read_title(name):
            title = contract.name or contract.label or name
            return Risk(title, model, contract.count, contract.premium, (), alike.measured, column)
    return None


def _check_cover(contract: ContractRecord, model: Model, currency: str | None) -> str:
    place = ("model", "cover") if contract.cover is None else ("cover",)
    if model.cover is None:
        raise refuse(N_("a contract needs a cover, with at least a sum insured"), *place)
    if currency not in (None, model.cover.currency):
        raise refuse(MIXED_CURRENCIES, *place, "currency", currency=model.cover.currency, expected=currency)
    try:
        require_clusterable(model.cover)
    except InputError as error:
        raise error.under(*place[:-1]) from None
    return model.cover.currency


def require_clusterable(cover: Cover) -> None:
    if cover.stages:
        template = N_("a cluster covers one usual year, not stages. Take a cover that has a term in place of stages")
        raise refuse(template, "cover", "stages")
