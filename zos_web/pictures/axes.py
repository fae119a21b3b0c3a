"""Scales with round ticks, and the frame that a chart is drawn in."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from zos_web.engine.syntax.numbers import show_number
from zos_web.pictures.svg import GRID, MUTED, RULE, Canvas, shorten, text_width

TICK_SIZE = 12
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@dataclass
class Scale:
    """Maps values to places between `start` and `end`. What lies outside, as 0 on a log scale, sits on the edge."""

    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    log: bool = False
    start: float = 0.0
    end: float = 1.0

    def __call__(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.log:
            share = (math.log(value) - math.log(self.low)) / (math.log(self.high) - math.log(self.low))
        else:
            share = (value - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)

    def across(self, start: float, end: float) -> "Scale":
        self.start, self.end = start, end
        return self


def scale_for(
    values: Iterable[float | None], language: str, *, log: bool = False, tight: bool = False, count: int = 6
) -> Scale:
    """A scale that holds the values. It ends on round numbers unless it is `tight`."""
    known = [float(value) for value in values if value is not None and math.isfinite(value)]
    if log and (positive := [value for value in known if value > 0]):
        return _log_scale(min(positive), max(positive), language, tight, count + 3)
    low, high = min(known, default=0.0), max(known, default=1.0)
    if high - low <= max(1e-12 * abs(high), 1e-300):
        low, high = (low - abs(low) / 10, high + abs(high) / 10) if abs(high) > 1e-290 else (0.0, 1.0)
    rough = (high - low) / count
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough * 0.999)
    if tight:
        first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    else:
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        low, high = first * step, last * step
    digits = min(15, len(str(max(abs(first), abs(last)))) + 1)
    ticks = [(index * step, show_number(_clean(index * step), language, digits)) for index in range(first, last + 1)]
    return Scale(low, high, ticks)


def _clean(value: float) -> float:
    return float(f"{value:.14g}")


def _log_scale(low: float, high: float, language: str, tight: bool, count: int) -> Scale:
    first, last = max(-307, math.floor(math.log10(low) + 1e-9)), min(308, math.ceil(math.log10(high) - 1e-9))
    last = max(last, -306)
    first = min(first, last - 1)
    if not tight or low >= high:
        low, high = 10.0**first, 10.0**last
    powers = range(last, first - 1, -math.ceil((last - first) / count))
    ticks = [(10.0**power, _power_of_ten(power, language)) for power in reversed(powers)]
    ticks = [tick for tick in ticks if low * 0.999 <= tick[0] <= high * 1.001]
    if len(ticks) < 2:
        ticks = list(scale_for([low, high], language, tight=True, count=4).ticks)
    return Scale(low, high, ticks, log=True)


def _power_of_ten(power: int, language: str) -> str:
    return show_number(10.0**power, language) if -2 <= power <= 4 else "10" + str(power).translate(_RAISED)


def date_scale(days: Sequence[date], language: str) -> Scale:
    """Over the days' ordinals, with ticks on first days of months when the span allows."""
    low, high = min(days).toordinal(), max(days).toordinal()
    if low == high:
        low, high = max(low - 1, 1), min(high + 1, date.max.toordinal())
    if high - low < 90:
        marks = [date.fromordinal(day) for day in range(low, high + 1, math.ceil((high - low) / 6))]
        pattern = "%d.%m.%Y" if language == "ru" else "%Y-%m-%d"
    else:
        rough = (high - low) / 30.4 / 7
        step = next((months for months in (1, 2, 3, 6) if months >= rough), 12 * math.ceil(rough / 12))
        months = range(min(days).year * 12, max(days).year * 12 + 12, step)
        marks = [date(month // 12, month % 12 + 1, 1) for month in months]
        pattern = "%Y" if step >= 12 else "%m.%Y" if language == "ru" else "%Y-%m"
    return Scale(
        low, high, [(day.toordinal(), day.strftime(pattern)) for day in marks if low <= day.toordinal() <= high]
    )


def draw_x_axis(canvas: Canvas, x: Scale, top: float, bottom: float, label: str = "", *, grid: bool = True) -> float:
    """Returns the height at which the axis's text ends."""
    free = -math.inf
    for value, text in x.ticks:
        at, half = x(value), text_width(text, TICK_SIZE) / 2
        canvas.line(at, top if grid else bottom, at, bottom + 4, GRID if grid else RULE)
        middle = min(max(at, half), canvas.width - half)
        if middle - half >= free:
            canvas.text(middle, bottom + 15, text, "middle", fill=MUTED, font_size=TICK_SIZE)
            free = middle + half + 4
    canvas.line(x.start, bottom, x.end, bottom)
    if label:
        canvas.text((x.start + x.end) / 2, bottom + 36, shorten(label, x.end - x.start), "middle", fill=MUTED)
    return bottom + (50 if label else 28)


class Plot:
    """Draws the grid and both axes below `top`, and sets the canvas's height."""

    def __init__(
        self, canvas: Canvas, x: Scale, y: Scale, top: float, x_label: str = "", y_label: str = "", height: float = 240
    ) -> None:
        left = 16 + max((text_width(text, TICK_SIZE) for _, text in y.ticks), default=0)
        if y_label:
            canvas.text(8, top + 10, shorten(y_label, canvas.width - 16), fill=MUTED)
        self.top = top + (32 if y_label else 10)
        self.bottom = self.top + height
        self.x, self.y = x.across(left, canvas.width - 24), y.across(self.bottom, self.top)
        for value, text in y.ticks:
            canvas.line(x.start, y(value), x.end, y(value), GRID)
            canvas.text(left - 8, y(value), text, "end", fill=MUTED, font_size=TICK_SIZE)
        canvas.height = draw_x_axis(canvas, x, self.top, self.bottom, x_label, grid=False)
