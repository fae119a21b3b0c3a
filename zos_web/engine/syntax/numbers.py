"""Numbers as people type and read them."""

import math
import re
from decimal import Decimal

from zos_web.engine.problems import InputError, refuse
from zos_web.engine.syntax.lost_powers import refuse_lost_power
from zos_web.i18n import N_

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_RAISE = str.maketrans("0123456789-+", _SUPERSCRIPTS)
_LOWER = str.maketrans(_SUPERSCRIPTS, "0123456789-+")
_PLAIN = str.maketrans(
    dict.fromkeys("−–‑", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    # Invisible marks come along with copied text.
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff", "")
    | dict(zip("０１２３４５６７８９．，－＋％", "0123456789.,-+%", strict=True))
)
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\s*
    (?:(?P<digits>(?:[1-9][0-9]{0,2}(?:\ [0-9]{3})+|[0-9]+)(?:[.,][0-9]*)?|[.,][0-9]+)
       (?:[eEеЕ](?P<exponent>[-+]?[0-9]{1,4})|\s*[·*×xх∙⋅]\s*10\ ?\^\ ?(?P<power>[-+]?[0-9]{1,4}|\([-+]?[0-9]{1,4}\)))?
      |10\ ?\^\ ?(?P<bare_power>[-+]?[0-9]{1,4}|\([-+]?[0-9]{1,4}\)))
    \s*(?P<percent>%)?""",
    re.VERBOSE,
)
_GROUPED_BY_COMMAS = r"[-+]?[1-9][0-9]{0,2}(?:(?:,[0-9]{3}){2,}|(?:,[0-9]{3})+\.[0-9]+)"
_MAX_LENGTH = 100


def parse_decimal(text: str, language: str = "ru") -> Decimal:
    """Reads `0,5`, `1 000,5`, `20,000,000`, `1e-5`, `3 %` and `2·10^-6` exactly.

    A lone comma is a decimal comma. In English `1,000` may as well mean a thousand, so it is refused.
    """
    plain = re.sub(f"[{_SUPERSCRIPTS}]+", lambda run: "^" + run[0].translate(_LOWER), plain_text(text))
    if "," in plain and re.fullmatch(_GROUPED_BY_COMMAS, plain):
        plain = plain.replace(",", "")
    found = _NUMBER.fullmatch(plain) if len(plain) <= _MAX_LENGTH else None
    if not found:
        refuse_lost_power(text[:_MAX_LENGTH], is_arithmetic=False)
        raise refuse(N_("“{text}” is not a number. Write it as 0.5, 1e-5 or 3 %"), text=text[:_MAX_LENGTH])
    digits = found["digits"] or "1"
    if language == "en" and re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits):
        raise ambiguous(text, digits)
    power = int((found["exponent"] or found["power"] or found["bare_power"] or "0").strip("()"))
    power -= 2 if found["percent"] else 0
    value = Decimal(f"{found['sign']}{digits.replace(' ', '').replace(',', '.')}e{power}")
    if math.isinf(float(value)) or (value and not float(value)):
        raise refuse(N_("“{text}” is too large or too small to compute with"), text=text)
    return value or abs(value)


def plain_text(text: str) -> str:
    return text.translate(_PLAIN).strip()


def ambiguous(text: str, digits: str) -> InputError:
    template = N_("“{text}” is ambiguous. Write {whole} or {fraction}")
    return refuse(template, text=text, whole=digits.replace(",", ""), fraction=digits.replace(",", "."))


def parse_number(text: str, language: str = "ru") -> float:
    return float(parse_decimal(text, language))


def show_number(value: float | None, language: str = "en", digits: int = 4, *, plain: bool = False) -> str:
    """A figure for reading: a small one never as 0, and one near 1 never as 1.

    `plain` writes 1.5e-07 in place of 1.5·10⁻⁷, for terminals.
    """
    if value is None or math.isnan(value):
        return "—"
    size = abs(value)
    if math.isinf(size):
        return "∞" if value > 0 else "-∞"
    while size != 1 and digits < 17 and float(f"{size:.{digits}g}") == 1:
        digits += 1
    if 0.999 < size < 1:
        digits = min(17, max(digits, 1 - math.floor(math.log10(1 - size))))
    if size == 0:
        return "0"
    if size < 1e-3 or size >= 1e15:
        mantissa, power = f"{value:.{digits - 1}e}".split("e")
        mantissa = _localise(mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa, language)
        return f"{mantissa}e{int(power)}" if plain else f"{mantissa}·10{str(int(power)).translate(_RAISE)}"
    places = max(0, digits - 1 - math.floor(math.log10(size)))
    text = f"{value:,.{places}f}"
    return _localise(text.rstrip("0").rstrip(".") if places else text, language)


def show_money(value: float | Decimal | None, language: str = "en") -> str:
    """A sum to the kopeck, with no empty kopecks; a sum under one kopeck keeps its digits."""
    if value is None:
        return "—"
    if 0 < abs(float(value)) < 0.01:
        return show_number(float(value), language, 2)
    return _localise(f"{value:z,.2f}".removesuffix(".00"), language)


def show_exact(value: float, language: str = "en") -> str:
    """A number for a form field: `parse_number` reads back the very same value."""
    text = str(int(value)) if value == int(value) and abs(value) < 1e15 else repr(float(value))
    return text.replace(".", ",") if language == "ru" else text


def _localise(text: str, language: str) -> str:
    return text.replace(",", "\u00a0").replace(".", ",") if language == "ru" else text
