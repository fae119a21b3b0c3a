"""A probability that lies between two values."""

from dataclasses import dataclass
from typing import Any, Self

from zos_web.engine.evidence.kind import Kind, Wording
from zos_web.engine.evidence.measure import Measure, bounded, require_ordered
from zos_web.engine.schema.fields import Number
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_


@dataclass
class Interval(Kind):
    low: Number
    high: Number

    title = N_("Interval")
    is_random = True

    @classmethod
    def of(cls, evidence: Any) -> Self:
        return cls(*evidence.interval)

    def measure(self, scope: Scope) -> Measure:
        low, high = scope.share(self.low, "interval", 0), scope.share(self.high, "interval", 1)
        require_ordered(low, high, "interval")
        return bounded((low + high) / 2, low, high)

    def draw(self, scope: Scope, shares: Value) -> Value:
        measure = self.measure(scope)
        return measure.lo + shares * (measure.hi - measure.lo)

    def describe(self, wording: Wording) -> str:
        return wording.fill(N_("probability from {low} to {high}"), low=self.low, high=self.high)
