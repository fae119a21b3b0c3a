"""The answers that a log keeps for its next file. They follow a column by its title, wherever it moves."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from zos_web.engine.problems import InputError
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.journal import (
    HEADINGS,
    MAX_CONDITIONS,
    NO_COLUMN,
    ROW_OPTIONS,
    ROWS,
    Journal,
    ReadOptions,
)
from zos_web.formats.journals.selection import Seen, find_column, letter_of, parse_condition, value_key
from zos_web.formats.tables.table import column_letter
from zos_web.i18n import N_

# These hold for a file with the same columns. A sheet, a year or a header's line belongs to one file alone.
_OF_LAYOUT = (
    *("date_order", "decimal", "blank_as_zero", "fill_dates", "readings", "running_totals", "title_factor"),
    *("detection_limit", "exposure", *ROW_OPTIONS),
)
_NO_LETTER = (NO_COLUMN, ROWS, HEADINGS)


def recall(header: Header, options: ReadOptions, journal: Journal) -> tuple[ReadOptions, dict[str, Seen]]:
    """The options with the remembered answers that the user has not overridden, and what each column held then."""
    options = _by_letters(header, options)
    memory, titles = options.remembered, header.roles.titles
    old_titles, old = memory.get("titles", []), memory.get("answers", {})
    moved = {
        column_letter(at): column_letter(titles.index(title))
        for at, title in enumerate(old_titles)
        if title and titles.count(title) == 1
    }
    moved |= {column_letter(at): column_letter(at) for at in range(len(titles))} if titles == old_titles else {}
    moved |= {name: name for name in _NO_LETTER if name == HEADINGS or set(old_titles) <= set(titles)}
    answered = {parse_condition(text)[0] for text in options.where} | {*options.ignore, options.distinct}
    where = []
    for column, keep, value in map(parse_condition, old.get("where", ())):
        if column not in moved:
            template = N_(
                "Earlier files of this log kept only some rows, by a column that this file lacks. All its rows were "
                "counted"
            )
            if not answered - {None} and not any(code == "column_gone" for code, _ in journal.warnings):
                journal.doubt("column_gone", ("where",), template)
        elif moved[column] not in answered:
            where.append(f"{moved[column]}{'=' if keep else '!='}{value}")
    columns = {name: moved[at] for name, at in old.get("columns", {}).items() if at in moved}
    columns = {name: at for name, at in columns.items() if at in _NO_LETTER or at not in options.columns.values()}
    same = {name: old[name] for name in _OF_LAYOUT if name in old and getattr(options, name) is None and ROWS in moved}
    distinct = moved.get(old.get("distinct"))
    options = replace(
        options,
        columns=columns | dict(options.columns),
        where=[*options.where, *where],
        ignore=[
            *options.ignore,
            *(moved[at] for at in old.get("ignore", ()) if at in moved and moved[at] not in answered),
        ],
        status=list(dict.fromkeys([*old.get("status", ()), *options.status][::-1]))[::-1][-MAX_CONDITIONS:],
        distinct=options.distinct or (distinct if distinct not in answered else None),
        **same,
    )
    names = ("columns", "where", "ignore", "status", "distinct", *_OF_LAYOUT)
    journal.answers = {name: value for name in names if (value := getattr(options, name)) not in (None, [], {})}
    seen = memory.get("seen", {}).items()
    return options, {moved[at]: Seen(values, moved[at] in answered) for at, values in seen if at in moved}


def remember(header: Header, journal: Journal, seen: Mapping[str, Seen]) -> None:
    if not journal.answers:
        return
    answers = journal.answers
    asked = {parse_condition(text)[0] for text in answers.get("where", ())} | set(answers.get("ignore", ()))
    unsettled = {doubt.place[1] for code, doubt in journal.warnings if code == "new_values"}
    known: dict[str, Any] = {}
    for groups in journal.groups:
        if groups.column in asked and not groups.others:
            values = [] if groups.column in unsettled else [value_key(value) for value, _ in groups.counts]
            known[groups.column] = sorted({*seen.get(groups.column, Seen()).values, *values})[:500]
    journal.memory = {"titles": header.roles.titles, "answers": answers, "seen": known}


def _by_letters(header: Header, options: ReadOptions) -> ReadOptions:
    def letter(choice: str, option: str) -> str:
        return letter_of(find_column(header, choice, option))

    def field_letter(choice: str) -> str:
        """A choice that names no one column stays, for the mapping to refuse under its field."""
        try:
            return choice if choice in _NO_LETTER else letter(choice, "columns")
        except InputError:
            return choice

    where = [
        f"{letter(at, 'where')}{'=' if keep else '!='}{value}"
        for at, keep, value in map(parse_condition, options.where)
    ]
    return replace(
        options,
        columns={name: field_letter(choice) for name, choice in options.columns.items()},
        where=where,
        ignore=[letter(choice, "ignore") for choice in options.ignore],
        distinct=options.distinct and letter(options.distinct, "distinct"),
    )
