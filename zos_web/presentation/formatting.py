"""Figures as text, in the current language. A figure that is not known is a dash."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal

from zos_web.engine.syntax.numbers import show_exact, show_money, show_number
from zos_web.locale import gettext, language, ngettext

NOTHING = "—"
_plain = ContextVar("plain", default=False)


@contextmanager
def plain_numbers() -> Iterator[None]:
    """For a terminal, from which figures are copied: six digits, and 1.5e-7 in place of 1.5·10⁻⁷."""
    token = _plain.set(True)
    try:
        yield
    finally:
        _plain.reset(token)


def number(value: float | None, digits: int | None = None) -> str:
    if value is None:
        return NOTHING
    plain = _plain.get()
    return show_number(float(value), language(), digits or (6 if plain else 4), plain=plain)


def percent(value: float | None, digits: int = 3) -> str:
    """A share in per cent. One short of the whole is never shown as 100 %."""
    if value is None:
        return NOTHING
    share = float(value)
    while share != 1 and digits < 17 and float(f"{share:.{digits}g}") == 1:
        digits += 1
    return f"{number(float(Decimal(repr(share)) * 100), digits)}\u00a0%"


def rate(share: float | None) -> str:
    """An insurance rate, in per cent."""
    return percent(share, 6 if _plain.get() else 4)


def money(value: float | Decimal | None) -> str:
    return show_money(value, language())


def exact(value: float | str | None) -> str:
    """Every digit of a number; a text, such as an expression, as it is."""
    if value is None:
        return NOTHING
    return value if isinstance(value, str) else show_exact(float(value), language())


def short_of_one(value: float | None, rest: float | None) -> str | float | None:
    """A float cannot hold 1 − 1e-20, but the opposite figure can."""
    return f"1 − {number(rest)}" if value == 1 and rest else value


def span(low: str | float | None, high: str | float | None) -> str:
    return "\u00a0… ".join(dict.fromkeys(end if isinstance(end, str) else number(end) for end in (low, high)))


def change(values: Sequence[float | None]) -> tuple[str, str]:
    """From the first of two figures to the second, and whether that is for the better: all of them measure harm."""
    if len(values) != 2 or values[0] is None or values[1] is None:
        return "", ""
    before, after = values[0], values[1]
    if abs(after - before) <= 1e-12 * max(before, after):
        return "", ""
    tone = "bad" if after > before else "ok"
    ratio = max(before, after) / min(before, after) if before and after else float("inf")
    if ratio > 1e300:
        return gettext("higher") if after > before else gettext("lower"), tone
    if ratio >= 2:
        factor = float(f"{ratio:.3g}")
        form = plural_form(factor)
        higher = ngettext("{factor} time higher", "{factor} times higher", form)
        lower = ngettext("{factor} time lower", "{factor} times lower", form)
        return (higher if after > before else lower).format(factor=number(factor)), tone
    return f"{'+' if after > before else '−'}{percent(abs(after / before - 1))}", tone


def plural_form(count: float) -> int:
    """A fraction takes the form of 2."""
    return int(count) if count == int(count) else 2
