"""Horizontal bars, plain or stacked: importance, leading paths, risk by stage and kind."""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from zos_web.engine.syntax.numbers import show_number
from zos_web.pictures.axes import draw_x_axis, scale_for
from zos_web.pictures.svg import PALETTE, PAPER, Canvas, text_width, wrap

# The labels' greatest width, their lines, and the height of a row.
_USUAL, _WORDY = (310, 2, 34), (460, 3, 52)


class Bar(NamedTuple):
    label: str
    values: Sequence[float]
    text: str = ""


def bar_chart(
    title: str,
    bars: Sequence[Bar],
    *,
    parts: Sequence[str] = (),
    x_label: str = "",
    log: bool = False,
    language: str = "en",
) -> str:
    """`parts` names the values that each bar stacks. A bar with no `text` shows its sum."""
    canvas = Canvas(title)
    top = canvas.legend(("box", colour, part) for part, colour in zip(parts, cycle(PALETTE))) + 4
    totals = [sum(bar.values) for bar in bars]
    texts = [bar.text or show_number(total, language, 3) for bar, total in zip(bars, totals, strict=True)]
    longest = max((text_width(bar.label) for bar in bars), default=0)
    widest, lines, step = _USUAL if longest < 1.8 * _USUAL[0] else _WORDY
    left = min(widest, longest) + 20
    right = canvas.width - 18 - max(map(text_width, texts), default=0)
    # On a log scale the least bar needs room to start from.
    x = scale_for(
        [0, *totals, *(total / 2 for total in totals if log)], language, log=log, count=5 if lines < 3 else 3
    ).across(left, right)
    canvas.height = draw_x_axis(canvas, x, top, top + step * len(bars) + 4, x_label)
    for row, (bar, text) in enumerate(zip(bars, texts, strict=True)):
        y, reached = top + step * (row + 0.5), 0.0
        with canvas.group(f"{bar.label}: {text}"):
            canvas.lines(left - 10, y, wrap(bar.label, left - 19, lines), "end")
            for value, colour in zip(bar.values, cycle(PALETTE)):
                start, end = sorted((x(reached), x(reached + value)))
                if value:
                    edge = PAPER if len(bar.values) > 1 and end - start > 3 else None
                    canvas.rect(start, y - 9, max(end - start, 1), 18, colour, rx=2, stroke=edge)
                reached += value
            canvas.text(max(x(reached), x(0)) + 8, y, text)
    return canvas.svg()
