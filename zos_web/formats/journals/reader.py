"""From a file's bytes to the entries of a log: which sheets to read, and how they add up."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from zos_web.engine.evidence.log_estimates import EXTRAS, FIGURES
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.formats.journals.across import PERIOD, Turned, periods_across, turn
from zos_web.formats.journals.body import Progress
from zos_web.formats.journals.header import HEAD_ROWS, Header, find_header, head_of
from zos_web.formats.journals.journal import (
    ALL_LEFT_OUT,
    MAX_CONDITIONS,
    MAX_GROUPS,
    MAX_LISTED,
    MAX_SHEETS,
    Groups,
    Journal,
    ReadOptions,
)
from zos_web.formats.journals.selection import find_column, letter_of, parse_condition, value_key
from zos_web.formats.journals.sheet_reader import read_sheet
from zos_web.formats.tables import read_tables
from zos_web.formats.tables.table import MAX_ROWS, Row, Sheet, cell_text, column_letter, too_many_rows
from zos_web.formats.text import UnknownEncoding
from zos_web.i18n import N_, Translate

# Each group is a pass over the file.
_MAX_ROWS_IN_ALL_PASSES = 3_000_000


class _Found(NamedTuple):
    table: Sheet
    header: Header
    turned: Turned | None = None


@dataclass(frozen=True)
class _Placed(Problem):
    """A problem in one of several sheets, or in a column of a table that was turned."""

    inner: Problem | None = None

    def cause(self, translate: Translate = str) -> str:
        assert self.inner
        return translate(self.template).format(cause=self.inner.cause(translate), where=self.values["where"])


def read_journal(data: bytes, options: ReadOptions | None = None, progress: Progress | None = None) -> Journal:
    """Never refuses: what is wrong with the file, or has to be asked about it, is in the journal's `problems`."""
    options, journal = options or ReadOptions(), Journal()
    try:
        if (
            max(len(options.where), len(options.ignore), len(options.status)) > MAX_CONDITIONS
            or len(options.sheets) > MAX_SHEETS
        ):
            raise refuse(N_("One import takes up to 100 sheets, and 200 conditions on the rows"))
        only = options.sheets[0] if len(options.sheets) == 1 else None
        found = _choose_sheets(read_tables(data, options.encoding, only), options, journal)
        if options.split:
            _split(found, options, journal, progress)
        else:
            _read_sheets(found, options, journal, progress)
    except InputError as error:
        journal.problems = list((error.under("encoding") if isinstance(error, UnknownEncoding) else error).problems)
    if journal.problems:
        journal.entries.clear()
        journal.parts.clear()
    return journal


def _choose_sheets(tables: list[Sheet], options: ReadOptions, journal: Journal) -> list[_Found]:
    journal.sheets = [table.name for table in tables if table.name]
    if not (options.sheets and journal.sheets):
        chosen = [_likeliest_sheet(tables, options, journal)]
    elif absent := [name for name in options.sheets if name not in journal.sheets]:
        template = N_("There is no sheet “{sheet}” among {sheets}")
        raise refuse(template, "sheet", sheet=cell_text(absent[0]), sheets=_quoted(journal.sheets))
    else:
        chosen = [_likeliest_sheet([table], options, journal) for table in tables if table.name in options.sheets]
    journal.read_sheets = [one.table.name for one in chosen if one.table.name]
    journal.sheet = chosen[0].table.name
    return chosen


def _likeliest_sheet(tables: list[Sheet], options: ReadOptions, journal: Journal) -> _Found:
    heads = [(table, head) for table in tables if (head := head_of(table, options.header_line))]
    if not heads:
        raise refuse(N_("The file is empty"))
    heads = [(table, head) for table, head in heads if not table.hidden] or heads
    found = [one for table, head in heads if (one := _with_header(table, head, options))]
    if not found:
        raise refuse(N_("No header was found. Say on which line it ends, or 0 if there is none"), "header_line")
    known = [one for one in found if one.header.roles.kinds() and one.header.below]
    fitting = [one for one in known if options.kind in one.header.roles.kinds()]
    found = fitting or known or [one for one in found if one.header.roles.kinds()] or found
    if len(found) > 1:
        template = N_("Several sheets could hold the log: {sheets}. Choose one, or all that belong to it")
        raise refuse(template, "sheet", sheets=_quoted([one.table.name for one in found]))
    if others := [table.name for table, _ in heads if table.name != found[0].table.name]:
        journal.warn("other_sheets", N_("These sheets were not read: {sheets}"), sheets=_quoted(others))
    return found[0]


