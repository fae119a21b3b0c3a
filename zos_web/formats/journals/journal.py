"""What the user may say about a file, and what was understood of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, NamedTuple

from zos_web.engine.evidence.log_estimates import EXPOSURES
from zos_web.engine.problems import Problem
from zos_web.formats.tables.table import column_letter
from zos_web.i18n import N_, Translate

KIND_NAMES = {
    "observations": N_("Observations"),
    "compliance": N_("Plan compliance"),
    "incidents": N_("Incidents"),
    "failures": N_("Equipment failures"),
    "measurements": N_("Measurements"),
}
FIELD_NAMES = {
    "date": N_("Date"),
    "trials": N_("Trials"),
    "events": N_("Cases"),
    "planned": N_("Planned"),
    "held": N_("Held"),
    "days_lost": N_("Days lost"),
    "hours": N_("Operating hours"),
    "failures": N_("Failures"),
    "value": N_("Measured value"),
    "deaths": N_("Deaths"),
    "quantity": N_("Number of such units"),
    "qualifier": N_("Sign of a value under the detection limit"),
}
# The fields that a file's columns may fill.
FIELDS = {
    "observations": ("date", "trials", "events", "days_lost", "deaths"),
    "compliance": ("date", "planned", "held"),
    "incidents": ("date", "events", "days_lost", "deaths"),
    "failures": ("date", "hours", "failures", "quantity"),
    "measurements": ("date", "value", "qualifier"),
}
OCCASIONS = "occasions"
EXPOSURE_NAMES = {
    OCCASIONS: N_("Occasions, on each of which it happens or not"),
    "person_hours": N_("Person-hours"),
    "person_days": N_("Person-days or shifts"),
    "person_months": N_("A headcount for a month"),
    "person_quarters": N_("A headcount for a quarter"),
    "person_years": N_("Person-years, or a headcount for a year"),
}
# The header of a blank or exported journal, in English and in Russian. The reader must know these words.
TEMPLATE_TITLES = {
    "date": ("Date", "Дата"),
    "trials": ("Trials", "Наблюдений"),
    "events": ("Events", "Случаев"),
    "planned": ("Planned", "Запланировано"),
    "held": ("Held", "Проведено"),
    "days_lost": ("Days lost", "Дней нетрудоспособности"),
    "hours": ("Operating hours", "Наработка, ч"),
    "failures": ("Failures", "Отказов"),
    "value": ("Measured value", "Измеренное значение"),
    "deaths": ("Deaths", "Погибших"),
    # In place of the trials and the events, where injuries are counted against work done.
    "person_hours": ("Person-hours", "Отработано, чел.-ч"),
    "person_days": ("Person-days", "Отработано, чел.-дней"),
    "person_months": ("Person-months", "Человеко-месяцев"),
    "person_quarters": ("Person-quarters", "Человеко-кварталов"),
    "person_years": ("Person-years", "Человеко-лет"),
    "incidents": ("Incidents", "Происшествий"),
}
ESTIMATE_NAMES = {
    "rows": N_("Entries"),
    "first": N_("First entry"),
    "last": N_("Last entry"),
    "events": N_("Cases"),
    "trials": N_("Trials"),
    "hours": N_("Operating hours"),
    "person_years": N_("Person-years"),
    "frequency": N_("Cases in a person-year"),
    "frequency_bounds": N_("95 % bounds"),
    "probability": N_("Probability"),
    "rate": N_("Failures an hour"),
    "bounds": N_("95 % bounds"),
    "core": N_("Core (the mean)"),
    "spread": N_("Spread (3σ)"),
    "days_lost": N_("Days lost"),
    "deaths": N_("Deaths"),
}
LOGNORMAL_IS_HIGHER = N_(
    "The chance of a value above {limit} is {lognormal} by the lognormal fit, and only {normal} by the normal one. "
    "Concentrations and doses usually follow the lognormal law"
)
ALL_LEFT_OUT = N_("Every row is left out, so there are no entries")
TRIALS_SHARED = N_("Each group is set against the whole of the number given apart")
# In `ReadOptions.columns`: the file has no such column.
NO_COLUMN = "none"
# There too: each row counts as one.
ROWS = "rows"
# In place of a column: the headings that stand between the rows.
HEADINGS = "headings"
FACTOR_CHOICES = ("apply", "ignore")
# The options that take one of ROW_CHOICES, and the rows that each is about.
ROW_OPTIONS = {
    "doubtful_rows": N_("Rows that may be no entries"),
    "hidden_rows": N_("Hidden rows"),
    "struck_rows": N_("Struck-out rows"),
    "merged_rows": N_("Rows that may go on with an entry above"),
    "repeated_rows": N_("Rows that repeat the row above"),
    "trailing_rows": N_("Last rows, which may not be filled in yet"),
    "future_rows": N_("Rows dated in the future"),
    "placeholders": N_("Figures that may be no real ones"),
}
ROW_CHOICES = ("skip", "count")
MAX_LISTED = 10_000
MAX_GROUPS = 30
MAX_SHEETS = 100
MAX_CONDITIONS = 200


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers. A problem or a warning whose place is one of these names is the question that it answers."""

    kind: str | None = None
    sheet: str | Sequence[str] | None = None
    encoding: str | None = None
    # The last line of the header; 0 when there is none.
    header_line: int | None = None
    # For a field, its column's letter, number or title.
    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    decimal: str | None = None
    year: int | None = None
    blank_as_zero: bool | None = None
    fill_dates: bool | None = None
    # COLUMN=VALUE keeps those rows, and COLUMN!=VALUE leaves them out.
    where: Sequence[str] = ()
    # Columns that do not change the answer.
    ignore: Sequence[str] = ()
    # WORD=1 or WORD=0, for a word in a column of statuses.
    status: Sequence[str] = ()
    distinct: str | None = None
    split: str | None = None
    doubtful_rows: str | None = None
    hidden_rows: str | None = None
    struck_rows: str | None = None
    merged_rows: str | None = None
    repeated_rows: str | None = None
    trailing_rows: str | None = None
    future_rows: str | None = None
    placeholders: str | None = None
    readings: bool | None = None
    running_totals: bool | None = None
    title_factor: str | None = None
    detection_limit: float | None = None
    exposure: str | None = None
    hours_per_year: float | None = None
    days_per_year: float | None = None
    # Given apart from the entries: the person-years or the plan, and the operating hours.
    trials: float | None = None
    hours: float | None = None
    # The `memory` of an earlier file of the same log.
    remembered: Mapping[str, Any] = field(default_factory=dict)
    today: date = field(default_factory=date.today)

    @property
    def sheets(self) -> list[str]:
        return [self.sheet] if isinstance(self.sheet, str) else list(dict.fromkeys(self.sheet or ()))

    def per_year(self, exposure: str | None) -> float | None:
        """How many units of that exposure make a person-year."""
        own = {"person_hours": self.hours_per_year, "person_days": self.days_per_year}
        return own.get(exposure or "") or EXPOSURES.get(exposure or "")


