"""The chances of the links through which several preconditions share an impact (`logic.shared_impacts`)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.evidence.measure import Measure, point
from zos_web.engine.logic.shared_impacts import SharedImpact
from zos_web.engine.model.scenario import Scenario


def measure_links(
    scenario: Scenario, impact: str, group: SharedImpact, known: Mapping[str, Measure]
) -> dict[int, Measure]:
    """All the group's variables but its members' own, by index."""
    from zos_web.engine.evidence.overlap import given_one_draw  # imports SciPy

    names, columns = member_laws(scenario, impact, group, known)
    distinct, where = np.unique(columns.reshape(len(columns), -1).T, axis=0, return_inverse=True)
    links = np.array([chain(*given_one_draw(names, column.reshape(-1, 6))) for column in distinct])
    p, p_not = np.moveaxis(links[where.ravel()], 0, -1).reshape(2, -1, *columns.shape[1:])
    return {
        **{index: point(p[at][()], p_not[at][()]) for at, index in enumerate(group.links)},
        **dict.fromkeys(group.allowed, point(1.0)),
        **dict.fromkeys(group.forced, point(0.0)),
        **{index: point(float(laws is not None)) for index, laws in zip(group.sharing, names, strict=True)},
    }


def member_laws(
    scenario: Scenario, impact: str, group: SharedImpact, known: Mapping[str, Measure]
) -> tuple[list[tuple[str, str] | None], Floats]:
    """The members as `overlap.given_one_draw` takes them, with six rows of numbers for each.

    `known` has the measures of those that were measured or drawn already.
    """
    names: list[tuple[str, str] | None] = []
    numbers: list[Any] = []
    for member in group.members:
        evidence = scenario.evidence_of(member)
        own = known.get(member) or evidence.measure(scenario.scope)
        # With no probability the outcome has none either, so any value serves.
        numbers += [np.where(np.isnan(own.p), *pair) for pair in ((own.hi, own.p), (own.hi_not, own.p_not))]
        laws = (
            evidence.exceedance.laws(scenario.scope) if evidence.exceedance and evidence.impact_name == impact else None
        )
        names.append(laws and (laws[0].name, laws[1].name))
        numbers += [*laws[0][1:3], *laws[1][1:3]] if laws else [0.0] * 4
    return names, np.array(np.broadcast_arrays(*numbers), float)


def chain(weights: Floats, yes: Floats, no: Floats) -> Floats:
    """From the weights of some draws, and each member's chances at each draw, to (p, p_not) of every link."""
    masses = weights[None]
    found = []
    for holds, fails in zip(yes, no, strict=True):
        parts = np.stack([masses * fails, masses * holds], axis=1)
        failed, held = parts.sum(axis=2).swapaxes(0, 1)
        reached = failed + held > 0
        whole = np.where(reached, failed + held, 1.0)
        found.append(np.stack([held / whole, np.where(reached, failed / whole, 1.0)]))
        masses = parts.reshape(-1, *weights.shape)
    return np.concatenate(found, axis=1)


def wholly_dependent(table: Measure, groups: list[SharedImpact], at_top: Mapping[int, bool]) -> Measure:
    """The table with sharers that hold together as often as they can, each at its upper bound or its lower."""
    rows = np.array(table)
    for group in groups:
        tops = np.array([at_top.get(index, True) for index in group.apart])[:, None]
        apart, negated = list(group.apart), np.array(group.negated)[:, None]
        own = np.where(tops, table.hi[apart], table.lo[apart]), np.where(tops, table.hi_not[apart], table.lo_not[apart])
        p, p_not = np.where(negated, own[1], own[0]), np.where(negated, own[0], own[1])
        # One uniform draw, cut at the members' chances: a member holds in the pieces below its own.
        ends = np.vstack([np.sort(p, axis=0), np.ones_like(p[:1])])
        holds, shares = ends[None] <= p[:, None], table.p[group.sharing][:, None] > 0
        yes, no = np.where(shares, holds, p[:, None]), np.where(shares, ~holds, p_not[:, None])
        rows[:6, group.links] = np.tile(chain(np.diff(ends, axis=0, prepend=0), yes, no), (3, 1, 1))
    return Measure(*rows)
