"""What the trials of a log measure: occasions, or work done in some unit."""

from itertools import pairwise
from statistics import median

from zos_web.engine.problems import refuse
from zos_web.formats.journals import column_words, title_words
from zos_web.formats.journals.entries import Entries
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.journal import ALL_LEFT_OUT, OCCASIONS, ReadOptions
from zos_web.formats.journals.mapping import Layout
from zos_web.formats.tables.folding import fold
from zos_web.i18n import N_

# Its unit is known only when the rows have shown how long each period is.
HEADCOUNT = "headcount"
# Under this name the entries' notes hold the months in each one's period.
MONTHS = "months"
_UNITS: dict[float | None, str] = {1: "person_months", 3: "person_quarters", 12: "person_years"}


def unit_in(title: str) -> str | None:
    return next((unit for unit, pattern in title_words.WORK_UNITS if pattern.search(fold(title))), None)


def exposure_of(header: Header, layout: Layout, options: ReadOptions) -> str | None:
    if layout.kind != "observations" or "trials" not in layout.columns or options.exposure == OCCASIONS:
        return None
    if options.exposure:
        return options.exposure
    roles = header.roles
    trials, events = (
        roles.titles[layout.columns[name]] if name in layout.columns else "" for name in ("trials", "events")
    )
    unit = unit_in(trials)
    if unit not in ("person_days", HEADCOUNT):
        return unit
    # A day or a worker is one occasion on which a rule is kept or broken. Injuries have no such occasions.
    if title_words.BREACHES.search(events):
        return None
    of_injuries = title_words.INCIDENTS.search(f"{roles.caption} {events}") or layout.columns.keys() & {
        "days_lost",
        "deaths",
    }
    return unit if of_injuries or unit == HEADCOUNT or not title_words.BARE_EVENTS.fullmatch(events) else None


def check_is_known(entries: Entries, header: Header, layout: Layout) -> None:
    """Injuries against trials of no known unit must not pass for a chance on one occasion."""
    columns, titles = layout.columns, header.roles.titles
    if layout.kind != "observations" or entries.options.exposure or not {"trials", "events"} <= columns.keys():
        return
    plain = title_words.OCCASIONS.search(titles[columns["trials"]])
    if title_words.INCIDENTS.search(titles[columns["events"]]) and not plain:
        template = N_(
            "Column “{column}” does not say in what unit the work is, so it was taken for a number of occasions"
        )
        entries.journal.doubt("exposure", ("exposure",), template, column=header.name(columns["trials"]))


def check_is_everyones(entries: Entries, header: Header, layout: Layout) -> None:
    """Beside a headcount, «Отработано дней» that one person could work in a year may be those of each."""
    at, roles = layout.columns["trials"], header.roles
    if "trials" in entries.options.columns or at in roles.doubted or title_words.PERSON_TIME.search(roles.titles[at]):
        return
    most = {"person_hours": 2500, "person_days": 366}.get(entries.journal.exposure or "", 0)
    counted = any(
        name == "trials" and unit_in(roles.titles[other]) == HEADCOUNT for other, name in roles.field_of.items()
    )
    if counted and all(entry[1] <= most for entry in entries.rows):
        template = N_("Column “{column}” was taken for the work of all the people, though it may be that of each")
        entries.journal.doubt("title", ("columns", "trials"), template, column=header.name(at))


def settle_headcount(entries: Entries, header: Header, layout: Layout) -> str:
    """The unit of a headcount. Where its periods differ, the entries are turned into person-years."""
    today = entries.options.today
    unfinished = [
        at
        for at, ((day, *_), length) in enumerate(zip(entries.rows, entries.notes[MONTHS], strict=True))
        if length and 0 <= (today - day).days < 0.9 * 30.4 * length
    ]
    entries.doubt("unfinished", unfinished, column=header.name(layout.columns["trials"]))
    if not entries.rows:
        raise refuse(ALL_LEFT_OUT)
    usual, sure = _usual_months(entries, header, layout)
    months = [length or usual for length in entries.notes[MONTHS]]
    if not sure and None in entries.notes[MONTHS]:
        template = N_(
            "Column “{column}” is a headcount, and the file does not say for how long. Months taken for each row: "
            "{months}"
        )
        about = {"column": header.name(layout.columns["trials"]), "months": f"{usual or 0:.3g}"}
        entries.journal.doubt("exposure", ("exposure",), template, **about)
    if set(months) == {None}:
        return "person_days"
    if len(set(months)) == 1 and months[0] in _UNITS:
        return _UNITS[months[0]]
    for at, (length, (day, people, *rest)) in enumerate(zip(months, entries.rows, strict=True)):
        entries.rows[at] = (day, people * (length or 12 / 250) / 12, *rest)
    entries.thinned = True
    return "person_years"


def _usual_months(entries: Entries, header: Header, layout: Layout) -> tuple[float | None, bool]:
    """For rows that name a day or no date: the months that each covers, None for a working day, and if that is sure."""
    roles = header.roles
    if "date" in layout.columns and (named := title_words.PERIOD.fullmatch(roles.titles[layout.columns["date"]])):
        return {"month": 1, "quarter": 3, "year": 12}[str(named.lastgroup)], True
    gaps = [(after - before).days for before, after in pairwise(sorted({entry[0] for entry in entries.rows} - {None}))]
    if not gaps:
        # Rows with no names may as well be the months of that year.
        labelled = len(entries.rows) == 1 or any(map(column_words.PLACE.search, roles.titles))
        return 12, labelled and header.year() is not None and title_words.WHOLE_YEAR.search(roles.caption) is not None
    if (gap := median(gaps)) == 1:
        return None, True
    months = next((months for months in (1, 3, 6, 12) if abs(gap - 30.4 * months) <= 3), None)
    return months or gap / 30.4375, months is not None and min(gaps) > 0.8 * gap
