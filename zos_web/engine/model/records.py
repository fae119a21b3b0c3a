"""The model file, `zos/1`. Build one with `validation.validate`, which also checks what spans records."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import Annotated, Literal, Self, cast

from pydantic import AfterValidator, Field, Tag, model_validator

from zos_web.engine.evidence import Evidence
from zos_web.engine.evidence.log_origin import LogOrigin
from zos_web.engine.evidence.quantity import Impact
from zos_web.engine.model.event_trees import MAX_EVENT_TREES, EventTree
from zos_web.engine.model.loss_laws import LossLaw
from zos_web.engine.model.parameters import Parameter
from zos_web.engine.problems import Place, Problem, refuse
from zos_web.engine.results import Basis
from zos_web.engine.schema.fields import (
    MONEY,
    NUMBER_TAG,
    PER_CENT,
    RECORD_OR_NUMBER,
    RECORD_TAG,
    Amount,
    Constant,
    FormulaText,
    Labelled,
    Money,
    Number,
    Positive,
    Record,
    Share,
    Text,
    Title,
)
from zos_web.engine.syntax.formulas import Formula, Gate, names_in
from zos_web.i18n import N_

FORMAT = "zos/1"
MAX_NAMED = 250_000
MAX_IMPACTS = 1000
MAX_INITIATORS = 5000
LOGIC_KINDS = ("formula", "paths", "network")
BASES: dict[Basis, str] = {
    "possibility": N_("By the possibility measure"),
    "expected": N_("By expected payout"),
    "ceiling": N_("By upper bounds"),
    "balanced": N_("Balanced"),
}
DEDUCTIBLE_KINDS = {
    "unconditional": N_("Unconditional: taken off every loss"),
    "conditional": N_("Conditional: a loss above it is paid whole"),
}
DESCRIBES = {"failure": N_("Failure: what is feared"), "success": N_("Success: what should hold")}
GROUP_MODELS = {
    "beta-factor": N_("Beta-factor"),
    "MGL": N_("Multiple Greek letters (MGL)"),
    "alpha-factor": N_("Alpha-factor"),
}
NORM_PRESETS = {
    N_("Fire risk under 123-FZ"): 1e-6,
    N_("UK HSE: tolerable for workers"): 1e-3,
    N_("UK HSE: tolerable for the public"): 1e-4,
    N_("UK HSE: broadly acceptable"): 1e-6,
}
# The usual kinds, which are shown translated. Any other text is a kind too.
DAMAGE_KINDS = {
    "property": N_("Property"),
    "health": N_("Health"),
    "life": N_("Life"),
    "environment": N_("Environment"),
    "downtime": N_("Downtime"),
}
PROTECTION_STATUSES = {
    "proposed": N_("Proposed"),
    "planned": N_("Planned"),
    "in_progress": N_("In progress"),
    "done": N_("Carried out"),
    "dropped": N_("Dropped"),
}
PLAN_KEYS = ("owner", "due", "status")  # of a protection. No figure depends on them
Names = Annotated[list[Text], Field(min_length=1)]
Settings = dict[
    Text, Annotated[Annotated[Evidence, Tag(RECORD_TAG)] | Annotated[Constant, Tag(NUMBER_TAG)], RECORD_OR_NUMBER]
]


def read_currency(code: str) -> str:
    if not re.fullmatch("[A-Z]{3}", code):
        raise refuse(N_("a currency is three capital Latin letters, such as RUB"))
    return code


def _read_day(text: str) -> str:
    with suppress(ValueError):
        if date.fromisoformat(text).isoformat() == text and text >= "1900":
            return text
    raise refuse(N_("write a date as year-month-day, such as 2027-06-01"))


class Precondition(Evidence):
    """With `negated`, the precondition is the absence of what its evidence describes."""

    negated: bool = False
    attributes: dict[Text, Text] = Field(default_factory=dict)
    log: LogOrigin | None = None

    titles = {"negated": N_("Negated"), "attributes": N_("Attributes"), "log": N_("Log")}


class Link(Labelled):
    start: Title = Field(alias="from")
    end: Title = Field(alias="to")
    via: Text | None = None
    both_ways: bool = False

    titles = {"from": N_("From node"), "to": N_("To node"), "via": N_("Works when"), "both_ways": N_("Both ways")}


class Network(Record):
    sources: Names
    target: Title
    links: Annotated[list[Link], Field(min_length=1)]

    titles = {"sources": N_("Source nodes"), "target": N_("Target node"), "links": N_("Links")}

    @model_validator(mode="after")
    def _ends_are_linked(self) -> Self:
        nodes = {node for link in self.links for node in (link.start, link.end)}
        if self.target not in nodes:
            raise refuse(N_("the target “{name}” is on no link"), "target", name=self.target)
        for index, source in enumerate(self.sources):
            if source not in nodes:
                raise refuse(N_("the source “{name}” is on no link"), "sources", index, name=source)
        return self


class Event(Labelled):
    formula: FormulaText | None = None
    paths: Annotated[list[Names], Field(min_length=1)] | None = None
    network: Network | None = None
    attributes: dict[Text, Text] = Field(default_factory=dict)

    titles = {
        "formula": N_("Formula"),
        "paths": N_("Paths"),
        "network": N_("Link table"),
        "attributes": N_("Attributes"),
    }

    @model_validator(mode="after")
    def _one_kind_of_logic(self) -> Self:
        given = [kind for kind in LOGIC_KINDS if getattr(self, kind) is not None]
        if len(given) > 1:
            raise refuse(N_("give the logic in one way, not as {kinds}"), kinds=" + ".join(given))
        return self

    @property
    def has_logic(self) -> bool:
        """False in a draft."""
        return not (self.formula is None and self.paths is None and self.network is None)

    def uses(self) -> Iterator[tuple[str, Place]]:
        """Each name in the logic, with its place inside this record."""
        if self.formula is not None:
            yield from ((name, ("formula",)) for name in names_in(self.formula))
        for row, path in enumerate(self.paths or ()):
            yield from ((name, ("paths", row, column)) for column, name in enumerate(path))
        for row, link in enumerate(self.network.links if self.network else ()):
            if link.via is not None:
                yield link.via, ("network", "links", row, "via")


class Outcome(Event):
    losses: dict[Title, Annotated[Number, MONEY]] = Field(default_factory=dict)
    norm: Amount | None = None
    deaths: Amount | None = None
    loss_law: LossLaw | None = None

    titles = {
        "losses": N_("Losses"),
        "norm": N_("Norm"),
        "deaths": N_("Deaths each time, on average"),
        "loss_law": N_("Spread of the loss"),
    }
    choices = {"losses": DAMAGE_KINDS}

    def or_else(self, sequences: Sequence[Formula]) -> Self:
        """With these as further ways to come about."""
        paths = [Gate("and", tuple(path)) if len(path) > 1 else path[0] for path in self.paths or ()]
        ways = (*([] if self.formula is None else [self.formula]), *paths, *sequences)
        return self.model_copy(update={"formula": Gate("or", ways) if len(ways) > 1 else ways[0], "paths": None})


class CommonCause(Labelled):
    """Like preconditions that can fail together. Each member's evidence gives its total probability."""

    members: Annotated[list[Text], Field(min_length=2)]
    model: Literal["beta-factor", "MGL", "alpha-factor"]
    factors: list[Number]
    attributes: dict[Text, Text] = Field(default_factory=dict)

    titles = {"members": N_("Members"), "model": N_("Model"), "factors": N_("Factors"), "attributes": N_("Attributes")}
    choices = {"model": GROUP_MODELS}


