"""A system's preconditions as a table, a row each, for an expert to fill in."""

import copy
import json
import re
import unicodedata
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from zos_web.engine.evidence import KINDS
from zos_web.engine.model.records import Precondition
from zos_web.engine.problems import InputError, Place, Problem, refuse
from zos_web.formats.spreadsheet import Value, unguard
from zos_web.formats.tables import read_tables
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.numbers import DECIMAL_MARKS, WHICH_MARK, NumberReader
from zos_web.formats.tables.table import Cell, CellProblem, Sheet, cell_text, too_many_cells
from zos_web.formats.tables.units import factor_in, hours_in, hours_per
from zos_web.i18n import N_

MAX_ROWS = 20_000
_MAX_OTHER_LENGTH = 200_000
_TOTAL = re.compile(r"(?i)(?:итого|всего|totals?):?")


class TableColumn(NamedTuple):
    """The titles stand here, not among the translations, because saved files depend on them."""

    place: Place
    titles: tuple[str, ...]
    is_text: bool = False
    # For a column of choices: each value's words, in English, in Russian, and others that are read.
    words: tuple[tuple[Any, tuple[str, ...]], ...] = ()


class _Found(NamedTuple):
    """A column in a file, and what its title says to multiply its figures by."""

    column: TableColumn
    scale: float = 1
    unit: str = ""


NAME = TableColumn(("name",), ("Name", "Имя", "precondition", "предпосылка", "обозначение"), True)
# What no other column holds, as JSON: a panel's opinions, a law, `negated`. So every kind of evidence survives a table.
OTHER = TableColumn(("other",), ("Other figures", "Прочие данные"))
COLUMNS = (
    NAME,
    TableColumn(("label",), ("Label", "Название", "наименование", "описание", "description"), True),
    TableColumn(("probability",), ("Probability", "Вероятность", "p")),
    TableColumn(("possibility",), ("Possibility", "Возможность")),
    TableColumn(("necessity",), ("Necessity", "Необходимость")),
    TableColumn(("interval", 0), ("Lower bound", "Нижняя граница")),
    TableColumn(("interval", 1), ("Upper bound", "Верхняя граница")),
    TableColumn(("counts", "events"), ("Events", "Случаев", "случаи")),
    TableColumn(("counts", "trials"), ("Trials", "Испытаний", "испытания", "наблюдений")),
    TableColumn(("rate", "value"), ("Rate", "Интенсивность")),
    TableColumn(("rate", "time"), ("Time", "Время")),
    TableColumn(("frequency", "value"), ("Frequency", "Частота", "times a year", "раз в год")),
    TableColumn(("frequency", "events"), ("Cases in those years", "Случаев за эти годы")),
    TableColumn(("frequency", "years"), ("Years observed", "Лет наблюдения", "years", "лет")),
    TableColumn(("fuzzy", "mode"), ("Mode", "Мода")),
    TableColumn(("fuzzy", "left"), ("Left spread", "Разброс слева")),
    TableColumn(("fuzzy", "right"), ("Right spread", "Разброс справа")),
    TableColumn(("exceedance", "impact", "core"), ("Impact core", "Ядро воздействия")),
    TableColumn(("exceedance", "impact", "spread"), ("Impact spread", "Разброс воздействия")),
    TableColumn(("exceedance", "attenuation"), ("Attenuation", "Ослабление")),
    TableColumn(("exceedance", "susceptibility", "core"), ("Susceptibility core", "Ядро восприимчивости")),
    TableColumn(("exceedance", "susceptibility", "spread"), ("Susceptibility spread", "Разброс восприимчивости")),
    TableColumn(("tolerance", "value", "core"), ("Value core", "Ядро величины")),
    TableColumn(("tolerance", "value", "spread"), ("Value spread", "Разброс величины")),
    TableColumn(("tolerance", "low"), ("Least allowed", "Наименьшее допустимое")),
    TableColumn(("tolerance", "high"), ("Greatest allowed", "Наибольшее допустимое")),
    TableColumn(
        ("per",),
        ("Per", "К чему относится", "what the chance counts", "к чему относится вероятность"),
        words=(
            ("occasion", ("occasion", "за один раз", "on one occasion", "demand", "раз", "за раз", "случай")),
            ("year", ("year", "за год", "in a year", "год", "в год")),
        ),
    ),
    TableColumn(
        ("illustrative",),
        ("Made-up figures", "Условные значения", "illustrative"),
        words=((True, ("yes", "да", "true", "истина", "1")), (None, ("no", "нет", "false", "ложь", "0"))),
    ),
    TableColumn(("source",), ("Source", "Источник"), True),
    TableColumn(("note",), ("Note", "Примечание"), True),
    OTHER,
)
_BY_TITLE = {fold(title): column for column in COLUMNS for title in column.titles}
_STATED = {"probability", "possibility", "necessity"}
_EVIDENCE = _STATED | set(KINDS)
_HELD = {*(column.place for column in COLUMNS), ("interval",)}
_SHARES = {*_STATED, "interval", "fuzzy"}
# Kinds whose figures are physical quantities, in any one unit.
_PHYSICAL = ("exceedance", "tolerance")


