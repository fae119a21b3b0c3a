"""A bow-tie: causes on the left, the event in the middle, and ends on the right, with barriers on the lines."""

from collections.abc import Sequence
from typing import NamedTuple

from zos_web.pictures.svg import BLUE, INK, MUTED, ORANGE, PAPER, RED, RULE, Canvas, wrap

_MARGIN, _BOX, _KNOT, _FAN, _MARK = 8, 158, 132, 34, 24
_LINE, _GAP, _TEXT = 28, 12, 12
_MIN_WIDTH = 560


class Mark(NamedTuple):
    """A barrier on a line. `holds` is whether what its label says is so on that line."""

    label: str
    holds: bool


class Box(NamedTuple):
    """A cause or an end, with the barriers on each of its lines. `figure` may have its unit on a second line."""

    label: str
    figure: str = ""
    lines: Sequence[Sequence[Mark]] = ((),)


def bow_tie(title: str, causes: Sequence[Box], event: Box, ends: Sequence[Box], *, yes: str, no: str) -> str:
    """Barriers are numbered, and a key under the picture names them. `yes` and `no` explain the two looks of a mark."""
    labels = dict.fromkeys(mark.label for box in (*causes, *ends) for line in box.lines for mark in line)
    numbers = {label: str(number) for number, label in enumerate(labels, 1)}
    knot = _MARGIN + (_BOX + _span(causes) + _FAN if causes else 0)
    after = knot + _KNOT + _FAN
    last = max(after + _span(ends), _MIN_WIDTH - _BOX - _MARGIN)
    middle = _MARGIN + max(_stack(causes), _stack(ends), _height(event, _KNOT)) / 2
    canvas = Canvas(title, last + _BOX + _MARGIN)

    # For each side: where its boxes stand, where its lines run level, and where they meet the event.
    sides = ((causes, _MARGIN, _MARGIN + _BOX, knot - _FAN, knot, BLUE), (ends, last, last, after, knot + _KNOT, RED))
    for boxes, x, outer, inner, meeting, colour in sides:
        top = middle - _stack(boxes) / 2
        for box in boxes:
            height = _height(box, _BOX)
            for at, line in enumerate(box.lines):
                y = top + height / 2 + _LINE * (at - (len(box.lines) - 1) / 2)
                canvas.path(f"M{outer:.1f} {y:.1f}H{inner:.1f}L{meeting:.1f} {middle:.1f}", RULE, stroke_width=1.5)
                for place, mark in enumerate(line):
                    with canvas.group(mark.label):
                        _mark(canvas, min(outer, inner) + 18 + _MARK * place, y, numbers[mark.label], mark.holds)
            _box(canvas, box, x, top, _BOX, colour)
            top += height + _GAP
    _box(canvas, event, knot, middle - _height(event, _KNOT) / 2, _KNOT, ORANGE, rounding=22)

    y = 2 * middle + 22
    entries = [("", True, yes), ("", False, no)] if numbers else []
    entries += [(number, None, label) for label, number in numbers.items()]  # type: ignore[misc]
    half = canvas.width / 2
    for first in range(0, len(entries), 2):
        pair = [(*one[:2], wrap(one[2], half - 44, 3, _TEXT)) for one in entries[first : first + 2]]
        for at, (number, holds, lines) in enumerate(pair):
            x = _MARGIN + half * at
            if number:
                canvas.text(x + 10, y, number, "middle", font_size=_TEXT, font_weight=600)
            else:
                _mark(canvas, x + 10, y, "", holds)
            canvas.lines(x + 28, y + 7 * (len(lines) - 1), lines, font_size=_TEXT, fill=INK if number else MUTED)
        y += 14 * max(len(lines) for *_, lines in pair) + (12 if first == 0 else 5)
    canvas.height = y
    return canvas.svg()


def _span(boxes: Sequence[Box]) -> float:
    return 14 + _MARK * max((len(line) for box in boxes for line in box.lines), default=0)


def _words(box: Box, width: float) -> list[str]:
    return wrap(box.label, width - 12, 4, _TEXT)


def _height(box: Box, width: float) -> float:
    return max(14 * (len(_words(box, width)) + len(_figure(box, width))) + 20, _LINE * len(box.lines))


def _figure(box: Box, width: float) -> list[str]:
    return [line for part in box.figure.splitlines() for line in wrap(part, width - 8, 2, _TEXT)]


def _stack(boxes: Sequence[Box]) -> float:
    return sum(_height(box, _BOX) + _GAP for box in boxes) - _GAP


def _box(canvas: Canvas, box: Box, x: float, top: float, width: float, colour: str, rounding: float = 5) -> None:
    height, words, figure = _height(box, width), _words(box, width), _figure(box, width)
    with canvas.group(box.label):
        canvas.rect(x, top, width, height, colour, fill_opacity=0.08, stroke=colour, stroke_width=1.5, rx=rounding)
        canvas.lines(x + width / 2, top + height / 2 - 7 * len(figure), words, "middle", font_size=_TEXT)
        below = top + height / 2 + 7 * len(words) + 1
        canvas.lines(x + width / 2, below, figure, "middle", font_size=_TEXT, font_weight=600)


def _mark(canvas: Canvas, x: float, y: float, number: str, holds: bool) -> None:
    canvas.rect(x - 10, y - 11, 20, 22, INK if holds else PAPER, stroke=INK, rx=3)
    canvas.text(x, y, number, "middle", fill=PAPER if holds else INK, font_size=11, font_weight=600)
