"""Transactions that leave their slow steps outside. SQLite has one writer, so a long one would stop every other."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.db import transaction

from zos_web.engine.problems import InputError

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_MAX_ROUNDS = 10  # a writer that others keep overtaking then does its step inside, and so gets through
_steps: ContextVar[list[tuple[Any, Any]] | None] = ContextVar("steps", default=None)


class _Wanted(BaseException):
    """Not an Exception, so that no service swallows it."""

    def __init__(self, key: Any, step: Callable[[], Any]) -> None:
        self.key, self.step = key, step


def brief(service: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """`transaction.atomic`, but at a new `aside` it rolls back, does that step, and runs the service again."""

    @wraps(service)
    def run(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        if _steps.get() is not None:
            with transaction.atomic():
                return service(*args, **kwargs)
        done: list[tuple[Any, Any]] = []
        while True:
            outer = _steps.set(done)
            try:
                with transaction.atomic():
                    return service(*args, **kwargs)
            except _Wanted as wanted:
                key, step = wanted.key, wanted.step
            finally:
                _steps.reset(outer)
            try:
                done.append((key, step()))
            except InputError as error:
                done.append((key, error))

    return run


def aside(key: Any, step: Callable[[], Value]) -> Value:
    """What `step` gives or refuses. It must write nothing, and `key` must hold all that it depends on."""
    done = _steps.get()
    if done is None:
        return step()
    for known, outcome in done:
        if known == key:
            if isinstance(outcome, InputError):
                raise outcome
            return outcome
    if len(done) >= _MAX_ROUNDS:
        return step()
    raise _Wanted(key, step)
