"""Formulas under the house events that a path has set. A gate that hangs on them gets a copy for each setting."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from zos_web.engine.syntax.formulas import Formula, Gate, names_in

Setting = tuple[tuple[str, bool], ...]


class HouseSettings:
    """`add_copy` takes a gate's name, a setting and the formula under it, and returns the copy's name."""

    def __init__(
        self, formulas: Mapping[str, Formula], houses: set[str], add_copy: Callable[[str, Setting, Formula], str]
    ) -> None:
        self._formulas, self._houses, self._add_copy = formulas, houses, add_copy
        self._copies: dict[tuple[str, Setting], str] = {}

    @cached_property
    def _under(self) -> dict[str, frozenset[str]]:
        """The house events under each gate."""
        inputs = {name: list(names_in(formula)) for name, formula in self._formulas.items()}
        found = {name: frozenset([name]) for name in self._houses}
        with suppress(CycleError):  # validation refuses it
            for name in TopologicalSorter(inputs).static_order():
                if below := [found[one] for one in inputs.get(name, ()) if one in found]:
                    found[name] = frozenset().union(*below)
        return found

    def applied(self, formula: Formula, values: Mapping[str, bool]) -> Formula:
        if not values:
            return formula

        def key(name: str) -> tuple[str, Setting]:
            return name, tuple((house, values[house]) for house in sorted(values.keys() & self._under.get(name, ())))

        def uncopied(part: Formula) -> list[str]:
            return [one for one in names_in(part) if one not in values and key(one)[1] and key(one) not in self._copies]

        def changed(part: Formula) -> Formula:
            if isinstance(part, Gate):
                return part._replace(inputs=tuple(map(changed, part.inputs)))
            return part if isinstance(part, bool) else values.get(part, self._copies.get(key(part), part))

        pending = uncopied(formula)
        while pending:
            name = pending[-1]
            if key(name) in self._copies:
                pending.pop()
            elif first := uncopied(self._formulas[name]):
                pending += first
            else:
                self._copies[key(name)] = self._add_copy(*key(name), changed(self._formulas[name]))
        return changed(formula)
