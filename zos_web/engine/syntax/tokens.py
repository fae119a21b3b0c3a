"""What the formula parser and the arithmetic parser share."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from zos_web.engine.problems import InputError, refuse
from zos_web.i18n import N_

MAX_DEPTH = 100


def renamed(text: str, pattern: re.Pattern[str], old: str, new: str) -> str:
    """Replaces whole tokens, except where one is called as a function."""
    return pattern.sub(
        lambda found: new if found[0] == old and not text[found.end() :].lstrip().startswith("(") else found[0], text
    )


class Tokens:
    """`pattern` matches one token. A refusal's `position` counts characters from 1."""

    def __init__(self, text: str, pattern: re.Pattern[str]) -> None:
        self._found = pattern.finditer(text)
        self.text = text
        self._depth = 0
        self.next = ""
        self.position = 0
        self.take()

    def take(self) -> str:
        taken = self.next
        found = next(self._found, None)
        self.next, self.position = (found[0], found.start() + 1) if found else ("", len(self.text) + 1)
        return taken

    def expect(self, token: str) -> None:
        if self.next != token:
            raise self.error(N_("“{wanted}” is missing at character {position}"), wanted=token)
        self.take()

    def finish(self) -> None:
        if self.next == ")":
            raise self.error(N_("the bracket at character {position} was never opened"))
        if self.next:
            raise self.error(N_("an operator is missing before “{token}” at character {position}"))

    def error(self, template: str, **values: object) -> InputError:
        return refuse(template, **{"token": self.next[:50], "position": self.position, **values})

    def no_operand(self) -> InputError:
        if not self.next:
            return self.error(N_("the text ends too early, at character {position}"))
        return self.error(N_("“{token}” cannot stand at character {position}"))

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self.error(N_("more than {limit} levels of nesting at character {position}"), limit=MAX_DEPTH)
        yield
        self._depth -= 1
