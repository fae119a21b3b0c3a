"""The parameters of a model in which some have laws: at their means, and at the ends of their likely values."""

from collections import ChainMap
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from zos_web.engine.model.parameters import Parameter
from zos_web.engine.problems import refuse
from zos_web.engine.schema.fields import parameters_in
from zos_web.engine.schema.scope import ClippingScope, Ends, Scope
from zos_web.engine.syntax.expressions import Expression, Value
from zos_web.i18n import N_

MAX_LAWS = 12  # under one precondition; their ends are tried in every combination
_ENDS = np.array([0.025, 0.975])


class UncertainScope(Scope):
    """`derived` are the parameters that follow from others, each after those that it uses.

    `given` are those that a scenario sets. Where one is NaN, it keeps its law or its definition.
    """

    def __init__(
        self,
        plain: Scope,
        laws: Mapping[str, Parameter],
        derived: Mapping[str, Expression],
        given: Mapping[str, Value],
    ) -> None:
        super().__init__(plain.parameters, plain.impacts)
        self.laws, self._derived, self._given = laws, derived, given
        self._ends: dict[str, Value] = {}

    @cached_property
    def _moved_by(self) -> dict[str, dict[str, None]]:
        """For each parameter that a law moves: all such that it needs, itself last."""
        found: dict[str, dict[str, None]] = {name: {name: None} for name in self.laws}
        for name, expression in self._derived.items():
            if needed := {one: None for used in expression.names for one in found.get(used, ())}:
                found[name] = {**needed, name: None}
        return found

    def moved_in(self, part: Any) -> list[str]:
        """The parameters with laws that a record uses, and those between them and it."""
        return list({one: None for used in parameters_in(part) for one in self._moved_by.get(used, ())})

    def at_ends(self, part: Any) -> Ends | None:
        moved = self.moved_in(part)
        return Ends(self._corners(moved, self._axes), self._axes) if moved else None

    @cached_property
    def _axes(self) -> int:
        return max(map(np.ndim, self._given.values()), default=0)

    def _corners(self, moved: list[str], axes: int) -> Scope:
        laws = [name for name in moved if name in self.laws]
        if len(laws) > MAX_LAWS:
            raise refuse(N_("one precondition can use at most {limit} parameters that have laws"), limit=MAX_LAWS)
        values: dict[str, Value] = {}
        scope = ClippingScope(ChainMap(values, self.parameters), self.impacts)  # type: ignore[arg-type]
        numbers = np.arange(1 << len(laws)).reshape(-1, *[1] * axes)
        for name in moved:
            if name not in self.laws:
                value = scope.value(self._derived[name])
            else:
                if name not in self._ends:
                    self._ends[name] = self.laws[name].quantile(_ENDS)
                value = self._ends[name][numbers >> laws.index(name) & 1]
            given = self._given.get(name)
            values[name] = value if given is None else np.where(np.isnan(given), value, given)
        return scope
