"""Sums of money as people type them: `1,5 млн`, `2 тыс. руб.`, `$1.5 million`."""

import re
from decimal import Decimal
from typing import TypeVar

from zos_web.engine.problems import InputError, Place, Problem
from zos_web.engine.syntax.numbers import ambiguous, parse_decimal, plain_text
from zos_web.i18n import N_

T = TypeVar("T")

# A single letter is left out: m is a thousand to some and a million to others, and either may be a parameter.
_POWERS = {
    r"тыс(?:\.|яч[аи]?)?|thousands?": 3,
    r"млн\.?|миллион(?:а|ов)?|millions?|(?:mln|mio)\.?": 6,
    r"млрд\.?|миллиард(?:а|ов)?|billions?|(?:bn|bln|mrd)\.?": 9,
}
_CURRENCIES = {
    r"₽|р\.|руб(?:\.|ль|ля|лей)?|ro?ubles?|rub\.?": "RUB",
    r"\$|долл(?:\.|ар(?:а|ов)?)?|dollars?|usd": "USD",
    r"€|евро|euros?|eur": "EUR",
    r"₸|тенге": "KZT",
    r"юан(?:ь|я|ей)|yuan": "CNY",
}
_CURRENCY = "|".join((*_CURRENCIES, "(?-i:[A-Z]{3})"))
_SUM = (
    rf"(?i)(?:(?P<before>{_CURRENCY}) ?)?(?P<number>[-+]?[0-9.,][0-9., ]*?(?:[eе][-+]?[0-9]+)?)"
    rf" ?(?P<scale>{'|'.join(_POWERS)})? ?(?P<after>{_CURRENCY})?"
)
_ONE_COMMA = "[-+]?[1-9][0-9]{0,2},[0-9]{3}"
_MAX_LENGTH = 100


class Sum(Decimal):
    """A sum, with the currency that was written beside it. Whoever takes it must check that."""

    currency: str | None = None


def parse_money(text: str, language: str | None = None) -> Sum:
    """`language` is that of the page. A file has none, so there `20,000` is refused."""
    found = match_sum(text)
    number, scale = (found["number"], found["scale"]) if found else (text, None)
    if re.fullmatch(_ONE_COMMA, number):
        # Money has no third decimal place, so in English this is thousands. In Russian, millions do have one.
        if language == "en" and not scale:
            number = number.replace(",", "")
        elif not (language == "ru" and scale):
            raise ambiguous(text, number)
    exact = parse_decimal(number)
    value = Sum(f"{exact.scaleb(_meaning(scale, _POWERS) or 0) if scale else exact:f}")
    if found and (word := found["before"] or found["after"]):
        value.currency = _meaning(word, _CURRENCIES) or word
    return value


def match_sum(text: str) -> re.Match[str] | None:
    found = re.fullmatch(_SUM, " ".join(plain_text(text).split())) if len(text) <= _MAX_LENGTH else None
    return None if not found or (found["before"] and found["after"]) else found


def other_currency(written: str, expected: str, place: Place) -> Problem:
    template = N_("this sum is in {written}, but the other sums are in {expected}. Convert it: no rate is applied")
    return Problem(template, {"written": written, "expected": expected}, place)


def require_currency(amount: Decimal, expected: str, *place: str | int) -> None:
    if isinstance(amount, Sum) and amount.currency and amount.currency != expected:
        raise InputError([other_currency(amount.currency, expected, place)])


def as_written(amount: Decimal) -> float | str:
    """For a model file, in which a currency stays beside its sum, to be held against any later cover."""
    if isinstance(amount, Sum) and amount.currency:
        return f"{amount:,f}".replace(",", " ") + f" {amount.currency}"
    return int(amount) if amount == int(amount) and abs(amount) < 10**15 else float(amount)


def _meaning(word: str | None, meanings: dict[str, T]) -> T | None:
    return next((value for pattern, value in meanings.items() if re.fullmatch(pattern, word or "", re.I)), None)
