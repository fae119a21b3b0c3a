"""A system's preconditions as a table, a row each, for an expert to fill in."""

import copy
import json
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from zos_web.engine.evidence import KINDS
from zos_web.engine.problems import InputError, Place, Problem, refuse
from zos_web.formats.spreadsheet import Value, unguard
from zos_web.formats.tables import read_tables
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.numbers import DECIMAL_MARKS, WHICH_MARK, NumberReader
from zos_web.formats.tables.table import Cell, CellProblem, Sheet, cell_text, too_many_cells
from zos_web.i18n import N_

MAX_ROWS = 20_000
_MAX_OTHER_LENGTH = 200_000


class Column(NamedTuple):
    """The titles stand here, not among the translations, because saved files depend on them."""

    place: Place
    titles: tuple[str, ...]
    is_text: bool = False


NAME = Column(("name",), ("Name", "Имя", "precondition", "предпосылка", "обозначение"), True)
# What no other column holds, as JSON: a panel's opinions, a law, `negated`. So every kind of evidence survives a table.
OTHER = Column(("other",), ("Other figures", "Прочие данные"))
COLUMNS = (
    NAME,
    Column(("label",), ("Label", "Название", "наименование", "описание", "description"), True),
    Column(("probability",), ("Probability", "Вероятность", "p")),
    Column(("possibility",), ("Possibility", "Возможность")),
    Column(("necessity",), ("Necessity", "Необходимость")),
    Column(("interval", 0), ("Lower bound", "Нижняя граница")),
    Column(("interval", 1), ("Upper bound", "Верхняя граница")),
    Column(("counts", "events"), ("Events", "Случаев", "случаи")),
    Column(("counts", "trials"), ("Trials", "Испытаний", "испытания", "наблюдений")),
    Column(("rate", "value"), ("Rate", "Интенсивность")),
    Column(("rate", "time"), ("Time", "Время")),
    Column(("fuzzy", "mode"), ("Mode", "Мода")),
    Column(("fuzzy", "left"), ("Left spread", "Разброс слева")),
    Column(("fuzzy", "right"), ("Right spread", "Разброс справа")),
    Column(("exceedance", "impact", "core"), ("Impact core", "Ядро воздействия")),
    Column(("exceedance", "impact", "spread"), ("Impact spread", "Разброс воздействия")),
    Column(("exceedance", "attenuation"), ("Attenuation", "Ослабление")),
    Column(("exceedance", "susceptibility", "core"), ("Susceptibility core", "Ядро восприимчивости")),
    Column(("exceedance", "susceptibility", "spread"), ("Susceptibility spread", "Разброс восприимчивости")),
    Column(("source",), ("Source", "Источник"), True),
    Column(("note",), ("Note", "Примечание"), True),
    OTHER,
)
_BY_TITLE = {fold(title): column for column in COLUMNS for title in column.titles}
_STATED = {"probability", "possibility", "necessity"}
_EVIDENCE = _STATED | set(KINDS)
_FIGURES = _EVIDENCE | {"negated"}
_HELD = {*(column.place for column in COLUMNS), ("interval",)}


@dataclass
class Filled:
    """What a file says. `rows` gives, for each name, its line and the value of each column; None where empty."""

    rows: dict[str, tuple[int, dict[Place, Any]]] = field(default_factory=dict)
    skipped_lines: list[int] = field(default_factory=list)
    unknown_titles: list[str] = field(default_factory=list)


def header(language: str) -> list[str]:
    return [column.titles[language == "ru"] for column in COLUMNS]


def table_rows(preconditions: Mapping[str, Any]) -> Iterator[list[Value]]:
    for name, precondition in preconditions.items():
        other = json.dumps(rest, ensure_ascii=False) if (rest := _nested(_unheld(precondition))) else None
        yield [name, *(_value_at(precondition, column.place) for column in COLUMNS[1:-1]), other]


def read_table(data: bytes, *, sheet: str | None = None, decimal: str | None = None) -> Filled:
    tables = [table for table in read_tables(data, sheet=sheet) if not sheet or table.name in (sheet, "")]
    found = [(table, *start) for table in tables if (start := _find_header(table))]
    if not found:
        raise refuse(N_("No header with the column “Name” and a column of figures was found. Start from the export"))
    if len(found) > 1:
        names = ", ".join(f"“{table.name}”" for table, _, _ in found)
        raise refuse(N_("Several sheets hold preconditions: {sheets}. Name one"), "sheet", sheets=names)
    numbers = NumberReader(DECIMAL_MARKS.get(decimal or ""))
    filled = _read_rows(*found[0], numbers)
    if not numbers.doubts:
        return filled
    if verdict := numbers.verdict():
        return _read_rows(*found[0], NumberReader(verdict))
    mark, text = next(iter(numbers.doubts.items()))
    raise refuse(WHICH_MARK, "decimal", text=text, mark=mark)


def apply_row(precondition: Mapping[str, Any], values: Mapping[Place, Any]) -> dict[str, Any]:
    """The precondition after a row. A row with no figures leaves the evidence alone, as does a missing column."""
    result = copy.deepcopy(dict(precondition))
    other, old_other = dict(_leaves(values.get(OTHER.place) or {})), _unheld(precondition)
    other = {} if other == old_other else other  # as it was exported, it gives way to figures typed beside it
    values = {place: value for place, value in values.items() if place != OTHER.place}
    kinds = {place[0] for place, value in (values | other).items() if value is not None and place[0] in _EVIDENCE}
    if kinds:
        for key in _EVIDENCE - kinds - (_STATED if kinds & _STATED else set()):
            result.pop(key, None)
    for place, value in values.items():
        if (kinds or place[0] not in _EVIDENCE) and _differs(value, _value_at(result, place)):
            _put(result, place, value)
            if place == ("rate", "value"):
                # They were the bounds of the old rate.
                result["rate"].pop("bounds", None)
    for place in old_other if other else ():
        if _value_at(result, place) is not None:
            _put(result, place, None)
    for place, value in other.items():
        _put(result, place, value)
    return result