@dataclass
class Filled:
    """What a file says. `rows` gives, for each name, its line and the value of each column; None where empty."""

    rows: dict[str, tuple[int, dict[Place, Any]]] = field(default_factory=dict)
    skipped_lines: list[int] = field(default_factory=list)
    unknown_titles: list[str] = field(default_factory=list)


def header(language: str) -> list[str]:
    return [column.titles[language == "ru"] for column in COLUMNS]


def table_rows(preconditions: Mapping[str, Any], language: str = "en") -> Iterator[list[Value]]:
    for name, stored in preconditions.items():
        precondition = _spelt_out(stored)
        other = json.dumps(rest, ensure_ascii=False) if (rest := _nested(_unheld(precondition))) else None
        yield [name, *(_shown(precondition, column, language) for column in COLUMNS[1:-1]), other]


def read_table(
    data: bytes, *, sheet: str | None = None, decimal: str | None = None, known: Container[str] = ()
) -> Filled:
    """A row named as a total is skipped, unless that is among the `known` names."""
    tables = [table for table in read_tables(data, sheet=sheet) if not sheet or table.name in (sheet, "")]
    found = [(table, *start) for table in tables if (start := _find_header(table))]
    if not found:
        raise refuse(N_("No header with the column “Name” and a column of figures was found. Start from the export"))
    if len(found) > 1:
        names = ", ".join(f"“{table.name}”" for table, _, _ in found)
        raise refuse(N_("Several sheets hold preconditions: {sheets}. Name one"), "sheet", sheets=names)
    numbers = NumberReader(DECIMAL_MARKS.get(decimal or ""))
    filled = _read_rows(*found[0], numbers, known)
    if not numbers.ambiguous:
        return filled
    if verdict := numbers.verdict():
        return _read_rows(*found[0], NumberReader(verdict), known)
    mark, text = next(iter(numbers.ambiguous.items()))
    raise refuse(WHICH_MARK, "decimal", text=text, mark=mark)


def apply_row(precondition: Mapping[str, Any], values: Mapping[Place, Any]) -> dict[str, Any]:
    """The precondition after a row. A row with no figures leaves the evidence alone, as does a missing column."""
    old = _spelt_out(precondition)
    result = copy.deepcopy(old)
    other, old_other = dict(_leaves(values.get(OTHER.place) or {})), _unheld(old)
    if "log" in old:
        # Only the log says what it gave, so an older export does not put that back.
        other, old_other = ({at: value for at, value in one.items() if at[0] != "log"} for one in (other, old_other))
    other = {} if other == old_other else other  # as it was exported, it gives way to figures typed beside it
    values = {place: value for place, value in values.items() if place != OTHER.place}
    if values.get(("frequency", "years")) is not None and values.get(("frequency", "events")) is None:
        values["frequency", "events"], values["counts", "events"] = values.get(("counts", "events")), None
    kinds = {place[0] for place, value in (values | other).items() if value is not None and place[0] in _EVIDENCE}
    if kinds:
        for key in _EVIDENCE - kinds - (_STATED if kinds & _STATED else set()):
            result.pop(key, None)
    for place, value in values.items():
        if (kinds or place[0] not in _EVIDENCE) and _differs(value, _value_at(result, place)):
            _put(result, place, value)
            if place in (("rate", "value"), ("frequency", "value")):
                # They were the bounds of the old figure.
                _put(result, (place[0], "bounds"), None)
    for place in old_other if other else ():
        if _value_at(result, place) is not None:
            _put(result, place, None)
    for place, value in other.items():
        _put(result, place, value)
    if any(old.get(key) != result.get(key) for key in _EVIDENCE):
        # What was said of the old figures, and left in the row, is not said of the new ones.
        if old.get("illustrative") and _EVIDENCE & old.keys():
            result.pop("illustrative", None)
        if "frequency" in result and old.get("per") == result.get("per") == "occasion":
            del result["per"]
    if list(result.get("frequency") or ()) == ["value"] and result["frequency"] != precondition.get("frequency"):
        result["frequency"] = result["frequency"]["value"]
    return result


