"""How often a size is reached or passed, on two logarithmic scales: the F–N and F–G curves."""

from collections.abc import Sequence

from zos_web.pictures.axes import Plot, scale_for
from zos_web.pictures.svg import BLUE, GRID, PAPER, Canvas, outline

_MAX_DOTS = 60


def staircase(
    title: str, points: Sequence[Sequence[float]], *, x_label: str, y_label: str, language: str = "en"
) -> str:
    """Sizes rise, and all figures are above 0. A step includes its right end, so the curve drops just after a dot."""
    sizes, heights = zip(*points, strict=True)
    x = scale_for([sizes[0] * (1 if sizes[0] == 1 else 0.9), sizes[-1] * 1.1], language, log=True)
    y = scale_for([heights[0] * 1.1, heights[-1] * 0.9], language, log=True)
    canvas = Canvas(title)
    plot = Plot(canvas, x, y, 0, x_label, y_label)
    for value, _ in x.ticks:
        canvas.line(x(value), plot.top, x(value), plot.bottom, GRID)
    corners = [(x.start, y(heights[0]))]
    for size, height, after in zip(sizes, heights, [*heights[1:], 0], strict=True):
        corners += [(x(size), y(height)), (x(size), y(after))]
    canvas.path(outline([*corners, (x.start, plot.bottom)]) + "Z", fill=BLUE, fill_opacity=0.08)
    canvas.path(outline(corners), BLUE, stroke_width=2, stroke_linejoin="round")
    for size, height in points if len(points) <= _MAX_DOTS else ():
        canvas.circle(x(size), y(height), 4, BLUE, stroke=PAPER)
    return canvas.svg()
