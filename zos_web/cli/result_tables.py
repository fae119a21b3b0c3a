"""A model's or a cluster's result in a terminal: the panels' findings, facts and tables, with no pictures."""

from collections.abc import Iterable

from zos_web.cli.tables import print_rows, print_table, printable
from zos_web.engine.model.options import Options
from zos_web.engine.model.records import Model
from zos_web.engine.results import ClusterResult, RunResult
from zos_web.locale import gettext, override
from zos_web.presentation import conclusions, contents
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Panel
from zos_web.presentation.formatting import plain_numbers

# By a panel's key. The other tables are short, or as long as the flags asked for.
_MAX_ROWS = {
    "evidence": 50,
    "preconditions": 50,
    "common-causes": 50,
    "importance": 50,
    "measure-next": 10,
    "parameters": 50,
    "priors": 50,
    "frontier": 50,
    "stage-outcomes": 50,
    "protected-outcomes": 50,
    "heaviest": 10,
}


def print_run(model: Model, result: RunResult, options: Options, language: str) -> None:
    assessment = Assessment(model, result, options, brief=True)
    with override(language), plain_numbers():
        _say(result["name"])
        if changes := conclusions.what_if(assessment):
            _say(f"{gettext('What-if')}: {'; '.join(changes)}")
        for answer in conclusions.answers(assessment):
            _say(f"{answer.sentence} {answer.details}".strip())
        print()
        _print_panels(contents.panels(assessment, assessment.outcomes), conclusions.warnings(assessment))


def print_cluster(result: ClusterResult, language: str) -> None:
    from zos_web.presentation import cluster  # most runs are of a model

    with override(language), plain_numbers():
        _say(f"{result['name']} ({result['currency']})\n")
        panels = (
            *(cluster.forecast(result), cluster.at_ceiling(result), cluster.reinsurance(result)),
            *(cluster.return_periods(result), cluster.classic_tariff(result), cluster.heaviest(result, numbered=True)),
        )
        _print_panels(filter(None, panels), cluster.warnings(result))


def _print_panels(panels: Iterable[Panel], warnings: Iterable[str]) -> None:
    for panel in panels:
        _say(f"{panel.heading}: {panel.outcome}" if panel.outcome else panel.heading)
        _say(f"{panel.finding} {panel.given}".strip())
        print_rows([("", fact.label, fact.text, fact.note) for fact in panel.facts])
        if panel.table and panel.table.rows:
            rows = panel.table.cells(0, _MAX_ROWS.get(panel.key))
            print_table(panel.table.header, [[cell.text for cell in row] for row in rows])
            if more := len(panel.table.rows) - len(rows):
                _say(gettext("{count} more rows are in the output of --json.").format(count=more))
        print()
    for text in warnings:
        _say(gettext("Warning: {text}").format(text=text))


def _say(text: str) -> None:
    if text:
        print(printable(text))
