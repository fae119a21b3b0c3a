"""A physical quantity that varies: an impact, a susceptibility, or a value that has a tolerance."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import model_validator

from zos_web.engine.evidence.distribution import Distribution
from zos_web.engine.evidence.kind import Wording
from zos_web.engine.evidence.measure import require_ordered
from zos_web.engine.problems import InputError
from zos_web.engine.schema.fields import PER_CENT, Labelled, Number, Record, Text
from zos_web.engine.schema.scope import Scope, require
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_

LAW_FIELDS = {
    "normal": ("core", "spread"),
    "lognormal": ("median", "sigma"),
    "weibull": ("scale", "shape"),
    "uniform": ("low", "high"),
    "exponential": ("mean",),
}
LAWS = {
    "normal": N_("Core ± spread"),
    "lognormal": N_("Lognormal law"),
    "weibull": N_("Weibull law"),
    "uniform": N_("Uniform law"),
    "exponential": N_("Exponential law"),
}
_LAW_PHRASES = {
    "lognormal": N_("lognormal, median {median}, σ {sigma}"),
    "weibull": N_("Weibull, scale {scale}, shape {shape}"),
    "uniform": N_("uniform from {low} to {high}"),
    "exponential": N_("exponential, mean {mean}"),
}
# Other ways to give a normal law, by the field that tells each.
_NORMAL_FIELDS = {
    "accuracy_class": ("core", "accuracy_class", "full_scale"),
    "spread_percent": ("core", "spread_percent"),
    "mean": ("mean", "sigma"),
}
_NORMAL_PHRASES = {
    "accuracy_class": N_("{core} (accuracy class {accuracy_class} on a scale of {full_scale})"),
    "spread_percent": "{core} ± {spread_percent} %",
    "mean": N_("(mean {mean}, σ {sigma})"),
    "normal": "{core} ± {spread}",
}
_RANGE_TAIL = 0.00135  # on each side of the central 99.73 %


class Quantity(Record):
    law: Literal["normal", "lognormal", "weibull", "uniform", "exponential"] = "normal"
    core: Number | None = None
    spread: Number | None = None
    spread_percent: Annotated[Number, PER_CENT] | None = None
    accuracy_class: Annotated[Number, PER_CENT] | None = None
    full_scale: Number | None = None
    median: Number | None = None
    sigma: Number | None = None
    scale: Number | None = None
    shape: Number | None = None
    low: Number | None = None
    high: Number | None = None
    mean: Number | None = None

    titles = {
        "law": N_("Given as"),
        "core": N_("Core"),
        "spread": N_("Spread"),
        "spread_percent": N_("Spread, % of the core"),
        "accuracy_class": N_("Accuracy class, %"),
        "full_scale": N_("Full scale"),
        "median": N_("Median"),
        "sigma": N_("Standard deviation σ"),
        "scale": N_("Scale parameter"),
        "shape": N_("Shape parameter"),
        "low": N_("Lower end"),
        "high": N_("Upper end"),
        "mean": N_("Mean"),
    }
    choices = {"law": LAWS}

    @model_validator(mode="after")
    def _fields_fit_the_law(self) -> Self:
        needed = _NORMAL_FIELDS.get(self.way) or LAW_FIELDS[self.law]
        self.require_fields(
            self.way, needed, [field for field in Quantity.model_fields if field not in (*needed, "law")]
        )
        return self

    @property
    def way(self) -> str:
        """How it is given: its law, or for a normal law the field that stands in place of `spread`."""
        for field in _NORMAL_FIELDS if self.law == "normal" else ():
            if getattr(self, field) is not None:
                return field
        return self.law

    def distribution(self, scope: Scope, k: Value, *place: str) -> Distribution:
        """A spread is k standard deviations."""
        try:
            with np.errstate(over="ignore", invalid="ignore"):
                law = self._distribution(scope, k)
            require(np.isfinite(law.spread + law.second), N_("the number is too large to compute with"))
        except InputError as error:
            raise error.under(*place) from None
        return law

    def _distribution(self, scope: Scope, k: Value) -> Distribution:
        def given(check: Any, field: str) -> Value:
            return np.float64(check(getattr(self, field), field))

        if self.law == "normal" and self.mean is not None:
            mean, sigma = given(scope.moderate, "mean"), given(scope.amount, "sigma")
            return Distribution("normal", mean, sigma, mean, k * sigma)
        if self.law == "normal":
            core = given(scope.moderate, "core")
            if self.accuracy_class is not None:
                spread = given(scope.amount, "accuracy_class") * given(scope.amount, "full_scale") / 100
            elif self.spread_percent is not None:
                spread = given(scope.amount, "spread_percent") * abs(core) / 100
            else:
                spread = given(scope.amount, "spread")
            return Distribution("normal", core, spread / k, core, spread)
        if self.law == "uniform":
            low, high = given(scope.moderate, "low"), given(scope.moderate, "high")
            require_ordered(low, high, "low")
            return Distribution("uniform", low, high, (low + high) / 2, (high - low) * (0.5 - _RANGE_TAIL))
        if self.law == "lognormal":
            median, sigma = given(scope.positive, "median"), given(scope.amount, "sigma")
            return Distribution("lognormal", median, sigma, median, median * np.sinh(2.9999769927034 * sigma))
        if self.law == "weibull":
            scale, shape = given(scope.positive, "scale"), given(scope.positive, "shape")
        else:
            scale, shape = given(scope.positive, "mean"), 1.0
        low, core, high = (scale * np.power(-math.log(tail), 1 / shape) for tail in (1 - _RANGE_TAIL, 0.5, _RANGE_TAIL))
        return Distribution("weibull", scale, shape, core, (high - low) / 2)

    def describe(self, wording: Wording) -> str:
        if self.law != "normal":
            return f"({wording.fill(_LAW_PHRASES[self.law], **dict(self))})"
        return wording.fill(_NORMAL_PHRASES[self.way], **dict(self))


class Impact(Quantity, Labelled):
    """An impact that several exceedances name. They all meet the same draw of it."""

    unit: Text = ""
    source: Text = ""

    titles = {"unit": N_("Unit"), "source": N_("Source of the figures")}
