"""A model file as it is put together, with the element that each part came from."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from zos_web.engine.problems import InputError, Problem
from zos_web.engine.syntax.formulas import Formula, write_formula
from zos_web.engine.syntax.fresh_names import NamePool
from zos_web.formats.openpsa.xml_file import Element

_SECTIONS = ("parameters", "impacts", "preconditions", "events", "event_trees", "outcomes", "common_causes")
Sources = Mapping[tuple[str | int, ...], Element]


class Document:
    def __init__(self, root: Element) -> None:
        self.sections: dict[str, dict[str, Any]] = {section: {} for section in _SECTIONS}
        self.sources: dict[tuple[str | int, ...], Element] = {(): root}
        self.formulas: dict[str, Formula] = {}  # of the events
        self.restored_outcomes: dict[str, str] = {}  # the gates that ZOS wrote for outcomes, by their names in the file
        self.names, self.tree_names = NamePool(), NamePool()

    def put(self, section: str, name: str, record: Any, source: Element) -> None:
        self.sections[section][name] = record
        self.sources[section, name] = source

    def put_event(self, name: str, remarks: Mapping[str, Any], formula: Formula, source: Element) -> None:
        self.formulas[name] = formula
        self.put("events", name, {**remarks, "formula": write_formula(formula)}, source)

    @contextmanager
    def located(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise locate(error, self.sources) from None


def locate(error: InputError, sources: Sources) -> InputError:
    """The same faults, each with the file and line that its place in the document came from."""

    def located(problem: Problem) -> Problem:
        source = sources.get(problem.place[:2]) or sources[()]
        return replace(problem, file=source.file, line=source.line)

    return InputError(map(located, error.problems))
