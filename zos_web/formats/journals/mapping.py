"""From a header and the user's answers to a kind of log, and the source of each figure: a column, or the rows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import pairwise

from zos_web.engine.evidence.log_estimates import EXTRAS, FIGURES
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.formats.journals import column_words, title_words
from zos_web.formats.journals.column_roles import is_number
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.journal import FIELD_NAMES, FIELDS, NO_COLUMN, ROWS, Journal, ReadOptions
from zos_web.formats.tables.dates import DateReader, months_in
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.table import Cell, cell_text
from zos_web.formats.tables.units import factor_in
from zos_web.i18n import N_, Phrase

COUNTED_BY_ROWS = ("trials", "events", "failures", "held", "planned")
# Without these there is still an estimate, so they never stop an import.
_DISPENSABLE = ("date", "days_lost", "deaths", "quantity", "qualifier")


@dataclass
class Layout:
    kind: str
    columns: dict[str, int]
    by_rows: list[str]
    # The fields whose column holds dates, each of which counts as one.
    dated: set[str] = field(default_factory=set)
    # Whether a row is one unit or one test, which failed or did not.
    states: bool = False
    # Where rows were taken for failures unasked: the columns that describe each failure.
    witnesses: list[int] = field(default_factory=list)

    @property
    def figures(self) -> tuple[str, ...]:
        """The names of an entry's figures."""
        extras = EXTRAS.get(self.kind, ())
        return FIGURES[self.kind] + (extras if self.kind == "incidents" or self.columns.keys() & extras else ())

    @property
    def listed(self) -> bool:
        """Whether a row is one case, and needs no figure to be an entry."""
        needed = ("events",) if self.kind == "incidents" else FIGURES[self.kind]
        return bool(self.dated) or not self.columns.keys() & needed

    @property
    def one_case_a_row(self) -> bool:
        return self.listed or self.states or bool(self.by_rows)


def choose_kind(header: Header, options: ReadOptions) -> str:
    if options.kind:
        return options.kind
    found, named = header.roles.kinds(), set(options.columns) - {"date"}
    kinds = [kind for kind, names in FIELDS.items() if named and named <= set(names)]
    if len(kinds) > 1:
        # The events, the days lost and the deaths are set against trials if the file has some.
        against = "observations" in found or ("events" in named and header.roles.fits.keys() & {"trials", "hours"})
        return "observations" if against and options.columns.get("events") != ROWS else "incidents"
    if len(kinds := kinds or found) > 1:
        raise refuse(N_("The columns fit several kinds of log ({kinds}). Choose one"), "kind", kinds=", ".join(kinds))
    halves = [kind for kind, names in FIGURES.items() if any(name in header.roles.fits for name in names)]
    if kinds or len(halves) == 1 or options.hours:
        return (kinds or (["failures"] if options.hours else halves))[0]
    template = N_("The kind of log cannot be told from the columns {titles}. Choose the kind and the columns")
    raise refuse(template, "kind", titles=header.listing())


def choose_columns(header: Header, options: ReadOptions, journal: Journal) -> Layout:
    """Fills the journal's columns as far as it can, then refuses with a question for each field that is left."""
    assert journal.kind
    layout, names = Layout(journal.kind, journal.columns, journal.by_rows), FIELDS[journal.kind]
    problems = [
        Problem(N_("A log of this kind has only these fields: {names}"), {"names": ", ".join(names)}, ("columns", name))
        for name in options.columns
        if name not in names
    ]
    # The user's choices come first, so that no guess takes their columns.
    for name in sorted(names, key=lambda name: name not in options.columns):
        try:
            _choose(header, layout, name, options, journal)
        except InputError as error:
            problems += error.under("columns", name).problems
    if problems:
        raise InputError(problems)
    columns, roles = layout.columns, header.roles
    layout.dated = {name for name in ("planned", "held") if name in columns and _counts_dates(header, columns[name])}
    layout.states = any(roles.holds_states(columns[name]) for name in ("failures", "events") if name in columns) and (
        layout.kind == "failures" or "trials" in layout.by_rows
    )
    if "quantity" in columns and "quantity" not in options.columns:
        _take_quantity(header, layout, journal)
    if layout.listed and not layout.dated:
        _check_one_case_a_row(header, layout, options)
    elif _is_unconfirmed(layout, options):
        check_remarks(header, layout, options, [(line, cell) for line, cells in header.above for cell in cells])
        _check_plan_is_each_rows_own(header, columns)
    for name, column in columns.items():
        if column in roles.doubted and name not in options.columns and name not in layout.dated:
            doubt_title(header, layout, name, journal)
    return layout