def _with_header(table: Sheet, head: list[Row], options: ReadOptions) -> _Found | None:
    header = find_header(head, options.header_line)
    across = periods_across(head) if options.header_line is None else None
    if across and not (
        header and header.roles.kinds() and header.last_line < head[across[0]][0] and "date" in header.roles.fits
    ):
        turned = turn(table, head, *across)
        rows = list(islice(turned.table.rows(), HEAD_ROWS))
        return _Found(
            turned.table, Header(rows[across[0] : across[0] + 1], rows[: across[0]], rows[across[0] + 1 :]), turned
        )
    return _Found(table, header) if header else None


def _read_sheets(found: list[_Found], options: ReadOptions, journal: Journal, progress: Progress | None) -> None:
    if len(found) == 1:
        _read_one(found[0], options, journal, progress)
        return
    sums: dict[str, list[float]] = {}
    for number, one in enumerate(found):
        part = Journal()
        _read_one(
            one,
            replace(options, kind=journal.kind or options.kind),
            part,
            progress and _share(progress, number, len(found)),
        )
        _join(journal, part, one.table.name, first=not number)
        if len(FIGURES.get(part.kind or "", ())) == 2:
            sums[one.table.name] = [math.fsum(entry[at] or 0 for entry in part.entries) for at in (1, 2)]
    if len(sums) > 2 and not journal.problems:
        _check_for_summary(sums, journal)
    if len(journal.entries) > MAX_ROWS:
        raise too_many_rows()
    if journal.kind in EXTRAS and len({len(entry) for entry in journal.entries}) > 1:
        width = 1 + len(FIGURES[journal.kind]) + len(EXTRAS[journal.kind])
        journal.entries = [entry + (None,) * (width - len(entry)) for entry in journal.entries]


def _check_for_summary(sums: dict[str, list[float]], journal: Journal) -> None:
    whole = [math.fsum(column) for column in zip(*sums.values(), strict=True)]
    for name, own in sums.items():
        if own[0] and all(math.isclose(2 * part, total) for part, total in zip(own, whole, strict=True)):
            template = N_("Sheet “{sheet}” equals the sum of the others, and was counted with them")
            journal.doubt("summary_sheet", ("sheet",), template, sheet=cell_text(name))


def _read_one(found: _Found, options: ReadOptions, journal: Journal, progress: Progress | None) -> None:
    table, header, turned = found
    try:
        read_sheet(table, header, options, journal, progress)
    except InputError as error:
        journal.problems = list(error.problems)
    if turned:
        _turn_back(turned, journal)


def _turn_back(turned: Turned, journal: Journal) -> None:
    """Names the lines and the columns as the user sees them."""

    def line_of(line: int) -> int:
        return turned.origins.get(line, (line, 0))[0]

    def placed(problem: Problem) -> Problem:
        values = dict(problem.values)
        if "lines" in values:
            cells = (turned.origins.get(int(line)) for line in values["lines"].split(", ") if line.isdigit())
            values["lines"] = ", ".join(f"{column_letter(cell[1])}{cell[0]}" for cell in cells if cell) + ", …" * (
                "…" in values["lines"]
            )
        problem = replace(problem, values=values)
        if problem.line not in turned.origins:
            return problem
        line, column = turned.origins[problem.line or 0]
        where = {**values, "where": column_letter(column)}
        return _Placed(N_("In column {where}. {cause}"), where, problem.place, line, inner=problem)

    journal.titles[:1] = [PERIOD]
    journal.problems = list(map(placed, journal.problems))
    journal.warnings = [(code, placed(warning)) for code, warning in journal.warnings]
    journal.first_lines = list(map(line_of, journal.first_lines))
    journal.skipped = [row._replace(line=line_of(row.line)) for row in journal.skipped]
    for line, reason, cells in turned.skipped:
        journal.skip(line, reason, cell_text("; ".join(cell_text(cell) for cell in cells if cell != "")))
    journal.skipped.sort()
    if turned.unread:
        template = N_("These columns belong to no period, and were not read: {titles}")
        journal.warn("not_a_period", template, titles=_quoted(turned.unread))


