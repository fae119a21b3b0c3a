"""The logic as pictures and tables. These need the model alone, with or without a result."""

from zos_web import pictures
from zos_web.engine.model.records import Event, Network
from zos_web.engine.syntax.formulas import write_formula
from zos_web.locale import gettext
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Panel, ResultTable
from zos_web.presentation.conclusions import settings

_SIGNS = {"and": " ∧ ", "or": " ∨ ", "xor": " xor ", "not": "¬"}


def tree(assessment: Assessment, name: str) -> Panel:
    """Its words only. The page draws a tree that folds, and a document draws sheets."""
    about = gettext("Read from the top down: each event comes from the causes under its gate.")
    if name in assessment.outcomes and assessment.outcomes[name].get("importance"):
        about += " " + gettext("An event takes the colour of the weightiest precondition under it.")
    return Panel("tree", gettext("Tree of causes"), about)


def network(assessment: Assessment, name: str) -> Panel | None:
    definition = assessment.model.definition(name)
    if not definition or not (found := definition.network):
        return None
    links = [
        pictures.network.Link(one.start, one.end, assessment.title(one.via) if one.via else one.label, one.both_ways)
        for one in found.links
    ]
    columns = [Column(title) for title in (gettext("Link"), gettext("Holds while"))]
    rows = [[f"{link.start} {'↔' if link.both_ways else '→'} {link.end}", link.label] for link in links]
    about = gettext("The outcome holds while some source reaches the target.")
    if len(links) > pictures.network.MAX_LINKS:
        return Panel(
            "network",
            gettext("Network"),
            gettext("The network is too large to draw."),
            table=ResultTable(columns, rows),
        )
    return Panel(
        "network", gettext("Network"), about, table=ResultTable(columns, rows), draw=lambda: _draw(found, links)
    )


def _draw(found: Network, links: "list[pictures.network.Link]") -> str:
    return pictures.network.network(found.sources, found.target, links, translate=gettext)


def definitions(assessment: Assessment) -> list[ResultTable]:
    """The logic of the outcomes and events, and what each stage and protection changes."""
    model, tables = assessment.model, []
    named: dict[str, Event] = {**model.outcomes, **model.events} | model.definitions
    rows = [[model.label_of(name), name if one.label else "", _logic(one), one.note] for name, one in named.items()]
    titles = (gettext("Outcome or event"), gettext("Name in formulas"), gettext("Logic"), gettext("Note"))
    if rows:
        tables.append(ResultTable([Column(title) for title in titles], rows).filled())
    for title, holders in ((gettext("Stage"), model.stages), (gettext("Protection"), model.protections)):
        rows = [
            [one.label or name, ". ".join(settings(assessment, one.set)), one.note] for name, one in holders.items()
        ]
        columns = [Column(title), Column(gettext("What it changes")), Column(gettext("Note"))]
        if any(row[1] for row in rows):
            tables.append(ResultTable(columns, rows).filled())
    return tables


def _logic(event: Event) -> str:
    if event.formula is not None:
        return write_formula(event.formula, _SIGNS)
    if event.network:
        return f"{gettext('Network')}: {', '.join(event.network.sources)} → {event.network.target}"
    return _SIGNS["or"].join(f"({_SIGNS['and'].join(path)})" for path in event.paths or ())
