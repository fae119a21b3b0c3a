"""The account of the columns that are not read: their values, and whether those may change the answer."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter
from typing import Any

from zos_web.engine.problems import refuse
from zos_web.formats.journals import cell_words, title_words
from zos_web.formats.journals import column_words as words
from zos_web.formats.journals.column_roles import is_number
from zos_web.formats.journals.header import Header
from zos_web.formats.journals.journal import MAX_GROUPS, Groups, Journal, some_lines
from zos_web.formats.journals.mapping import Layout
from zos_web.formats.journals.selection import HEADING_COLUMN, Condition, Seen, letter_of, value_key
from zos_web.formats.tables.table import Cell, cell_text
from zos_web.i18n import N_, Phrase

_BATCH = 2000
# Past this many different cells, a column's values are no longer told apart.
_MAX_VALUES = 500
_MAX_COLUMNS = 100
_QUOTED = 8
_BRIEF = 40
_GROUPS = N_("Column “{column}” sorts the rows into groups, and all of them were counted: {values}")
HEADINGS_TITLE = Phrase(N_("Headings between the rows"))


class _Column:
    def __init__(self, title: str) -> None:
        self.title = title
        self.counts: Counter[Cell] = Counter()
        self.uncounted = 0
        self.foreign: Counter[Cell] = Counter()
        self._above: Cell = ""

    def add(self, cells: list[Cell], foreign: re.Pattern[str] | None) -> None:
        distinct = set(cells)
        if len(self.counts) < _MAX_VALUES:
            if dittos := {cell for cell in distinct if cell_words.DITTO.fullmatch(str(cell).lower())}:
                cells = [self._filled(cell, dittos) for cell in cells]
            self._above = cells[-1]
            self.counts.update(cells)
        else:
            self.uncounted += len(cells)
        texts = (
            [cell for cell in distinct if isinstance(cell, str)] if foreign and len(self.foreign) < _MAX_VALUES else []
        )
        if foreign and foreign.search("\n".join(texts).lower().replace("ё", "е")):
            found = {text for text in texts if foreign.search(text.lower().replace("ё", "е"))}
            self.foreign.update(cell for cell in cells if cell in found)

    def _filled(self, cell: Cell, dittos: set[Cell]) -> Cell:
        self._above = self._above if cell in dittos else cell
        return self._above


class Survey:
    """Is shown every row that may be an entry. It counts them in batches, which costs little for each."""

    def __init__(self, header: Header, layout: Layout, answered: Iterable[int]) -> None:
        self.header, self.layout, self.answered = header, layout, set(answered)
        roles = header.roles
        read = {*layout.columns.values(), *roles.fits.get("year", ())}
        unread = [at for at in range(len(header.titles)) if at not in read and (roles.titles[at] or roles.sample(at))]
        self.people = [at for at in unread if self._is_person(roles.titles[at])]
        # Who was hurt may be a visitor or a contractor. Elsewhere people's names are not even counted.
        unseen = [] if layout.kind == "incidents" else self.people
        self.columns = {at: _Column(roles.titles[at]) for at in unread[:_MAX_COLUMNS] if at not in unseen}
        self.columns[HEADING_COLUMN] = _Column("")
        numbered = (at for at in unread if layout.one_case_a_row and at not in self.answered)
        self.ids = {at: set[int]() for at in numbered if is_id(roles.titles[at])}
        self.repeats: dict[int, list[int]] = {}
        self.rows = 0
        self._foreign = words.FOREIGN[layout.kind]
        self._batch: list[list[Cell]] = []
        # The first rows with their entries' figures, to see whether the groups differ.
        self._first: list[tuple[list[Cell], Sequence[Any]]] = []

    def add(self, line: int, cells: list[Cell], day: Any, figures: Sequence[Any]) -> None:
        self._batch.append(cells)
        if not self.rows:
            self._first.append((cells, figures))
        for at, seen in self.ids.items():
            if cells[at] != "" and cells[at] != "-":
                # Row numbers start again in each section, and the numbers of cases each year.
                serial = words.SERIAL.fullmatch(self.header.roles.titles[at])
                key = hash((cells[at], day if serial else day and day.year))
                if key in seen:
                    self.repeats.setdefault(at, []).append(line)
                seen.add(key)
        if len(self._batch) == _BATCH:
            self._count()

    def report(self, journal: Journal, conditions: Mapping[int, Condition], seen: Mapping[str, Seen]) -> None:
        self._count()
        for at, lines in self.repeats.items():
            template = N_("Column “{column}” repeats a number, and each such row was counted by itself. Lines {lines}")
            place = ("distinct", letter_of(at))
            journal.doubt("repeated_id", place, template, column=self.header.name(at), lines=some_lines(lines))
        for at in sorted({*self.columns, *conditions}):
            column, condition = self.columns.get(at), conditions.get(at)
            counted = condition or column
            assert counted
            values = _merged(counted.counts, first=column.foreign if column else ())
            known = seen.get(letter_of(at), Seen())
            if condition:
                self._check_kept(journal, at, condition, values, known.values)
            if at in self.answered or condition:
                self._check_new(journal, at, values, () if known.answered_again else known.values)
                doubted = True
            else:
                doubted = column is not None and at not in self.repeats and self._doubt(journal, at, column, values)
            if doubted or (
                1 < len(values) <= min(MAX_GROUPS, self.rows - 1)
                and not self._holds_dates(at)
                and at not in self.people
            ):
                shown = values[:MAX_GROUPS]
                others = counted.counts.total() + counted.uncounted - sum(count for _, count in shown)
                journal.groups.append(Groups(letter_of(at), self._name(at), shown, others))

    def _count(self) -> None:
        self.rows += len(self._batch)
        for at, column in self.columns.items() if self._batch else ():
            # Measures taken, such as an unplanned briefing or first aid, say nothing of the row itself.
            searched = not re.search(r"\bмер[ыа]\b|мероприят|action|treatment", column.title)
            column.add(list(map(itemgetter(at), self._batch)), self._foreign if searched else None)
        self._batch = []

    def _is_person(self, title: str) -> bool:
        sorts = words.SORTING.search(title) or title_words.COUNT.search(title)
        # A bare “Name” is a worker's only where the rows are about people.
        of_things = self.layout.kind in ("failures", "measurements") and title == "name"
        return bool(words.PERSON.search(title)) and not sorts and not of_things

    def _name(self, at: int) -> str:
        return HEADINGS_TITLE if at == HEADING_COLUMN else self.header.name(at)

    def _holds_dates(self, at: int) -> bool:
        return at != HEADING_COLUMN and self.header.roles.holds_dates(at)

    def _doubt(self, journal: Journal, at: int, column: _Column, values: list[tuple[str, int]]) -> bool:
        filled = [
            value for value, _ in values[:_MAX_VALUES] if value and not cell_words.NOTHING.fullmatch(value.lower())
        ]
        about: dict[str, Any] = {"column": self._name(at), "values": _quoted(values)}
        if not filled:
            return False
        if words.RECORDABLE.search(column.title) and all(cell_words.MARK.fullmatch(value.lower()) for value in filled):
            return False
        if at == HEADING_COLUMN:
            if len(filled) < 2 or not (self.layout.kind in ("measurements", "failures") or column.foreign):
                return False
            template = N_("The rows stand under several headings, and all of them were counted: {values}")
            journal.doubt("mixed", ("where", letter_of(at)), template, **about)
        elif self._sorts_rows(at, column, values, filled):
            journal.doubt("groups", ("where", letter_of(at)), _GROUPS, **about)
        elif self._weights_rows(at, column, filled):
            if self.header.roles.field_of.get(at) == "victims":
                template = N_("Each row counts as one incident, whatever column “{column}” says")
                journal.doubt("victims_not_counted", ("ignore", letter_of(at)), template, **about)
            else:
                template = N_("Column “{column}” holds numbers that were not read, and may change the answer: {values}")
                journal.doubt("unread_numbers", ("ignore", letter_of(at)), template, **about)
        elif self._has_foreign_rows(column):
            template = N_("By column “{column}”, some rows may not belong in this log, and they were counted: {values}")
            about["values"] = _quoted(_merged(column.foreign))
            journal.doubt("foreign_rows", ("where", letter_of(at)), template, **about)
        else:
            return False
        return True

    def _has_foreign_rows(self, column: _Column) -> bool:
        """Not if every row is such, or the journal's own title says that it lists them."""
        named = " ".join([self.header.roles.caption, *self.header.roles.titles])
        found = (self._foreign.search(value_key(cell)) for cell in column.foreign)
        return column.foreign.total() < self.rows and any(not word or word[0] not in named for word in found)

    def _sorts_rows(self, at: int, column: _Column, values: list[tuple[str, int]], filled: list[str]) -> bool:
        kind, title = self.layout.kind, column.title
        if (
            len(values) < 2
            or is_id(title)
            or (self._holds_dates(at) and not (kind == "compliance" and title_words.DONE.search(title)))
        ):
            return False
        equipment = kind == "failures" and words.EQUIPMENT.search(title) and not words.DETAIL.search(title)
        if all(map(is_number, filled)) and not (equipment or words.SORTING.search(title)):
            return kind == "measurements" and bool(words.PLACE.search(title)) and self._levels_differ(at)
        if any(one.search(title) for one in (words.FREE_TEXT, words.DETAIL, words.VERDICT)) or at in self.people:
            return False
        if title_words.UNIT_COLUMN.search(title) and kind == "measurements" and not words.EQUIPMENT.search(title):
            return len({value.lower() for value in filled}) > 1
        if words.PLACE.search(title) and not equipment:
            return kind == "measurements" and self._levels_differ(at)
        injuries = [bool(words.INJURY.search(value_key(value))) for value in filled]
        if kind == "incidents" and all(injuries) and not column.foreign:
            return False
        if len(values) < self.rows and not column.uncounted and len(values) <= max(MAX_GROUPS, self.rows // 3):
            return True
        # Every row has a value of its own. “Pump 1” and “Pump 2” are then one sort of thing.
        sorts = {re.sub(r"[\W\d_]+|\b\w\b", "", value.lower()) for value in filled}
        if all(cell_words.YES_OR_NO.fullmatch(value.lower()) for value in filled):
            return True
        if kind == "incidents" and re.search(r"несчастн|травм|injur", self.header.roles.caption):
            return False
        # Under an unknown title, a few words name a class, and a sentence describes the row.
        brief = kind != "observations" and self.rows <= MAX_GROUPS and max(map(len, filled)) <= _BRIEF
        return len(sorts) > 1 and (brief or kind in ("failures", "measurements") or bool(words.SORTING.search(title)))

    def _levels_differ(self, at: int) -> bool:
        """Whether every value at one place is over twice every value at another."""
        levels: dict[Cell, list[float]] = {}
        for cells, (value, *_) in self._first:
            levels.setdefault(cells[at], []).append(value or 0)
        repeated = [values for values in levels.values() if len(values) > 1]
        return len(repeated) > 1 and max(map(min, repeated)) > 2 * min(map(max, repeated)) > 0

    def _weights_rows(self, at: int, column: _Column, filled: list[str]) -> bool:
        roles, title = self.header.roles, column.title
        if self._holds_dates(at) or 2 * sum(map(is_number, filled)) <= len(filled) or set(filled) <= {"0"}:
            return False
        if [value_key(cell) for cell in column.counts] == ["1"] or at in (*self.layout.witnesses, *self.people):
            return False
        field = roles.field_of.get(at)
        if self.layout.listed and title_words.RUNNING_TOTAL.search(title):
            return True
        if field in self.layout.columns and title_words.TOTAL.search(roles.titles[self.layout.columns[field]]):
            return False
        if field in ("quantity", "victims") or title_words.COUNT.search(title) or words.HOW_MANY.search(title):
            summed = field == "victims" and "events" in self.layout.columns
            return not (
                summed
                or (field in self.layout.columns)
                or words.SIDE_FIGURE.search(title)
                or words.DETAIL.search(title)
            )
        if field and at not in roles.doubted:
            # A count of another thing is no rival of the one that is read.
            return field in ("events", "failures", "status") and field not in self.layout.columns
        known = (
            words.SIDE_FIGURE,
            words.DETAIL,
            words.PLACE,
            words.EQUIPMENT,
            words.FREE_TEXT,
            words.VERDICT,
        )
        numbering = sorted(filled, key=lambda text: (len(text), text)) == [str(n) for n in range(1, len(filled) + 1)]
        numbering = (
            numbering
            and len(filled) >= min(self.rows, _MAX_VALUES)
            and at < min(self.layout.columns.values(), default=1)
        )
        return not (
            numbering or is_id(title) or re.search(r"#|номер|\bid\b", title) or any(one.search(title) for one in known)
        )

    def _check_kept(
        self, journal: Journal, at: int, condition: Condition, values: list[tuple[str, int]], seen: Sequence[str]
    ) -> None:
        present, about = (
            {value_key(value) for value, _ in values},
            {"column": self._name(at), "values": _quoted(values)},
        )
        named = condition.kept | condition.left_out
        if absent := [value for key, value in named.items() if key not in present and key not in seen]:
            template = N_("No row has “{text}” in column “{column}”, whose values are {values}")
            if condition.kept and present.isdisjoint(condition.kept):
                raise refuse(template, "where", letter_of(at), text=cell_text(absent[0]), **about)
            journal.warn("value_absent", template, text=cell_text(absent[0]), **about)
        if "" in present and "" not in named and condition.kept and "" not in seen:
            template = N_("Rows in which column “{column}” is empty were left out: {count}")
            journal.warn("empty_left_out", template, column=about["column"], count=condition.counts[""])
        values[:0] = [(value, 0) for key, value in named.items() if key not in present]

    def _check_new(self, journal: Journal, at: int, values: list[tuple[str, int]], seen: Sequence[str]) -> None:
        """An answer that was given for an earlier file says nothing of a value that it did not have."""
        if not seen or all(is_number(value) for value, _ in values if value):
            return
        if new := [(value, count) for value, count in values if count and value_key(value) not in seen]:
            template = (
                N_("Column “{column}” has new values since it was last asked about, and they were counted: {values}")
                if not any(text.startswith(f"{letter_of(at)}=") for text in journal.answers.get("where", ()))
                else N_(
                    "Column “{column}” has new values since it was last asked about, and they were left out: {values}"
                )
            )
            journal.doubt("new_values", ("where", letter_of(at)), template, column=self._name(at), values=_quoted(new))


def is_id(title: str) -> bool:
    return bool(words.SERIAL.fullmatch(title) or words.CASE_ID.search(title))


def _merged(counts: Mapping[Cell, int], first: Iterable[Cell] = ()) -> list[tuple[str, int]]:
    """The commonest first, with the spellings of one value taken together."""
    spelling: dict[str, str] = {}
    totals: Counter[str] = Counter()
    for cell, count in counts.items():
        key = value_key(cell)
        spelling.setdefault(key, cell_text(cell))
        totals[key] += count
    ahead = set(map(value_key, first)) if len(totals) > MAX_GROUPS else set()
    return [(spelling[key], count) for key, count in sorted(totals.most_common(), key=lambda one: one[0] not in ahead)]


def _quoted(values: Sequence[tuple[str, int]]) -> str:
    shown = [f"“{cell_text(value, 50)}” ({count})" for value, count in values[:_QUOTED]]
    return ", ".join(shown + ["…"] * (len(values) > _QUOTED))
