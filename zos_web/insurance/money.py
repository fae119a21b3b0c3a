"""Stored money: decimal, to the hundredth, and within the 15 digits that SQLite keeps exactly."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.db import models

from zos_web.engine.problems import refuse
from zos_web.engine.schema.fields import NEGATIVE
from zos_web.engine.syntax.money import require_currency
from zos_web.i18n import N_

DIGITS = 15
HUNDREDTH = Decimal("0.01")
MAX_AMOUNT = Decimal(10) ** (DIGITS - 2) - HUNDREDTH
_TOO_LARGE = N_("a stored sum of money is at most 9 999 999 999 999.99")


def money_column(**options: Any) -> Any:
    """Add these up in Python: SQLite's SUM works in floating point."""
    return models.DecimalField(max_digits=DIGITS, decimal_places=2, **options)


def rounded(amount: float, *place: str | int) -> Decimal:
    """A computed sum, rounded half up. Digits past the fifteenth are the float's noise: 2.675 is not 2.67499…"""
    exact = Decimal(f"{amount:.{DIGITS}g}")
    if exact > MAX_AMOUNT:
        raise refuse(_TOO_LARGE, *place)
    return exact.quantize(HUNDREDTH, ROUND_HALF_UP)


def given(amount: Decimal, *place: str | int, currency: str) -> Decimal:
    """A sum that somebody stated. It is stored as it stands, or refused."""
    require_currency(amount, currency, *place)
    if amount < 0:
        raise refuse(NEGATIVE, *place, value=str(amount))
    if amount > MAX_AMOUNT:
        raise refuse(_TOO_LARGE, *place)
    if amount != amount.quantize(HUNDREDTH):
        raise refuse(N_("a sum of money has at most two decimal places"), *place)
    return abs(amount).quantize(HUNDREDTH)


def times(amount: Decimal, unrounded: float | None, count: int) -> Decimal:
    """A premium for `count` objects. One under 1.00 is multiplied first, since its rounding would be much of it."""
    return rounded(unrounded * count) if amount < 1 and unrounded is not None else amount * count
