"""The law of an outcome's total loss about its stated mean."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from zos_web.engine.evidence.kind import Wording
from zos_web.engine.problems import refuse
from zos_web.engine.schema.fields import Constant, Positive, Record
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_

LAW_FIELDS = {"lognormal": "sigma", "gamma": "cv", "pareto": "shape"}
LOSS_LAWS = {"lognormal": N_("Lognormal law"), "gamma": N_("Gamma law"), "pareto": N_("Pareto law (Lomax)")}
_RANGES = {"sigma": (1e-4, 10), "cv": (1e-3, 100), "shape": (1, 1e6)}
_PHRASES = {
    "lognormal": N_("lognormal, σ {sigma}"),
    "gamma": N_("gamma, coefficient of variation {cv}"),
    "pareto": N_("Pareto, shape {shape}"),
}


class LossLaw(Record):
    """Its functions are those of the loss over its mean."""

    law: Literal["lognormal", "gamma", "pareto"]
    sigma: Positive | None = None
    cv: Positive | None = None
    shape: Constant | None = None

    titles = {
        "law": N_("Law of the loss"),
        "sigma": N_("σ of the logarithm"),
        "cv": N_("Coefficient of variation"),
        "shape": N_("Shape parameter"),
    }
    choices = {"law": LOSS_LAWS}

    @model_validator(mode="after")
    def _figure_fits(self) -> Self:
        own = LAW_FIELDS[self.law]
        self.require_fields(self.law, [own], [field for field in _RANGES if field != own])
        if self.law == "pareto" and self._figure <= 1:
            raise refuse(N_("a Pareto shape must be above 1, or the loss has no mean"), own)
        low, high = _RANGES[own]
        if not low <= self._figure <= high:
            raise refuse(N_("this figure must be from {low} to {high}"), own, low=f"{low:g}", high=f"{high:g}")
        return self

    @property
    def _figure(self) -> float:
        return getattr(self, LAW_FIELDS[self.law])

    def beyond(self, amounts: Value) -> tuple[Value, Value]:
        """P(L > x), and E[L; L > x]."""
        figure = self._figure
        if self.law == "pareto":
            chance = np.exp(-figure * np.log1p(amounts / (figure - 1)))
            return chance, chance * (1 + amounts * figure / (figure - 1))
        from scipy.special import gammaincc, ndtr  # slow to import, and most models do without it

        if self.law == "gamma":
            shape = figure**-2
            return gammaincc(shape, amounts * shape), gammaincc(shape + 1, amounts * shape)
        with np.errstate(divide="ignore"):
            score = np.log(amounts) / figure
        return ndtr(-score - figure / 2), ndtr(figure / 2 - score)

    def exceeded_with(self, chance: float) -> float:
        figure = self._figure
        if self.law == "pareto":
            return (figure - 1) * math.expm1(-math.log(chance) / figure)
        from scipy.special import gammainccinv, ndtri

        if self.law == "gamma":
            return float(gammainccinv(figure**-2, chance)) * figure**2
        return math.exp(-figure * ndtri(chance) - figure**2 / 2)

    def describe(self, wording: Wording) -> str:
        return wording.fill(_PHRASES[self.law], **dict(self))
