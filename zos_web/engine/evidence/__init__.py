"""What is known of a precondition, and the measures that follow from it."""

import math
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from zos_web.engine.evidence.exceedance import Exceedance
from zos_web.engine.evidence.experts import Experts
from zos_web.engine.evidence.fuzzy_number import FuzzyNumber
from zos_web.engine.evidence.measure import Kind, Measure, bounded, point, possibilistic, require_ordered
from zos_web.engine.evidence.probit import Probit
from zos_web.engine.evidence.statistics import Counts, Pair, Rate
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.schema.fields import Labelled, Number, Text
from zos_web.engine.schema.scope import Scope, require
from zos_web.i18n import N_

# In the order in which they decide the kind: a possibility may come with a probability.
KINDS = ("possibility", "probability", "rate", "interval", "fuzzy", "counts", "experts", "exceedance", "probit")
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
    source: Text = ""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        given = [kind for kind in KINDS if getattr(self, kind) is not None]
        if len(given) > 1 and given != ["possibility", "probability"]:
            raise refuse(N_("give one kind of evidence, not {kinds}"), kinds=" + ".join(given))
        if self.necessity is not None and self.possibility is None:
            raise refuse(N_("a necessity needs a possibility beside it"), "necessity")
        return self

    @property
    def kind(self) -> str | None:
        """None in a draft."""
        for kind in KINDS:
            if getattr(self, kind) is not None:
                return kind
        return None

    def measure(self, scope: Scope) -> Measure:
        if self.possibility is not None:
            return self._stated_possibility(scope, scope.share(self.possibility, "possibility"))
        if self.probability is not None:
            return point(scope.share(self.probability, "probability"))
        if self.interval is not None:
            low, high = (scope.share(end, "interval", index) for index, end in enumerate(self.interval))
            require_ordered(low, high, "interval")
            return bounded((low + high) / 2, low, high)
        if (kind := self.kind) is None:
            raise refuse(NO_EVIDENCE)
        try:
            measure: Measure = getattr(self, kind).measure(scope)
        except InputError as error:
            raise error.under(kind) from None
        require(np.isfinite(sum(measure)), N_("these figures are too extreme to compute with"), kind)
        return measure

    def details(self, scope: Scope) -> dict[str, Any]:
        kind = self.kind
        known = getattr(self, kind) if kind else None
        return {"kind": kind, **(known.details(scope) if isinstance(known, Kind) else {})}

    def _stated_possibility(self, scope: Scope, pos: Any) -> Measure:
        p = math.nan if self.probability is None else scope.share(self.probability, "probability")
        nec = 0.0 if self.necessity is None else scope.share(self.necessity, "necessity")
        template = N_("a necessity above 0 needs a possibility of 1, not {value}")
        require((nec == 0) | (pos == 1), template, "necessity", value=pos)
        return possibilistic(p, 1 - p, pos, nec, 1 - nec)
