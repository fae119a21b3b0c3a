"""A result as XLSX: every table, whole and at full precision."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext

from zos_web.formats.spreadsheet import Value, Worksheet, write_xlsx
from zos_web.reports.documents.passport import cautions, identity
from zos_web.runs.models import Run
from zos_web.runs.reading import contents, words
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.parts import Panel


def workbook(run: Run) -> bytes:
    reading = run.reading()
    panels = [panel for section in contents.sections(reading, reading.outcomes) for panel in section.panels]
    alike = defaultdict(list)
    for panel in panels:
        if panel.table:
            alike[panel.key].append(panel)
    summary = Worksheet(gettext("Conclusions"), [gettext("System"), reading.model.name], _summary(run, reading))
    header = [gettext("Topic"), gettext("Outcome"), gettext("Quantity"), gettext("Value"), gettext("Note")]
    figures = Worksheet(gettext("Main figures"), header, _facts(reading, panels))
    return write_xlsx([summary, figures, *(_sheet(reading, group) for group in alike.values())])


def _summary(run: Run, reading: Reading) -> Iterator[Sequence[Value]]:
    for title, items in cautions(run, reading):
        yield from ([title, item] for item in items)
    yield from identity(run)
    if reading.model.cover:
        yield [gettext("Currency"), reading.model.cover.currency]
    for answer in words.answers(reading, len(reading.outcomes)):
        verdict = f"{answer.verdict.title}. {answer.verdict.reason}" if answer.verdict else ""
        yield [reading.title(answer.name), " ".join(filter(None, (answer.sentence, answer.caveat, verdict)))]
    yield from ([gettext("Mind this"), text] for text in words.warnings(reading))


def _facts(reading: Reading, panels: list[Panel]) -> Iterator[Sequence[Value]]:
    for panel in panels:
        outcome = reading.title(panel.outcome) if panel.outcome else None
        if panel.finding:
            yield [panel.title, outcome, None, None, panel.finding]
        yield from ([panel.title, outcome, fact.label, fact.value, fact.note] for fact in panel.facts)


def _sheet(reading: Reading, panels: list[Panel]) -> Worksheet:
    """The tables of all outcomes share one sheet. Their columns are matched by title, as some lack a few."""
    tables = [(panel.outcome, panel.table) for panel in panels if panel.table]
    if not panels[0].outcome:
        return Worksheet(panels[0].title, [column.title for column in tables[0][1].columns], tables[0][1].rows)
    header = list(dict.fromkeys(column.title for _, table in tables for column in table.columns))
    rows = []
    for outcome, table in tables:
        place = {column.title: at for at, column in enumerate(table.columns)}
        rows += [
            [reading.title(outcome), *(row[place[title]] if title in place else None for title in header)]
            for row in table.rows
        ]
    return Worksheet(panels[0].title, [gettext("Outcome"), *header], rows)
