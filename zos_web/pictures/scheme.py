"""The functional-integrity scheme: an arrow is an OR input, a dot an AND input, a bar an inverted output."""

from collections import Counter
from collections.abc import Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from zos_web.i18n import N_, Translate
from zos_web.pictures.layers import lay_out, smooth
from zos_web.pictures.svg import BLUE, INK, MUTED, PAPER, RED, RULE, Canvas, Point, wrap

MAX_NODES = 120
_COLUMN, _ROW, _RADIUS, _LABEL = 170, 66, 16, 190
_MAX_NAME_IN_CIRCLE = 4


class Input(NamedTuple):
    node: str
    inverted: bool = False


class Node(NamedTuple):
    """A node with no inputs is a precondition. `needs` is "and", "or", or the sign of a vote, such as "≥2"."""

    name: str
    label: str = ""
    needs: str = "or"
    inputs: Sequence[Input] = ()


def scheme(nodes: Sequence[Node], *, translate: Translate = str) -> str:
    column_of: dict[str, int] = {}
    feeding = {node.name: [one.node for one in node.inputs] for node in nodes}
    for name in TopologicalSorter(feeding).static_order():
        column_of[name] = 1 + max((column_of[other] for other in feeding[name]), default=-1)
    links = [(one, node) for node in nodes for one in node.inputs]
    layout = lay_out({node.name: column_of[node.name] for node in nodes}, [(one.node, to.name) for one, to in links])
    canvas = Canvas(
        translate(N_("Functional-integrity scheme")), max(600, _LABEL + _COLUMN * (layout.columns - 1) + 130)
    )
    legend = [("dot", INK, N_("AND input")), ("arrow", INK, N_("OR input")), ("tick", RED, N_("Inverted output"))]
    top = canvas.legend((symbol, colour, translate(label)) for symbol, colour, label in legend)
    canvas.height = top + _ROW * layout.rows + 24

    def spot(place: Point) -> Point:
        return _LABEL + 36 + _COLUMN * place[0], top + _ROW * (place[1] + 0.5)

    # Inputs meet a node in the order of their heights, so they do not cross at its door.
    met: Counter[str] = Counter()
    for (one, node), route in sorted(zip(links, layout.routes, strict=True), key=lambda pair: pair[1][-2][1]):
        points = [spot(place) for place in route]
        offset = (met[node.name] - (len(node.inputs) - 1) / 2) * min(11, 30 / len(node.inputs))
        met[node.name] += 1
        start = (points[0][0] + _RADIUS, points[0][1])
        end = (points[-1][0] - (_RADIUS**2 - offset**2) ** 0.5 - 5, points[-1][1] + offset)
        if one.inverted:
            start = (start[0] + 2, start[1] + 9)
        canvas.path(smooth([start, *points[1:-1], end]), RED if one.inverted else RULE, stroke_width=1.4)
        if node.needs == "and":
            canvas.circle(*end, 3.5, INK)
        else:
            canvas.symbol("arrow", *end, INK)
        if one.inverted:
            canvas.symbol("tick", *start, RED)
    # The table calls a node by its name. Where names are too long for the circles, they lead the labels.
    short = all(len(node.name) <= _MAX_NAME_IN_CIRCLE for node in nodes)
    for node in nodes:
        x, y = spot(layout.places[node.name])
        inside = node.name if short else ""
        label = ": ".join(one for one in dict.fromkeys([node.name, node.label]) if one and one != inside)
        with canvas.group(label):
            canvas.circle(x, y, _RADIUS, PAPER if node.inputs else BLUE, stroke=MUTED if node.inputs else BLUE)
            canvas.text(x, y, inside, "middle", fill=None if node.inputs else PAPER, font_size=12)
            if not node.inputs:
                canvas.lines(x - _RADIUS - 8, y, wrap(label, _LABEL, 3, 12), "end", font_size=12)
                continue
            if node.needs not in ("and", "or"):
                canvas.text(x, y - _RADIUS - 8, node.needs, "middle", font_size=12, font_weight="600")
            for index, line in enumerate(wrap(label, _COLUMN - 20, 2, 11.5) if label else ()):
                canvas.text(x, y + _RADIUS + 9 + 13 * index, line, "middle", font_size=11.5)
    return canvas.svg()
