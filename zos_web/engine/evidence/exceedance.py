"""Exceedance: an impact s, weakened by protection, reaches what the person or part withstands, r."""

import math
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from zos_web.engine.evidence.distribution import Distribution
from zos_web.engine.evidence.kind import NestedKind, Wording
from zos_web.engine.evidence.measure import Measure, normal_below, possibilistic, require_ordered
from zos_web.engine.problems import InputError
from zos_web.engine.results import EvidenceDetails
from zos_web.engine.schema.fields import Number, Record, Text
from zos_web.engine.schema.scope import Scope, require
from zos_web.engine.syntax.expressions import Value
from zos_web.engine.syntax.numbers import show_number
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
FORMS = {"normal": N_("Normal form"), "linear": N_("Linear form")}
_LAW_PHRASES = {
    "lognormal": N_("lognormal, median {median}, σ {sigma}"),
    "weibull": N_("Weibull, scale {scale}, shape {shape}"),
    "uniform": N_("uniform from {low} to {high}"),
    "exponential": N_("exponential, mean {mean}"),
}
_INSTRUMENT_FIELDS = ("core", "accuracy_class", "full_scale")
_RANGE_TAIL = 0.00135  # on each side of the central 99.73 %


class Quantity(Record):
    law: Literal["normal", "lognormal", "weibull", "uniform", "exponential"] = "normal"
    core: Number | None = None
    spread: Number | None = None
    accuracy_class: Number | None = None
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
        "accuracy_class": N_("Accuracy class, %"),
        "full_scale": N_("Full scale"),
        "median": N_("Median"),
        "sigma": N_("Standard deviation of the logarithm"),
        "scale": N_("Scale parameter"),
        "shape": N_("Shape parameter"),
        "low": N_("Lower end"),
        "high": N_("Upper end"),
        "mean": N_("Mean"),
    }
    choices = {"law": LAWS}

    @model_validator(mode="after")
    def _fields_fit_the_law(self) -> Self:
        instrument = self.law == "normal" and self.accuracy_class is not None
        needed = _INSTRUMENT_FIELDS if instrument else LAW_FIELDS[self.law]
        barred = [field for field in type(self).model_fields if field not in (*needed, "law")]
        self.require_fields("accuracy_class" if instrument else self.law, needed, barred)
        return self

    def distribution(self, scope: Scope, k: Value) -> Distribution:
        def given(check: Any, field: str) -> Value:
            return np.float64(check(getattr(self, field), field))

        if self.law == "normal":
            core = given(scope.moderate, "core")
            if self.spread is None:
                spread = given(scope.amount, "accuracy_class") * given(scope.amount, "full_scale") / 100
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
        if self.core is None or self.spread is None:
            return wording.fill(N_("{core} (accuracy class {accuracy_class} on a scale of {full_scale})"), **dict(self))
        return f"{wording.number(self.core)} ± {wording.number(self.spread)}"


class Exceedance(NestedKind):
    impact: Quantity
    susceptibility: Quantity
    attenuation: Number = 1.0
    form: Literal["normal", "linear"] = "normal"
    k: Number = 3.0
    unit: Text = ""

    title = N_("Exceedance")
    titles = {
        "impact": N_("Impact"),
        "susceptibility": N_("Susceptibility"),
        "attenuation": N_("Attenuation"),
        "form": N_("Form of the possibility"),
        "k": N_("Standard deviations in a spread"),
        "unit": N_("Unit"),
    }
    choices = {"form": FORMS}

    def laws(self, scope: Scope) -> tuple[Distribution, Distribution]:
        """The impact after attenuation, and the susceptibility."""
        k = scope.positive(self.k, "k")
        found = []
        for side in ("impact", "susceptibility"):
            try:
                with np.errstate(over="ignore", invalid="ignore"):
                    law = getattr(self, side).distribution(scope, k)
                require(np.isfinite(law.spread + law.second), N_("the number is too large to compute with"))
            except InputError as error:
                raise error.under(side) from None
            found.append(law)
        return found[0].scaled(scope.share(self.attenuation, "attenuation")), found[1]

    def measure(self, scope: Scope) -> Measure:
        """The normal form's coefficient is k²/2; some books print k/2."""
        impact, susceptibility = self.laws(scope)
        z, u = _margin_and_index(impact, susceptibility)
        with np.errstate(over="ignore"):
            tail = np.maximum(0, 1 - abs(z)) if self.form == "linear" else np.exp(-((scope.value(self.k) * z) ** 2) / 2)
        if impact.name == susceptibility.name == "normal":
            p, p_not = normal_below(-u), normal_below(u)
        else:
            from zos_web.engine.evidence.overlap import exceeds  # imports SciPy

            p, p_not = exceeds(impact, susceptibility)
        pos_not = np.where(z < 0, tail, 1.0)[()]
        return possibilistic(p, p_not, np.where(z < 0, 1.0, tail)[()], 1 - pos_not, pos_not)

    def details(self, scope: Scope) -> EvidenceDetails:
        impact, susceptibility = self.laws(scope)
        z, u = _margin_and_index(impact, susceptibility)
        if not impact.name == susceptibility.name == "normal":
            from scipy.special import ndtri

            measure = self.measure(scope)
            u = -ndtri(measure.p) if measure.p < 0.5 else ndtri(measure.p_not)
        return {
            "margin": float(z) if np.isfinite(z) else None,
            "index": float(u) if np.isfinite(u) else None,
            "impact": {"core": float(impact.core), "spread": float(impact.spread)},
            "susceptibility": {"core": float(susceptibility.core), "spread": float(susceptibility.spread)},
        }

    def describe(self, wording: Wording) -> str:
        unit = f" {self.unit}" if self.unit else ""
        sides = {side: getattr(self, side).describe(wording) + unit for side in ("impact", "susceptibility")}
        parts = [wording.fill(N_("impact {impact} against susceptibility {susceptibility}"), **sides)]
        if self.attenuation != 1:
            parts.append(wording.fill(N_("attenuation {attenuation}"), attenuation=self.attenuation))
        if self.form == "linear":
            parts.append(wording.translate(N_("linear form")))
        if self.k != 3:
            parts.append(f"k = {wording.number(self.k)}")
        return "; ".join(parts)

    def describe_details(self, details: EvidenceDetails, wording: Wording) -> str:
        margin, index = (show_number(value, wording.language) for value in (details["margin"], details["index"]))
        return wording.fill(N_("safety margin {margin}, index {index}"), margin=margin, index=index)


def _margin_and_index(impact: Distribution, susceptibility: Distribution) -> tuple[Value, Value]:
    """z and, for normal laws, u. With no spread they are infinite, and s = r counts as exceeded."""
    gap = susceptibility.core - impact.core
    spread = susceptibility.spread + impact.spread
    # 0.1 · 3 is not quite 0.3 in binary; with sharp values that last bit would decide between 0 and 1.
    sharp = np.where(gap > 1e-14 * abs(impact.core), np.inf, -np.inf)
    with np.errstate(all="ignore"):
        z = np.where(spread > 0, gap / spread, sharp)
        u = np.where(spread > 0, gap / np.hypot(susceptibility.second, impact.second), sharp)
    return z[()], u[()]
