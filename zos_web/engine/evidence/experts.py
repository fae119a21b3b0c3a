"""A panel's verbal opinions, turned into a probability by Onisawa's conversion."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from zos_web.engine.evidence.kind import NestedKind, Wording
from zos_web.engine.evidence.measure import Measure, bounded
from zos_web.engine.results import EvidenceDetails
from zos_web.engine.schema.fields import Labelled, Number
from zos_web.engine.schema.scope import Scope, require
from zos_web.engine.syntax.expressions import Value
from zos_web.engine.syntax.numbers import show_number
from zos_web.i18n import N_

TERMS = {
    "VL": (0, 0, 0.1, 0.2),
    "L": (0.1, 0.2, 0.2, 0.3),
    "FL": (0.2, 0.3, 0.4, 0.5),
    "M": (0.4, 0.5, 0.5, 0.6),
    "FH": (0.5, 0.6, 0.7, 0.8),
    "H": (0.7, 0.8, 0.8, 0.9),
    "VH": (0.8, 0.9, 1, 1),
}
TERM_TITLES = {
    "VL": N_("Very low"),
    "L": N_("Low"),
    "FL": N_("Fairly low"),
    "M": N_("Medium"),
    "FH": N_("Fairly high"),
    "H": N_("High"),
    "VH": N_("Very high"),
}


class Opinion(Labelled):
    term: Literal["VL", "L", "FL", "M", "FH", "H", "VH"]
    weight: Number = 1.0

    titles = {"label": N_("Who says so"), "term": N_("How likely it is"), "weight": N_("Weight")}
    choices = {"term": TERM_TITLES}


class Experts(NestedKind):
    opinions: Annotated[list[Opinion], Field(min_length=1, max_length=1000)]

    title = N_("Expert opinions")
    titles = {"opinions": N_("Opinions")}
    is_random = True

    def measure(self, scope: Scope) -> Measure:
        corners = self._corners(scope)
        return bounded(onisawa(_score(*corners)), onisawa(corners[0]), onisawa(corners[3]))

    def details(self, scope: Scope) -> EvidenceDetails:
        return {"score": float(_score(*self._corners(scope))), "agreement": self._agreement()}

    def describe(self, wording: Wording) -> str:
        opinions = [
            (f"{one.label} — " if one.label else "")
            + wording.translate(TERM_TITLES[one.term]).lower()
            + ("" if one.weight == 1 else f" × {wording.number(one.weight)}")
            for one in self.opinions
        ]
        return wording.fill(N_("expert opinions: {terms}"), terms="; ".join(opinions))

    def describe_details(self, details: EvidenceDetails, wording: Wording) -> str:
        if (agreement := details.get("agreement")) is None:
            return ""
        share = show_number(100 * agreement, wording.language, 3) + "\u00a0%"
        return wording.fill(N_("the panel's agreement is {share}"), share=share)

    def _corners(self, scope: Scope) -> list[Value]:
        weights = [scope.amount(one.weight, "opinions", index, "weight") for index, one in enumerate(self.opinions)]
        total = sum(weights)
        require(total > 0, N_("at least one opinion needs a weight above 0"), "opinions")
        return [
            sum(weight * TERMS[one.term][corner] for weight, one in zip(weights, self.opinions, strict=True)) / total
            for corner in range(4)
        ]

    def _agreement(self) -> float | None:
        """The mean similarity over pairs of opinions; one opinion makes no pair."""
        count = len(self.opinions)
        if count < 2:
            return None
        corners = np.array([TERMS[one.term] for one in self.opinions])
        return 1 - float(np.abs(corners[:, None] - corners).mean(axis=2).sum()) / (count * (count - 1))


def _score(a: Value, b: Value, c: Value, d: Value) -> Value:
    return (d / (1 + d - c) + 1 - (1 - a) / (1 + b - a)) / 2


def onisawa(score: Value) -> Value:
    score = np.clip(score, 0.0, 1.0)
    with np.errstate(divide="ignore"):
        return 10 ** (-2.301 * np.cbrt((1 - score) / score))
