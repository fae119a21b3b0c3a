"""Checks of the names that people give, the same for a form and a command."""

from zos_web.engine.problems import refuse
from zos_web.i18n import N_


def clean_name(text: str, place: str, *, longest: int, required: bool = True) -> str:
    name = " ".join(text.split())
    if required and not name:
        raise refuse(N_("The name must not be empty"), place)
    if len(name) > longest:
        raise refuse(N_("The name is longer than {count} characters"), place, count=longest)
    if not name.isprintable():
        raise refuse(N_("The name holds a character that cannot be printed"), place)
    return name
