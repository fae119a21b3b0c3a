"""An event tree: a column for each barrier and a row for each sequence. A fork's first branch keeps its row."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from zos_web.pictures.svg import BLUE, GREEN, GRID, INK, MUTED, RED, Canvas, shorten, text_width, wrap

_WIDTH, _MARGIN, _SMALL = 830, 8, 11
_ROW, _START, _END = 34, 104, 170
_SQUEEZE = 120  # what a picture may grow by before its headings are turned
_BAND = "#f5f7f9"


class Branch(NamedTuple):
    """It leaves row `parent` at its column, and leads to the sequences from `row` to `last`."""

    column: int
    parent: int
    row: int
    last: int
    label: str = ""
    chance: str = ""
    hint: str = ""


class End(NamedTuple):
    number: str
    label: str
    figure: str
    harmful: bool


class Drawing(NamedTuple):
    """`start` is a label and a figure, and `headings` are those of the ends' figures and labels."""

    title: str
    start: tuple[str, str]
    columns: Sequence[str]
    branches: Sequence[Branch]
    ends: Sequence[End]
    headings: tuple[str, str]


def event_tree(drawing: Drawing, rows: range | None = None) -> str:
    """`rows` makes a sheet of a long tree. It repeats the way to its first row, and has only the columns it needs."""
    rows = rows or range(len(drawing.ends))
    branches = [one for one in drawing.branches if one.last >= rows[0] and one.row <= rows[-1]]
    ends = drawing.ends[rows.start : rows.stop]
    used = sorted({one.column for one in branches})
    start = _START if drawing.start[0] else 14
    figures = max(84, 14 + max(text_width(end.figure) for end in ends))
    numbers = 14 + max(text_width(end.number, _SMALL) for end in ends)
    labels = min(_END, max(70, 10 + max(text_width(end.label) for end in ends)))
    least = dict.fromkeys(used, 27.0)
    for one in branches:
        words = min(_END / 2, text_width(one.label, _SMALL))
        least[one.column] = max(least[one.column], 6 + words, 4 + text_width(one.chance, _SMALL))
    room = _WIDTH - 2 * _MARGIN - start - numbers - figures - labels
    worded = {one: max(least[one], _heading_width(drawing.columns[one])) for one in used}
    upright = sum(worded.values()) <= room + _SQUEEZE
    steps = worded if upright else least
    spare = min(40, max(0, room - sum(steps.values())) / max(1, len(used)))
    steps = {one: step + spare for one, step in steps.items()}
    *edges, right = accumulate(steps.values(), initial=_MARGIN + start)
    left = dict(zip(used, edges, strict=True))

    titles = {one: _heading(drawing.columns[one], steps[one], upright) for one in used}
    if upright:
        head = 12.0 + 14 * max([3, *map(len, titles.values())])
    else:
        head = 16 + max([48, *(text_width(line, _SMALL) for lines in titles.values() for line in lines)])
    canvas = Canvas(drawing.title, right + numbers + figures + labels + _MARGIN, head + _ROW * len(rows) + 22)

    def y(row: int) -> float:
        return head + 26 + _ROW * (max(row, rows[0]) - rows[0])

    for at, (column, step) in enumerate(steps.items()):
        canvas.rect(left[column], 0, step, canvas.height, _BAND if at % 2 == 0 else "none")
        with canvas.group(drawing.columns[column]):
            if upright:
                canvas.lines(left[column] + step / 2, head / 2, titles[column], "middle", font_size=12)
            else:
                with canvas.group(transform=f"translate({left[column] + step / 2:.1f} {head - 6:.1f}) rotate(-90)"):
                    canvas.lines(0, 0, titles[column], font_size=_SMALL)
    start_lines = wrap(drawing.start[0], start - 6, int(head // 14), 12) if drawing.start[0] else []
    canvas.lines(_MARGIN, head / 2 if upright else head - 4 - 7 * len(start_lines), start_lines, font_size=12)
    middle = head / 2 if upright else head - 25
    columns = (right + numbers + figures - 10, right + numbers + figures)
    canvas.lines(columns[0], middle, wrap(drawing.headings[0], figures, 3, _SMALL), "end", fill=MUTED, font_size=_SMALL)
    canvas.lines(columns[1], middle, wrap(drawing.headings[1], labels, 3, _SMALL), fill=MUTED, font_size=_SMALL)
    canvas.line(0, head, canvas.width, head, GRID)

    canvas.line(_MARGIN, y(0), right, y(0), INK, stroke_width=1.5)
    canvas.text(_MARGIN, y(0) - 10, drawing.start[1], fill=BLUE, font_weight=600)
    for one in drawing.branches:
        if one.column in left and one.parent <= rows[-1] < one.row:  # it goes on to a later sheet
            canvas.line(left[one.column], y(one.parent), left[one.column], canvas.height, INK, stroke_dasharray="3 3")
    for one in branches:
        x, level = left[one.column], y(one.row)
        if one.parent < min(one.row, rows[0]) and one.row <= rows[0]:
            canvas.line(x, head, x, level, INK, stroke_dasharray="3 3")
        elif one.row > max(one.parent, rows[0]):
            canvas.path(f"M{x:.1f} {y(one.parent):.1f}V{level:.1f}H{right:.1f}", INK, stroke_width=1.5)
        with canvas.group(one.hint):
            canvas.text(
                x + 4, level - 8, shorten(one.label, steps[one.column] - 4, _SMALL), fill=MUTED, font_size=_SMALL
            )
            canvas.text(x + 4, level + 9, one.chance, fill=BLUE, font_size=_SMALL)
    for row, end in zip(rows, ends, strict=True):
        canvas.circle(right, y(row), 4, RED if end.harmful else GREEN)
        canvas.text(right + 9, y(row), end.number, fill=MUTED, font_size=_SMALL)
        canvas.text(columns[0], y(row), end.figure, "end")
        with canvas.group(end.label):
            canvas.lines(
                columns[1], y(row), wrap(end.label, labels, 2, 12), font_size=12, fill=INK if end.harmful else MUTED
            )
    return canvas.svg()


def _heading_width(text: str) -> float:
    """No word breaks, and a few lines hold it."""
    return min(150, 8 + max([text_width(text, 12) / 3, *(text_width(word, 12) for word in text.split())]))


def _heading(text: str, width: float, upright: bool) -> list[str]:
    return wrap(text, width - 2, 6, 12) if upright else wrap(text, 130, int(width // 13), _SMALL)
