"""The distribution of an impact or a susceptibility."""

from typing import NamedTuple

from zos_web.engine.syntax.expressions import Value


class Distribution(NamedTuple):
    """A distribution by its two numbers: normal (mean, σ), lognormal (median, σ of ln), weibull, uniform."""

    name: str
    first: Value
    second: Value
    core: Value
    spread: Value

    def scaled(self, factor: Value) -> "Distribution":
        second = self.second * factor if self.name in ("normal", "uniform") else self.second
        return Distribution(self.name, self.first * factor, second, self.core * factor, self.spread * factor)
