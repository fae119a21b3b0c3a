"""A view, and what every kind of view needs to make one."""

from collections.abc import Iterable, Sized
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from zos_web.engine.bdd import Diagram, compile_diagram
from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.model.options import Options
from zos_web.engine.model.records import Model
from zos_web.engine.quantification.compiled_model import CompiledModel
from zos_web.engine.syntax.numbers import show_number
from zos_web.engine.views.part import part_for
from zos_web.engine.views.scheme import Structure
from zos_web.i18n import N_, Translate

MAX_NODES = 300_000
NAMES_PER_ROW = 25  # on average: a view holds at most `limit` times as many names
CUT_ROWS = N_("Cut short. Rows shown: {shown}.")
CUT_NAMES = N_("Cut short at “…”. Names shown: {shown}.")
Row = TypeVar("Row")
Term = TypeVar("Term", bound=Sized)


@dataclass(frozen=True)
class View:
    """Either a text or a table, with sentences to show under it."""

    kind: str
    title: str
    text: str | None
    columns: list[str]
    rows: list[list[str]]
    notes: list[str]
    complete: bool

    def as_text(self) -> str:
        table = [self.columns, *self.rows]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        body = "\n".join(lines) if self.text is None else self.text
        return "\n\n".join(part for part in (self.title, body, "\n".join(self.notes)) if part)


@dataclass
class Request:
    model: Model
    name: str
    kind: str
    title: str
    translate: Translate
    language: str
    limit: int
    budget: Budget
    notes: list[str] = field(default_factory=list)
    complete: bool = True

    @property
    def most_names(self) -> int:
        return NAMES_PER_ROW * self.limit

    @cached_property
    def structure(self) -> Structure:
        return Structure(self.model)

    @cached_property
    def part(self) -> Model:
        return part_for(self.model, self.name)

    @cached_property
    def logic(self) -> Logic:
        return Logic(self.part)

    @cached_property
    def signs(self) -> dict[int, int]:
        return self.logic.graph.signs(self.logic.literal(self.name))

    @cached_property
    def initiators(self) -> list[int]:
        return [index for index in self.signs if index in self.logic.rates]

    @cached_property
    def sharers(self) -> list[str]:
        """The preconditions that meet the same draw of an impact as another one does."""
        return [name for group in self.logic.impacts_among(self.signs) for name in group.members]

    @cached_property
    def compiled(self) -> CompiledModel:
        """For an event with initiators or sharers, whose figures do not follow from `diagram`."""
        self.budget.check()
        options = Options.model_construct(time_limit=self.budget.left, node_limit=MAX_NODES, top=self.limit)
        compiled = CompiledModel(self.part, options)
        if not (compiled.outcomes[self.name].exact and compiled.is_exact(self.name)):
            raise OverBudget
        self.explain_common_causes()
        return compiled

    @cached_property
    def diagram(self) -> Diagram:
        diagram = compile_diagram(self.logic.graph, self.logic.literal(self.name), self.budget)
        self.explain_common_causes()
        return diagram

    def explain_common_causes(self) -> None:
        if any(self.logic.variables[index] in self.logic.shared for index in self.signs):
            self.note(N_("group[a,b] is one cause that takes both a and b. A member's own name stands for it alone."))

    @cached_property
    def monotone(self) -> bool:
        return all(sign > 0 for sign in self.signs.values())

    def own_label(self, name: str) -> str:
        """Empty if it would only repeat the name."""
        label = self.structure.label(name)
        return "" if label == name else label

    def say(self, template: str, **values: Any) -> str:
        return self.translate(template).format(**values)

    def number(self, value: float | None) -> str:
        return show_number(None if value != value else value, self.language, 6)

    def note(self, template: str, **values: Any) -> None:
        if (said := self.say(template, **values)) not in self.notes:
            self.notes.append(said)

    def cut(self, template: str, **values: Any) -> None:
        if self.complete:
            self.note(template, **values)
        self.complete = False

    def first(self, rows: Iterable[Row]) -> list[Row]:
        """As many rows as the view may hold."""
        kept: list[Row] = []
        for row in rows:
            if len(kept) == self.limit:
                self.cut(CUT_ROWS, shown=len(kept))
                break
            kept.append(row)
        return kept

    def fitting(self, terms: Iterable[Term], count: float | None) -> list[Term]:
        """As many whole terms as the view may hold and has time for, the shortest first. `count` is that of all."""
        kept: list[Term] = []
        names = 0
        try:
            for term in terms:
                names += len(term)
                if len(kept) == self.limit or names > self.most_names:
                    raise OverBudget
                kept.append(term)
        except OverBudget:
            if not kept:
                raise
            if count is not None and count < 1e300:
                self.cut(N_("Cut short: {shown} of {count} are shown."), shown=len(kept), count=self.number(count))
            else:
                self.cut(N_("Cut short: only the first {shown} are shown."), shown=len(kept))
        return sorted(kept, key=len)

    def text(self, text: str) -> View:
        return View(self.kind, self.title, text, [], [], self.notes, self.complete)

    def table(self, columns: Iterable[str], rows: list[list[str]]) -> View:
        return View(self.kind, self.title, None, list(map(self.translate, columns)), rows, self.notes, self.complete)
