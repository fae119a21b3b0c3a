"""Common-cause groups: each member fails alone, or in one event together with some of the others."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from zos_web.engine.evidence.measure import Measure
from zos_web.engine.model.records import CommonCause
from zos_web.engine.model.scenario import Scenario
from zos_web.engine.problems import refuse
from zos_web.engine.schema.scope import ClippingScope, Scope, require
from zos_web.engine.syntax.expressions import Value
from zos_web.i18n import N_

MAX_MEMBERS = 8  # for MGL and alpha-factor, whose events double with each member


class SharedEvent(NamedTuple):
    name: str
    members: tuple[str, ...]


def shared_events(name: str, group: CommonCause) -> list[SharedEvent]:
    count = len(group.members)
    sizes = [count] if group.model == "beta-factor" else range(2, count + 1)
    return [
        SharedEvent(f"{name}[{','.join(members)}]", members)
        for size in sizes
        for members in combinations(group.members, size)
    ]


def shares(group: CommonCause, scope: Scope) -> dict[int, Value]:
    """For each size k, the share of a member's total probability that one event of k members has."""
    count = len(group.members)
    if group.model != "beta-factor" and count > MAX_MEMBERS:
        raise refuse(N_("too many items: the limit is {max_length}"), "members", max_length=MAX_MEMBERS)
    wanted = {"beta-factor": 1, "MGL": count - 1, "alpha-factor": count}[group.model]
    if len(group.factors) != wanted:
        template = N_("{model} for {members} members takes {wanted} factors, not {count}")
        raise refuse(template, "factors", model=group.model, members=count, wanted=wanted, count=len(group.factors))
    factors = [scope.share(factor, "factors", index) for index, factor in enumerate(group.factors)]
    if group.model == "beta-factor":
        return {1: 1 - factors[0], count: factors[0]}
    if group.model == "MGL":
        parts = [math.prod(factors[:size]) * (1 - following) for size, following in enumerate([*factors, 0.0])]
    else:  # testing is not staggered
        total = sum(factors)
        if not isinstance(scope, ClippingScope):  # drawn factors need not add up, as only their ratios count
            require(abs(total - 1) < 0.01, N_("the alpha factors add up to {total}, not to 1"), "factors", total=total)
        mean_size = sum(size * factor for size, factor in enumerate(factors, 1))
        parts = [size * factor / mean_size for size, factor in enumerate(factors, 1)]
    return {size: part / math.comb(count - 1, size - 1) for size, part in enumerate(parts, 1)}


def is_likely(group: CommonCause, scenario: Scenario) -> bool:
    """The members' causes add up to their probability only while it is small."""
    return bool(scenario.evidence_of(group.members[0]).measure(scenario.scope).p > 0.5)


def require_alike(group: CommonCause, measures: list[Measure]) -> None:
    for member, measure in zip(group.members[1:], measures[1:], strict=True):
        pairs = zip(measures[0], measure, strict=True)
        if not all(np.allclose(first, other, rtol=1e-9, atol=0, equal_nan=True) for first, other in pairs):
            template = N_("the members of a group need the same figures, but “{first}” and “{other}” differ")
            raise refuse(template, "members", first=group.members[0], other=member)


def part_of(member: Measure, share: Value, *, alone: bool) -> Measure:
    """The min rule takes causes as dependent already, so a group leaves its members' possibility as it is."""
    scaled = [
        value
        for yes, no in zip(member[:6:2], member[1:6:2], strict=True)
        for value in (share * yes, no + (1 - share) * yes)
    ]
    return Measure._make([*scaled, *(member[6:] if alone else (share * member.pos, 1.0))])
