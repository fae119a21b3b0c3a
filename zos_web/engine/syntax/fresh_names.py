"""New names that clash with none in use."""

from collections import Counter
from collections.abc import Iterable

from zos_web.engine.syntax.names import MAX_NAME_LENGTH, outline


class NamePool:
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
        name = wanted = wanted[: MAX_NAME_LENGTH - 10]
        while not self.claim(name):
            self._tries[wanted] += 1
            name = f"{wanted}_{self._tries[wanted] + 1}"
        return name
