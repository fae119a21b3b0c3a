"""Shocks: causes that strike all contracts at once. A scenario is a number whose bits are the shocks that came."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from zos_web.engine.bdd.diagram import Floats
from zos_web.engine.cluster.schema import Shock
from zos_web.engine.losses.risk import exceeds
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError, Problem
from zos_web.engine.quantification.inputs import Inputs
from zos_web.engine.syntax.names import unknown
from zos_web.engine.syntax.numbers import show_exact
from zos_web.i18n import N_

Struck = tuple[tuple[int, int], ...]  # each variable that shocks name, with those shocks as bits
_MAX_SUGGESTED = 10_000
_LIKELIER = N_(
    "“{name}” has a probability of {own} in the contract “{contract}”, and cannot hold less often than the shocks "
    "that bring it about ({shock})"
)
_INITIATED = N_(
    "in the contract “{contract}”, “{name}” is a frequency or stands on a path with one, so it is no chance in a year "
    "and a shock cannot name it"
)
_DEPENDENT = N_(
    "in the contract “{contract}”, “{name}” has a common cause or a shared impact, so a shock cannot name it"
)


class ShockSet:
    def __init__(self, shocks: Mapping[str, Shock]) -> None:
        self._shocks = shocks
        self._chances = np.array([shock.probability for shock in shocks.values()])
        self._bits: dict[str, int] = {}
        for bit, shock in enumerate(shocks.values()):
            self._bits |= {name: self._bits.get(name, 0) | 1 << bit for name in shock.preconditions}
        self._met: set[str] = set()
        self._others: set[str] = set()
        came = np.arange(1 << len(shocks))[:, None] >> np.arange(len(shocks)) & 1
        self.weights = np.where(came, self._chances, 1 - self._chances).prod(axis=1)

    def struck(self, model: Model, inputs: Inputs, contract: str, column: int = 0) -> Struck:
        if not self._bits:
            return ()
        if len(self._others) < _MAX_SUGGESTED:
            self._others.update(model.preconditions)
        logic, table, found = inputs.logic, inputs.table, []
        for name in self._bits.keys() & model.preconditions.keys():
            self._met.add(name)
            index, shock = logic.index[name], self._chance(self._bits[name])
            own = float(table.hi[index, column] if np.isnan(table.p[index, column]) else table.p[index, column])
            if index in logic.rates:
                raise self._refusal(_INITIATED, name, contract)
            if name in logic.grouped or any(name in group.members for group in logic.impacts.values()):
                raise self._refusal(_DEPENDENT, name, contract)
            if exceeds(shock, own):
                raise self._refusal(_LIKELIER, name, contract, own=show_exact(own), shock=f"{shock:.12g}")
            found.append((index, self._bits[name]))
        return tuple(sorted(found))

    def refuse_initiated(self, name: str, contract: str) -> InputError:
        return self._refusal(_INITIATED, name, contract)

    def require_all_met(self) -> None:
        if problems := list(self._unmet()):
            raise InputError(problems)

    def under(self, chances: Floats, struck: Struck, scenario: int) -> Floats:
        """From p and p_not. With no shock, a precondition holds so much less often that its own chance is kept."""
        chances = chances.copy()
        for index, bits in struck:
            if scenario & bits:
                chances[0, index], chances[1, index] = 1, 0
            else:
                shock = self._chance(bits)
                calm = max(1 - shock, 1e-300)
                chances[0, index] = np.clip((chances[0, index] - shock) / calm, 0, 1)
                chances[1, index] = np.minimum(chances[1, index] / calm, 1)
        return chances

    def _chance(self, bits: int) -> float:
        """That any of these shocks comes."""
        chances = [float(chance) for bit, chance in enumerate(self._chances) if bits >> bit & 1]
        return chances[0] if len(chances) == 1 else 1 - math.prod(1 - chance for chance in chances)

    def _refusal(self, template: str, name: str, contract: str, **values: str) -> InputError:
        key, shock = next((key, one) for key, one in self._shocks.items() if name in one.preconditions)
        field = ("probability",) if template == _LIKELIER else ("preconditions", shock.preconditions.index(name))
        return InputError([Problem(template, {"name": name, "contract": contract, **values}, ("shocks", key, *field))])

    def _unmet(self) -> Iterator[Problem]:
        for key, shock in self._shocks.items():
            for at, name in enumerate(shock.preconditions):
                if name not in self._met:
                    place = ("shocks", key, "preconditions", at)
                    yield unknown(name, sorted(self._others), N_("no contract has the precondition"), place)