class Groups(NamedTuple):
    """A column that is not read, and the rows that have each of its values."""

    column: str
    title: str
    counts: list[tuple[str, int]]
    # The rows with yet other values.
    others: int


class Skipped(NamedTuple):
    line: int
    reason: str
    text: str
    sheet: str = ""


@dataclass
class Journal:
    """As much as was understood. The entries may be used only when there are no problems."""

    sheets: list[str] = field(default_factory=list)
    # The sheets that were read, and the first of them.
    read_sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    kind: str | None = None
    titles: list[str] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)
    # The fields of which each row counts as one.
    by_rows: list[str] = field(default_factory=list)
    # What the trials measure, if it is work done, and how many of them make a person-year.
    exposure: str | None = None
    per_year: float | None = None
    # Whether the entries are the differences of running totals.
    running_totals: bool = False
    groups: list[Groups] = field(default_factory=list)
    # The answers that were given or remembered, with columns by their letters, and what the log should keep of them.
    answers: dict[str, Any] = field(default_factory=dict)
    memory: dict[str, Any] = field(default_factory=dict)
    # Each is a date, or None, followed by the kind's figures, and by its extras if the file has any.
    entries: list[tuple[Any, ...]] = field(default_factory=list)
    # The lines of the first few entries.
    first_lines: list[int] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    skipped_count: int = 0
    # One that has a place is a doubt, which that option settles.
    warnings: list[tuple[str, Problem]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # Of a file that is split: the journal of each group, by its value.
    parts: dict[str, "Journal"] = field(default_factory=dict)

    def start_over(self, warnings: list[tuple[str, Problem]]) -> None:
        self.entries, self.first_lines, self.skipped, self.problems = [], [], [], []
        self.skipped_count, self.warnings = 0, warnings

    def skip(self, line: int, reason: str, text: str) -> None:
        self.skipped_count += 1
        if len(self.skipped) < MAX_LISTED:
            self.skipped.append(Skipped(line, reason, text))

    def warn(self, code: str, template: str, line: int | None = None, /, **values: Any) -> None:
        self.warnings.append((code, Problem(template, values, line=line)))

    def doubt(self, code: str, place: tuple[str, ...], template: str, /, **values: Any) -> None:
        self.warnings.append((code, Problem(template, values, place)))

    def sources(self) -> dict[str, str]:
        """For each field, its column's letter, or that it is counted by the rows."""
        return {name: column_letter(at) for name, at in self.columns.items()} | dict.fromkeys(self.by_rows, ROWS)

    def refusal(self) -> list[Problem]:
        """The problems. Where they ask about rows, keeping some groups may be the answer, so those are named too."""
        asks = any(problem.place == ("doubtful_rows",) for problem in self.problems)
        return self.problems + [doubt for _, doubt in self.warnings if asks and doubt.place[:1] == ("where",)]


def warning_text(warning: Problem, translate: Translate) -> str:
    """With its line, and without the name of the option that settles it."""
    return replace(warning, place=()).text(translate)


def some_lines(lines: Sequence[int]) -> str:
    return ", ".join(map(str, lines[:12])) + (f", … ({len(lines)})" if len(lines) > 12 else "")
