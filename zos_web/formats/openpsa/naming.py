"""Gives each thing a name that is valid, and distinct from the others, on the other side."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

from zos_web.engine.names import LONGEST_NAME, is_name, name_problem, outline
from zos_web.formats.openpsa.definitions import Definition


class Names:
    """The names in use. Those that only look alike count as the same."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(map(outline, taken))
        self._tries: Counter[str] = Counter()

    def claim(self, name: str) -> bool:
        shape = outline(name)
        if shape in self._taken:
            return False
        self._taken.add(shape)
        return True

    def fresh(self, wanted: str) -> str:
        """`wanted`, with a number after it if it is taken."""
        name = wanted = wanted[: LONGEST_NAME - 10]
        while not self.claim(name):
            self._tries[wanted] += 1
            name = f"{wanted}_{self._tries[wanted] + 1}"
        return name


def name_definitions(definitions: list[Definition], names: Names) -> list[Definition]:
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
        one.name = names.fresh(_valid(one.path if one.private else one.given_name, one.kind == "parameter"))
    return renamed


def _valid(text: str, parameter: bool) -> str:
    letters = unicodedata.normalize("NFC", text)[: LONGEST_NAME - 1]
    name = "".join(letter if is_name("_" + letter, parameter=parameter) else "_" for letter in letters)
    return name if name_problem(name, (), parameter=parameter) is None else "_" + name
