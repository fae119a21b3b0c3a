"""Checks of the names that people give, the same for a form and a command."""

import re
from collections.abc import Iterable

from zos_web.accounts.models import FIRST_ORGANISATION, Organisation, first_names, name_key
from zos_web.engine.problems import refuse
from zos_web.i18n import N_

_LEGAL_FORMS = {
    *("ооо", "оао", "зао", "пао", "ао", "нао", "сао", "спао", "ск"),
    *("llc", "ltd", "plc", "inc", "jsc", "pjsc", "gmbh"),
}


def clean_name(text: str, place: str, *, longest: int, required: bool = True) -> str:
    name = " ".join(text.split())
    if required and not name:
        raise refuse(N_("The name must not be empty"), place)
    if len(name) > longest:
        raise refuse(N_("The name is longer than {count} characters"), place, count=longest)
    if not name.isprintable():
        raise refuse(N_("The name holds a character that cannot be printed"), place)
    return name


def organisations_meant(name: str, among: Iterable[Organisation]) -> list[Organisation]:
    """Those that fit best: exactly, or but for punctuation, or but for a legal form that was left out.

    Every other word must be given whole, so that no part of a name finds an organisation.
    """
    known = [(one, _words(one.name)) for one in among]
    words = _words(name)
    core, forms = _split(words)
    return (
        [one for one, _ in known if one.key == name_key(name)]
        or [one for one, own in known if words and own == words]
        or [one for one, own in known if core and _split(own)[0] == core and forms <= _split(own)[1]]
    )


def _words(name: str) -> list[str]:
    name = FIRST_ORGANISATION if name in first_names() else name
    return re.findall(r"[^\W_]+", name_key(name).replace("ё", "е"))


def _split(words: list[str]) -> tuple[list[str], set[str]]:
    return [word for word in words if word not in _LEGAL_FORMS], set(words) & _LEGAL_FORMS