def title_for(place: Place, language: str) -> str | None:
    """The title of the column that holds `place` of a precondition."""
    found = (column for column in COLUMNS if place and column.place[: len(place)] == place)
    return next((column.titles[language == "ru"] for column in found), None)


def _find_header(table: Sheet) -> tuple[int, list[Cell]] | None:
    for line, cells in islice(table.rows(), 50):
        known = {found.column for cell in cells if (found := _recognise(cell))}
        if NAME in known and len(known) > 1:
            return line, cells
    return None


def _recognise(title: Cell) -> _Found | None:
    """A known title, alone or with a unit that is understood whole: «Вероятность, %», “Rate (1/h)”."""
    if column := _BY_TITLE.get(fold(title)):
        return _Found(column)
    factor = factor_in(cell_text(title, 200))
    name, *rest = re.split(r"[,(\[]| (?=%|per |в год|в час|1/)", factor.rest, maxsplit=1)
    column, unit = _BY_TITLE.get(fold(name)), "".join(rest).strip(" ,)]")
    scale = _unit_scale(column.place, unit) if column and not (column.is_text or column.words) else None
    return _Found(column, float(f"{scale * factor.value:.15g}"), fold(unit)) if column and scale else None


def _unit_scale(place: Place, unit: str) -> float | None:
    if not unit or (place[0] in _PHYSICAL and place[-1] != "attenuation" and (unit != "%" or place[-1] != "spread")):
        return 1
    if place[0] in _SHARES or place[-1] == "attenuation":
        shares = {"%": 0.01, "в %": 0.01, "в процентах": 0.01, "percent": 0.01, "доли": 1, "доли ед.": 1, "0-1": 1}
        return shares.get(fold(unit))
    if place in (("rate", "value"), ("frequency", "value")):
        return (hours := hours_per(unit)) and (1 if place[0] == "rate" else 8760) / hours
    if place in (("rate", "time"), ("frequency", "years")):
        return (hours := hours_in(unit)) and hours / (1 if place[0] == "rate" else 8760)
    return 1 if fold(unit).strip(".") in ("шт", "ед", "pcs", "n") else None


def _check_units(columns: Mapping[_Found, int], titles: list[Cell], line: int) -> None:
    for kind in _PHYSICAL:
        physical = (
            found for found in columns if found.column.place[0] == kind and "attenuation" not in found.column.place
        )
        named = {found.unit: cell_text(titles[columns[found]]) for found in physical if found.unit}
        if len(named) > 1:
            template = N_("“{first}” and “{second}” are in different units. Give both in one")
            raise InputError(
                [Problem(template, dict(zip(("first", "second"), named.values(), strict=False)), line=line)]
            )


def _read_rows(table: Sheet, start: int, titles: list[Cell], numbers: NumberReader, known: Container[str]) -> Filled:
    filled = Filled()
    problems: list[Problem] = []
    columns: dict[_Found, int] = {}
    for at, title in enumerate(titles):
        if (found := _recognise(title)) and any(found.column == other.column for other in columns):
            template = N_("The header has “{title}” twice")
            raise InputError([Problem(template, {"title": cell_text(title)}, line=start)])
        if found:
            columns[found] = at
        elif title != "":
            filled.unknown_titles.append(cell_text(title))
    _check_units(columns, titles, start)
    for line, cells in table.rows():
        if len(filled.rows) + len(problems) + len(filled.skipped_lines) >= MAX_ROWS:
            raise refuse(N_("The table has more than 20,000 rows"))
        if line <= start or cells == titles:
            filled.skipped_lines += [] if line == start else [line]
            continue
        if table.delimiter and any(cells[len(titles) :]):
            problems.append(too_many_cells(table, line))
        values: dict[Place, Any] = {}
        for found, at in columns.items():
            try:
                values[found.column.place] = _read_cell(cells[at] if at < len(cells) else "", found, table, numbers)
            except InputError as error:
                fault = error.problems[0]
                problems.append(CellProblem(fault.template, fault.values, line=line, column=cell_text(titles[at])))
        name = unicodedata.normalize("NFC", values.pop(NAME.place) or "")
        figures = any(value is not None for place, value in values.items() if place[0] in {*_EVIDENCE, "other"})
        if (not figures and _is_remark(name)) or (_TOTAL.fullmatch(name) and name not in known):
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


