"""An outcome's paths and barriers, as a result shows them."""

import math
from collections.abc import Sequence

import numpy as np

from zos_web.engine.evidence.measure import Measure
from zos_web.engine.methods.minimal_cut_sets import MinimalSets
from zos_web.engine.results import CutSets

_MAX_COUNT = 10**300  # JSON readers hold no more


def readable_count(count: int) -> int | None:
    return count if count < _MAX_COUNT else None


def describe_sets(sets: MinimalSets, names: Sequence[str], members: Measure, top: int) -> CutSets:
    """`members` are the variables' measures, negated for barriers. With no probability, the upper bound ranks."""
    p, possibility = members.p[:, 0], members.pos[:, 0]
    likeliest = sets.likeliest(np.where(np.isnan(p), members.hi[:, 0], p), top)
    count = readable_count(sets.count)
    lengths = None if count is None else sets.by_length()
    return {
        "count": count,
        "by_length": None if lengths is None else {str(length): number for length, number in lengths.items()},
        "top": [
            {
                "preconditions": [names[index] for index in indices],
                "probability": None if np.isnan(p[indices]).any() else math.prod(p[indices].tolist(), start=1.0),
                "possibility": float(possibility[indices].min(initial=1)),
            }
            for indices in likeliest
        ],
    }