class Stage(Labelled):
    years: Amount
    set: Settings = Field(default_factory=dict)

    titles = {"years": N_("Length, years"), "set": N_("What it changes")}


class Protection(Labelled):
    cost: Money
    set: Annotated[Settings, Field(min_length=1)]
    owner: Text = ""
    due: Annotated[str, AfterValidator(_read_day)] | None = None
    status: Literal["proposed", "planned", "in_progress", "done", "dropped"] = "proposed"

    titles = {
        "cost": N_("Cost"),
        "set": N_("What it changes"),
        "owner": N_("Person responsible"),
        "due": N_("Due date"),
        "status": N_("Progress of the work"),
    }
    choices = {"status": PROTECTION_STATUSES}


class WorkerCase(Labelled):
    name: Text = ""
    measure: Share | None = None
    outcome: Text | None = None
    days_lost: Amount = 0.0
    treatment_days: Amount = 0.0
    treatment_rate: Money = 0.0

    titles = {
        "name": N_("Name"),
        "measure": N_("Measure"),
        "outcome": N_("Outcome"),
        "days_lost": N_("Days lost"),
        "treatment_days": N_("Days of treatment"),
        "treatment_rate": N_("Treatment a day"),
    }

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if (self.measure is None) == (self.outcome is None):
            raise refuse(N_("give a case either a measure or an outcome"), "measure")
        return self