def _is_remark(name: str) -> bool:
    return " " in name or not re.search(r"\w", name)


def _read_cell(cell: Cell, found: _Found, table: Sheet, numbers: NumberReader) -> Any:
    column, scale = found.column, found.scale
    if isinstance(cell, str) and table.delimiter:
        cell = unguard(cell)
    if cell == "" or (cell in ("-", "–", "—") and not column.is_text):
        return None
    if column.is_text:
        return cell.replace("\r\n", "\n") if isinstance(cell, str) else cell_text(cell)
    if column is OTHER:
        return _read_other(cell_text(cell) if not isinstance(cell, str) else cell)
    if column.words:
        return _read_choice(cell, column)
    if isinstance(cell, str) and cell.endswith("%") and (found.unit == "%" or scale == 0.01):
        # Under a title in per cent, 3 % is the same as a bare 3.
        cell = cell[:-1].rstrip() or cell
    try:
        number = numbers.read(cell)
    except InputError:
        # An expression over parameters, which the model's own check will judge. Digits alone, as in 1-2, are a slip.
        # So are a spreadsheet's own error and formula.
        if isinstance(cell, str) and cell[0] not in "#=" and re.search(r"[^\W\d]|[*/^(]", cell):
            return cell if scale == 1 else f"({cell}) * {scale!r}"
        raise
    number = number if scale == 1 else float(f"{number * scale:.15g}")
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _read_choice(cell: Cell, column: TableColumn) -> Any:
    for value, words in column.words:
        if fold(cell_text(cell)) in words:
            return value
    known = ", ".join(f"“{word}”" for _, words in column.words for word in words[:2])
    raise refuse(N_("“{text}” is none of {known}"), text=cell_text(cell), known=known)


def _read_other(text: str) -> dict[str, Any]:
    try:
        other = json.loads(text) if len(text) <= _MAX_OTHER_LENGTH else None
        places = [place for place, _ in _leaves(other)] if isinstance(other, dict) else [()]
    except (ValueError, RecursionError):
        places = [()]
    if not all(place and place[0] in Precondition.model_fields and not _meets_a_column(place) for place in places):
        raise refuse(
            N_("This cell holds what the other columns cannot, as the export wrote it. Restore it or empty it")
        )
    return other or {}


def _meets_a_column(place: Place) -> bool:
    """A name in place of an impact's core and spread meets none; a number in place of a whole rate does."""
    return any(held == place[: len(held)] or place == held[:1] for held in _HELD)


def _spelt_out(precondition: Mapping[str, Any]) -> dict[str, Any]:
    """With a bare frequency as the record that it is short for."""
    frequency = precondition.get("frequency")
    return dict(precondition) | ({} if isinstance(frequency, dict | None) else {"frequency": {"value": frequency}})


def _shown(precondition: Mapping[str, Any], column: TableColumn, language: str) -> Any:
    value = _value_at(precondition, column.place)
    if not column.words:
        return value
    return next((words[language == "ru"] for choice, words in column.words if value and choice == value), None)


def _unheld(precondition: Mapping[str, Any]) -> dict[Place, Any]:
    return {place: value for place, value in _leaves(precondition) if value is not None and not _meets_a_column(place)}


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
    old = old.strip() if isinstance(old, str) else "" if old is None or old is False else old
    return (new if new is not None else "") != old


def _value_at(node: Any, place: Place) -> Any:
    for step in place:
        node = node.get(step) if isinstance(node, Mapping) else node[int(step)] if isinstance(node, list) else None
    return node


def _put(node: Any, place: Place, value: Any) -> None:
    """None takes the value out, and with it any record that it leaves empty."""
    step, rest = place[0], place[1:]
    if rest and not isinstance(node.get(step), dict | list):
        if value is None and step != "interval":
            return
        node[step] = [None, None] if step == "interval" else {}
    if rest:
        _put(node[step], rest, value)
    if isinstance(node, dict) and (node[step] == {} if rest else value is None):
        node.pop(step, None)
    elif not rest:
        node[step] = value
