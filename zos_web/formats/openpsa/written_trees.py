"""The model file's event trees as those of Open-PSA. A sequence has the name of the outcome that it ends in."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

from zos_web.engine.syntax.formulas import Formula, Gate
from zos_web.engine.syntax.fresh_names import NamePool
from zos_web.formats.openpsa.written_gates import formula_element
from zos_web.formats.openpsa.written_numbers import element


class Row(NamedTuple):
    path: list[Formula]
    end: str  # the sequence's written name


@dataclass
class Forks:
    """Neighbouring rows with a common beginning share their forks, so the rows keep their order."""

    references: Mapping[str, tuple[str, str]]

    def written(self, start: Formula | None, rows: list[Row]) -> tuple[list[Element], Element]:
        """The functional events, in an order that every path follows, and the initial state."""
        self._forks: list[tuple[Element, Formula, list[Element]]] = []
        # SCRAM passes over a path that collects nothing.
        first = True if start is None and not all(row.path for row in rows) else start
        initial = element("initial-state", *self._collect(first), self._onward(rows, 0, []))
        names, order = NamePool(), self._order()
        for (asked, _), forks in order.items():
            name = names.fresh(self.references[asked][1] if isinstance(asked, str) else "barrier")
            for fork in forks:
                fork.set("functional-event", name)
        named = [forks[0].attrib["functional-event"] for forks in order.values()]
        return [element("define-functional-event", name=name) for name in named], initial

    def _collect(self, formula: Formula | None) -> list[Element]:
        return [] if formula is None else [element("collect-formula", formula_element(formula, self.references))]

    def _onward(self, rows: list[Row], depth: int, passed: list[Element]) -> Element:
        if len(rows) == 1 and len(rows[0].path) == depth:
            return element("sequence", name=rows[0].end)
        fork, states = element("fork"), NamePool()
        asked = next((row.path[depth] for row in rows if len(row.path) > depth), True)
        asked = asked.inputs[0] if isinstance(asked, Gate) and asked.kind == "not" else asked
        self._forks.append((fork, asked, passed))
        for taken, alike in groupby(rows, lambda row: row.path[depth] if len(row.path) > depth else None):
            if taken is None:
                ends = [element("sequence", name=row.end) for row in alike]
                fork.extend([element("path", end, state=states.fresh("bypass")) for end in ends])
            else:
                state = "yes" if taken == asked else "no" if taken == Gate("not", (asked,)) else "other"
                onward = self._onward(list(alike), depth + 1, [*passed, fork])
                fork.append(element("path", *self._collect(taken), onward, state=states.fresh(state)))
        return fork

    def _order(self) -> dict[tuple[Formula, int], list[Element]]:
        """Forks that ask the same are one functional event. If paths differ in their order, only at one depth."""
        keys = {fork: (asked, 0) for fork, asked, _ in self._forks}
        sorter = TopologicalSorter(dict.fromkeys(keys.values(), ()))
        for fork, _, passed in self._forks:
            sorter.add(keys[fork], *(keys[earlier] for earlier in passed[-1:]))
        try:
            order = list(sorter.static_order())
        except CycleError:
            keys = {fork: (asked, len(passed)) for fork, asked, passed in self._forks}
            order = sorted(dict.fromkeys(keys.values()), key=lambda key: key[1])
        forks = defaultdict(list)
        for fork, key in keys.items():
            forks[key].append(fork)
        return {key: forks[key] for key in order}
