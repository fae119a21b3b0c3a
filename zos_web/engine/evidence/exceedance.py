"""Exceedance: an impact s, weakened by protection, reaches what the person or part withstands, r."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Discriminator, Tag, model_validator

from zos_web.engine.evidence.distribution import Distribution
from zos_web.engine.evidence.kind import NestedKind, Wording
from zos_web.engine.evidence.measure import Measure, normal_below, possibilistic
from zos_web.engine.evidence.quantity import Quantity
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.results import EvidenceDetails
from zos_web.engine.schema.fields import NUMBER_TAG, RECORD_TAG, Number, Text, require_one_scale
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.expressions import Value
from zos_web.engine.syntax.names import unknown
from zos_web.engine.syntax.numbers import show_number
from zos_web.i18n import N_

FORMS = {"normal": N_("Normal form"), "linear": N_("Linear form")}


def _quantity_or_name(value: Any) -> str:
    return NUMBER_TAG if isinstance(value, str) else RECORD_TAG


class Exceedance(NestedKind):
    """`impact` may be the name of one of the model's impacts. A `margin` stands in place of both sides."""

    impact: (
        Annotated[
            Annotated[Quantity, Tag(RECORD_TAG)] | Annotated[Text, Tag(NUMBER_TAG)], Discriminator(_quantity_or_name)
        ]
        | None
    ) = None
    susceptibility: Quantity | None = None
    margin: Number | None = None
    attenuation: Number = 1.0
    form: Literal["normal", "linear"] = "normal"
    k: Number = 3.0
    unit: Text = ""

    title = N_("Exceedance")
    titles = {
        "impact": N_("Impact"),
        "susceptibility": N_("Susceptibility"),
        "margin": N_("Safety margin z"),
        "attenuation": N_("Attenuation"),
        "form": N_("Form of the possibility"),
        "k": N_("Standard deviations in a spread"),
        "unit": N_("Unit"),
    }
    choices = {"form": FORMS}

    @model_validator(mode="before")
    @classmethod
    def _on_one_scale(cls, given: Any) -> Any:
        require_one_scale(given, "impact", "susceptibility")
        return given

    @model_validator(mode="after")
    def _sides_or_margin(self) -> Self:
        sides = ("impact", "susceptibility")
        if self.margin is not None:
            self.require_fields("margin", (), (*sides, *(["attenuation"] if self.attenuation != 1 else [])))
        elif lacking := [side for side in sides if getattr(self, side) is None]:
            raise InputError(Problem(N_("this value is required"), {}, (side,)) for side in lacking)
        return self

    def laws(self, scope: Scope) -> tuple[Distribution, Distribution]:
        """The impact after attenuation, and the susceptibility. With a `margin` there are none."""
        assert self.impact is not None
        assert self.susceptibility is not None
        k = scope.positive(self.k, "k")
        source = self._shared(self.impact, scope) if isinstance(self.impact, str) else self.impact
        impact = source.distribution(scope, k, "impact")
        susceptibility = self.susceptibility.distribution(scope, k, "susceptibility")
        return impact.scaled(scope.share(self.attenuation, "attenuation")), susceptibility

    def is_integrated(self, scope: Scope) -> bool:
        return self.margin is None and any(law.name != "normal" for law in self.laws(scope))

    def _shared(self, name: str, scope: Scope) -> Quantity:
        if name not in scope.impacts:
            raise InputError([unknown(name, scope.impacts, N_("unknown impact"), ("impact",))])
        impact = scope.impacts[name]
        if self.unit and impact.unit and self.unit.split() != impact.unit.split():
            template = N_("the impact “{name}” is in {unit}. Give the susceptibility in that unit too")
            raise refuse(template, "unit", name=name, unit=impact.unit)
        return impact

    def measure(self, scope: Scope) -> Measure:
        if self.margin is None:
            return exceedance_measure(*self.laws(scope), self.form, scope.value(self.k))
        # z fixes the possibility, but not the probability: its index u is anywhere from k·z to √2·k·z.
        z, k = np.float64(scope.moderate(self.margin, "margin")), scope.positive(self.k, "k")
        widest = _with_possibility(normal_below(-k * z), normal_below(k * z), z, self.form, k)
        return widest._replace(p=math.nan, p_not=math.nan)

    def details(self, scope: Scope) -> EvidenceDetails:
        if self.margin is not None:
            return {"margin": float(scope.value(self.margin)), "index": None}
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
        if self.impact is None or self.susceptibility is None:
            parts = [wording.fill(N_("safety margin {margin}"), margin=self.margin)]
        else:
            impact = (
                wording.fill(N_("“{name}”"), name=self.impact)
                if isinstance(self.impact, str)
                else self.impact.describe(wording) + unit
            )
            template = N_("impact {impact} against susceptibility {susceptibility}")
            parts = [wording.fill(template, impact=impact, susceptibility=self.susceptibility.describe(wording) + unit)]
        if self.attenuation != 1:
            parts.append(wording.fill(N_("attenuation {attenuation}"), attenuation=self.attenuation))
        return "; ".join([*parts, *describe_form(self.form, self.k, wording)])

    def describe_details(self, details: EvidenceDetails, wording: Wording) -> str:
        if self.margin is not None:
            return ""
        margin, index = (show_number(value, wording.language) for value in (details["margin"], details["index"]))
        return wording.fill(N_("safety margin {margin}, index {index}"), margin=margin, index=index)


def describe_form(form: str, k: Number, wording: Wording) -> list[str]:
    """What differs from the defaults."""
    return [wording.translate(N_("linear form"))] * (form == "linear") + [f"k = {wording.number(k)}"] * (k != 3)


def exceedance_measure(impact: Distribution, susceptibility: Distribution, form: str, k: Value) -> Measure:
    z, u = _margin_and_index(impact, susceptibility)
    if impact.name == susceptibility.name == "normal":
        return _with_possibility(normal_below(-u), normal_below(u), z, form, k)
    from zos_web.engine.evidence.overlap import exceeds  # imports SciPy

    return _with_possibility(*exceeds(impact, susceptibility), z, form, k)


def _with_possibility(p: Value, p_not: Value, z: Value, form: str, k: Value) -> Measure:
    """The normal form's coefficient is k²/2; some books print k/2."""
    with np.errstate(over="ignore"):
        tail = np.maximum(0, 1 - abs(z)) if form == "linear" else np.exp(-((k * z) ** 2) / 2)
    pos_not = np.where(z < 0, tail, 1.0)[()]
    return possibilistic(p, p_not, np.where(z < 0, 1.0, tail)[()], 1 - pos_not, pos_not)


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
