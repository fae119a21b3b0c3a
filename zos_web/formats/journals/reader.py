"""From a file's bytes to the entries of a log."""

import math
from collections import Counter
from dataclasses import replace
from itertools import islice

from zos_web.engine.problems import N_, InputError, Phrase, Problem, refuse
from zos_web.formats.journals import vocabulary as words
from zos_web.formats.journals.body import Body, Progress
from zos_web.formats.journals.header import HEAD_ROWS, Header, find_header
from zos_web.formats.journals.journal import KIND_NAMES, Journal, Options
from zos_web.formats.journals.mapping import choose_columns, choose_kind, column_name
from zos_web.formats.tables import read_tables
from zos_web.formats.tables.numbers import DECIMAL_MARKS
from zos_web.formats.tables.table import Table, cell_text
from zos_web.formats.text import UnknownEncoding


def read_journal(data: bytes, options: Options | None = None, progress: Progress | None = None) -> Journal:
    """Never refuses: what is wrong with the file, or has to be asked about it, is in the journal's `problems`."""
    options, journal = options or Options(), Journal()
    try:
        table, header = _choose_sheet(read_tables(data, options.encoding, options.sheet), options, journal)
        journal.titles = [cell_text(title) for title in header.titles]
        journal.kind = choose_kind(header, options)
        if (kinds := header.kinds()) and journal.kind not in kinds:
            template = N_(
                "The file looks like a log of another kind: {kind}. If it is the right file, choose its columns"
            )
            journal.warn("other_kind", template, kind=Phrase(KIND_NAMES[kinds[0]]))
        choose_columns(header, journal.kind, options, journal.columns)
        _read_body(table, header, journal, replace(options, year=options.year or header.year()), progress)
    except InputError as error:
        journal.problems = list((error.under("encoding") if isinstance(error, UnknownEncoding) else error).problems)
    if journal.problems:
        journal.entries.clear()
    return journal


def _choose_sheet(tables: list[Table], options: Options, journal: Journal) -> tuple[Table, Header]:
    journal.sheets = [table.name for table in tables if table.name]
    if options.sheet and journal.sheets:
        tables = [table for table in tables if table.name == options.sheet]
        if not tables:
            template = N_("There is no sheet “{sheet}” among {sheets}")
            raise refuse(template, "sheet", sheet=cell_text(options.sheet), sheets=_quoted(journal.sheets))
    heads = [(table, head) for table in tables if (head := list(islice(table.rows(), HEAD_ROWS)))]
    if not heads:
        raise refuse(N_("The file is empty"))
    heads = [(table, head) for table, head in heads if not table.hidden] or heads
    found = [(table, header) for table, head in heads if (header := find_header(head, options.header_line))]
    if not found:
        raise refuse(N_("No header was found. Say on which line it ends, or 0 if there is none"), "header_line")
    known = [(table, header) for table, header in found if header.kinds() and header.below]
    fitting = [(table, header) for table, header in known if options.kind in header.kinds()]
    found = fitting or known or [(table, header) for table, header in found if header.kinds()] or found
    if len(found) > 1:
        names = _quoted([table.name for table, _ in found])
        raise refuse(N_("Several sheets could hold the log: {sheets}. Choose one"), "sheet", sheets=names)
    journal.sheet = found[0][0].name
    if others := [table.name for table, _ in heads if table.name != journal.sheet]:
        journal.warn("other_sheets", N_("These sheets were not read: {sheets}"), sheets=_quoted(others))
    return found[0]


def _read_body(table: Table, header: Header, journal: Journal, options: Options, progress: Progress | None) -> None:
    warnings = list(journal.warnings)
    body = Body(table, header, journal, options)
    body.read(progress)
    # Doubtful cells were read the usual way. The file's other cells may settle them the other way.
    order = body.dates.verdict() if body.dates.doubt else None
    mark = body.numbers.verdict()
    questions = _questions(body, ask_order=not order, ask_mark=not mark)
    if order == "mdy" or (mark and set(body.numbers.doubts) != {mark}):
        decimal = next((name for name, sign in DECIMAL_MARKS.items() if sign == mark), options.decimal)
        journal.start_over(warnings)
        body = Body(table, header, journal, replace(options, date_order=order or options.date_order, decimal=decimal))
        body.read(progress)
    if questions:
        # Until they are answered, the other faults may be mere misreadings.
        raise InputError(questions)
    if not journal.entries and not journal.problems:
        raise refuse(N_("There are no entries under the header"))
    _add_warnings(body)


def _questions(body: Body, *, ask_order: bool, ask_mark: bool) -> list[Problem]:
    questions = []
    if ask_order and (text := body.dates.doubt):
        template = N_("In “{text}” either the day or the month may come first. Say which")
        questions.append(Problem(template, {"text": text}, ("date_order",), body.doubt_lines[text]))
    for mark, text in list(body.numbers.doubts.items())[: int(ask_mark)]:
        template = N_("In “{text}” the “{mark}” may mark a fraction or thousands. Say which decimal mark the file uses")
        questions.append(Problem(template, {"text": text, "mark": mark}, ("decimal",), body.doubt_lines[text]))
    return questions


def _add_warnings(body: Body) -> None:
    journal, header = body.journal, body.header
    for figure in filter(None, body.figures):
        if figure.scale != 1:
            template = N_("Column “{column}” was multiplied by {factor}, as its title says")
            journal.warn("scaled", template, column=column_name(header, figure.column), factor=f"{figure.scale:g}")
    if "date" not in journal.columns:
        journal.warn("no_dates", N_("No column of dates was found, so the entries have no dates"))
    if _ends_with_sum(journal):
        journal.warn("last_row_is_sum", N_("The last row equals the sum of the others, and was taken as an entry"))
    if "days_lost" in journal.columns and (unknown := sum(entry[1] is None for entry in journal.entries)):
        journal.warn("days_unknown", N_("Entries with no days lost given: {count}"), count=unknown)
    if journal.kind == "measurements":
        for column, title in enumerate(header.titles):
            if column not in journal.columns.values() and words.WHAT_IS_MEASURED.search(words.fold(title)):
                _warn_of_mixture(body, column)


def _ends_with_sum(journal: Journal) -> bool:
    """Totals that have a date, or stand in a table without dates, cannot be told from an entry."""
    _, *last = journal.entries[-1] if journal.entries else (None,)
    if len(journal.entries) < 3 or len(last) < 2 or not last[0]:
        return False
    sums = (math.fsum(entry[at] or 0 for entry in journal.entries) for at in (1, 2))
    return all(math.isclose(total, 2 * figure) for total, figure in zip(sums, last, strict=True))


def _warn_of_mixture(body: Body, column: int) -> None:
    rows = (cells for line, cells in body.table.rows() if line > body.header.last_line and column < len(cells))
    seen = Counter(cells[column] for cells in rows if isinstance(cells[column], str))
    names = {words.fold(name): cell_text(name, 30) for name, _ in seen.most_common(6) if not str(name).isdigit()}
    if (
        len(
            names := {
                key: name for key, name in names.items() if key and key not in words.fold(body.header.titles[column])
            }
        )
        > 1
    ):
        template = N_("Column “{column}” names different things ({names}), and all their values go into one estimate")
        body.journal.warn("mixed", template, column=column_name(body.header, column), names=_quoted([*names.values()]))


def _quoted(names: list[str]) -> str:
    return ", ".join(f"“{cell_text(name)}”" for name in names[:20])
