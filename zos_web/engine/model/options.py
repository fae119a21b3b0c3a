"""What to compute beyond the plain measures. The command, the API and the forms all fill this one record."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from zos_web.engine.evidence.measure import require_ordered
from zos_web.engine.model.records import Settings
from zos_web.engine.problems import refuse
from zos_web.engine.results import MeasureName
from zos_web.engine.schema.fields import WHOLE, Amount, Constant, Money, Positive, Record, Text
from zos_web.i18n import N_

Extra = Literal["paths", "importance", "fuzzy", "protections", "simulation", "uncertainty"]
EXTRAS = {
    "paths": N_("Paths"),
    "importance": N_("Importance"),
    "fuzzy": N_("Fuzzy probability"),
    "protections": N_("Protections"),
    "simulation": N_("Monte Carlo check"),
    "uncertainty": N_("Uncertainty"),
}
MEASURES = {
    "probability": N_("Probability"),
    "frequency": N_("Frequency"),
    "possibility": N_("Possibility"),
    "necessity": N_("Necessity"),
    "upper_bound": N_("Upper bound"),
}
MAX_SEARCHED = 20  # protections; every set of them is tried
DEFAULT_TIME_LIMIT = 120.0
DEFAULT_NODE_LIMIT = 20_000_000


class Sweep(Record):
    parameter: Text
    start: Constant = Field(alias="from")
    end: Constant = Field(alias="to")
    points: Annotated[int, Field(ge=2, le=10_000), WHOLE] = 101
    scale: Literal["linear", "log"] = "linear"

    titles = {
        "parameter": N_("Parameter"),
        "from": N_("Lower end"),
        "to": N_("Upper end"),
        "points": N_("Points"),
        "scale": N_("Spacing of the points"),
    }
    choices = {"scale": {"linear": N_("Even steps"), "log": N_("Logarithmic steps")}}

    @model_validator(mode="after")
    def _range_fits(self) -> Self:
        require_ordered(self.start, self.end, "from")
        if self.scale == "log" and self.start <= 0:
            raise refuse(N_("a logarithmic scale starts above 0"), "from")
        return self


class Inverse(Record):
    """Finds the parameter's value at which the outcome's measure falls to the target.

    With no `measure`, that is its probability, or its frequency if it has initiators.
    """

    parameter: Text
    outcome: Text
    target: Amount
    measure: MeasureName = "probability"
    start: Constant | None = Field(None, alias="from")
    end: Constant | None = Field(None, alias="to")

    titles = {
        "parameter": N_("Parameter"),
        "outcome": N_("Outcome"),
        "target": N_("Target"),
        "measure": N_("Measure"),
        "from": N_("Lower end"),
        "to": N_("Upper end"),
    }
    choices = {"measure": MEASURES}


class Options(Record):
    # Pydantic copies a default. With `default_factory=list` it would read that signature, which slows the start.
    extras: list[Extra] = Field(default=[], alias="with")
    set: Settings = Field(default_factory=dict)
    exclude: list[Text] = []
    certain: list[Text] = []
    events: list[Text] = []
    budget: Money | None = None
    sweep: Sweep | None = None
    inverse: Inverse | None = None
    top: Annotated[int, Field(ge=0, le=1000), WHOLE] = 10
    trials: Annotated[int, Field(ge=100, le=100_000_000), WHOLE] = 200_000
    seed: Annotated[int, Field(ge=0, lt=2**53), WHOLE] = 1
    time_limit: Positive = DEFAULT_TIME_LIMIT
    node_limit: Annotated[int, Field(ge=10, le=DEFAULT_NODE_LIMIT), WHOLE] = DEFAULT_NODE_LIMIT

    titles = {
        "with": N_("Optional analyses"),
        "set": N_("What it changes"),
        "exclude": N_("Excluded"),
        "certain": N_("Taken as certain"),
        "events": N_("Events"),
        "budget": N_("Budget"),
        "sweep": N_("Sweep"),
        "inverse": N_("Inverse task"),
        "top": N_("Paths to list"),
        "trials": N_("Trials"),
        "seed": N_("Seed"),
        "time_limit": N_("Time limit, seconds"),
        "node_limit": N_("Limit on nodes"),
    }
    choices = {"with": EXTRAS}
