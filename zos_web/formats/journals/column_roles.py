"""The field that each column could fill, judged by its title and by whether its values fit."""

import re
from collections.abc import Sequence
from functools import cached_property

from zos_web.engine.evidence.log_estimates import FIGURES
from zos_web.formats.journals import cell_words, title_words
from zos_web.formats.journals.title_grammar import Standing, standing
from zos_web.formats.tables.dates import date_in, is_date
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.table import Cell, cell_text

_NUMERIC = re.compile(r"[-+−<>≤≥~]?\s*[.,]?\d[\d\s.,:'’eE+-]*(?:\D.{0,20})?")
# A column that a kind lacks may go by another kind's word: demands and failures are trials and events.
_STAND_INS = {"events": "failures", "failures": "events"}
_PARSED = ("events", "failures", "victims", "trials", "hours", "planned", "held")
_DOUBTED_RANK = 10


class ColumnRoles:
    def __init__(self, tiers: Sequence[Sequence[str]], rows: Sequence[list[Cell]], caption: str) -> None:
        """`tiers` are the parts of each column's title, `rows` the first rows, and `caption` the text above."""
        self.rows, self.caption = rows, caption
        folded = [tuple(map(fold, parts)) for parts in tiers]
        self.titles = [" ".join(parts) for parts in folded]
        # Every column that a field could take, and the columns whose titles are understood only in part.
        self.field_of: dict[int, str] = {}
        self.doubted: set[int] = set()
        self._ranks: dict[int, int] = {}
        for column, parts in enumerate(folded):
            if parts:
                self._recognise(column, parts)
        self.titled_fields = len(set(self.field_of.values()) - {"quantity", "qualifier", "deaths"})
        self._tell_work_from_machine_hours()
        self._find_statuses()
        self.fits = {name: self._best(name) for name in dict.fromkeys(self.field_of.values())}
        if "date" not in self.fits and (dated := self._dated_columns() or self.fits.pop("year", [])):
            self.fits["date"] = dated

    def sample(self, column: int) -> list[Cell]:
        return [cells[column] for cells in self.rows if column < len(cells) and cells[column] != ""]

    def candidates(self, name: str) -> list[int]:
        return self.fits.get(name) or self.fits.get(_STAND_INS.get(name, ""), [])

    def numeric_columns(self) -> list[int]:
        """Columns of numbers that no field has claimed."""
        taken = {column for name, columns in self.fits.items() if name != "quantity" for column in columns}
        return [
            column
            for column, title in enumerate(self.titles)
            if column not in taken
            and not title_words.NOT_A_FIGURE.search(title)
            and any(map(is_number, self.sample(column)[:20]))
        ]

    def holds_dates(self, column: int) -> bool:
        cells = self.sample(column)[:20]
        titled = self.field_of.get(column) == "date"
        written = [cell for cell in cells if titled or not re.fullmatch(r"\d+(?:[.,]\d+)?", str(cell))]
        return 2 * sum(map(is_date, written)) > len(cells)

    def holds_states(self, column: int) -> bool:
        """Whether each cell says only that a unit failed or did not."""
        cells = {fold(cell_text(cell)) for cell in self.sample(column)}
        singular = not title_words.FAILURES.search(self.titles[column]) and not title_words.COUNT.search(
            self.titles[column]
        )
        if singular and cells <= {"0", "1"}:
            return True
        return (
            2 * sum(not is_number(cell) and not cell_words.NOTHING.fullmatch(cell) for cell in cells) >= len(cells) > 0
        )

    @cached_property
    def schedule(self) -> tuple[int, int] | None:
        """The column of due dates, and that of the dates on which it was done, or of a mark that it was."""
        plain = [at for at, title in enumerate(self.titles) if not title_words.OTHER_DATE.search(title)]
        due = [at for at in plain if title_words.DUE.search(self.titles[at]) and self.holds_dates(at)]
        if len(due) != 1 or self.fits.keys() & {"days_lost", "hours", "interval", "value"} or self.failure_columns:
            return None
        done = [at for at in plain if at != due[0] and title_words.DONE.search(self.titles[at])]
        done = [
            at
            for at in done
            if self.holds_dates(at) or 2 * sum(map(is_date, self.sample(at))) >= len(self.sample(at)) > 0
        ]
        done = done or [at for at in self.fits.get("held", ()) if "planned" not in self.fits]
        return (due[0], done[0]) if len(done) == 1 and "incidents" not in self._listed(" ".join(self.titles)) else None

    @cached_property
    def failure_columns(self) -> list[int]:
        """Columns that tell of a failure and do not count failures: its date, its cause, its code."""
        return [
            at
            for at, title in enumerate(self.titles)
            if self.field_of.get(at) not in ("failures", "status")
            and title_words.FAILURE.search(title_words.OPPOSITE.sub("", title))
        ]

    def kinds(self) -> list[str]:
        """The kinds of log that these columns could be."""
        fits = self.fits
        if self.schedule:
            return ["compliance"]
        for has in (fits.get, self.candidates):
            if paired := [kind for kind, names in FIGURES.items() if len(names) == 2 and all(map(has, names))]:
                return paired
        timed = fits.keys() & {"hours", "interval", "meter", "life"}
        of_failures = self.failure_columns or title_words.FAILURE.search(self.caption)
        if timed and (fits.keys() & {"failures", "status"} or of_failures):
            return ["failures"]
        if "victims" in fits and "trials" in fits:
            return ["observations"]
        if "days_lost" in fits:
            return ["incidents"]
        listed = self._listed(" ".join(self.titles))
        if "value" in fits and not listed and not self.failure_columns and "failures" not in fits:
            return ["measurements"]
        if "incidents" in listed and fits.keys() & {"events", "victims"}:
            return ["incidents"]
        listed = (listed or self._listed(self.caption)) if "date" in fits else []
        if not listed and "date" in fits and "status" in fits and "value" not in fits and not of_failures:
            return ["observations"]
        listed = listed or (["failures"] if "date" in fits and (of_failures or "failures" in fits) else [])
        return listed + (["measurements"] if "value" in fits else [])

    @staticmethod
    def _listed(text: str) -> list[str]:
        text = title_words.OPPOSITE.sub("", text)
        cues = (("compliance", title_words.BRIEFINGS), ("incidents", title_words.INCIDENTS))
        return [kind for kind, cue in cues if cue.search(text)]

    def _recognise(self, column: int, tiers: tuple[str, ...]) -> None:
        title, sample = self.titles[column], None
        for name, rank, pattern in title_words.FIELD_PATTERNS:
            if not pattern.search(title):
                continue
            if name in ("date", "year"):
                if not title_words.OTHER_DATE.search(title):
                    self.field_of[column], self._ranks[column] = name, rank
                return
            # A group's title, above the column's own, may be a whole sentence.
            own = tiers[-1] if name in ("deaths", "days_lost") and pattern.search(tiers[-1]) else title
            # A running total is the figure itself, to be taken where the file has no plain one.
            running = name in _PARSED and bool(title_words.RUNNING_TOTAL.search(own))
            if running:
                own, tiers = (
                    title_words.RUNNING_TOTAL.sub("", own),
                    tuple(title_words.RUNNING_TOTAL.sub("", one) for one in tiers),
                )
            barred = title_words.NOT_A_FIGURE.search(own) or (name != "value" and title_words.SHARE.search(own))
            if barred and name not in title_words.WHOLE_TITLES:
                continue
            if name in ("planned", "held") and re.search(title_words.MEASURE_UNIT, title):
                continue
            if name == "days_lost" and title_words.NOT_DAYS.search(title):
                return
            sample = self.sample(column)[:20] if sample is None else sample
            trust = standing(tiers, name, pattern) if name in _PARSED else Standing.TRUSTED
            if trust != Standing.OTHER and (not sample or _fits(name, rank, sample)):
                if trust == Standing.DOUBTED or not _suits_title(name, title, sample):
                    self.doubted.add(column)
                self.field_of[column], self._ranks[column] = (
                    name,
                    rank + _DOUBTED_RANK * ((column in self.doubted) + 2 * running),
                )
                return

    def _tell_work_from_machine_hours(self) -> None:
        """Hours beside injuries are people's work, unless the title says that they are a machine's."""
        counts = [self.titles[at] for at, name in self.field_of.items() if name in ("events", "victims")]
        if not counts or "failures" in self.field_of.values():
            return
        injuries = re.search(
            r"несчастн|травм|пострада|\bн/?с\b|accident|injur|\b[lm]tis?\b|recordable", " ".join(counts)
        )
        for at, name in self.field_of.items():
            title = self.titles[at]
            if (
                name == "hours"
                and not title_words.MACHINE_HOURS.search(title)
                and (injuries or title_words.WORKED.search(title))
            ):
                self.field_of[at] = "trials"

    def _find_statuses(self) -> None:
        """Columns that say of each unit whether it failed, and then the column of its time."""
        for at, title in enumerate(self.titles):
            named = title_words.STATUS.search(title) or title_words.CENSORED.search(title)
            if self.field_of.get(at, "qualifier") != "qualifier" or not (
                cells := [fold(cell_text(cell)) for cell in self.sample(at)[:40]]
            ):
                continue
            failed = sum(bool(cell_words.FAILED.fullmatch(cell)) for cell in cells)
            running = sum(bool(cell_words.RUNNING.fullmatch(cell)) for cell in cells)
            worded = failed and (
                2 * (failed + running) > len(cells) if named and running else failed + running == len(cells)
            )
            coded = named and all(
                cell in ("0", "1") or cell_words.MARK.fullmatch(cell) or cell in ("no", "нет") for cell in cells
            )
            # Beside a unit's time, an outcome in other words is asked about.
            told = named and not any(map(is_number, cells)) and self._has_time() and not self._counts_or_dates()
            if worded or told or (coded and "value" not in self.field_of.values() and self._has_time()):
                self.field_of[at], self._ranks[at] = "status", 1
                self.doubted.update([] if worded or told or title_words.CENSORED.search(title) else [at])
        if {"status", "failures"} & set(self.field_of.values()) and "date" not in self.field_of.values():
            for at, title in enumerate(self.titles):
                if at not in self.field_of and (found := title_words.LIFE.fullmatch(title)):
                    self.field_of[at], self._ranks[at] = "life", 1
                    self.doubted.update([] if found["unit"] else [at])

    def _counts_or_dates(self) -> bool:
        return bool({"failures", "events", "date", "value"} & set(self.field_of.values())) or any(
            map(title_words.FAILURE.search, self.titles)
        )

    def _has_time(self) -> bool:
        return bool({"hours", "interval"} & set(self.field_of.values())) or any(
            map(title_words.LIFE.fullmatch, self.titles)
        )

    def _best(self, name: str) -> list[int]:
        columns = [at for at, field in self.field_of.items() if field == name]
        columns = [at for at in columns if self.sample(at)] or columns
        best = [at for at in columns if self._ranks[at] == min(map(self._ranks.__getitem__, columns))]
        if name == "value" and len(best) > 1 and len(self.rows) > 2:
            # One that is the same in every row is a limit.
            best = [at for at in best if len(set(self.sample(at))) > 1] or best
        # Beside its parts, a count of all of them is the one.
        totals = [at for at in best if name in ("events", "failures") and title_words.TOTAL.search(self.titles[at])]
        return totals if len(totals) == 1 else best

    def _dated_columns(self) -> list[int]:
        plain = [at for at, title in enumerate(self.titles) if not title_words.OTHER_DATE.search(title)]
        return [at for at in plain if self.holds_dates(at)] or [
            at
            for at in plain
            if not title_words.NOT_A_FIGURE.search(self.titles[at].replace("место", ""))
            and len(cells := self.sample(at)[:5]) > 1
            and all(map(date_in, cells))
        ]