class Worker(Labelled):
    name: Title
    count: Amount = 1.0
    daily_rate: Money
    cases: list[WorkerCase] = []

    titles = {
        "name": N_("Name"),
        "count": N_("Number of people"),
        "daily_rate": N_("Cost of a lost day"),
        "cases": N_("What can happen to them"),
    }


class Cover(Labelled):
    """With no `outcomes`, all are covered. With no `limit`, there is none."""

    sum_insured: Annotated[Positive, MONEY]
    outcomes: Names | None = None
    joint: list[Names] = []
    deductible: Money | None = None
    deductible_percent: Annotated[Amount, PER_CENT] | None = None
    limit: Money | None = None
    term_years: Positive = 1.0
    basis: Basis = "possibility"
    expense_share: Share = 0.0
    currency: Annotated[str, AfterValidator(read_currency)] = "RUB"
    workforce: bool = False
    stages: Names | None = None
    aggregate_limit: Money | None = None
    deductible_kind: Literal["unconditional", "conditional"] = "unconditional"
    loading: Amount = 0.0

    titles = {
        "sum_insured": N_("Sum insured"),
        "outcomes": N_("Outcomes"),
        "joint": N_("Joint cases"),
        "deductible": N_("Deductible"),
        "deductible_percent": N_("Deductible, %"),
        "limit": N_("Limit for one case"),
        "term_years": N_("Term, years"),
        "basis": N_("Basis of the premium"),
        "expense_share": N_("Share of expenses"),
        "currency": N_("Currency"),
        "workforce": N_("Cover the workforce too"),
        "stages": N_("Stages that are covered"),
        "aggregate_limit": N_("Limit for all cases in a year"),
        "deductible_kind": N_("Kind of deductible"),
        "loading": N_("Risk loading"),
    }
    choices = {"basis": BASES, "deductible_kind": DEDUCTIBLE_KINDS}

    @model_validator(mode="after")
    def _terms_agree(self) -> Self:
        if self.expense_share == 1:
            raise refuse(N_("the share of expenses must be below 1"), "expense_share")
        if self.deductible and self.deductible_percent:
            raise refuse(N_("give the deductible as an amount or in per cent, not both"), "deductible_percent")
        if (self.deductible_percent or 0) > 100:
            raise refuse(N_("the deductible cannot exceed 100 % of the sum insured"), "deductible_percent")
        if self.stages and "term_years" in self.model_fields_set:
            raise refuse(
                N_("the term is the length of the covered stages, so give either stages or a term"), "term_years"
            )
        if self.sum_insured < 0.01:
            raise refuse(N_("the sum insured must be at least 0.01"), "sum_insured")
        return self


