"""Gives each Open-PSA definition a name that is valid in a model file, and distinct from the others."""

import unicodedata
from collections import Counter

from zos_web.engine.syntax.fresh_names import NamePool
from zos_web.engine.syntax.names import MAX_NAME_LENGTH, is_name, name_problem
from zos_web.formats.openpsa.definitions import Definition


def name_definitions(definitions: list[Definition], names: NamePool) -> list[Definition]:
    """Sets each `name`, and returns those that could not keep their own. Earlier ones have the first choice."""
    uses = Counter(one.given_name for one in definitions)
    renamed = []
    for one in definitions:
        own = one.given_name
        shared = one.private and uses[own] > 1
        if not shared and name_problem(own, (), parameter=one.kind == "parameter") is None and names.claim(own):
            one.name = own
        else:
            renamed.append(one)
    for one in renamed:
        one.name = names.fresh(valid_name(one.path if one.private else one.given_name, one.kind == "parameter"))
    return renamed


def valid_name(text: str, parameter: bool = False) -> str:
    if name_problem(text, (), parameter=parameter) is None and text.isascii():
        return text
    letters = unicodedata.normalize("NFC", text)[: MAX_NAME_LENGTH - 1]
    name = "".join(letter if is_name("_" + letter, parameter=parameter) else "_" for letter in letters)
    return name if name_problem(name, (), parameter=parameter) is None else "_" + name