def doubt_title(header: Header, layout: Layout, name: str, journal: Journal) -> None:
    template = N_("Column “{column}” was taken for “{field}”, though its title may mean something else")
    about = {"column": header.name(layout.columns[name]), "field": Phrase(FIELD_NAMES[name])}
    journal.doubt("title", ("columns", name), template, **about)


def _choose(header: Header, layout: Layout, name: str, options: ReadOptions, journal: Journal) -> None:
    label, choice = Phrase(FIELD_NAMES[name]), options.columns.get(name)
    # A schedule is dated by the column that holds its plan.
    shared = {"date": ("planned", "held"), "planned": ("date",), "held": ("date",)}.get(name, ())
    taken = {at for other, at in layout.columns.items() if other not in shared or not _counts_dates(header, at)}
    if choice == ROWS and name in COUNTED_BY_ROWS:
        layout.by_rows.append(name)
        return
    if choice is None:
        found = [column for column in _guess(header, layout, name, options) if column not in taken]
    else:
        found = [] if choice == NO_COLUMN else header.named(choice)
        if taken.intersection(found):
            raise refuse(N_("Column {column} is chosen for two fields"), column=choice)
    if len(found) > 1 and name in _DISPENSABLE and choice is None:
        template = N_("Several columns could hold “{field}”: {titles}. The first was read")
        journal.doubt("several_columns", ("columns", name), template, field=label, titles=header.listing(found))
    elif len(found) > 1:
        template = N_("Several columns could hold “{field}”: {titles}. Choose one")
        raise refuse(template, field=label, titles=header.listing(found))
    if found:
        layout.columns[name] = found[0]
    elif not _does_without(header, layout, name, options, journal):
        template = N_("No column for “{field}” was found among {titles}")
        raise refuse(template, field=label, titles=header.listing())


def _guess(header: Header, layout: Layout, name: str, options: ReadOptions) -> list[int]:
    roles, fits = header.roles, header.roles.fits
    if layout.kind == "compliance" and roles.schedule and not options.columns.keys() & {"planned", "held"}:
        due, done = roles.schedule
        # With the plan given apart, the rows tell only what was held.
        return [done] if name == "held" else [due] if name == "date" or options.trials is None else []
    if name == "events" and layout.kind == "incidents":
        # In a list, the number of victims is not the number of incidents.
        summary = "date" not in layout.columns or _is_by_period(header, layout)
        counts = fits.get("events", []) + ((fits.get("victims") or fits.get("quantity", [])) if summary else [])
        return counts[: len(fits.get("events", ())) or None] if summary or "date" not in options.columns else []
    if name in ("events", "failures"):
        others = fits.get("victims") if name == "events" else None
        return fits.get(name) or fits.get("status") or roles.candidates(name) or others or []
    if name == "hours":
        counts = [] if options.columns.get("failures") == ROWS else fits.get("failures", [])
        each_row = all(map(roles.holds_states, counts))
        own = (fits.get("interval") if each_row else None) or fits.get("hours") or fits.get("life")
        return own or fits.get("meter", [])
    return _measured_columns(header) if name == "value" else fits.get(name, [])


