"""From one sheet with its header to the entries of a log."""

import re
from dataclasses import replace

from zos_web.engine.evidence.log_estimates import FIGURES
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.formats.journals.body import Body, Progress
from zos_web.formats.journals.exposure import (
    HEADCOUNT,
    check_is_everyones,
    check_is_known,
    exposure_of,
    settle_headcount,
)
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.journal import ALL_LEFT_OUT, KIND_NAMES, Journal, ReadOptions, some_lines
from zos_web.formats.journals.mapping import Layout, check_remarks, choose_columns, choose_kind
from zos_web.formats.journals.measured_values import MeasuredColumn, settle_bounded
from zos_web.formats.journals.memory import recall, remember
from zos_web.formats.journals.series import check_series
from zos_web.formats.journals.service_rows import HEADING, SIGNATURE
from zos_web.formats.tables.numbers import DECIMAL_MARKS, WHICH_MARK
from zos_web.formats.tables.table import Sheet, cell_text
from zos_web.i18n import N_, Phrase

_FIRST_LINES = 20


def read_sheet(table: Sheet, header: Header, options: ReadOptions, journal: Journal, progress: Progress | None) -> None:
    """Fills the journal as far as it can, and refuses if it cannot go on."""
    journal.titles = [cell_text(title) for title in header.titles]
    journal.kind = choose_kind(header, options)
    options, seen = recall(header, options, journal)
    if (kinds := header.roles.kinds()) and journal.kind not in kinds and not options.columns.keys() - {"date"}:
        template = N_("The file looks like a log of another kind: {kind}. If it is the right file, choose its columns")
        journal.warn("other_kind", template, kind=Phrase(KIND_NAMES[kinds[0]]))
    layout = choose_columns(header, options, journal)
    journal.exposure = exposure_of(header, layout, options)
    named = re.fullmatch(r"\D*((?:19|20)\d\d)\D*", table.name)
    options = replace(options, year=options.year or header.year() or (int(named[1]) if named else None))
    try:
        body = _read_body(table, header, layout, journal, options, progress)
        body.survey.report(journal, body.conditions, seen)
        if not journal.problems:
            _finish(body)
        body.entries.report()
    finally:
        journal.exposure = None if journal.exposure == HEADCOUNT else journal.exposure
        journal.skipped.sort()
    journal.per_year = options.per_year(journal.exposure)
    remember(header, journal, seen)
    if not table.looks_known:
        journal.warn(
            "looks_unknown",
            N_(
                "The file's formatting cannot be read, so hidden rows, struck-out rows and per cents were not told "
                "apart. Save it again as XLSX"
            ),
        )


def _read_body(
    table: Sheet, header: Header, layout: Layout, journal: Journal, options: ReadOptions, progress: Progress | None
) -> Body:
    warnings = list(journal.warnings)
    body = Body(table, header, layout, journal, options)
    body.read(progress)
    # Ambiguous cells were read the usual way. The file's other cells may settle them the other way.
    dates, numbers = body.reader.dates, body.reader.numbers
    order = dates.verdict() if dates.ambiguous else None
    mark = numbers.verdict()
    questions = _questions(body, ask_order=not order, ask_mark=not mark)
    if order == "mdy" or (mark and set(numbers.ambiguous) != {mark}):
        decimal = next((name for name, sign in DECIMAL_MARKS.items() if sign == mark), options.decimal)
        journal.start_over(warnings)
        body = Body(
            table, header, layout, journal, replace(options, date_order=order or options.date_order, decimal=decimal)
        )
        body.read(progress)
    if questions:
        # Until they are answered, the other faults may be mere misreadings.
        raise InputError(questions)
    return body


def _questions(body: Body, *, ask_order: bool, ask_mark: bool) -> list[Problem]:
    questions = []
    if ask_order and (text := body.reader.dates.ambiguous):
        template = N_("In “{text}” either the day or the month may come first. Say which")
        questions.append(Problem(template, {"text": text}, ("date_order",), body.ambiguous_lines[text]))
    for mark, text in list(body.reader.numbers.ambiguous.items())[: int(ask_mark)]:
        questions.append(Problem(WHICH_MARK, {"text": text, "mark": mark}, ("decimal",), body.ambiguous_lines[text]))
    return questions


def _finish(body: Body) -> None:
    journal, header, layout, entries = body.journal, body.header, body.layout, body.entries
    remarks = [(row.line, row.text) for row in journal.skipped if row.reason in (HEADING, SIGNATURE)]
    check_remarks(header, layout, body.options, remarks)
    body.service.check_totals()
    if layout.kind == "measurements":
        settle_bounded(entries, header.name(layout.columns["value"]), body.options.detection_limit)
    check_series(entries, header, layout, body.dashes or 0)
    if not entries.rows:
        body.entries.report()
        if entries.thinned:
            raise refuse(ALL_LEFT_OUT)
        raise refuse(N_("There are no entries under the header"))
    if journal.exposure == HEADCOUNT:
        journal.exposure = settle_headcount(entries, header, layout)
    elif journal.exposure:
        check_is_everyones(entries, header, layout)
    else:
        check_is_known(entries, header, layout)
    _add_warnings(body)
    journal.first_lines = list(entries.lines[:_FIRST_LINES])
    plain = 1 + len(FIGURES[layout.kind])
    if len(layout.figures) >= plain:
        # No deaths is the same as none recorded, so that a file gives the same entries with or without that column.
        rows = [(*row[:-1], row[-1] or None) for row in entries.rows]
        entries.rows[:] = rows if any(row[plain:] != (None, None) for row in rows) else [row[:plain] for row in rows]


def _add_warnings(body: Body) -> None:
    journal, header, layout = body.journal, body.header, body.layout
    for figure in filter(None, body.reader.figures):
        about = {"column": header.name(figure.column), "factor": f"{figure.scale:g}"}
        if isinstance(figure, MeasuredColumn) and figure.scale != 1:
            # Some write C·10³ over figures that are a thousand times the value, so the factor is not taken on trust.
            template = N_("Column “{column}” was multiplied by {factor}, since its title has {text}")
            if body.options.title_factor is None:
                journal.doubt("title_factor", ("title_factor",), template, text=figure.factor.written, **about)
        elif figure.scale != 1:
            journal.warn("scaled", N_("Column “{column}” was multiplied by {factor}, as its title says"), **about)
    if "date" not in layout.columns and not layout.one_case_a_row:
        journal.warn("no_dates", N_("No column of dates was found, so the entries have no dates"))
    if body.suspects.chance_sum:
        journal.warn("last_row_is_sum", N_("The last row equals the sum of the others, and was taken as an entry"))
    if body.crowded and body.briefed is not None:
        template = N_(
            "Column “{column}” names several people in one row, which was counted once. If the plan counts people, "
            "give each a row. Lines {lines}"
        )
        journal.warn("several_people", template, column=header.name(body.briefed), lines=some_lines(body.crowded))
    if body.uneventful:
        template = N_(
            "Rows that describe no failure in column “{column}” were counted as hours with none. Lines {lines}"
        )
        about = {"column": header.name(layout.witnesses[0]), "lines": some_lines(body.uneventful)}
        journal.doubt("uneventful_rows", ("columns", "failures"), template, **about)
    if "days_lost" in layout.columns:
        days, events = (1 + layout.figures.index(name) for name in ("days_lost", "events"))
        if unknown := sum(row[days] is None and row[events] != 0 and not row[-1] for row in journal.entries):
            journal.warn("days_unknown", N_("Entries with no days lost given: {count}"), count=unknown)
