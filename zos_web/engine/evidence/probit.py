"""Probit harm models: p = Φ(a + b·ln(dose) − 5), with dose = intensityⁿ · time."""

from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from zos_web.engine.evidence.kind import NestedKind, Wording
from zos_web.engine.evidence.measure import Measure, normal_below, point
from zos_web.engine.results import EvidenceDetails
from zos_web.engine.schema.fields import Number, Text
from zos_web.engine.schema.scope import Scope, require
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_


class HarmModel(NamedTuple):
    title: str
    a: float
    b: float
    exponent: float
    intensity_unit: str
    time_unit: str | None


HARM_MODELS = {
    "chlorine": HarmModel(N_("Death from chlorine"), -8.29, 0.92, 2, N_("ppm"), N_("min")),
    "heat": HarmModel(N_("Death from thermal radiation"), -38.48, 2.56, 4 / 3, N_("W/m²"), N_("s")),
    "heat-tsao-perry": HarmModel(
        N_("Death from thermal radiation, Tsao and Perry (Russian practice)"), -36.38, 2.56, 4 / 3, N_("W/m²"), N_("s")
    ),
    "blast": HarmModel(N_("Lung damage by blast"), -77.1, 6.91, 1, N_("Pa"), None),
    "blast-gost": HarmModel(N_("Harm by a blast wave, GOST 12.3.047-98"), 5, -0.26, 1, N_("Pa"), None),
}
_CUSTOM_FIELDS = ("a", "b", "exponent", "intensity_unit", "time_unit")


class Probit(NestedKind):
    model: Literal["chlorine", "heat", "heat-tsao-perry", "blast", "blast-gost", "custom"]
    intensity: Number
    time: Number | None = None
    a: Number | None = None
    b: Number | None = None
    exponent: Number | None = None
    impulse: Number | None = None
    intensity_unit: Text | None = None
    time_unit: Text | None = None

    title = N_("Probit model")
    titles = {
        "model": N_("Harm model"),
        "intensity": N_("Intensity"),
        "time": N_("Exposure"),
        "a": N_("Coefficient a"),
        "b": N_("Coefficient b"),
        "exponent": N_("Exponent n"),
        "impulse": N_("Impulse, Pa·s"),
        "intensity_unit": N_("Unit of the intensity"),
        "time_unit": N_("Unit of the exposure"),
    }
    choices = {"model": {**{key: harm.title for key, harm in HARM_MODELS.items()}, "custom": N_("My own coefficients")}}

    @model_validator(mode="after")
    def _fields_fit_the_model(self) -> Self:
        if self.model == "custom":
            needed, barred = ["a", "b"], ["impulse"]
        else:
            needed = ["time"] if HARM_MODELS[self.model].time_unit else ["impulse"] * (self.model == "blast-gost")
            barred = [field for field in ("time", "impulse", *_CUSTOM_FIELDS) if field not in needed]
        self.require_fields(self.model, needed, barred)
        return self

    def measure(self, scope: Scope) -> Measure:
        a, b, dose = self._terms(scope)
        with np.errstate(divide="ignore"):
            u = a + b * np.log(dose) - 5
        return point(normal_below(u), normal_below(-u))

    def details(self, scope: Scope) -> EvidenceDetails:
        a, b, dose = self._terms(scope)
        return {"probit": {"model": self.model, "a": float(a), "b": float(b), "dose": float(dose)}}

    def describe(self, wording: Wording) -> str:
        harm = HARM_MODELS.get(self.model)
        units = [self.intensity_unit, self.time_unit, None]
        if harm:
            units = [unit and wording.translate(unit) for unit in (harm.intensity_unit, harm.time_unit, N_("Pa·s"))]
        exposure = [
            wording.number(value) + (f" {unit}" if unit else "")
            for value, unit in zip((self.intensity, self.time, self.impulse), units, strict=True)
            if value is not None
        ]
        own = {"a": self.a, "b": self.b, "n": self.exponent}
        coefficients = "; ".join(f"{key} = {wording.number(one)}" for key, one in own.items() if one is not None)
        name = wording.translate(harm.title) if harm else coefficients
        return wording.fill(N_("probit model “{name}”: {exposure}"), name=name, exposure="; ".join(exposure))

    def _terms(self, scope: Scope) -> tuple[Value, Value, Value]:
        if self.a is not None and self.b is not None:
            a, b = scope.moderate(self.a, "a"), scope.positive(self.b, "b")
            exponent = 1.0 if self.exponent is None else scope.positive(self.exponent, "exponent")
        else:
            _, a, b, exponent, *_ = HARM_MODELS[self.model]
        if self.impulse is not None:
            pressure, impulse = scope.amount(self.intensity, "intensity"), scope.amount(self.impulse, "impulse")
            with np.errstate(all="ignore"):  # the dose is the standard's V, which falls as the blast grows
                return a, b, np.minimum(np.divide(17500, pressure) ** 8.4 + np.divide(290, impulse) ** 9.3, 1e300)
        time = 1.0 if self.time is None else scope.amount(self.time, "time")
        with np.errstate(all="ignore"):
            dose = np.power(scope.amount(self.intensity, "intensity"), exponent) * time
        require(np.isfinite(dose), N_("the number is too large to compute with"), "intensity")
        return a, b, dose