def _measured_columns(header: Header) -> list[int]:
    """A protocol gives the temperature beside what it measures, which may go by «Результат» or be in per cent."""
    roles = header.roles
    found = roles.fits.get("value") or roles.numeric_columns()
    if not all(column_words.AMBIENT.search(roles.titles[at]) for at in found):
        return found
    rivals = [
        at
        for at, title in enumerate(roles.titles)
        if (roles.field_of.get(at) == "held" or "%" in title or title.startswith(("результат", "result")))
        and not column_words.SIDE_FIGURE.search(title.replace("%", ""))
        and any(map(is_number, roles.sample(at)[:20]))
    ]
    return sorted({*found, *rivals})


def _does_without(header: Header, layout: Layout, name: str, options: ReadOptions, journal: Journal) -> bool:
    """Whether the figure is dispensable, is given apart, or is counted by the rows."""
    roles, chosen = header.roles, options.columns
    if name in _DISPENSABLE or name == "planned" or layout.kind == "incidents":
        return True
    if name == "held":
        return "planned" not in roles.fits if "planned" not in chosen else chosen["planned"] == NO_COLUMN
    if name == "hours":
        # Any other column of numbers may be the hours, or the demands, so it is asked about.
        counts = {*roles.candidates("failures"), *roles.fits.get("quantity", ()), *layout.columns.values()}
        others = [
            at for at in range(len(roles.titles)) if at not in counts and any(map(is_number, roles.sample(at)[:20]))
        ]
        if not roles.candidates("failures"):
            others = [at for at in others if not column_words.SIDE_FIGURE.search(roles.titles[at])]
            others = [at for at in others if not column_words.DETAIL.search(roles.titles[at])]
        known = (column_words.SERIAL, column_words.CASE_ID, column_words.EQUIPMENT, column_words.PLACE)
        unknown = [at for at in others if not any(one.match(roles.titles[at]) for one in known)]
        return options.hours is not None or name in chosen or not unknown
    if name in chosen:
        return False
    if name == "trials" and "status" in roles.fits and "events" not in roles.fits:
        layout.by_rows.append(name)
        return True
    return name == "failures" and _takes_rows_for_failures(header, layout, options, journal)


def _takes_rows_for_failures(header: Header, layout: Layout, options: ReadOptions, journal: Journal) -> bool:
    roles, read = header.roles, layout.columns.values()
    plural = any(title_words.FAILURES.search(roles.titles[at]) for at in roles.failure_columns if at not in read)
    named = (
        roles.failure_columns
        or title_words.FAILURE.search(roles.caption)
        or (options.hours and not roles.fits.get("quantity"))
    )
    if not named or plural or _is_by_period(header, layout):
        return False
    layout.by_rows.append("failures")
    if any(at in read for at in roles.failure_columns):
        return True
    layout.witnesses = roles.failure_columns
    if all(any(map(is_number, roles.sample(at))) for at in layout.witnesses):
        place = ("columns", "failures")
        if layout.witnesses:
            template = N_("Column “{column}” is no count of failures, so each row was taken for one failure")
            journal.doubt("rows_counted", place, template, column=header.name(layout.witnesses[0]))
        else:
            journal.doubt("rows_counted", place, N_("No column counts the failures, so each row was taken for one"))
    return True


def _take_quantity(header: Header, layout: Layout, journal: Journal) -> None:
    """In a table of units that failed or still run, a row may stand for several. Elsewhere the survey asks."""
    if layout.states and "hours" in layout.columns:
        template = N_("Each row was counted as many times as column “{column}” says")
        journal.doubt("quantity", ("columns", "quantity"), template, column=header.name(layout.columns["quantity"]))
    else:
        del layout.columns["quantity"]


def _counts_dates(header: Header, column: int) -> bool:
    return header.roles.holds_dates(column) or column in (header.roles.schedule or ())


