"""Figures with their likely ranges, one under another on one scale."""

from collections.abc import Sequence
from typing import NamedTuple

from zos_web.i18n import N_, Translate
from zos_web.pictures.axes import TICK_SIZE, draw_x_axis, scale_for
from zos_web.pictures.svg import BLUE, MUTED, ORANGE, RED, RULE, Canvas, text_width, wrap

_ROW, _MAX_LABEL_WIDTH, _ZERO_GAP = 40, 250, 44
_LINEAR_UP_TO = 30  # the ratio of the greatest figure to the least
_DEPTH = 1e-6  # how far below the least dot a range is followed


class Range(NamedTuple):
    label: str
    low: float
    dot: float
    high: float
    diamond: float | None = None
    norm: float | None = None


def ranges(
    title: str,
    rows: Sequence[Range],
    *,
    dot: str,
    band: str,
    diamond: str = "",
    axis: str = "",
    translate: Translate = str,
    language: str = "en",
) -> str:
    """`dot`, `band` and `diamond` name the symbols. On a log scale, what is 0 or next to it stands apart."""
    canvas = Canvas(title)
    legend = [("dot", BLUE, dot), ("band", BLUE, band), ("diamond", ORANGE, diamond)]
    if any(row.norm is not None for row in rows):
        legend.append(("tick", RED, translate(N_("Norm"))))
    top = canvas.legend(entry for entry in legend if entry[2]) + 4
    left = min(_MAX_LABEL_WIDTH, max(text_width(row.label) for row in rows)) + 32
    floor = _DEPTH * min((row.dot for row in rows if row.dot), default=0)
    values = [value for row in rows for value in row[1:] if value and (value >= floor or value == row.norm)] or [1.0]
    log = max(values) > _LINEAR_UP_TO * min(values)
    x = scale_for([0, *values], language, log=log).across(left + _ZERO_GAP * log, canvas.width - 20)
    bottom = top + _ROW * len(rows)
    canvas.height = draw_x_axis(
        canvas, x, top, bottom, f"{axis}, {translate(N_('logarithmic scale'))}" if log else axis
    )
    if log:
        canvas.line(left, bottom, x.start, bottom, RULE, stroke_dasharray="2 4")
        canvas.text(left, bottom + 15, "0", "middle", fill=MUTED, font_size=TICK_SIZE)

    def place(value: float) -> float:
        return x(value) if value >= 0.999 * x.low else left

    for index, row in enumerate(rows):
        y = top + _ROW * (index + 0.5)
        with canvas.group(row.label):
            canvas.lines(left - 20, y, wrap(row.label, left - 31), "end")
            canvas.rect(
                place(row.low) - 3, y - 8, place(row.high) - place(row.low) + 6, 16, BLUE, rx=3, fill_opacity=0.2
            )
            if row.norm is not None:
                canvas.line(place(row.norm), y - 15, place(row.norm), y + 15, RED, stroke_width=2.5)
            if row.diamond is not None:
                canvas.symbol("diamond", place(row.diamond), y, ORANGE)
            canvas.symbol("dot", place(row.dot), y, BLUE)
    return canvas.svg()
