"""What a title says of its figures: a factor, such as «тыс.» or ×10⁻³, and a unit of time."""

import re
from typing import NamedTuple

from zos_web.formats.tables.folding import fold

_POWER = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+")
_LOWER = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−–", "0123456789-+--")
_TIMES = r"(?:[×*·∙]|(?<![^\W\d])[xх])"
_FACTOR = re.compile(
    rf"(?:{_TIMES} ?|(?<![\w.]))(?:10 ?(?:\^ ?\(?(?P<power>[-+−–]?\d\d?)\)?|(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{{1,2}}))"
    r"|1e(?P<exponent>[-+]?\d\d?)\b)"
    # A power that was pasted as plain text, 10-3 or 103, and a round number, count only where a factor would stand.
    rf"|(?:{_TIMES}|[,(]) ?(?:10(?P<flat>[-−–]\d|[369])\b|(?P<round>1[ ,]?000(?:[ ,]?000)?)\b)"
    rf"|{_TIMES} ?(?P<small>100?|0[.,]0*1)(?![\d.,])"
    r"|(?P<thousands>\bтыс\b\.?|\bтысяч\w*|\bthousands?\b|['’(]000s?\b)|(?P<millions>\bмлн\b\.?|\bмиллион\w*|\bmillions?\b)"
    r"|(?P<hundreds>\bсот(?:ни|ен|нях)\b|\bhundreds\b)",
    re.IGNORECASE,
)
_NAMED = {"hundreds": 1e2, "thousands": 1e3, "millions": 1e6}
# Patterns of folded text, with the hours in each.
TIME_UNITS = (
    (r"ч|час(?:а|ы|ов|ах)?|h|hrs?|hours?", 1.0),
    (r"мин|минут[ыау]?|min|minutes?", 1 / 60),
    (r"сут|сут(?:ки|ок)|дн|дни|дней|день|d|days?", 24.0),
    (r"мес|месяц(?:а|ы|ев)?|months?", 730.0),
    (r"г|года?|годы|лет|y|yrs?|years?", 8760.0),
)


class Factor(NamedTuple):
    value: float
    written: str
    # The title without it.
    rest: str


def factor_in(title: str) -> Factor:
    if not (found := _FACTOR.search(title)):
        return Factor(1.0, "", title)
    group = str(found.lastgroup)
    text = found[group]
    if group in _NAMED:
        value = _NAMED[group]
    elif group == "round":
        value = float(re.sub(r"\D", "", text))
    elif group == "small":
        value = float(text.replace(",", "."))
    else:
        value = float(f"1e{int(text.translate(_LOWER))}")
    start = found.start() + (found[0][0] in ",(")
    return Factor(value, title[start : found.end()].strip(), f"{title[:start]} {title[found.end() :]}")


def hours_in(unit: str) -> float | None:
    """The hours in a unit of time, such as «сут»."""
    text = fold(unit).strip(" .")
    return next((hours for pattern, hours in TIME_UNITS if re.fullmatch(pattern, text)), None)


def hours_per(unit: str) -> float | None:
    """The hours in the time that a rate is for: 1 for “1/h”, 8760 for «в год»."""
    text = fold(_POWER.sub(lambda power: "^" + power[0].translate(_LOWER), unit))
    found = re.fullmatch(r"(?:\w* ?/ ?|(?:\w+ )?(?:в|за|per|an?) )(\w+)\.?|(\w+) ?\^?-1", text)
    return hours_in(found[1] or found[2]) if found else None
