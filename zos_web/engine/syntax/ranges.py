"""People write a range as 1-2 %, which as arithmetic is 0.98."""

import re

from zos_web.engine.problems import InputError, refuse
from zos_web.engine.syntax.numbers import parse_number
from zos_web.i18n import N_

_MAX_LENGTH = 100
_DASHES = "-−–—‑"


def is_range(text: str, *, even_spaced: bool) -> bool:
    """`1-0.02` and `8760-720` are differences, and `10-5` is a lost power."""
    for at in (at for at, sign in enumerate(text[:_MAX_LENGTH]) if sign in _DASHES):
        if not re.search(r"[0-9%⁰-⁹¹²³]\s*$", text[:at]):
            continue
        try:
            first, second = parse_number(text[:at]), parse_number(text[at + 1 :])
        except InputError:
            continue
        is_tight = not text[at - 1].isspace()
        return "%" in text or ((even_spaced or is_tight) and first != 10 and (first < second or 0 < first < 1))
    return False


def refuse_range(text: str) -> None:
    """For files, where programs write differences too, and put spaces around the minus."""
    if is_range(text, even_spaced=False):
        template = N_(
            "“{text}” looks like a range, but one number is needed here. Give a range of a chance as an interval, "
            "or put a difference in brackets"
        )
        raise refuse(template, text=text, released=f"({text})")
