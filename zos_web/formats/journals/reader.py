"""From a file's bytes to the entries of a log."""

from dataclasses import replace
from itertools import islice

from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.formats.journals import title_words
from zos_web.formats.journals.body import Body, Progress
from zos_web.formats.journals.header import HEAD_ROWS, Header, find_header
from zos_web.formats.journals.journal import KIND_NAMES, Journal, ReadOptions
from zos_web.formats.journals.mapping import choose_columns, choose_kind, column_name
from zos_web.formats.journals.service_rows import HEADING
from zos_web.formats.tables import XLS_MARK, read_tables
from zos_web.formats.tables.dates import is_date
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.numbers import DECIMAL_MARKS, WHICH_MARK
from zos_web.formats.tables.table import Sheet, cell_text
from zos_web.formats.text import UnknownEncoding
from zos_web.i18n import N_, Phrase


def read_journal(data: bytes, options: ReadOptions | None = None, progress: Progress | None = None) -> Journal:
    """Never refuses: what is wrong with the file, or has to be asked about it, is in the journal's `problems`."""
    options, journal = options or ReadOptions(), Journal()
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
        if data.startswith(XLS_MARK) and journal.kind == "measurements":
            _warn_of_fractions(journal)
    except InputError as error:
        journal.problems = list((error.under("encoding") if isinstance(error, UnknownEncoding) else error).problems)
    if journal.problems:
        journal.entries.clear()
    return journal


def _choose_sheet(tables: list[Sheet], options: ReadOptions, journal: Journal) -> tuple[Sheet, Header]:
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


def _read_body(table: Sheet, header: Header, journal: Journal, options: ReadOptions, progress: Progress | None) -> None:
    warnings = list(journal.warnings)
    body = Body(table, header, journal, options)
    body.read(progress)
    # Ambiguous cells were read the usual way. The file's other cells may settle them the other way.
    order = body.dates.verdict() if body.dates.ambiguous else None
    mark = body.numbers.verdict()
    questions = _questions(body, ask_order=not order, ask_mark=not mark)
    if order == "mdy" or (mark and set(body.numbers.ambiguous) != {mark}):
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
    if ask_order and (text := body.dates.ambiguous):
        template = N_("In “{text}” either the day or the month may come first. Say which")
        questions.append(Problem(template, {"text": text}, ("date_order",), body.ambiguous_lines[text]))
    for mark, text in list(body.numbers.ambiguous.items())[: int(ask_mark)]:
        questions.append(Problem(WHICH_MARK, {"text": text, "mark": mark}, ("decimal",), body.ambiguous_lines[text]))
    return questions


def _add_warnings(body: Body) -> None:
    journal, header = body.journal, body.header
    for figure in filter(None, body.figures):
        if figure.scale != 1:
            template = N_("Column “{column}” was multiplied by {factor}, as its title says")
            journal.warn("scaled", template, column=column_name(header, figure.column), factor=f"{figure.scale:g}")
    if "date" not in journal.columns:
        journal.warn("no_dates", N_("No column of dates was found, so the entries have no dates"))
    if body.suspects.chance_sum:
        journal.warn("last_row_is_sum", N_("The last row equals the sum of the others, and was taken as an entry"))
    if "days_lost" in journal.columns and (unknown := sum(entry[1] is None for entry in journal.entries)):
        journal.warn("days_unknown", N_("Entries with no days lost given: {count}"), count=unknown)
    headings = [row.text for row in journal.skipped if row.reason == HEADING and not is_date(row.text)]
    if journal.kind == "measurements" and len(headings) > 1:
        template = N_("The measurements stand under several headings ({names}), and all go into one estimate")
        journal.warn("mixed", template, names=_quoted(headings[:5]))
    for column in header.numeric_columns() if journal.kind == "incidents" else ():
        if title_words.VICTIMS.search(fold(header.titles[column])):
            template = N_("Each row counts as one incident, whatever column “{column}” says")
            journal.warn("victims_not_counted", template, column=column_name(header, column))


def _warn_of_fractions(journal: Journal) -> None:
    title = journal.titles[journal.columns["value"]]
    if title_words.SHARE.search(title.lower()) and any(0 < value <= 1 for _, value in journal.entries):
        template = N_("In XLS, a cell formatted as 5 % reads as 0.05. If “{column}” has such cells, save it as XLSX")
        journal.warn("percent_format", template, column=title)


def _quoted(names: list[str]) -> str:
    return ", ".join(f"“{cell_text(name)}”" for name in names[:20])
