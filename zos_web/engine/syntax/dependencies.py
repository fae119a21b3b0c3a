"""Puts definitions after those that they use, and names a cycle."""

from collections.abc import Callable, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from zos_web.engine.problems import Place, refuse
from zos_web.i18n import N_

_MAX_SHOWN_LENGTH = 30


def in_order(uses: Mapping[str, Iterable[str]], place_of: Callable[[str], Place]) -> list[str]:
    """The keys of `uses`. Names that are not keys are taken as given."""
    graph = {name: [other for other in used if other in uses] for name, used in uses.items()}
    try:
        return list(TopologicalSorter(graph).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        shown = cycle if len(cycle) <= _MAX_SHOWN_LENGTH else [*cycle[:_MAX_SHOWN_LENGTH], "…", cycle[-1]]
        template = N_("these depend on each other in a circle: {cycle}")
        raise refuse(template, *place_of(cycle[0]), cycle=" → ".join(shown)) from None
