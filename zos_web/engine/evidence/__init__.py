"""What is known of a precondition, and the measures that follow from it."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Tag, model_validator

from zos_web.engine.evidence.citation import Citation, checksum
from zos_web.engine.evidence.counts import Counts
from zos_web.engine.evidence.exceedance import Exceedance
from zos_web.engine.evidence.experts import Experts
from zos_web.engine.evidence.frequency import Frequency, FrequencyRecord
from zos_web.engine.evidence.fuzzy_number import FuzzyNumber
from zos_web.engine.evidence.interval import Interval
from zos_web.engine.evidence.kind import Kind, NestedKind, Wording
from zos_web.engine.evidence.measure import Measure
from zos_web.engine.evidence.possibility import Possibility
from zos_web.engine.evidence.probability import Probability
from zos_web.engine.evidence.probit import Probit
from zos_web.engine.evidence.rate import Rate
from zos_web.engine.evidence.tolerance import Tolerance
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.results import EvidenceDetails, Per
from zos_web.engine.schema.fields import NUMBER_TAG, RECORD_OR_NUMBER, RECORD_TAG, Labelled, Number, Pair, Text
from zos_web.engine.schema.scope import Scope, require
from zos_web.i18n import N_, Translate

# In the order in which they decide the kind: a possibility may come with a probability.
KINDS: dict[str, type[Kind]] = {
    "possibility": Possibility,
    "probability": Probability,
    "rate": Rate,
    "interval": Interval,
    "fuzzy": FuzzyNumber,
    "counts": Counts,
    "experts": Experts,
    "exceedance": Exceedance,
    "probit": Probit,
    "frequency": Frequency,
    "tolerance": Tolerance,
}
PER: dict[Per, str] = {"occasion": N_("On one occasion"), "year": N_("In a year")}
_NESTED = {key for key, kind in KINDS.items() if issubclass(kind, NestedKind)}
NO_EVIDENCE = N_("nothing is known of this precondition yet. Give its probability or other evidence")


class Evidence(Labelled):
    probability: Number | None = None
    possibility: Number | None = None
    necessity: Number | None = None
    rate: Rate | None = None
    interval: Pair | None = None
    fuzzy: FuzzyNumber | None = None
    counts: Counts | None = None
    experts: Experts | None = None
    exceedance: Exceedance | None = None
    probit: Probit | None = None
    frequency: (
        Annotated[Annotated[FrequencyRecord, Tag(RECORD_TAG)] | Annotated[Number, Tag(NUMBER_TAG)], RECORD_OR_NUMBER]
        | None
    ) = None
    tolerance: Tolerance | None = None
    per: Per | None = None
    illustrative: bool = False
    source: Text = ""
    reference: Citation | None = None

    titles = {
        **{key: kind.title for key, kind in KINDS.items()},
        "necessity": N_("Necessity"),
        "source": N_("Source of the figures"),
        "reference": N_("Taken from the reference"),
        "per": N_("What the chance counts"),
        "illustrative": N_("Made-up figures"),
    }
    choices = {"per": PER}

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        given = [kind for kind in KINDS if getattr(self, kind) is not None]
        if len(given) > 1 and given != ["possibility", "probability"]:
            raise refuse(N_("give one kind of evidence, not {kinds}"), kinds=" + ".join(given))
        if self.necessity is not None and self.possibility is None:
            raise refuse(N_("a necessity needs a possibility beside it"), "necessity")
        if self.frequency is not None and self.per == "occasion":
            raise refuse(N_("a frequency counts times a year, so it cannot be per occasion"), "per")
        return self

    @property
    def impact_name(self) -> str | None:
        """The entry of the model's `impacts` that it meets."""
        return self.exceedance.impact if self.exceedance and isinstance(self.exceedance.impact, str) else None

    @property
    def lacks_probability(self) -> bool:
        if self.exceedance:
            return self.exceedance.margin is not None
        return self.possibility is not None and self.probability is None

    @property
    def kind(self) -> str | None:
        """None in a draft."""
        for kind in KINDS:
            if getattr(self, kind) is not None:
                return kind
        return None

    @property
    def known(self) -> Kind:
        """The figures of its kind. A draft has none."""
        if (kind := self.kind) is None:
            raise refuse(NO_EVIDENCE)
        return self._known(kind)

    @property
    def figures(self) -> dict[str, Any]:
        return {kind: getattr(self, kind) for kind in KINDS if getattr(self, kind) is not None}

    def provenance(self, translate: Translate = str, language: str = "en") -> str:
        """What its reference entry says of itself, as long as the figures are those that it gave."""
        if self.reference is None:
            return ""
        vouches = self.reference.gave == checksum(self.figures, self.per)
        return self.reference.describe(Wording(translate, language), vouches=vouches)

    def sources(self, translate: Translate = str, language: str = "en") -> str:
        return " ".join(filter(None, (self.provenance(translate, language), self.source)))

    def measure(self, scope: Scope) -> Measure:
        """Where parameters have laws, the estimate is at their means, and the bounds span their likely values."""
        measure = self._measure(scope)
        if (ends := scope.at_ends([self, scope.impacts.get(self.impact_name or "")])) is None:
            return measure
        spread = self._measure(ends.scope)
        lo, hi_not = (np.minimum(measure[at], ends.least(spread[at])) for at in (2, 5))
        lo_not, hi, pos, pos_not = (np.maximum(measure[at], ends.greatest(spread[at])) for at in (3, 4, 6, 7))
        return Measure(measure.p, measure.p_not, lo, lo_not, hi, hi_not, pos, pos_not)

    def _measure(self, scope: Scope) -> Measure:
        if (kind := self.kind) is None:
            raise refuse(NO_EVIDENCE)
        if kind not in _NESTED:
            return self._known(kind).measure(scope)
        try:
            measure = self._known(kind).measure(scope)
        except InputError as error:
            raise error.under(kind) from None
        require(
            np.isfinite(sum(measure[2:] if self.lacks_probability else measure)),
            N_("these figures are too extreme to compute with"),
            kind,
        )
        return measure

    def details(self, scope: Scope) -> EvidenceDetails:
        return self._known(kind).details(scope) if (kind := self.kind) else {}

    def describe(self, translate: Translate = str, language: str = "en") -> str:
        """Every figure that was given, in one line; empty in a draft."""
        return self._known(kind).describe(Wording(translate, language)) if (kind := self.kind) else ""

    def describe_details(self, details: EvidenceDetails, translate: Translate = str, language: str = "en") -> str:
        """What a result found beside the measures, if that is worth a phrase."""
        return self._known(kind).describe_details(details, Wording(translate, language)) if (kind := self.kind) else ""

    def _known(self, key: str) -> Kind:
        return getattr(self, key) if key in _NESTED else KINDS[key].of(self)
