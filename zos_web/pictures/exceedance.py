"""Impact against susceptibility, with their overlap, and a value against its tolerance."""

import math

from zos_web.engine.evidence.distribution import Distribution
from zos_web.engine.syntax.numbers import show_number
from zos_web.i18n import N_, Translate
from zos_web.pictures.axes import draw_x_axis, scale_for
from zos_web.pictures.svg import BLUE, ORANGE, RED, Canvas, outline

_SAMPLES = 120
_TAIL = 3.6  # standard deviations drawn on each side
_HEIGHT = 150


def exceedance(
    impact: Distribution,
    susceptibility: Distribution,
    *,
    unit: str = "",
    translate: Translate = str,
    language: str = "en",
) -> str:
    """Each law is drawn to the same height, as their widths may differ by orders of magnitude."""
    laws = [Distribution(law.name, *map(float, law[1:])) for law in (impact, susceptibility)]
    spans = [_span(law) for law in laws]
    low, high = min(span[0] for span in spans), max(span[1] for span in spans)
    margin = (high - low) * 0.05 or abs(high) * 0.1 or 1.0
    canvas = Canvas(translate(N_("Impact against susceptibility")), 560)
    x = scale_for([low - margin, high + margin], language, tight=True, count=9).across(16, canvas.width - 16)

    def named(name: str, law: Distribution) -> str:
        return f"{translate(name)} {show_number(law.core, language, 3)} ± {show_number(law.spread, language, 3)}"

    legend = [
        ("line", ORANGE, named(N_("Impact"), laws[0])),
        ("line", BLUE, named(N_("Susceptibility"), laws[1])),
        ("box", RED, translate(N_("Overlap"))),
    ]
    bottom = canvas.legend(legend) + 10 + _HEIGHT
    canvas.height = draw_x_axis(canvas, x, bottom - _HEIGHT, bottom, unit)

    places = {start + (end - start) * step / _SAMPLES for start, end in spans for step in range(_SAMPLES + 1)}
    places |= {math.nextafter(end, side) for span in spans for end in span for side in (-math.inf, math.inf)}
    grid = sorted(places)
    curves = [_curve(law, span, grid) for law, span in zip(laws, spans, strict=True)]

    def area(heights: list[float], start: float, end: float) -> str:
        top = [(x(at), bottom - _HEIGHT * h) for at, h in zip(grid, heights, strict=True) if start <= at <= end]
        return outline([(x(start), bottom), *top, (x(end), bottom)])

    for curve, span, colour in zip(curves, spans, (ORANGE, BLUE), strict=True):
        canvas.path(area(curve, *span), colour, colour, fill_opacity=0.12, stroke_width=2, stroke_linejoin="round")
    start, end = max(span[0] for span in spans), min(span[1] for span in spans)
    if start <= end:
        both = area(list(map(min, *curves)), start, end)
        canvas.path(both, RED if start == end else None, RED, fill_opacity=0.6, stroke_width=3)
    for law, colour in zip(laws, (ORANGE, BLUE), strict=True):
        canvas.line(x(law.core), bottom - _HEIGHT, x(law.core), bottom, colour, stroke_dasharray="3 3")
    return canvas.svg()


def tolerance(
    value: Distribution,
    low: float | None,
    high: float | None,
    *,
    unit: str = "",
    translate: Translate = str,
    language: str = "en",
) -> str:
    """An end that is None leaves the band open on that side."""
    law = Distribution(value.name, *map(float, value[1:]))
    start, end = span = _span(law)
    ends = [one for one in (low, high) if one is not None]
    least, most = min(start, *ends), max(end, *ends)
    margin = (most - least) * 0.05 or abs(most) * 0.1 or 1.0
    canvas = Canvas(translate(N_("Tolerance")), 560)
    x = scale_for([least - margin, most + margin], language, tight=True, count=9).across(16, canvas.width - 16)
    legend = [
        ("line", ORANGE, translate(N_("Value"))),
        ("band", BLUE, translate(N_("Allowed"))),
        ("box", RED, translate(N_("Outside the band"))),
    ]
    bottom = canvas.legend(legend) + 10 + _HEIGHT
    canvas.height = draw_x_axis(canvas, x, bottom - _HEIGHT, bottom, unit)
    left, right = x.start if low is None else x(low), x.end if high is None else x(high)
    canvas.rect(left, bottom - _HEIGHT, max(right - left, 1), _HEIGHT, BLUE, fill_opacity=0.2)
    grid = sorted({start, end, *ends, *(start + (end - start) * step / _SAMPLES for step in range(_SAMPLES))})
    curve = list(zip(grid, _curve(law, span, grid), strict=True))

    def area(first: float, last: float) -> str:
        top = [(x(at), bottom - _HEIGHT * height) for at, height in curve if first <= at <= last]
        return outline([(x(first), bottom), *top, (x(last), bottom)])

    canvas.path(area(start, end), ORANGE, ORANGE, fill_opacity=0.12, stroke_width=2, stroke_linejoin="round")
    if low is not None and start < low:
        canvas.path(area(start, min(low, end)), None, RED, fill_opacity=0.6)
    if high is not None and end > high:
        canvas.path(area(max(high, start), end), None, RED, fill_opacity=0.6)
    return canvas.svg()


def _span(law: Distribution) -> tuple[float, float]:
    if law.spread == 0:
        return law.core, law.core
    if law.name == "normal":
        return law.first - _TAIL * law.second, law.first + _TAIL * law.second
    if law.name == "uniform":
        return law.first, law.second
    if law.name == "lognormal":
        return law.first * math.exp(-_TAIL * law.second), law.core + 2 * law.spread
    return law.first * 2e-4 ** (1 / law.second), law.core + 2 * law.spread * min(1, 0.5 + 1 / law.second)


def _curve(law: Distribution, span: tuple[float, float], grid: list[float]) -> list[float]:
    logs = [_log_density(law, at) if span[0] <= at <= span[1] else -math.inf for at in grid]
    peak = max(logs)
    return [math.exp(value - peak) if value > -math.inf else 0.0 for value in logs]


def _log_density(law: Distribution, at: float) -> float:
    """Up to a constant."""
    if law.spread == 0 or law.second == 0 or law.name == "uniform":
        return 0.0
    if law.name == "normal":
        distance = (at - law.first) / law.second
        return -distance * distance / 2
    if at <= 0 or law.first <= 0:
        return -math.inf
    ratio = math.log(at) - math.log(law.first)
    if law.name == "lognormal":
        return -(ratio / law.second) * (ratio / law.second) / 2 - ratio
    # Below shape 1 the density has a pole at 0, which would flatten the rest.
    return (law.second - 1) * (max(ratio, -3) if law.second < 1 else ratio) - math.exp(min(law.second * ratio, 700))
