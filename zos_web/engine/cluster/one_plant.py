"""Several covers of one plant. They meet the same cases, with the same losses."""

import math
from collections.abc import Sequence

from zos_web.engine.cluster.schema import Risk
from zos_web.engine.model.records import Cover, Model


def joined(name: str, model: Model, count: int, covers: Sequence[tuple[Cover, float]]) -> Risk:
    """The risk's own cover spans the others: all their cases, the longest term, and their yearly limits added."""
    if len(covers) == 1:
        return Risk(name, model.model_copy(update={"cover": covers[0][0]}), count, covers[0][1])
    terms = [cover for cover, _ in covers]
    limits = [cover.aggregate_limit for cover in terms if cover.aggregate_limit is not None]
    spanning = terms[0].model_copy(
        update={
            "outcomes": [one for one in model.outcomes if any(one in (cover.outcomes or [one]) for cover in terms)],
            "workforce": any(cover.workforce for cover in terms),
            "term_years": max(cover.term_years for cover in terms),
            "aggregate_limit": math.fsum(limits) if len(limits) == len(terms) else None,
        }
    )
    return Risk(name, model.model_copy(update={"cover": spanning}), count, None, covers)


def is_overstated(covers: Sequence[Cover]) -> bool:
    """Whether the spanning cover can pay more than these do."""
    exposures = {min(cover.term_years, 1) for cover in covers}
    return len(exposures) > 1 or any(cover.aggregate_limit is not None for cover in covers)
