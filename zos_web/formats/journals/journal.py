"""What the user may say about a file, and what was understood of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from zos_web.engine.problems import Problem
from zos_web.i18n import N_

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
}
ESTIMATE_NAMES = {
    "rows": N_("Entries"),
    "first": N_("First entry"),
    "last": N_("Last entry"),
    "events": N_("Cases"),
    "trials": N_("Trials"),
    "hours": N_("Operating hours"),
    "probability": N_("Probability"),
    "rate": N_("Failures an hour"),
    "bounds": N_("95 % bounds"),
    "core": N_("Core (the mean)"),
    "spread": N_("Spread (3σ)"),
    "days_lost": N_("Days lost"),
}
# In `ReadOptions.columns`: the file has no such column.
NO_COLUMN = "none"
ROW_CHOICES = ("skip", "count")
MAX_LISTED = 10_000


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers. A problem whose place is one of these names is the question that it answers."""

    kind: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    # The last line of the header; 0 when there is none.
    header_line: int | None = None
    # For a field, its column's letter, number or title.
    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    decimal: str | None = None
    year: int | None = None
    blank_as_zero: bool = False
    fill_dates: bool = False
    # One of ROW_CHOICES, for rows that read as entries and may be none.
    doubtful_rows: str | None = None


class Skipped(NamedTuple):
    line: int
    reason: str
    text: str


@dataclass
class Journal:
    """As much as was understood. The entries may be used only when there are no problems."""

    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    kind: str | None = None
    titles: list[str] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)
    # Each is a date, or None, followed by the kind's figures.
    entries: list[tuple[Any, ...]] = field(default_factory=list)
    # The lines of the first few entries.
    first_lines: list[int] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    skipped_count: int = 0
    warnings: list[tuple[str, Problem]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def start_over(self, warnings: list[tuple[str, Problem]]) -> None:
        self.entries, self.first_lines, self.skipped, self.problems = [], [], [], []
        self.skipped_count, self.warnings = 0, warnings

    def skip(self, line: int, reason: str, text: str) -> None:
        self.skipped_count += 1
        if len(self.skipped) < MAX_LISTED:
            self.skipped.append(Skipped(line, reason, text))

    def warn(self, code: str, template: str, line: int | None = None, /, **values: Any) -> None:
        self.warnings.append((code, Problem(template, values, line=line)))