def is_number(cell: Cell) -> bool:
    text = fold(cell)
    return bool(_NUMERIC.fullmatch(text) or " day" in text[:12]) and not re.match(
        r"\d+[-./]\d+[-./]\d\d(?:\d\d)?\b", text
    )


def _fits(name: str, rank: int, sample: Sequence[Cell]) -> bool:
    texts = [fold(cell) for cell in sample]
    if name == "qualifier":
        return any(map(cell_words.UNDER_FLAG.fullmatch, texts)) or set(texts) <= {"0", "1", "0.0", "1.0"}
    if name == "days_lost" and rank > 1:
        return any(cell_words.DAYS_IN_TEXT.search(text) or cell_words.FATAL.search(text) for text in texts)
    if name == "days_lost":
        # Ticks, as in the OSHA 300 log, tell only that there were such days.
        return not any(map(cell_words.MARK.fullmatch, texts))
    if name == "held" and any(cell_words.YES.fullmatch(text) or cell_words.NO.fullmatch(text) for text in texts):
        return True
    if name in ("failures", "deaths") and any(map(cell_words.MARK.fullmatch, texts)):
        return True
    if name == "value":
        return any(is_number(text) or cell_words.BELOW_DETECTION.match(text) for text in texts)
    numbers = sum(map(is_number, texts))
    nothing = sum(bool(cell_words.NOTHING.fullmatch(text)) for text in texts)
    # A column of descriptions is no count for having a dash in it.
    return numbers > 0 or nothing == len(texts)


def _suits_title(name: str, title: str, sample: Sequence[Cell]) -> bool:
    """Under “Failure” or «Отказ» there stands 0 or 1, and any other number is likelier a code."""
    if name in ("hours", "trials") and title_words.DAILY.search(title):
        return False
    if name not in ("failures", "events") or not re.fullmatch(r"отказ|failure|breakdown|event", title):
        return True
    return all(cell_text(cell) in ("0", "1") for cell in sample if is_number(cell))
