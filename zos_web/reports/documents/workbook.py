"""A result as XLSX: every table, whole and at full precision."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext

from zos_web.formats.spreadsheet import Value, Worksheet, write_xlsx
from zos_web.presentation import conclusions, contents, summary
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Panel
from zos_web.reports.documents.passport import cautions, identity
from zos_web.runs.models import Run


def workbook(run: Run) -> bytes:
    assessment = run.assessment()
    panels = [*summary.summary(assessment), *contents.panels(assessment, assessment.outcomes)]
    alike = defaultdict(list)
    for panel in panels:
        if panel.table:
            alike[panel.key].append(panel)
    first = Worksheet(gettext("Conclusions"), [gettext("System"), assessment.model.name], _summary(run, assessment))
    header = [gettext("Topic"), gettext("Outcome"), gettext("Quantity"), gettext("Value"), gettext("Note")]
    figures = Worksheet(gettext("Main figures"), header, _facts(assessment, panels))
    return write_xlsx([first, figures, *(_sheet(assessment, group) for group in alike.values())])


def _summary(run: Run, assessment: Assessment) -> Iterator[Sequence[Value]]:
    for title, items in cautions(run, assessment):
        yield from ([title, item] for item in items)
    yield from identity(run)
    if assessment.model.cover:
        yield [gettext("Currency"), assessment.model.cover.currency]
    for answer in conclusions.answers(assessment, len(assessment.outcomes)):
        yield [assessment.title(answer.name), f"{answer.sentence} {answer.details}".strip()]
    yield from ([gettext("Warning"), text] for text in conclusions.warnings(assessment, each=True))


def _facts(assessment: Assessment, panels: list[Panel]) -> Iterator[Sequence[Value]]:
    for panel in panels:
        outcome = assessment.title(panel.outcome) if panel.outcome else None
        if panel.finding:
            yield [panel.heading, outcome, None, None, panel.finding]
        yield from ([panel.heading, outcome, fact.label, fact.value, fact.note] for fact in panel.facts)


def _sheet(assessment: Assessment, panels: list[Panel]) -> Worksheet:
    """The tables of all outcomes share one sheet. Their columns are matched by title, as some lack a few."""
    tables = [(panel.outcome, panel.table) for panel in panels if panel.table]
    if not panels[0].outcome:
        return Worksheet(panels[0].title, tables[0][1].header, tables[0][1].rows)
    header = list(dict.fromkeys(column.title for _, table in tables for column in table.columns))
    rows = []
    for outcome, table in tables:
        place = {column.title: at for at, column in enumerate(table.columns)}
        rows += [
            [assessment.title(outcome), *(row[place[title]] if title in place else None for title in header)]
            for row in table.rows
        ]
    return Worksheet(panels[0].title, [gettext("Outcome"), *header], rows)
