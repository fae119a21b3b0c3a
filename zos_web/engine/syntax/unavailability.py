"""The probability that a component is down at a given time, by the usual reliability models.

Each function takes floats or arrays, and gives NaN for arguments outside their range.
"""

from functools import reduce
from typing import Any

import numpy as np

_MAX_TESTS = 2.0**53


def exponential(rate: Any, time: Any) -> Any:
    return _only_if(-np.expm1(-rate * time), rate >= 0, time >= 0)


def glm(on_demand: Any, rate: Any, repair: Any, time: Any) -> Any:
    """A repairable component that may also fail to start."""
    both = rate + repair
    down = on_demand * np.exp(-both * time) + rate * time * _mean_survival(both * time)
    return _only_if(np.minimum(down, 1.0), _is_share(on_demand), rate >= 0, repair >= 0, time >= 0)


def weibull(scale: Any, shape: Any, shift: Any, time: Any) -> Any:
    down = -np.expm1(-np.power(np.maximum(time - shift, 0.0) / scale, shape))
    return _only_if(down, scale > 0, shape > 0, shift >= 0, time >= 0)


def periodic_test(rate: Any, interval: Any, first: Any, time: Any) -> Any:
    """Tests and repairs take no time. At the very moment of a test, the value is that just before it."""
    since = np.fmod(time - first, interval)
    since = np.where(time <= first, time, np.where(since > 0, since, interval))
    return _only_if(exponential(rate, since), interval > 0, first >= 0)


def periodic_repair(rate: Any, repair: Any, interval: Any, first: Any, time: Any) -> Any:
    """Tests take no time and find every failure; repairs end at a constant rate."""
    return periodic_full(rate, 0.0, repair, interval, first, 0.0, 0.0, 1.0, 1.0, 0.0, time)


def periodic_full(
    rate: Any,
    rate_in_test: Any,
    repair: Any,
    interval: Any,
    first: Any,
    failure_by_test: Any,
    duration: Any,
    available_in_test: Any,
    detection: Any,
    bad_restart: Any,
    time: Any,
) -> Any:
    """A Markov chain over working, failed unnoticed and in repair, stepped through tests and the waits between."""

    def leaving_repair(span: Any) -> list[Any]:
        repaired = -np.expm1(-repair * span)
        lasted = repair * span * np.exp(-np.minimum(rate, repair) * span) * _mean_survival(abs(rate - repair) * span)
        working = (1 - bad_restart) * lasted
        return [working, np.maximum(repaired - working, 0.0), np.exp(-repair * span)]

    def wait(span: Any) -> Any:
        return _matrix([np.exp(-rate * span), -np.expm1(-rate * span), 0.0], [0.0, 1.0, 0.0], leaving_repair(span))

    def test(span: Any) -> Any:
        hit = failure_by_test - (1 - failure_by_test) * np.expm1(-rate_in_test * span)
        missed = 1 - detection
        return _matrix([1 - hit, missed * hit, detection * hit], [0.0, missed, detection], leaving_repair(span))

    after_first = np.maximum(time - first, 0.0)
    tests, since = np.divmod(after_first, interval)
    sound = (tests < _MAX_TESTS) & (interval > 0)
    state = wait(first)[..., :1, :] @ _power(test(duration) @ wait(interval - duration), np.where(sound, tests, 0))
    last_test = test(np.minimum(since, duration))
    down = (state @ last_test @ wait(np.maximum(since - duration, 0.0)))[..., 0, 1:].sum(axis=-1)
    held_by_test = np.where((since <= duration) & (available_in_test == 0), state[..., 0, 0] * last_test[..., 0, 0], 0)
    return _only_if(
        np.where(time <= first, -np.expm1(-rate * time), np.minimum(down + held_by_test, 1.0)),
        sound,
        duration <= interval,
        np.isfinite(available_in_test),
        *(value >= 0 for value in (rate, rate_in_test, repair, first, duration, time)),
        *map(_is_share, (failure_by_test, detection, bad_restart)),
    )


def _matrix(*rows: list[Any]) -> Any:
    cells = np.stack(np.broadcast_arrays(*(cell for row in rows for cell in row)), axis=-1)
    return cells.reshape(*cells.shape[:-1], 3, 3)


def _power(matrix: Any, exponents: Any) -> Any:
    """By repeated squaring, each matrix to its own power."""
    result = np.eye(3)
    left = np.asarray(exponents, np.int64)[..., None, None]
    while left.any():
        result = np.where(left & 1, result @ matrix, result)
        matrix, left = matrix @ matrix, left >> 1
        matrix = matrix / matrix.sum(axis=-1, keepdims=True)  # squaring would double the rounding error each time
    return result


def _mean_survival(x: Any) -> Any:
    """(1 − e⁻ˣ)/x, which tends to 1 at 0."""
    return np.where(x == 0, 1.0, np.divide(-np.expm1(-x), x))


def _is_share(value: Any) -> Any:
    return (value >= 0) & (value <= 1)


def _only_if(value: Any, *conditions: Any) -> Any:
    return np.where(reduce(np.logical_and, conditions), value, np.nan)
