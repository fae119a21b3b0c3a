"""Event trees: what follows a start, as barriers hold or fail."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated

from pydantic import Field

from zos_web.engine.problems import Place
from zos_web.engine.schema.fields import FormulaText, Labelled, Text
from zos_web.engine.syntax.formulas import Formula, Gate, names_in
from zos_web.i18n import N_

MAX_EVENT_TREES = 500
MAX_SEQUENCES = 5000  # in all the trees of a model
MAX_PATH_LENGTH = 200


class Sequence(Labelled):
    """It holds when the tree's start and every formula of its path do. With no `outcome`, it ends in no harm."""

    path: Annotated[list[FormulaText], Field(max_length=MAX_PATH_LENGTH)]
    outcome: Text | None = None

    titles = {"path": N_("Branches taken"), "outcome": N_("Ends in")}


class EventTree(Labelled):
    start: FormulaText | None = None
    sequences: Annotated[list[Sequence], Field(min_length=1, max_length=MAX_SEQUENCES)]
    attributes: dict[Text, Text] = Field(default_factory=dict)

    titles = {"start": N_("Starts from"), "sequences": N_("Sequences"), "attributes": N_("Attributes")}

    def formula_of(self, sequence: Sequence) -> Formula:
        parts = [*([] if self.start is None else [self.start]), *sequence.path]
        return Gate("and", tuple(parts)) if len(parts) > 1 else parts[0] if parts else True

    @cached_property
    def ends(self) -> dict[str, list[Formula]]:
        """The sequences that end in each outcome."""
        found: dict[str, list[Formula]] = {}
        for sequence in self.sequences:
            if sequence.outcome is not None:
                found.setdefault(sequence.outcome, []).append(self.formula_of(sequence))
        return found

    def uses(self) -> Iterator[tuple[str, Place]]:
        """Each name in the start and the paths, with its place inside this record."""
        if self.start is not None:
            yield from ((name, ("start",)) for name in names_in(self.start))
        for row, sequence in enumerate(self.sequences):
            for column, formula in enumerate(sequence.path):
                yield from ((name, ("sequences", row, "path", column)) for name in names_in(formula))
