"""Text copied from a book loses its superscripts: 2·10⁻⁵ arrives as 2·10-5, which as arithmetic is 15."""

import re
from functools import partial

from zos_web.engine.problems import refuse
from zos_web.i18n import N_

LOST_POWER = N_(
    "“{text}” looks like a power of ten that lost its raised digits. "
    "Write {power}, or {arithmetic} if you mean arithmetic"
)
# Compiled at first use, which most runs of the command never reach.
_AS_FACTOR = (
    r"(?P<before>(?:[*·×∙⋅]|(?<=[0-9])\s*[xх])\s*|^\s*(?=10\s?.[0-9]+\s*$))10\s?[-−–‑](?P<power>[0-9]+)(?![.\w])"
)
# With no minus, only a printer's multiplication sign gives it away.
_POSITIVE = r"\s*(?P<digits>[0-9]+(?:[.,][0-9]+)?)\s*[·×∙⋅]\s*10(?P<power>[1-9][0-9]?)\s*"


def refuse_lost_power(text: str, *, is_arithmetic: bool = True) -> None:
    """`is_arithmetic` says whether the field takes an expression, or a number alone."""
    if "10" not in text:
        return
    if found := re.fullmatch(_POSITIVE, text):
        power, arithmetic = found.expand(r"\g<digits>*10^\g<power>"), found.expand(r"\g<digits>*10\g<power>")
    elif re.search(_AS_FACTOR, text):
        power, arithmetic = (re.sub(_AS_FACTOR, partial(_spelt, sign=sign), text) for sign in ("^-", " - "))
    else:
        return
    power, arithmetic = (re.sub(r"^(\s*[0-9]+),(?=[0-9])", r"\1.", one) for one in (power, arithmetic))
    if not is_arithmetic:
        template = N_("“{text}” looks like a power of ten that lost its raised digits. Write {power}")
        raise refuse(template, text=text, power=power)
    raise refuse(LOST_POWER, text=text[:100], power=power[:100], arithmetic=arithmetic[:100], released=arithmetic)


def _spelt(found: re.Match[str], sign: str) -> str:
    return f"{'*' if found['before'].strip() else ''}10{sign}{found['power']}"
