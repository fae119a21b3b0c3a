"""An outcome's logic as pictures. These need the model alone, with or without a result."""

from django.utils.translation import gettext

from zos_web.engine.model.records import Network
from zos_web.pictures import network as network_picture
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.parts import Column, Panel, Table
from zos_web.runs.reading.tree import Tree


def tree(reading: Reading, name: str) -> Panel:
    """As a document shows it. The page draws its own, which folds."""
    window = Tree(reading, name)
    about = gettext(
        "Read from left to right: each event comes from the causes behind its gate. A plus marks a folded gate."
    )
    if window.ranking:
        about += " " + gettext("An event takes the colour of the weightiest precondition under it.")
    return Panel("tree", gettext("Tree of causes"), about, draw=lambda: window.svg(name, window.first_view(name, 22)))


def network(reading: Reading, name: str) -> Panel | None:
    definition = reading.model.definition(name)
    if not definition or not (found := definition.network):
        return None
    links = [
        network_picture.Link(one.start, one.end, reading.title(one.via) if one.via else one.label, one.both_ways)
        for one in found.links
    ]
    columns = [Column(title) for title in (gettext("Link"), gettext("Holds while"))]
    rows = [[f"{link.start} {'↔' if link.both_ways else '→'} {link.end}", link.label] for link in links]
    about = gettext("The outcome holds while some source reaches the target.")
    if len(links) > network_picture.MAX_LINKS:
        return Panel(
            "network", gettext("Network"), gettext("The network is too large to draw."), table=Table(columns, rows)
        )
    return Panel("network", gettext("Network"), about, table=Table(columns, rows), draw=lambda: _draw(found, links))


def _draw(found: Network, links: list[network_picture.Link]) -> str:
    return network_picture.network(found.sources, found.target, links, translate=gettext)
