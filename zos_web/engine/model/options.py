"""What to compute beyond the plain measures. The command, the API and the forms all fill this one record."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from zos_web.engine.evidence.measure import require_ordered
from zos_web.engine.model.records import Settings
from zos_web.engine.problems import refuse
from zos_web.engine.schema.fields import WHOLE, Amount, Constant, Positive, Record, Share, Text
from zos_web.i18n import N_

Extra = Literal["paths", "importance", "fuzzy", "protections", "simulation"]
MeasureName = Literal["probability", "possibility", "necessity", "upper_bound"]
MAX_SEARCHED = 20  # protections; every set of them is tried
DEFAULT_TIME_LIMIT = 120.0
DEFAULT_NODE_LIMIT = 20_000_000


class Sweep(Record):
    parameter: Text
    start: Constant = Field(alias="from")
    end: Constant = Field(alias="to")
    points: Annotated[int, Field(ge=2, le=10_000), WHOLE] = 101
    scale: Literal["linear", "log"] = "linear"

    @model_validator(mode="after")
    def _range_fits(self) -> Self:
        require_ordered(self.start, self.end, "from")
        if self.scale == "log" and self.start <= 0:
            raise refuse(N_("a logarithmic scale starts above 0"), "from")
        return self


class Inverse(Record):
    """Finds the parameter's value at which the outcome's measure falls to the target."""

    parameter: Text
    outcome: Text
    target: Share
    measure: MeasureName = "probability"
    start: Constant | None = Field(None, alias="from")
    end: Constant | None = Field(None, alias="to")


class Options(Record):
    extras: list[Extra] = Field(default_factory=list, alias="with")
    set: Settings = Field(default_factory=dict)
    exclude: list[Text] = Field(default_factory=list)
    certain: list[Text] = Field(default_factory=list)
    events: list[Text] = Field(default_factory=list)
    budget: Amount | None = None
    sweep: Sweep | None = None
    inverse: Inverse | None = None
    top: Annotated[int, Field(ge=0, le=1000), WHOLE] = 10
    trials: Annotated[int, Field(ge=100, le=100_000_000), WHOLE] = 200_000
    seed: Annotated[int, Field(ge=0, lt=2**53), WHOLE] = 1
    time_limit: Positive = DEFAULT_TIME_LIMIT
    node_limit: Annotated[int, Field(ge=10, le=DEFAULT_NODE_LIMIT), WHOLE] = DEFAULT_NODE_LIMIT
