"""Charts over one horizontal axis: lines with a band, and a distribution."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import cycle, groupby, pairwise
from typing import Any, NamedTuple

from zos_web.pictures.axes import Plot, date_scale, scale_for
from zos_web.pictures.svg import BLUE, GREEN, ORANGE, PALETTE, PAPER, RED, Canvas, Point, outline

MAX_BARS = 80
_MAX_DOTS = 60
_MARK_COLOURS = (GREEN, ORANGE, RED, *PALETTE[3:])
Values = Sequence[float | None]


class Series(NamedTuple):
    label: str
    values: Values
    colour: str | None = None
    dashed: bool = False
    dots: bool = False
    steps: bool = False


class Band(NamedTuple):
    label: str
    lows: Values
    highs: Values


class Mark(NamedTuple):
    label: str
    value: float


def line_chart(
    title: str,
    xs: Sequence[float] | Sequence[date],
    series: Sequence[Series],
    *,
    band: Band | None = None,
    marks: Sequence[Mark] = (),
    levels: Sequence[Mark] = (),
    x_label: str = "",
    y_label: str = "",
    log_x: bool = False,
    log_y: bool = False,
    language: str = "en",
) -> str:
    """`marks` stand upright at an x and `levels` lie at a y. None is a gap in a line."""
    days = [x for x in xs if isinstance(x, date)]
    places = [x.toordinal() if isinstance(x, date) else x for x in xs]
    wanted = [*places, *(mark.value for mark in marks)]
    x = date_scale(days, language) if days else scale_for(wanted, language, log=log_x, tight=True)
    heights = [value for one in series for value in one.values] + [level.value for level in levels]
    heights += [*band.lows, *band.highs] if band else []
    if log_y:
        # A tail that runs to 1e-300 would flatten all that matters.
        floor = min([max(filter(None, heights), default=1) * 1e-9, *(one.value for one in levels if one.value > 0)])
        heights = [max(value, floor) for value in heights if value]
    y = scale_for([0, *heights], language, log=log_y, count=5)

    canvas = Canvas(title)
    colours = [one.colour or colour for one, colour in zip(series, cycle(PALETTE))]
    legend = [("dashes" if one.dashed else "line", c, one.label) for one, c in zip(series, colours, strict=True)]
    legend += [("band", BLUE, band.label)] if band else []
    legend += [("dashes", RED, level.label) for level in levels]
    plot = Plot(canvas, x, y, canvas.legend([*(e for e in legend if e[2]), *_mark_legend(marks)]), x_label, y_label)
    if band:
        for run in _unbroken(places, band.lows, band.highs):
            edge = [(x(at), y(high)) for at, _, high in run] + [(x(at), y(low)) for at, low, _ in reversed(run)]
            if len(run) == 1:
                canvas.path(outline(edge), BLUE, stroke_width=10, stroke_opacity=0.2)
            else:
                canvas.path(outline(_thinned(edge)) + "Z", fill=BLUE, fill_opacity=0.15)
    for level in levels:
        canvas.line(x.start, y(level.value), x.end, y(level.value), RED, stroke_width=1.5, stroke_dasharray="5 3")
    for one, colour in zip(series, colours, strict=True):
        for run in _unbroken(places, _above(one.values, y.low) if y.log else one.values):
            _draw_line(canvas, [(x(at), y(value)) for at, value in run], one, colour)
    _draw_marks(canvas, plot, marks)
    return canvas.svg()


def distribution(
    title: str,
    xs: Sequence[float],
    probabilities: Sequence[float],
    *,
    marks: Sequence[Mark] = (),
    x_label: str = "",
    y_label: str = "",
    log_y: bool = False,
    language: str = "en",
) -> str:
    """A bar for each value; many values are summed into bars of equal width."""
    span = [*xs, *(mark.value for mark in marks)] or [0.0]
    reach = (max(span) - min(span)) or abs(span[0]) or 1.0
    step = min((b - a for a, b in pairwise(sorted(set(xs)))), default=reach / MAX_BARS)
    # A whole number of grid steps to a bar, or the bars would be uneven.
    together = math.ceil(reach / MAX_BARS / step)
    width, first = step * together, min(xs, default=0.0)
    bars: dict[float, float] = defaultdict(float)
    for value, probability in zip(xs, probabilities, strict=True):
        middle = first + (math.floor((value - first) / width + 1e-9) + 0.5) * width - step / 2
        bars[middle if together > 1 else value] += probability
    width = min(width, reach / 20)
    x = scale_for([min(span) - width, max(span) + width], language, tight=True)
    floor = max(bars.values(), default=1.0) * 1e-9
    y = scale_for([0, *(height for height in bars.values() if height > floor)], language, log=log_y, count=5)
    canvas = Canvas(title)
    plot = Plot(canvas, x, y, canvas.legend(_mark_legend(marks)), x_label, y_label)
    for middle, height in bars.items():
        if height > floor:
            left, right, top = x(middle - width * 0.45), x(middle + width * 0.45), min(y(height), plot.bottom - 1)
            canvas.rect(left, top, right - left, plot.bottom - top, BLUE, fill_opacity=0.75)
    _draw_marks(canvas, plot, marks)
    return canvas.svg()


def _mark_legend(marks: Sequence[Mark]) -> list[tuple[str, str, str]]:
    return [("tick", colour, mark.label) for mark, colour in zip(marks, cycle(_MARK_COLOURS))]


def _draw_marks(canvas: Canvas, plot: Plot, marks: Sequence[Mark]) -> None:
    for index, (mark, colour) in enumerate(zip(marks, cycle(_MARK_COLOURS))):
        at = plot.x(mark.value)
        # Each is shorter than the one before, so marks that coincide all show.
        canvas.line(at, plot.top + 12 * index, at, plot.bottom, colour, stroke_width=2)
        canvas.circle(at, plot.top + 12 * index, 3.5, colour)


def _draw_line(canvas: Canvas, points: list[Point], series: Series, colour: str) -> None:
    corners = points
    if series.steps:
        corners = [points[0], *(corner for a, b in pairwise(points) for corner in ((b[0], a[1]), b))]
    dashes = "6 4" if series.dashed else None
    canvas.path(outline(_thinned(corners)), colour, stroke_width=2, stroke_linejoin="round", stroke_dasharray=dashes)
    if len(points) == 1 or (series.dots and len(points) <= _MAX_DOTS):
        for point in points:
            canvas.circle(*point, 4, colour, stroke=PAPER)


def _above(values: Values, floor: float) -> Values:
    """A line that leaves a log scale ends at its edge. Run along the edge, it would claim that value."""
    shown = [value is not None and value >= floor for value in values]
    return [value if any(shown[max(at - 1, 0) : at + 2]) else None for at, value in enumerate(values)]


def _unbroken(*columns: Sequence[Any]) -> Iterator[list[tuple[Any, ...]]]:
    rows = zip(*columns, strict=True)
    return (list(run) for whole, run in groupby(rows, lambda row: None not in row) if whole)


def _thinned(points: list[Point]) -> Iterator[Point]:
    """Of the points in one pixel's column, the ends and the extremes."""
    for _, together in groupby(points, lambda point: round(point[0])):
        run = list(together)
        kept = {run[0], run[-1], min(run, key=lambda point: point[1]), max(run, key=lambda point: point[1])}
        yield from (point for point in run if point in kept)
