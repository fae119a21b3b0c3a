"""Holds the currencies that are written beside a document's sums against the currency of its cover."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from zos_web.engine.problems import Place, Problem
from zos_web.engine.schema.fields import CURRENCIES_MET

Written = Mapping[Place, str]


@contextmanager
def written_in(document: Any, *place: str) -> Iterator[dict[Place, str]]:
    """Around the reading of `document`. Afterwards it holds each currency by its place."""
    met: dict[str, str] = {}
    written: dict[Place, str] = {}
    previous = CURRENCIES_MET.set(met)
    try:
        yield written
    finally:
        CURRENCIES_MET.reset(previous)
    if met:
        written.update(_places(document, met, place))


def currency_problems(written: Written, expected: str | None) -> Iterator[Problem]:
    """With no currency expected, the sums must still agree with each other."""
    for place, currency in written.items():
        from zos_web.engine.syntax.money import other_currency

        if currency != (expected := expected or currency):
            yield other_currency(currency, expected, place)


def _places(part: Any, met: Mapping[str, str], place: Place) -> Iterator[tuple[Place, str]]:
    if isinstance(part, str) and part in met:
        yield place, met[part]
    elif isinstance(part, dict | list):
        for key, inner in part.items() if isinstance(part, dict) else enumerate(part):
            yield from _places(inner, met, (*place, key))
