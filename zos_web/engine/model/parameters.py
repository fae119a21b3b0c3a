"""Parameters: named numbers, which may be uncertain and follow a law."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from zos_web.engine.evidence.kind import Wording
from zos_web.engine.evidence.measure import require_ordered
from zos_web.engine.evidence.priors import Beta, Gamma, drawn
from zos_web.engine.evidence.sampling import MAX_ERROR_FACTOR, NOT_AN_ERROR_FACTOR, Z95
from zos_web.engine.problems import refuse
from zos_web.engine.schema.fields import MAX_AMOUNT, NOT_POSITIVE, Amount, Constant, Labelled, Number, Positive, Text
from zos_web.engine.syntax.expressions import Value
from zos_web.engine.syntax.numbers import show_exact
from zos_web.i18n import N_

LAW_FIELDS = {
    "lognormal": ("mean", "error_factor"),
    "normal": ("mean", "sigma"),
    "uniform": ("low", "high"),
    "beta": ("alpha", "beta"),
    "gamma": ("shape", "rate"),
    "histogram": ("edges", "weights"),
}
LAWS = {
    "lognormal": N_("Lognormal law"),
    "normal": N_("Normal law"),
    "uniform": N_("Uniform law"),
    "beta": N_("Beta law"),
    "gamma": N_("Gamma law"),
    "histogram": N_("Histogram"),
}
_PHRASES = {
    "lognormal": N_("lognormal, mean {mean}, error factor {error_factor}"),
    "normal": N_("normal, mean {mean}, σ {sigma}"),
    "uniform": N_("uniform from {low} to {high}"),
    "beta": N_("beta({alpha}; {beta})"),
    "gamma": N_("gamma, shape {shape}, rate {rate}"),
    "histogram": N_("histogram with edges {edges} and weights {weights}"),
}
_FIGURES = list(dict.fromkeys(field for fields in LAW_FIELDS.values() for field in fields))
MAX_BINS = 1000


class Parameter(Labelled):
    """A `value`, or a `law` with its figures. A histogram is uniform between each two `edges`."""

    value: Number | None = None
    unit: Text = ""
    attributes: dict[Text, Text] = Field(default_factory=dict)
    law: Literal["lognormal", "normal", "uniform", "beta", "gamma", "histogram"] | None = None
    mean: Constant | None = None
    error_factor: Constant | None = None
    sigma: Amount | None = None
    low: Constant | None = None
    high: Constant | None = None
    alpha: Positive | None = None
    beta: Positive | None = None
    shape: Positive | None = None
    rate: Positive | None = None
    edges: Annotated[list[Constant], Field(min_length=2, max_length=MAX_BINS + 1)] | None = None
    weights: Annotated[list[Amount], Field(min_length=1, max_length=MAX_BINS)] | None = None

    titles = {
        "value": N_("Value"),
        "unit": N_("Unit"),
        "attributes": N_("Attributes"),
        "law": N_("Law of its uncertainty"),
        "mean": N_("Mean"),
        "error_factor": N_("Error factor"),
        "sigma": N_("Standard deviation σ"),
        "low": N_("Lower end"),
        "high": N_("Upper end"),
        "alpha": N_("Parameter α"),
        "beta": N_("Parameter β"),
        "shape": N_("Shape parameter"),
        "rate": N_("Rate parameter"),
        "edges": N_("Edges of the bins"),
        "weights": N_("Weights of the bins"),
    }
    choices = {"law": LAWS}

    @model_validator(mode="after")
    def _a_value_or_a_law(self) -> Self:
        if self.law is None:
            if any(getattr(self, field) is not None for field in _FIGURES):
                raise refuse(N_("these figures need a law"), "law")
            if self.value is None:
                raise refuse(N_("this value is required"), "value")
            return self
        needed = LAW_FIELDS[self.law]
        self.require_fields(self.law, needed, [field for field in ("value", *_FIGURES) if field not in needed])
        self._check_law(*self._figures)
        return self

    def _check_law(self, first: Value, second: Value) -> None:
        if np.abs(np.append(first, second)).max() > MAX_AMOUNT:
            raise refuse(N_("the number is too large to compute with"))
        if self.law == "lognormal" and first <= 0:
            raise refuse(NOT_POSITIVE, "mean", value=show_exact(first))
        if self.law == "lognormal" and not 1 <= second <= MAX_ERROR_FACTOR:
            raise refuse(NOT_AN_ERROR_FACTOR, "error_factor", limit=MAX_ERROR_FACTOR)
        if self.law == "uniform":
            require_ordered(first, second, "low")
        if self.law == "histogram":
            if len(first) != len(second) + 1:
                raise refuse(N_("give one edge more than there are weights"), "edges")
            if (np.diff(first) <= 0).any():
                raise refuse(N_("each edge must be above the one before it"), "edges")
            if not any(second):
                raise refuse(N_("at least one weight must be above 0"), "weights")

    @property
    def _figures(self) -> list[Value]:
        return [getattr(self, field) for field in LAW_FIELDS[self.law or ""]]

    @property
    def plain(self) -> Number:
        """What a plain run takes: the value, or the law's mean."""
        if self.value is not None:
            return self.value
        first, second = self._figures
        if self.law == "histogram":
            return float(np.average(np.add(first[1:], first[:-1]) / 2, weights=second))
        if self.law in ("beta", "gamma"):
            return (Beta if self.law == "beta" else Gamma)(first, second).mean
        return (first + second) / 2 if self.law == "uniform" else first

    def quantile(self, shares: Value) -> Value:
        first, second = self._figures
        if self.law == "uniform":
            return first + shares * (second - first)
        if self.law == "histogram":
            return np.interp(shares, np.cumsum([0, *second]) / math.fsum(second), first)
        if self.law in ("beta", "gamma"):
            law = (Beta if self.law == "beta" else Gamma)(first, second)
            return drawn(law, shares) if np.size(shares) > 2 else law.quantile(shares)
        from scipy.special import ndtri  # slow to import, and most models do without it

        if self.law == "normal":
            return first + second * ndtri(shares)
        sigma = math.log(second) / Z95
        return first * np.exp(sigma * ndtri(shares) - sigma * sigma / 2)

    def describe(self, wording: Wording) -> str:
        if self.law is None:
            return wording.number(self.plain)
        lists = {key: "; ".join(map(wording.number, getattr(self, key) or ())) for key in ("edges", "weights")}
        return wording.fill(_PHRASES[self.law], **{**dict(self), **lists})