def title_for(place: Place, language: str) -> str | None:
    """The title of the column that holds `place` of a precondition."""
    found = (column for column in COLUMNS if place and column.place[: len(place)] == place)
    return next((column.titles[language == "ru"] for column in found), None)


def _find_header(table: Sheet) -> tuple[int, list[Cell]] | None:
    for line, cells in islice(table.rows(), 50):
        known = {_BY_TITLE.get(fold(cell)) for cell in cells} - {None}
        if NAME in known and len(known) > 1:
            return line, cells
    return None


def _read_rows(table: Sheet, start: int, titles: list[Cell], numbers: NumberReader) -> Filled:
    filled = Filled()
    problems: list[Problem] = []
    columns: dict[Column, int] = {}
    for at, title in enumerate(titles):
        if (column := _BY_TITLE.get(fold(title))) in columns:
            template = N_("The header has “{title}” twice")
            raise InputError([Problem(template, {"title": cell_text(title)}, line=start)])
        if column:
            columns[column] = at
        elif title != "":
            filled.unknown_titles.append(cell_text(title))
    for line, cells in table.rows():
        if len(filled.rows) + len(problems) + len(filled.skipped_lines) >= MAX_ROWS:
            raise refuse(N_("The table has more than 20,000 rows"))
        if line <= start or cells == titles:
            filled.skipped_lines += [] if line == start else [line]
            continue
        if table.delimiter and any(cells[len(titles) :]):
            problems.append(too_many_cells(table, line))
        values: dict[Place, Any] = {}
        for column, at in columns.items():
            try:
                values[column.place] = _read_cell(cells[at] if at < len(cells) else "", column, table, numbers)
            except InputError as error:
                fault = error.problems[0]
                problems.append(CellProblem(fault.template, fault.values, line=line, column=cell_text(titles[at])))
        name = unicodedata.normalize("NFC", values.pop(NAME.place) or "")
        figures = any(value is not None for place, value in values.items() if place[0] in {*_EVIDENCE, "other"})
        if not figures and (not name or " " in name):
            filled.skipped_lines.append(line)
        elif not name:
            problems.append(Problem(N_("The row has figures but no name"), line=line))
        elif name in filled.rows:
            twice = {"name": cell_text(name), "other": filled.rows[name][0]}
            problems.append(Problem(N_("“{name}” is also on line {other}"), twice, line=line))
        else:
            filled.rows[name] = line, values
    if problems:
        raise InputError(problems)
    return filled


def _read_cell(cell: Cell, column: Column, table: Sheet, numbers: NumberReader) -> Any:
    if isinstance(cell, str) and table.delimiter:
        cell = unguard(cell)
    if cell == "" or (cell in ("-", "–", "—") and not column.is_text):
        return None
    if column.is_text:
        return cell.replace("\r\n", "\n") if isinstance(cell, str) else cell_text(cell)
    if column is OTHER:
        return _read_other(cell_text(cell) if not isinstance(cell, str) else cell)
    try:
        number = numbers.read(cell)
    except InputError:
        # An expression over parameters, which the model's own check will judge. Digits alone, as in 1-2, are a slip.
        # So are a spreadsheet's own error and formula.
        if isinstance(cell, str) and cell[0] not in "#=" and re.search(r"[^\W\d]|[*/^(]", cell):
            return cell
        raise
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _read_other(text: str) -> dict[str, Any]:
    try:
        other = json.loads(text) if len(text) <= _MAX_OTHER_LENGTH else None
        places = [place for place, _ in _leaves(other)] if isinstance(other, dict) else [()]
    except (ValueError, RecursionError):
        places = [()]
    if not all(place and place[0] in _FIGURES and not _meets_a_column(place) for place in places):
        raise refuse(
            N_("This cell holds what the other columns cannot, as the export wrote it. Restore it or empty it")
        )
    return other or {}


def _meets_a_column(place: Place) -> bool:
    return any(held[: len(place)] == place[: len(held)] for held in _HELD)


def _unheld(precondition: Mapping[str, Any]) -> dict[Place, Any]:
    leaves = _leaves({key: value for key, value in precondition.items() if key in _FIGURES})
    return {place: value for place, value in leaves if value is not None and not _meets_a_column(place)}


def _leaves(node: Mapping[str, Any], above: Place = ()) -> Iterator[tuple[Place, Any]]:
    for key, value in node.items():
        yield from _leaves(value, (*above, key)) if isinstance(value, dict) else [((*above, key), value)]


def _nested(leaves: Mapping[Place, Any]) -> dict[str, Any]:
    node: dict[str, Any] = {}
    for place, value in leaves.items():
        _put(node, place, value)
    return node


def _differs(new: Any, old: Any) -> bool:
    """Excel keeps 15 digits and no outer spaces, and that is no edit."""
    if isinstance(new, int | float) and isinstance(old, int | float):
        return abs(new - old) > 1e-14 * abs(old)
    return (new if new is not None else "") != (old.strip() if isinstance(old, str) else "" if old is None else old)


def _value_at(node: Any, place: Place) -> Any:
    for step in place:
        node = node.get(step) if isinstance(node, Mapping) else node[int(step)] if isinstance(node, list) else None
    return node


def _put(node: Any, place: Place, value: Any) -> None:
    for step in place[:-1]:
        if node.get(step) is None:
            node[step] = [None, None] if step == "interval" else {}
        node = node[step]
    if value is None and isinstance(node, dict):
        node.pop(place[-1], None)
    else:
        node[place[-1]] = value
