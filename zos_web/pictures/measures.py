"""Necessity, probability, possibility and bounds on one logarithmic scale, and the fuzzy result."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from zos_web.i18n import N_, Translate
from zos_web.pictures.axes import TICK_SIZE, Plot, draw_x_axis, scale_for
from zos_web.pictures.svg import BLUE, GREEN, MUTED, ORANGE, RED, RULE, Canvas, outline, text_width, wrap

_ROW = 40
_MAX_LABEL_WIDTH = 250
_ZERO_GAP = 44


class Measured(NamedTuple):
    """`figures` holds probability, possibility, necessity and bounds, as in a result."""

    label: str
    figures: Mapping[str, Any]
    norm: float | None = None


def measures(
    rows: Sequence[Measured], *, estimate: str = "", axis: str = "", translate: Translate = str, language: str = "en"
) -> str:
    """Zero has no place on a log scale, so it stands apart, to the left of the axis. `estimate` names the dot."""
    canvas = Canvas(translate(N_("Measures on one scale")))
    symbols = [
        ("necessity", "arrow", GREEN, N_("Necessity")),
        ("probability", "dot", BLUE, N_("Probability")),
        ("possibility", "diamond", ORANGE, N_("Possibility")),
    ]
    legend = [
        (symbol, colour, (key == "probability" and estimate) or translate(label))
        for key, symbol, colour, label in symbols
    ]
    legend.append(("band", BLUE, translate(N_("Bounds"))))
    if any(row.norm is not None for row in rows):
        legend.append(("tick", RED, translate(N_("Norm"))))
    top = canvas.legend(legend) + 4
    zero = min(_MAX_LABEL_WIDTH, max((text_width(row.label) for row in rows), default=0)) + 32
    values = [row.figures[key] for row in rows for key, *_ in symbols]
    values += [value for row in rows for value in (row.norm, *row.figures["bounds"])]
    x = scale_for([1, 0.1, *values], language, log=True).across(zero + _ZERO_GAP, canvas.width - 20)
    bottom = top + _ROW * len(rows)
    canvas.height = draw_x_axis(canvas, x, top, bottom, axis)
    canvas.line(zero, bottom, x.start, bottom, RULE, stroke_dasharray="2 4")
    canvas.text(zero, bottom + 15, "0", "middle", fill=MUTED, font_size=TICK_SIZE)

    def place(value: float) -> float:
        return x(value) if value > 0 else zero

    for index, row in enumerate(rows):
        y = top + _ROW * (index + 0.5)
        with canvas.group(row.label):
            canvas.lines(zero - 20, y, wrap(row.label, zero - 31), "end")
            low, high = map(place, row.figures["bounds"])
            canvas.rect(low - 3, y - 8, high - low + 6, 16, BLUE, rx=3, fill_opacity=0.2)
            if row.norm is not None:
                canvas.line(place(row.norm), y - 15, place(row.norm), y + 15, RED, stroke_width=2.5)
            for key, symbol, colour, _ in symbols:
                if row.figures[key] is not None:
                    canvas.symbol(symbol, place(row.figures[key]), y, colour)
    return canvas.svg()


def fuzzy_result(
    fuzzy: Mapping[str, Any],
    *,
    title: str = "",
    axis: str = "",
    is_frequency: bool = False,
    translate: Translate = str,
    language: str = "en",
) -> str:
    """The exact cuts, and the first-order triangle over them."""
    canvas = Canvas(title or translate(N_("Fuzzy probability")))
    cuts, mode = fuzzy["cuts"], fuzzy["mode"]
    levels = [index / (len(cuts) - 1) for index in range(len(cuts))]
    exact = [(low, level) for (low, _), level in zip(cuts, levels, strict=True)]
    exact += reversed([(high, level) for (_, high), level in zip(cuts, levels, strict=True)])
    legend = [("line", BLUE, translate(N_("Exact cuts")))]
    triangle = []
    if mode is not None:
        left, right = fuzzy["left"], fuzzy["right"]
        # Where the triangle leaves what the figure can be, it is cut off, not squeezed.
        triangle = [
            (mode - left, 0.0) if left <= mode else (0.0, 1 - mode / left),
            (mode, 1.0),
            (mode + right, 0.0) if is_frequency or right <= 1 - mode else (1.0, 1 - (1 - mode) / right),
        ]
        legend.append(("dashes", ORANGE, translate(N_("First-order estimate"))))
    x, y = scale_for([at for at, _ in exact + triangle], language), scale_for([0, 1], language, count=5)
    Plot(canvas, x, y, canvas.legend(legend), axis or translate(N_("Probability")), translate(N_("Membership")), 190)
    shape = outline((x(at), y(level)) for at, level in exact)
    canvas.path(shape, BLUE, BLUE, fill_opacity=0.15, stroke_width=2, stroke_linejoin="round")
    if triangle:
        canvas.path(
            outline((x(at), y(level)) for at, level in triangle), ORANGE, stroke_width=2, stroke_dasharray="6 4"
        )
    return canvas.svg()
