"""Preconditions that meet one draw of an impact, rewritten over independent variables.

By the chain rule, the first holds with its own chance, the second with one chance if the first held and another if it
did not, and so on. Each of those chances is a variable: link 1 is the first's, and link n is followed by 2n if it
fails and by 2n + 1 if it holds. Whatever is exact for independent variables is then exact for these too.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from zos_web.engine.evidence import Evidence
from zos_web.engine.logic.graph import Graph, variable
from zos_web.engine.model.records import Model

MAX_SHARERS = 8  # the links double with each


class SharedImpact(NamedTuple):
    """The other fields are indexes of variables. A member is switched off by `allowed` and on by `forced`."""

    members: tuple[str, ...]
    negated: tuple[bool, ...]
    apart: tuple[int, ...]  # the members' own variables, in which they are independent
    links: range
    allowed: range
    forced: range
    sharing: range  # 1 where the member names the impact, which a stage or a protection can change

    def joint_literals(self, graph: Graph) -> dict[int, int]:
        """For each member's own variable, the literal that takes its place."""

        def holds(link: int, depth: int) -> int:
            test = variable(self.links[link - 1])
            if not depth:
                return test
            after = holds(2 * link + 1, depth - 1), holds(2 * link, depth - 1)
            return graph.any_of([graph.all_of([test, after[0]]), graph.all_of([test ^ 1, after[1]])])

        return {
            index: graph.any_of(
                [variable(self.forced[at]), graph.all_of([variable(self.allowed[at]), holds(1, at) ^ self.negated[at]])]
            )
            for at, index in enumerate(self.apart)
        }


def sharers(model: Model, changes: Mapping[str, object] | None = None) -> dict[str, list[str]]:
    """For each impact, the preconditions that name it: in the model, in a stage or a protection, or in `changes`."""
    if not model.impacts:
        return {}
    sets: Iterable[Mapping[str, object]] = (
        model.preconditions,
        *(stage.set for stage in model.stages.values()),
        *(protection.set for protection in model.protections.values()),
        changes or {},
    )
    found: dict[str, dict[str, None]] = {}
    for name, evidence in (item for one in sets for item in one.items()):
        if isinstance(evidence, Evidence) and name in model.preconditions and evidence.impact_name is not None:
            found.setdefault(evidence.impact_name, {})[name] = None
    return {impact: list(members) for impact, members in found.items()}


def lay_out(model: Model, members: list[str], index: Mapping[str, int], start: int) -> SharedImpact:
    """Gives the group its variables from index `start` on."""
    count = len(members)
    end = start + (1 << count) - 1
    allowed, forced, sharing = (range(end + part * count, end + (part + 1) * count) for part in range(3))
    negated = tuple(model.preconditions[name].negated for name in members)
    apart = tuple(index[name] for name in members)
    return SharedImpact(tuple(members), negated, apart, range(start, end), allowed, forced, sharing)
