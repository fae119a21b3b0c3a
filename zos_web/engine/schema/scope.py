"""Gives numbers their values under the parameters, and refuses those out of range."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from zos_web.engine.problems import InputError, refuse
from zos_web.engine.schema.fields import MAX_AMOUNT, NEGATIVE, NOT_POSITIVE, share_fault
from zos_web.engine.syntax.expressions import Expression, Value
from zos_web.i18n import N_


class Scope:
    def __init__(self, parameters: Mapping[str, Value], impacts: Mapping[str, Any] | None = None) -> None:
        self.parameters = parameters
        self.impacts = impacts or {}

    def at_ends(self, part: Any) -> "Ends | None":
        """None unless a record's expressions use parameters that have laws."""
        return None

    def value(self, number: float | Expression, *place: str | int) -> Value:
        if not isinstance(number, Expression):
            return number
        try:
            value = number.evaluate(self.parameters)
        except InputError as error:
            raise error.under(*place) from None
        if np.isnan(value).any():
            template = N_("“{text}” has no value: it divides by zero, overflows or leaves a function's domain")
            raise refuse(template, *place, text=number.text)
        return value

    def share(self, number: float | Expression, *place: str | int) -> Value:
        value = self.value(number, *place)
        holds = (value >= 0) & (value <= 1)
        if holds is not True and not np.all(holds):
            bad = _first_failing(holds, value)
            raise refuse(share_fault(bad), *place, value=f"{bad:.12g}", share=f"{bad / 100:.12g}")
        return value

    def moderate(self, number: float | Expression, *place: str | int) -> Value:
        value = self.value(number, *place)
        require(abs(value) <= MAX_AMOUNT, N_("the number is too large to compute with"), *place)
        return value

    def amount(self, number: float | Expression, *place: str | int) -> Value:
        value = self.moderate(number, *place)
        require(value >= 0, NEGATIVE, *place, value=value)
        return value

    def positive(self, number: float | Expression, *place: str | int) -> Value:
        value = self.moderate(number, *place)
        require(value > 0, NOT_POSITIVE, *place, value=value)
        return value


class ClippingScope(Scope):
    """For values that a law gave, which are nobody's mistake. `clipped` marks the scenarios that were out of range."""

    clipped: Any = False

    def share(self, number: float | Expression, *place: str | int) -> Value:
        return self._within(self.value(number, *place), 0.0, 1.0)

    def moderate(self, number: float | Expression, *place: str | int) -> Value:
        return self._within(self.value(number, *place), -MAX_AMOUNT, MAX_AMOUNT)

    def amount(self, number: float | Expression, *place: str | int) -> Value:
        return self._within(self.value(number, *place), 0.0, MAX_AMOUNT)

    def positive(self, number: float | Expression, *place: str | int) -> Value:
        return self._within(self.value(number, *place), 1 / MAX_AMOUNT, MAX_AMOUNT)

    def _within(self, value: Value, low: float, high: float) -> Value:
        kept = np.clip(value, low, high)
        self.clipped = self.clipped | (kept != value)
        return kept


class Ends(NamedTuple):
    """`scope` gives the laws' ends along an axis that stands before the `axes` of the scenarios."""

    scope: Scope
    axes: int

    def least(self, values: Value) -> Value:
        return np.min(values, axis=0) if np.ndim(values) > self.axes else values

    def greatest(self, values: Value) -> Value:
        return np.max(values, axis=0) if np.ndim(values) > self.axes else values


def require(holds: Value, template: str, *place: str | int, **values: Value) -> None:
    """Refuses with the values of the first scenario for which `holds` is false."""
    if holds is not True and not np.all(holds):
        raise refuse(template, *place, **{key: f"{_first_failing(holds, value):.12g}" for key, value in values.items()})


def _first_failing(holds: Value, value: Value) -> float:
    holds, value = np.broadcast_arrays(holds, value)
    return float(value.flat[np.argmin(holds)])