class Model(Labelled):
    """In a model that `describes` success, losses, norms and cover apply to each outcome's failure."""

    format: Literal["zos/1"]
    name: Title
    describes: Literal["failure", "success"] = "failure"
    minimum_wage: Annotated[Positive, MONEY] | None = None
    parameters: dict[
        Text, Annotated[Annotated[Parameter, Tag(RECORD_TAG)] | Annotated[Number, Tag(NUMBER_TAG)], RECORD_OR_NUMBER]
    ] = Field(default_factory=dict, max_length=MAX_NAMED)
    impacts: dict[Title, Impact] = Field(default_factory=dict, max_length=MAX_IMPACTS)
    preconditions: dict[Text, Precondition] = Field(default_factory=dict, max_length=MAX_NAMED)
    events: dict[Text, Event] = Field(default_factory=dict, max_length=MAX_NAMED)
    outcomes: dict[Text, Outcome] = Field(default_factory=dict, max_length=MAX_NAMED)
    event_trees: dict[Title, EventTree] = Field(default_factory=dict, max_length=MAX_EVENT_TREES)
    common_causes: dict[Text, CommonCause] = Field(default_factory=dict)
    stages: dict[Title, Stage] = Field(default_factory=dict, max_length=100)
    protections: dict[Title, Protection] = Field(default_factory=dict, max_length=1000)
    workforce: list[Worker] = []
    cover: Cover | None = None

    titles = {
        "format": N_("Format"),
        "name": N_("Name"),
        "describes": N_("The outcomes describe"),
        "minimum_wage": N_("Minimum wage"),
        "parameters": N_("Parameters"),
        "impacts": N_("Shared impacts"),
        "preconditions": N_("Preconditions"),
        "events": N_("Events"),
        "outcomes": N_("Outcomes"),
        "event_trees": N_("Event trees"),
        "common_causes": N_("Common causes"),
        "stages": N_("Stages"),
        "protections": N_("Protections"),
        "workforce": N_("Workforce"),
        "cover": N_("Cover"),
    }
    choices = {"describes": DESCRIBES}
    _to_mend: Sequence[Problem] = ()  # what `validation.validate_stored` let through

    def definition(self, name: str) -> Event | None:
        """The event or outcome of that name. An outcome's logic then includes the sequences that end in it."""
        if (outcome := self.outcomes.get(name)) is None:
            return self.events.get(name)
        sequences = [formula for tree in self.event_trees.values() for formula in tree.ends.get(name, ())]
        return outcome.or_else(sequences) if sequences else outcome

    @property
    def definitions(self) -> dict[str, Event]:
        """Every `definition`."""
        ends = dict.fromkeys(name for tree in self.event_trees.values() for name in tree.ends if name in self.outcomes)
        return {**self.events, **self.outcomes, **{name: cast(Event, self.definition(name)) for name in ends}}

    def used_by(self, names: Iterable[str]) -> dict[str, None]:
        """These names and all that their logic uses, directly or through events."""
        used = dict.fromkeys(names)
        pending = list(used)
        while pending:
            definition = self.definition(pending.pop())
            for name, _ in definition.uses() if definition else ():
                if name not in used:
                    used[name] = None
                    pending.append(name)
        return used

    def label_of(self, name: str) -> str:
        named = self.preconditions.get(name) or self.events.get(name) or self.outcomes.get(name)
        return named.label if named and named.label else name

    @property
    def covered(self) -> list[str]:
        return (self.cover.outcomes or list(self.outcomes)) if self.cover else []

    @property
    def insured(self) -> list[str]:
        """The outcomes that the premium rests on: the covered ones, and those of a covered workforce's cases."""
        workers = self.workforce if self.cover and self.cover.workforce else []
        named = (case.outcome for worker in workers for case in worker.cases if case.outcome is not None)
        return list(dict.fromkeys([*self.covered, *named]))

    def initiators_of(self, names: Iterable[str]) -> list[str]:
        """The preconditions with a frequency that these outcomes or events use."""
        return [
            name for name in self.used_by(names) if (one := self.preconditions.get(name)) and one.frequency is not None
        ]
