"""A probability that is known exactly."""

from dataclasses import dataclass
from typing import Any, Self

from zos_web.engine.evidence.kind import Kind, Wording
from zos_web.engine.evidence.measure import Measure, point
from zos_web.engine.schema.fields import Number
from zos_web.engine.schema.scope import Scope
from zos_web.i18n import N_


@dataclass
class Probability(Kind):
    value: Number

    title = N_("Probability")

    @classmethod
    def of(cls, evidence: Any) -> Self:
        return cls(evidence.probability)

    def measure(self, scope: Scope) -> Measure:
        return point(scope.share(self.value, "probability"))

    def describe(self, wording: Wording) -> str:
        return wording.fill(N_("probability {value}"), value=self.value)
