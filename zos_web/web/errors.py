"""Refusals that HTTP has its own status for. They are input errors, so a form shows them like any other."""

from typing import Any, Self

from zos_web.engine.problems import InputError, Problem


class Refusal(InputError):
    status = 422
    retry_after: int | None = None

    @classmethod
    def of(cls, template: str, /, *place: str | int, **values: Any) -> Self:
        return cls([Problem(template, values, place)])


class Malformed(Refusal):
    status = 400


class Conflict(Refusal):
    status = 409


class LengthRequired(Refusal):
    status = 411


class StaleEdit(Refusal):
    status = 412


class TooLarge(Refusal):
    status = 413


class VersionRequired(Refusal):
    status = 428


class TooMany(Refusal):
    status = 429
    retry_after = 10


class Unavailable(Refusal):
    status = 503
    retry_after = 5


def status_of(error: InputError) -> int:
    return error.status if isinstance(error, Refusal) else 422
