"""From a header and the user's answers to a kind of log and its columns."""

from collections.abc import Iterable

from zos_web.engine.evidence.log_estimates import FIGURES, OPTIONAL
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.formats.journals import title_words
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.journal import FIELD_NAMES, NO_COLUMN, ReadOptions
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.table import cell_text, column_letter
from zos_web.i18n import N_, Phrase


def choose_kind(header: Header, options: ReadOptions) -> str:
    if options.kind:
        return options.kind
    named = set(options.columns) - {"date"}
    kinds = [kind for kind, names in FIGURES.items() if named and named <= set(names)] or header.kinds()
    if len(kinds) > 1:
        raise refuse(N_("The columns fit several kinds of log ({kinds}). Choose one"), "kind", kinds=", ".join(kinds))
    if kinds:
        return kinds[0]
    halves = [kind for kind, names in FIGURES.items() if any(name in header.fits for name in names)]
    if len(halves) == 1:
        return halves[0]
    template = N_("The kind of log cannot be told from the columns {titles}. Choose the kind and the columns")
    raise refuse(template, "kind", titles=_listing(header, range(len(header.titles))))


def choose_columns(header: Header, kind: str, options: ReadOptions, columns: dict[str, int]) -> None:
    """Fills `columns` as far as it can, then refuses with a question for each field that is left."""
    names = ("date", *FIGURES[kind])
    problems = [
        Problem(N_("A log of this kind has only these fields: {names}"), {"names": ", ".join(names)}, ("columns", name))
        for name in options.columns
        if name not in names
    ]
    # The user's choices come first, so that no guess takes their columns.
    for name in sorted(names, key=lambda name: name not in options.columns):
        try:
            column = _choose(header, kind, name, options, set(columns.values()))
        except InputError as error:
            problems += error.under("columns", name).problems
        else:
            if column is not None:
                columns[name] = column
    if problems:
        raise InputError(problems)
    if lists_cases(kind, columns):
        _check_one_case_a_row(header, kind, options, columns)
    elif kind != "measurements" and not set(options.columns) - {"date"}:
        _check_titles_above(header, kind)
        _check_plan_is_each_rows_own(header, columns)


def lists_cases(kind: str, columns: dict[str, int]) -> bool:
    """Whether each row counts as one incident or briefing."""
    return kind == "incidents" or (kind == "compliance" and "held" not in columns)


def column_name(header: Header, column: int) -> str:
    return cell_text(header.titles[column], 60) or column_letter(column)


def _choose(header: Header, kind: str, name: str, options: ReadOptions, taken: set[int]) -> int | None:
    label = Phrase(FIELD_NAMES[name])
    if (choice := options.columns.get(name)) is None:
        found = header.candidates(name) or (header.numeric_columns() if name == "value" else [])
        found = [column for column in found if column not in taken]
    else:
        found = [] if choice == NO_COLUMN else _named(header, choice)
        if taken.intersection(found):
            raise refuse(N_("Column {column} is chosen for two fields"), column=choice)
    if len(found) > 1:
        template = N_("Several columns could hold “{field}”: {titles}. Choose one")
        raise refuse(template, field=label, titles=_listing(header, found))
    no_plan = (
        "planned" not in header.fits if "planned" not in options.columns else options.columns["planned"] == NO_COLUMN
    )
    if not found and name != "date" and name not in OPTIONAL and not (kind == "compliance" and no_plan):
        template = N_("No column for “{field}” was found among {titles}")
        raise refuse(template, field=label, titles=_listing(header, range(len(header.titles))))
    return found[0] if found else None


def _named(header: Header, choice: str) -> list[int]:
    columns = range(len(header.titles))
    # A capital letter is always the spreadsheet's own name for a column, whatever the titles are.
    found = (
        [column for column in columns if choice == column_letter(column)]
        or [column for column in columns if fold(choice) == fold(header.titles[column])]
        or [column for column in columns if choice.upper() in (column_letter(column), str(column + 1))]
    )
    if not found:
        template = N_("There is no column “{column}” among {titles}")
        raise refuse(template, column=cell_text(choice), titles=_listing(header, columns))
    return found


def _check_one_case_a_row(header: Header, kind: str, options: ReadOptions, columns: dict[str, int]) -> None:
    """A summary by month or by shop must not be counted by its rows."""
    if "date" not in columns:
        raise refuse(N_("A list of incidents or briefings needs a column of dates"), "columns", "date")
    if "held" in options.columns or (kind == "incidents" and "date" in options.columns):
        return
    counts = header.numeric_columns()
    if kind == "incidents":
        exposure = (*header.fits.get("trials", ()), *header.fits.get("hours", ()))
        counts = header.fits.get("events", []) + [
            at for at in exposure if title_words.EXPOSURE.search(fold(header.titles[at]))
        ]
    for column in counts:
        counted = kind == "incidents" or title_words.COUNT.search(fold(header.titles[column]))
        if counted and any(cell_text(cell) != "1" for cell in header.sample(column)):
            template = N_("Column “{column}” holds counts, so a row is not one case. Choose the kind and the columns")
            place = ("kind",) if kind == "incidents" else ("columns", "held")
            raise refuse(template, *place, column=column_name(header, column))


def _check_titles_above(header: Header, kind: str) -> None:
    for line, cells in header.above:
        for cell in cells:
            if title_words.OTHER_BASIS.search(fold(cell)):
                template = N_(
                    "“{text}” speaks of running totals or a multiplier. "
                    "If each row holds its own plain figures, choose the columns to confirm it"
                )
                raise InputError([Problem(template, {"text": cell_text(cell)}, ("columns", FIGURES[kind][0]), line)])


def _check_plan_is_each_rows_own(header: Header, columns: dict[str, int]) -> None:
    plan, period = (fold(header.titles[columns[name]]) if name in columns else "" for name in ("planned", "date"))
    if title_words.ANNUAL.search(plan) and title_words.PART_OF_YEAR.search(period):
        template = N_(
            "Column “{column}” may repeat the year's plan in each row. "
            "Choose it if each row has a plan of its own, or else no column"
        )
        raise refuse(template, "columns", "planned", column=column_name(header, columns["planned"]))


def _listing(header: Header, columns: Iterable[int]) -> str:
    shown = [f"{column_letter(at)} “{cell_text(header.titles[at], 40)}”" for at in columns if header.titles[at]]
    return ", ".join(shown[:20]) or ", ".join(map(column_letter, range(min(20, len(header.titles)))))
