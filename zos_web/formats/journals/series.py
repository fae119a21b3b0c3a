"""What only a column as a whole shows: meter readings, running totals, periods still to come, and placeholders."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby, pairwise
from statistics import median
from typing import Any

from zos_web.engine.evidence.log_estimates import entry_fault
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.formats.journals import title_words
from zos_web.formats.journals.entries import Entries
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.mapping import Layout, doubt_title
from zos_web.formats.tables.table import cell_text
from zos_web.i18n import N_

# Under these names the entries' notes hold the columns that may tell one machine from another.
MACHINE, MAY_BE_MACHINE = "machine", "machine?"
_PLACEHOLDER = re.compile(r"-9{2,}(?:\.9+)?|9{3,}(?:\.9+)?|-?(?:8{4,}|7{4,})|32767|-32768|65535|-999\.25")
_NEVER_NEGATIVE = re.compile(r"концентрац|содержани|шум|доз[аы]|concentration|noise|dose|[гg]/[мmлl]|ppm|дб|\bdb")
_FIRST_READING = N_("the first reading, from which the hours are counted")
Series = list[list[int]]


def check_series(entries: Entries, header: Header, layout: Layout, dashes: int) -> None:
    """`dashes`: how many of the last entries have a dash for their count, if no earlier one has."""
    if not entries.rows:
        return
    _check_trailing(entries, header, layout, dashes)
    _check_future(entries, header, layout)
    for name in ("value", "hours", "trials", "events", "failures"):
        if name in layout.columns and entries.rows:
            _check_placeholders(entries, header, layout, name)
    if not layout.listed and layout.kind != "measurements" and entries.rows:
        _check_rising(entries, header, layout)
    if "failures" in layout.by_rows and "hours" in layout.columns and entries.rows:
        _check_hours_are_of_operation(entries, header, layout)


def _check_hours_are_of_operation(entries: Entries, header: Header, layout: Layout) -> None:
    """A few hours beside each failure, with weeks between them, are likelier its repair or its time of day."""
    days = [entry[0] for entry in entries.rows if entry[0]]
    if not days or "hours" in entries.options.columns or layout.columns["hours"] in header.roles.doubted:
        return
    if sum(entry[1] for entry in entries.rows) < 0.02 * 24 * (max(days) - min(days)).days:
        doubt_title(header, layout, "hours", entries.journal)


def _check_trailing(entries: Entries, header: Header, layout: Layout, dashes: int) -> None:
    if layout.one_case_a_row or layout.kind == "measurements":
        return
    rows, count = entries.rows, dashes
    if layout.kind == "compliance":
        # A plan is written in ahead, so even a zero beside it may be a month that has not come.
        zeros = next((at for at, entry in enumerate(reversed(rows)) if entry[2]), 0)
        count = dashes or (zeros if zeros > 1 and all(entry[2] or not entry[1] for entry in rows[:-zeros]) else 0)
    elif layout.kind == "incidents" or count < 2 or all(entry[2] for entry in rows[:-count]):
        # Beside work that was done a dash is a zero, unless the zeros above it are written as digits.
        return
    if last := [at for at in range(len(rows) - count, len(rows)) if rows[at][1] and count < len(rows)]:
        entries.doubt("trailing_rows", last, column=header.name(layout.columns[layout.figures[1]]))


def _check_future(entries: Entries, header: Header, layout: Layout) -> None:
    if "date" not in layout.columns:
        return
    # Elsewhere on the globe it may be tomorrow already.
    tomorrow, today = entries.options.today + timedelta(1), entries.options.today
    column = header.name(layout.columns["date"])
    if "planned" in layout.dated:
        waiting = [at for at, (day, _, held) in enumerate(entries.rows) if day and day >= today and not held]
        entries.doubt("not_due", waiting, column=column)
    else:
        future = [at for at, entry in enumerate(entries.rows) if entry[0] and entry[0] > tomorrow]
        entries.doubt("future_rows", future, column=column)


def _check_placeholders(entries: Entries, header: Header, layout: Layout, name: str) -> None:
    at, column = 1 + layout.figures.index(name), layout.columns[name]
    values = {entry[at] for entry in entries.rows} - {None}
    # Only the extremes can be unlike the rest.
    extremes = sorted(values)
    marks = {value for value in (*extremes[:3], *extremes[-3:]) if _PLACEHOLDER.fullmatch(cell_text(float(value)))}
    rest = [value for value in extremes if value not in marks]
    if not rest:
        return
    marks = {mark for mark in marks if abs(mark) > 5 * max(-rest[0], rest[-1]) or mark < 0 <= rest[0]}
    odd: set[float] = set()
    if name == "value" and len(rest) > 2:
        usual = median(map(abs, rest))
        odd = {rest[-1]} if rest[-1] > 100 * max(rest[-2], usual) > 0 else set()
        # A reading near zero may dip just below it; a whole negative number, such as −1 or −200, is a code.
        coded = rest[0] < 0 <= rest[1] and rest[0] == int(rest[0])
        if coded and (_NEVER_NEGATIVE.search(header.roles.titles[column]) or -rest[0] > 5 * rest[-1]):
            odd.add(rest[0])
    for code, found in (("placeholders", marks), ("outliers", odd)):
        if found:
            places = [place for place, entry in enumerate(entries.rows) if entry[at] in found]
            entries.doubt(code, places, column=header.name(column), text=cell_text(float(min(found))))


def _check_rising(entries: Entries, header: Header, layout: Layout) -> None:
    options, journal, rows = entries.options, entries.journal, entries.rows
    first = layout.columns.get(layout.figures[0]) if layout.kind != "incidents" else None
    count = layout.columns.get(layout.figures[1])
    clocked = layout.kind == "failures" and first is not None
    if options.readings and not clocked:
        raise refuse(N_("Only a column of operating hours can hold a meter's readings"), "readings")
    title = header.roles.titles[first] if first is not None else ""
    metered = clocked and header.roles.field_of.get(first or 0) == "meter"
    series = _series(entries, by_first=first is not None)
    rising = first is not None and _never_falls(rows, series, 1)
    steps = sum(len(one) - 1 for one in series)
    titled = [
        at
        for at, column in ((1, first), (2, count))
        if column is not None and title_words.RUNNING_TOTAL.search(header.roles.titles[column])
    ]
    if options.running_totals is None and titled and (titled != [1] or not clocked):
        options = replace(options, running_totals=True)
    if options.running_totals:
        journal.running_totals = True
        yearly = any(
            re.search(r"начала года|ytd|year.to", text) for text in (header.roles.caption, *header.roles.titles)
        )
        with_first = first is not None and not options.readings
        _take_totals_apart(entries, series, titled, with_first=with_first, yearly=yearly)
        if faults := [
            (at, fault)
            for at, row in enumerate(rows)
            if (fault := entry_fault(layout.kind, row[1:], worked=bool(journal.exposure)))
        ]:
            raise InputError(
                Problem(fault.template, fault.values, line=entries.lines[at]) for at, fault in faults[:100]
            )
    elif options.running_totals is None and count is not None and not layout.states:
        rises = sum(rows[after][2] > rows[before][2] for one in series for before, after in pairwise(one))
        both = rising and steps > 2 and _grows(rows, series) and rises > 1
        if _never_falls(rows, series, 2) and (both or rises > 4) and (layout.kind != "compliance" or both):
            template = N_(
                "The figures in column “{column}” only grow, as running totals do. They were added up as they stand"
            )
            journal.doubt("running_totals", ("running_totals",), template, column=header.name(count))
    if options.readings or (options.readings is None and metered and rising and steps and not options.running_totals):
        _take_readings(entries, header, layout, series)
    elif options.readings is None and first is not None and clocked and not options.running_totals:
        hasty = rising and _outruns_the_clock(rows, series)
        if hasty and steps > 2 and not title_words.OWN_INTERVAL.search(title):
            template = N_(
                "The figures in column “{column}” only grow, and are more hours than passed between the dates. "
                "Say whether they are a meter's readings"
            )
            raise refuse(template, "readings", column=header.name(first))
        # Units that failed or still run are often listed in the order of their hours.
        grown = rising and "date" in layout.columns and _grows(rows, series) and steps > (2 if layout.by_rows else 3)
        if metered or ((hasty or grown) and not title_words.OWN_INTERVAL.search(title)):
            template = N_("Column “{column}” may hold a meter's readings. Its figures were added up as they stand")
            journal.doubt("readings", ("readings",), template, column=header.name(first))


def _series(entries: Entries, *, by_first: bool) -> Series:
    """The entries of each machine, by their places, in the order of time."""
    rows = entries.rows
    order = sorted(range(len(rows)), key=lambda at: rows[at][0] or date.min)

    def parted(labels: Sequence[Any]) -> Series:
        found: dict[Any, list[int]] = {}
        for at in order:
            found.setdefault(labels[at], []).append(at)
        return list(found.values())

    if MACHINE in entries.notes and 2 * len(series := parted(entries.notes[MACHINE])) <= len(rows):
        return series
    if by_first and not _never_falls(rows, [order], 1):
        for name, labels in entries.notes.items():
            if (
                name.startswith(MACHINE)
                and len(series := parted(labels)) < 0.7 * len(rows)
                and _never_falls(rows, series, 1)
            ):
                return series
    return parted(entries.notes[MACHINE]) if MACHINE in entries.notes and entries.options.readings else [order]


def _never_falls(rows: Sequence[Any], series: Series, at: int) -> bool:
    return all(rows[before][at] <= rows[after][at] for one in series for before, after in pairwise(one))


def _grows(rows: Sequence[Any], series: Series) -> bool:
    """Whether the first figure rises at nearly every step, and by half in all."""
    steps = [rows[after][1] > rows[before][1] for one in series for before, after in pairwise(one)]
    return sum(steps) >= 0.8 * len(steps) and any(rows[one[-1]][1] > 1.5 * rows[one[0]][1] for one in series)


def _outruns_the_clock(rows: Sequence[Any], series: Series) -> bool:
    """Whether the figures are more hours than passed, while the differences between them are not."""
    steps = [
        (rows[after][1], rows[after][1] - rows[before][1], 24 * (rows[after][0] - rows[before][0]).days + 96)
        for one in series
        for before, after in pairwise(one)
        if rows[before][0] and rows[after][0]
    ]
    moving = sum(step > 0 for _, step, _ in steps) > len(steps) / 2
    return (
        moving
        and all(step <= passed for _, step, passed in steps)
        and 2 * sum(hours > passed for hours, _, passed in steps) >= len(steps)
    )


def _take_readings(entries: Entries, header: Header, layout: Layout, series: Series) -> None:
    rows, column = entries.rows, header.name(layout.columns["hours"])
    problems = []
    for one in series:
        for before, after in reversed(list(pairwise(one))):
            day, reading, failures = rows[after]
            rows[after] = day, round(reading - rows[before][1], 9), failures
            if reading < rows[before][1]:
                template = N_("The reading is lower than that on line {other}. Keep the rows of one meter, or mend it")
                problems.append(Problem(template, {"other": entries.lines[before]}, line=entries.lines[after]))
            elif fault := entry_fault("failures", rows[after][1:]):
                problems.append(Problem(fault.template, fault.values, line=entries.lines[after]))
    if problems:
        raise InputError(sorted(problems[:100], key=lambda problem: problem.line or 0))
    firsts = [one[0] for one in series]
    if lost := [at for at in firsts if rows[at][2]]:
        template = N_(
            "The hours in column “{column}” count from the first reading, so the failures up to it are left out. "
            "To count them, add a row with an earlier reading. Lines {lines}"
        )
        entries.journal.warn("before_first_reading", template, column=column, lines=entries.lines_of(lost))
    for at in firsts:
        entries.skip(entries.lines[at], _FIRST_READING, rows[at])
    entries.drop(firsts)
    entries.thinned = True


def _take_totals_apart(entries: Entries, series: Series, titled: list[int], *, with_first: bool, yearly: bool) -> None:
    """A total that falls in a new year has started again from zero. The first figure need not be a total."""
    rows = entries.rows
    years = [list(year) for one in series for _, year in groupby(one, lambda at: rows[at][0] and rows[at][0].year)]
    grown = with_first and _never_falls(rows, years, 1) and _grows(rows, years)
    places = [at for at in titled if at == 2 or with_first] or ([2, 1] if grown else [2])
    for one in series:
        for before, after in reversed(list(pairwise(one))):
            old, new = rows[before], rows[after]
            fell = any(new[at] < old[at] for at in places)
            if old[0] and new[0] and new[0].year > old[0].year and (fell or yearly):
                continue
            if fell:
                template = N_("A running total is lower than that on line {other}")
                raise InputError([Problem(template, {"other": entries.lines[before]}, line=entries.lines[after])])
            rows[after] = tuple(value - old[at] if at in places else value for at, value in enumerate(new))
    entries.thinned = True
