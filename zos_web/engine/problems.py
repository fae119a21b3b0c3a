"""Refusals of bad input: each names its place and its cause, in any language."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from zos_web.i18n import N_, Phrase, Translate

Place = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    """One fault in the input. `template` is English with `{name}` fields, which `values` fill."""

    template: str
    values: Mapping[str, Any] = field(default_factory=dict)
    place: Place = ()
    line: int | None = None
    file: str | None = None

    def cause(self, translate: Translate = str) -> str:
        values = {key: translate(value) if isinstance(value, Phrase) else value for key, value in self.values.items()}
        return translate(self.template).format(**values)

    def where(self, translate: Translate = str) -> str:
        line = self.line is not None and translate(N_("line {line}")).format(line=self.line)
        return ", ".join(part for part in (self.file, line, ".".join(map(str, self.place))) if part)

    def text(self, translate: Translate = str) -> str:
        return ": ".join(part for part in (self.where(translate), self.cause(translate)) if part)

    @property
    def pointer(self) -> str:
        """The place as an RFC 6901 JSON pointer."""
        return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in self.place)

    def under(self, *place: str | int) -> "Problem":
        return Problem(self.template, self.values, (*place, *self.place), self.line, self.file)


class InputError(ValueError):
    """Input that is refused, with every fault that was found in it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(problem.text() for problem in self.problems)

    def under(self, *place: str | int) -> "InputError":
        """The same faults, for input that stands at `place` in a larger document."""
        return InputError(problem.under(*place) for problem in self.problems)


def refuse(template: str, /, *place: str | int, **values: Any) -> InputError:
    """An error with one fault: `raise refuse(N_("{name} is unknown"), "outcomes", "y", name=name)`."""
    return InputError([Problem(template, values, place)])
