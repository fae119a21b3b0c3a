"""Rows that are more of an entry above, and no entries of their own."""

from typing import Any

from zos_web.formats.journals import column_words
from zos_web.formats.journals.entries import Entries
from zos_web.formats.journals.row_reader import RowReader
from zos_web.formats.journals.selection import HEADING_COLUMN, value_key
from zos_web.formats.journals.survey import Survey, is_id
from zos_web.formats.tables.table import Cell
from zos_web.i18n import N_

_SAME_ENTRY = N_("it belongs to an entry above")


class SameEntries:
    def __init__(self, reader: RowReader, entries: Entries, survey: Survey, distinct: int | None) -> None:
        self.reader, self.entries, self.survey, self.distinct = reader, entries, survey, distinct
        self.header, self.layout, self.listed = reader.header, reader.layout, reader.layout.listed
        # The place of the entry that the row above made, if it made one.
        self.latest: int | None = None
        self._previous: list[Cell] = []
        self._cases: dict[str, tuple[int, tuple[Any, ...]]] = {}
        self._work_columns = self._columns_of_work()
        self._same_work: dict[tuple[Cell, ...], int] = {}
        self.by_work = bool(self._work_columns)

    def begin(self, row: list[Cell], written: tuple[Any, ...]) -> None:
        """Is told of each row that is about to become an entry."""
        self.latest = len(self.entries.rows)
        if self.distinct is not None and (case := value_key(row[self.distinct])):
            self._cases[case] = self.latest, written
        if self.by_work:
            self._same_work.setdefault(tuple(row[at] for at in self._work_columns), self.latest)

    def joins(self, line: int, row: list[Cell], written: tuple[Any, ...], merged: set[int] | None) -> bool:
        """Whether the row is more of an entry above: by its number, by merged cells, or as a plain copy."""
        if self.distinct is not None and (case := self._cases.get(value_key(row[self.distinct]))):
            self.entries.skip(line, _SAME_ENTRY, row[:-1])
            self._absorb(case[0], [None if new == old else new for new, old in zip(written, case[1], strict=True)])
            return True
        if merged and self.latest is not None and (code := self._merged_doubt(merged)):
            columns = self.reader.figures
            own = [
                value if one and one.column not in merged else None for one, value in zip(columns, written, strict=True)
            ]
            if self.entries.leaves_out(code, line, row[:-1]):
                self._absorb(self.latest, own)
                return True
            return False
        if not self.listed:
            return self._repeats_work(line, row, written)
        # With nobody named in them, equal rows may well be different cases. A repeated number is asked about as such.
        if not self.survey.people or self.survey.ids:
            return False
        repeated, self._previous = row == self._previous, row
        return (
            repeated
            and any(row[at] != "" for at in self.survey.people)
            and self.entries.leaves_out("repeated_rows", line, row[:-1])
        )

    def _repeats_work(self, line: int, row: list[Cell], written: tuple[Any, ...]) -> bool:
        """In a summary: a period typed twice, or its hours or trials given again for each kind of event."""
        repeated, self._previous = row == self._previous, row
        dates = self.reader.date_column
        if repeated and dates is not None and self.layout.kind != "measurements" and self.reader.months_in(row[dates]):
            return self.entries.leaves_out("repeated_rows", line, row[:-1])
        if (first := self._same_work.get(tuple(row[at] for at in self._work_columns))) is None:
            return False
        if joins := self.entries.leaves_out(
            "same_work", line, row[:-1], column=self.header.name(self._work_columns[0])
        ):
            self._absorb(first, [None, *written[1:]])
        return joins

    def _columns_of_work(self) -> list[int]:
        """Where a summary has a row for each kind of event: the column of its work, and those that say whose it is."""
        titles, work = self.header.roles.titles, self.layout.columns.get(self.layout.figures[0])
        if self.layout.kind not in ("observations", "failures") or self.layout.one_case_a_row or work is None:
            return []
        if not any(column_words.KIND_OF_EVENT.search(titles[at]) for at in self.survey.columns if at != HEADING_COLUMN):
            return []
        whose = (column_words.PLACE, column_words.EQUIPMENT, column_words.PERSON)
        labels = [at for at, title in enumerate(titles) if any(one.search(title) for one in whose)]
        dates = (self.reader.date_column, self.reader.year_column)
        return [work, *labels, *(at for at in dates if at is not None), HEADING_COLUMN]

    def _merged_doubt(self, merged: set[int]) -> str | None:
        """A merged date or shop only groups the rows. A merged figure, person or number makes them one case."""
        layout, people = self.layout, self.survey.people[:1]
        figures = {one.column for one in self.reader.figures if one and one.name not in layout.dated}
        if not merged.isdisjoint(figures) or (
            layout.listed and people and merged.issuperset(people) and layout.columns.get("date") in merged
        ):
            return "merged_rows"
        if layout.one_case_a_row and any(
            is_id(self.header.roles.titles[at]) for at in merged if at < len(self.header.titles)
        ):
            return "merged_rows_counted" if people else "merged_rows"
        return None

    def _absorb(self, at: int, figures: list[Any]) -> None:
        """Adds a row's own figures to an entry. A second measurement, or a second date in a schedule, adds nothing."""
        self.entries.thinned = True
        if self.layout.kind != "measurements" and not self.layout.dated and not self.layout.states:
            day, *old = self.entries.rows[at]
            added = (
                was if new is None or new != new else (was or 0) + new for was, new in zip(old, figures, strict=True)
            )
            self.entries.rows[at] = (day, *added)