def _join(journal: Journal, part: Journal, sheet: str, *, first: bool) -> None:
    def placed(problem: Problem) -> Problem:
        values = {**problem.values, "where": cell_text(sheet)}
        return _Placed(N_("Sheet “{where}”. {cause}"), values, problem.place, problem.line, inner=problem)

    if first:
        for name in (
            "kind",
            "titles",
            "columns",
            "by_rows",
            "exposure",
            "per_year",
            "answers",
            "memory",
            "first_lines",
        ):
            setattr(journal, name, getattr(part, name))
    elif part.exposure != journal.exposure and not part.problems and not journal.problems:
        part.problems = [
            Problem(N_("Its trials are in another unit than those of the first sheet"), place=("exposure",))
        ]
    part.problems += [warning.under("columns") for code, warning in part.warnings if code == "other_kind" and not first]
    journal.running_totals |= part.running_totals
    journal.entries += part.entries
    journal.problems += map(placed, part.problems)
    journal.warnings += [(code, placed(warning)) for code, warning in part.warnings if code != "value_absent"]
    journal.skipped += [row._replace(sheet=sheet) for row in part.skipped[: MAX_LISTED - len(journal.skipped)]]
    journal.skipped_count += part.skipped_count
    groups = {one.column: one for one in journal.groups}
    for one in part.groups:
        groups[one.column] = _added(groups[one.column], one) if one.column in groups else one
    journal.groups = list(groups.values())


def _added(one: Groups, other: Groups) -> Groups:
    spelling = {value_key(value): value for value, _ in other.counts + one.counts}
    counts: Counter[str] = Counter()
    for value, count in one.counts + other.counts:
        counts[spelling[value_key(value)]] += count
    kept = counts.most_common(MAX_GROUPS)
    return one._replace(
        counts=kept, others=one.others + other.others + counts.total() - sum(count for _, count in kept)
    )


def _split(found: list[_Found], options: ReadOptions, journal: Journal, progress: Progress | None) -> None:
    """The journal of the whole file, with that of each group among its `parts`."""
    header, of_file = found[0].header, list(journal.warnings)
    column = letter_of(find_column(header, options.split or "", "split"))
    own = [
        text for text in options.where if letter_of(find_column(header, parse_condition(text)[0], "where")) == column
    ]
    # Rows of different substances, say, are no fault of a file that is to be split by them.
    _read_sheets(found, replace(options, ignore=[*options.ignore, column], doubtful_rows="count"), journal, None)
    journal.answers = {
        name: value for name, value in journal.answers.items() if name != "doubtful_rows" or options.doubtful_rows
    }
    groups = next((one for one in journal.groups if one.column == column), None)
    if journal.problems and not groups:
        return
    if (
        not groups
        or groups.others
        or len(groups.counts) * sum(one.table.last_line for one in found) > _MAX_ROWS_IN_ALL_PASSES
    ):
        template = N_(
            "A file is split by a column that is not read, into 30 groups at most, and fewer if it is very long"
        )
        raise refuse(template, "split")
    kept = {value_key(value) for _, keep, value in map(parse_condition, own) if keep}
    left_out = {value_key(value) for _, keep, value in map(parse_condition, own) if not keep}
    values = [
        value for value, count in groups.counts if count and value_key(value) in (kept or {value_key(value)}) - left_out
    ]
    if not values:
        raise (InputError(journal.problems) if journal.problems else refuse(ALL_LEFT_OUT))
    journal.problems, journal.warnings, journal.entries = [], [], []
    for number, value in enumerate(values):
        where = [*(text for text in options.where if text not in own), f"{column}={value}"]
        part = journal.parts[value] = Journal(
            sheets=journal.sheets, sheet=journal.sheet, read_sheets=journal.read_sheets
        )
        _read_sheets(found, replace(options, where=where), part, progress and _share(progress, number, len(values)))
        part.warnings = of_file + [(code, warning) for code, warning in part.warnings if code != "empty_left_out"]
        listed = {problem.text() for problem in journal.problems}
        journal.problems += [problem for problem in part.problems if problem.text() not in listed]
        if len(journal.problems) >= MAX_LISTED:
            break
        journal.warnings += [warning for warning in part.warnings if warning not in journal.warnings]
        journal.entries += part.entries


def _share(progress: Progress, number: int, count: int) -> Progress:
    return lambda done: progress((number + done) / count)


def _quoted(names: list[str]) -> str:
    return ", ".join(f"“{cell_text(name)}”" for name in names[:20])