def _is_by_period(header: Header, layout: Layout) -> bool:
    cells = header.roles.sample(layout.columns["date"])[:20] if "date" in layout.columns else []
    if cells and title_words.PERIOD.fullmatch(header.roles.titles[layout.columns["date"]]):
        return True
    return 2 * sum(months_in(cell) is not None for cell in cells) > len(cells)


def _is_monthly(header: Header, layout: Layout) -> bool:
    """Whether the dates are the first days, or the last, of months that follow one another."""
    dates = DateReader("dmy", periods=False)
    try:
        days = [dates.read(cell) for cell in header.roles.sample(layout.columns["date"])[:12]]
    except InputError:
        return False
    at_edges = any(all((day + timedelta(shift)).day == 1 for day in days) for shift in (0, 1))
    return len(days) > 2 and at_edges and all(28 <= abs((one - other).days) <= 31 for one, other in pairwise(days))


def _check_one_case_a_row(header: Header, layout: Layout, options: ReadOptions) -> None:
    """A summary by month or by shop must not be counted by its rows."""
    kind, roles = layout.kind, header.roles
    if ROWS in options.columns.values():
        return
    if "date" not in layout.columns:
        raise refuse(N_("A list of cases needs a column of dates"), "columns", "date")
    if options.columns.keys() & {"held", "events"} or (kind == "incidents" and "date" in options.columns):
        return
    if kind == "incidents" and _is_monthly(header, layout):
        template = N_(
            "Column “{column}” has a row for each month, so a row may not be one case. Add a column with the number "
            "of cases. If each row is one case, choose the column of dates to confirm it"
        )
        raise refuse(template, "columns", "date", column=header.name(layout.columns["date"]))
    if kind == "compliance":
        counts = [at for at in roles.numeric_columns() if title_words.COUNT.search(roles.titles[at])]
    else:
        exposure = (*roles.fits.get("trials", ()), *roles.fits.get("hours", ()))
        counts = [at for at in exposure if title_words.EXPOSURE.search(roles.titles[at])]
    for column in counts:
        if any(cell_text(cell) != "1" for cell in roles.sample(column)):
            template = N_("Column “{column}” holds counts, so a row is not one case. Choose the kind and the columns")
            place = ("columns", "held") if kind == "compliance" else ("kind",)
            raise refuse(template, *place, column=header.name(column))


def _is_unconfirmed(layout: Layout, options: ReadOptions) -> bool:
    return layout.kind != "measurements" and not set(options.columns) - {"date"} and options.running_totals is None


def check_remarks(header: Header, layout: Layout, options: ReadOptions, remarks: Iterable[tuple[int, Cell]]) -> None:
    """A title or a footnote may say that the figures are not what their columns say."""
    if (layout.listed and not layout.dated) or not _is_unconfirmed(layout, options):
        return
    titles = [header.roles.titles[at] for name, at in layout.columns.items() if name != "date"]
    stated = any(factor_in(title).written or re.search(r"\b(?:ч|час|сут|мин)\w{0,4}\b", title) for title in titles)
    for line, cell in remarks:
        text = fold(cell)
        if title_words.OTHER_BASIS.search(text) or (not stated and title_words.OTHER_UNIT.search(text)):
            template = N_(
                "“{text}” speaks of running totals, a multiplier or a unit. Write a multiplier or a unit in its "
                "column's title. If each row holds its own plain figures, choose the columns to confirm it"
            )
            raise InputError([Problem(template, {"text": cell_text(cell)}, ("columns", FIELDS[layout.kind][1]), line)])


def _check_plan_is_each_rows_own(header: Header, columns: dict[str, int]) -> None:
    plan, period = (header.roles.titles[columns[name]] if name in columns else "" for name in ("planned", "date"))
    if title_words.ANNUAL.search(plan) and title_words.PART_OF_YEAR.search(period):
        template = N_(
            "Column “{column}” may repeat the year's plan in each row. "
            "Choose it if each row has a plan of its own, or else no column"
        )
        raise refuse(template, "columns", "planned", column=header.name(columns["planned"]))
