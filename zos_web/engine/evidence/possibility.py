"""A stated possibility, with or without a probability and a necessity."""

import math
from dataclasses import dataclass
from typing import Any, Self

from zos_web.engine.evidence.kind import Kind, Wording
from zos_web.engine.evidence.measure import Measure, possibilistic
from zos_web.engine.schema.fields import Number
from zos_web.engine.schema.scope import Scope, require
from zos_web.i18n import N_


@dataclass
class Possibility(Kind):
    possibility: Number
    probability: Number | None
    necessity: Number | None

    title = N_("Possibility")

    @classmethod
    def of(cls, evidence: Any) -> Self:
        return cls(evidence.possibility, evidence.probability, evidence.necessity)

    def measure(self, scope: Scope) -> Measure:
        pos = scope.share(self.possibility, "possibility")
        p = math.nan if self.probability is None else scope.share(self.probability, "probability")
        nec = 0.0 if self.necessity is None else scope.share(self.necessity, "necessity")
        template = N_("a necessity above 0 needs a possibility of 1, not {value}")
        require((nec == 0) | (pos == 1), template, "necessity", value=pos)
        return possibilistic(p, 1 - p, pos, nec, 1 - nec)

    def describe(self, wording: Wording) -> str:
        stated = (
            (N_("probability {value}"), self.probability),
            (N_("possibility {value}"), self.possibility),
            (N_("necessity {value}"), self.necessity),
        )
        return "; ".join(wording.fill(template, value=value) for template, value in stated if value is not None)
