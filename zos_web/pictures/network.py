"""A network from its sources to its target."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from typing import NamedTuple

from zos_web.i18n import N_, Translate
from zos_web.pictures.layers import lay_out
from zos_web.pictures.svg import BLUE, GREEN, MUTED, PAPER, RULE, Canvas, Point, outline, text_width, wrap

MAX_LINKS = 150
_COLUMN, _ROW, _HALF_WIDTH, _HALF_HEIGHT = 290, 130, 52, 20


class Link(NamedTuple):
    start: str
    end: str
    label: str = ""
    both_ways: bool = False


def network(sources: Sequence[str], target: str, links: Sequence[Link], *, translate: Translate = str) -> str:
    column_of = _distances(sources, target, links)
    layout = lay_out(column_of, [(link.start, link.end) for link in links])
    canvas = Canvas(translate(N_("Network")), max(400, _COLUMN * (layout.columns - 1) + 2 * _HALF_WIDTH + 100))
    top = canvas.legend([("box", GREEN, translate(N_("Source node"))), ("box", BLUE, translate(N_("Target node")))])
    canvas.height = top + _ROW * layout.rows

    def spot(place: Point) -> Point:
        return _HALF_WIDTH + 12 + _COLUMN * place[0], top + _ROW * (place[1] + 0.5)

    labels = []
    totals = Counter(frozenset(link[:2]) for link in links)
    drawn: Counter[frozenset[str]] = Counter()
    for link, route in zip(links, layout.routes, strict=True):
        pair = frozenset(link[:2])
        bend = (drawn[pair] - (totals[pair] - 1) / 2) * 26
        drawn[pair] += 1
        points = _bent([spot(place) for place in route], bend)
        points[0], points[-1] = _rim(points[0], points[1]), _rim(points[-1], points[-2])
        canvas.path(outline(points), RULE, stroke_width=1.5, stroke_linejoin="round")
        _arrowhead(canvas, points[-2], points[-1])
        if link.both_ways:
            _arrowhead(canvas, points[1], points[0])
        (ax, ay), (bx, by) = points[(len(points) - 1) // 2], points[len(points) // 2]
        # Off the middle, where two crossing links would put their labels on each other.
        share = 0.5 if ax == bx else 0.42
        labels.append((ax + (bx - ax) * share, ay + (by - ay) * share, link.label))
    for x, y, label in labels:
        if label:
            lines = wrap(label, _COLUMN - 2 * _HALF_WIDTH - 70, 2, 12)
            width, height = max(text_width(line, 12) for line in lines) + 10, 14 * len(lines) + 6
            with canvas.group(label):
                canvas.rect(x - width / 2, y - height / 2, width, height, "#fdf1dc", rx=10)
                canvas.lines(x, y, lines, "middle", font_size=12)
    for name in column_of:
        x, y = spot(layout.places[name])
        colour = BLUE if name == target else GREEN if name in sources else None
        with canvas.group(name):
            size = (2 * _HALF_WIDTH, 2 * _HALF_HEIGHT)
            canvas.rect(x - _HALF_WIDTH, y - _HALF_HEIGHT, *size, colour or PAPER, rx=8, stroke=colour or MUTED)
            canvas.lines(x, y, wrap(name, size[0] - 8, 2, 12), "middle", fill=PAPER if colour else None, font_size=12)
    return canvas.svg()


def _distances(sources: Sequence[str], target: str, links: Sequence[Link]) -> dict[str, int]:
    """Steps from the sources. The target stands last, and nodes that no source reaches stand first."""
    onward = defaultdict(list)
    for link in links:
        onward[link.start].append(link.end)
        if link.both_ways:
            onward[link.end].append(link.start)
    found, pending = dict.fromkeys(sources, 0), deque(sources)
    while pending:
        node = pending.popleft()
        for other in onward[node]:
            if other not in found and other != target:
                found[other] = found[node] + 1
                pending.append(other)
    found[target] = max(found.values()) + 1
    return {node: found.get(node, 0) for link in links for node in (link.start, link.end)}


def _bent(points: list[Point], bend: float) -> list[Point]:
    """Parts parallel links, and takes a link within one column round the nodes between its ends."""
    (ax, ay), (bx, by) = points[0], points[-1]
    if len(points) > 2:
        return points
    if ax != bx:
        return [points[0], ((ax + bx) / 2, (ay + by) / 2 + bend), points[1]] if bend else points
    if abs(ay - by) < 1.5 * _ROW:
        return [points[0], (ax + 3 * bend, (ay + by) / 2), points[1]] if bend else points
    side, lean = ax + _HALF_WIDTH + 34 + bend, math.copysign(24, by - ay)
    return [points[0], (side, ay + lean), (side, by - lean), points[1]]


def _rim(centre: Point, towards: Point) -> Point:
    dx, dy = towards[0] - centre[0], towards[1] - centre[1]
    share = 1 / max(abs(dx) / (_HALF_WIDTH + 2), abs(dy) / (_HALF_HEIGHT + 2), 1)
    return centre[0] + dx * share, centre[1] + dy * share


def _arrowhead(canvas: Canvas, start: Point, tip: Point) -> None:
    angle = math.atan2(tip[1] - start[1], tip[0] - start[0])
    wings = [(tip[0] - 11 * math.cos(angle + turn), tip[1] - 11 * math.sin(angle + turn)) for turn in (-0.4, 0.4)]
    canvas.path(outline([tip, *wings]) + "Z", fill=MUTED)
