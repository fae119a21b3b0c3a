"""A drawing surface that escapes all text and uses no styles, scripts or ids, so any page can hold its output."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape

SVG_TYPE = "image/svg+xml; charset=utf-8"
WIDTH = 760
INK, MUTED, GRID, RULE, PAPER = "#1c2530", "#566271", "#e6eaef", "#8d98a6", "#ffffff"
BLUE, ORANGE, GREEN, RED = "#1b6a94", "#cc7018", "#2a7f62", "#b3261e"
PALETTE = (BLUE, ORANGE, GREEN, "#7a55a8", "#b0436b", "#3f93b5", "#8a7a1c", "#66707d")
SIZE = 13
# The last family is the one built into the PDF writer, which sees no other.
_FONTS = "Inter, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif, 'Libertinus Serif'"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_EM = 0.58  # a letter's mean width in the widest of the usual fonts

Point = tuple[float, float]
Attribute = str | float | None


def xml_text(text: str) -> str:
    """The text without the characters that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def text_width(text: str, size: float = SIZE) -> float:
    return size * _EM * (len(text) + 0.25 * sum(map(str.isupper, text)))


def wrap(text: str, width: float, lines: int = 2, size: float = SIZE) -> list[str]:
    """Lines that fit the width; what is left over becomes an ellipsis."""
    text = " ".join(text[:600].split())
    if text_width(text, size) <= width:
        return [text]
    letters = max(4, int(width * len(text) / text_width(text, size)))
    found = textwrap.wrap(text, letters)
    if len(found) > lines:
        found[lines - 1 :] = [" ".join(found[lines - 1 :])[: letters - 1].rstrip() + "…"]
    return found


def shorten(text: str, width: float, size: float = SIZE) -> str:
    return wrap(text, width, 1, size)[0]


def outline(points: Iterable[Point]) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)


class Canvas:
    """Keyword arguments become attributes: `stroke_width=2` is `stroke-width="2"`."""

    def __init__(self, title: str, width: float = WIDTH, height: float = 0, *, role: str = "img") -> None:
        self.title, self.width, self.height, self.role = title, width, height, role
        self._parts: list[str] = []

    def rect(self, x: float, y: float, width: float, height: float, fill: str, **more: Attribute) -> None:
        self._add("rect", x=x, y=y, width=width, height=height, fill=fill, **more)

    def line(self, x1: float, y1: float, x2: float, y2: float, stroke: str = RULE, **more: Attribute) -> None:
        self._add("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **more)

    def circle(self, x: float, y: float, radius: float, fill: str, **more: Attribute) -> None:
        self._add("circle", cx=x, cy=y, r=radius, fill=fill, **more)

    def path(self, d: str, stroke: str | None = None, fill: str = "none", **more: Attribute) -> None:
        self._add("path", d=d, stroke=stroke, fill=fill, **more)

    def text(self, x: float, y: float, text: str, anchor: str | None = None, **more: Attribute) -> None:
        """`y` is the middle of the line."""
        y += 0.35 * float(more.get("font_size") or SIZE)
        self._parts.append(f"<text{_attributes(x=x, y=y, text_anchor=anchor, **more)}>{_escape(text)}</text>")

    def lines(self, x: float, y: float, lines: Sequence[str], anchor: str | None = None, **more: Attribute) -> None:
        """Several lines, centred on `y`."""
        step = float(more.get("font_size") or SIZE) + 2
        for index, line in enumerate(lines):
            self.text(x, y + step * (index - (len(lines) - 1) / 2), line, anchor, **more)

    @contextmanager
    def group(self, hint: str = "", **more: Attribute) -> Iterator[None]:
        """`hint` shows under the pointer."""
        self._parts.append(f"<g{_attributes(**more)}>" + (f"<title>{_escape(hint)}</title>" if hint else ""))
        yield
        self._parts.append("</g>")

    def legend(self, entries: Iterable[tuple[str, str, str]], top: float = 4, left: float = 8) -> float:
        """Draws (symbol, colour, label) entries in rows, and returns the height at which they end."""
        x, y, drawn = left, top + 10, False
        for symbol, colour, label in entries:
            label = shorten(label, self.width - left - 40)
            if x > left and x + 26 + text_width(label) > self.width:
                x, y = left, y + 20
            self.symbol(symbol, x + 9, y, colour)
            self.text(x + 24, y, label, fill=MUTED)
            x, drawn = x + 44 + text_width(label), True
        return y + 14 if drawn else top

    def symbol(self, symbol: str, x: float, y: float, colour: str) -> None:
        if symbol in ("line", "dashes"):
            dashes = "5 3" if symbol == "dashes" else None
            self.line(x - 9, y, x + 9, y, colour, stroke_width=2, stroke_dasharray=dashes)
        elif symbol in ("box", "band"):
            self.rect(x - 8, y - 6, 16, 12, colour, rx=2, fill_opacity=0.2 if symbol == "band" else None)
        elif symbol == "dot":
            self.circle(x, y, 5, colour, stroke=PAPER)
        elif symbol == "diamond":
            corners = [(x - 8, y), (x, y - 8), (x + 8, y), (x, y + 8)]
            self.path(outline(corners) + "Z", colour, stroke_width=2)
        elif symbol == "arrow":
            self.path(outline([(x - 5, y - 5), (x + 5, y), (x - 5, y + 5)]) + "Z", fill=colour)
        else:
            self.line(x, y - 9, x, y + 9, colour, stroke_width=2.5)

    def embed(self, svg: str) -> None:
        """Another canvas's output, at the top left."""
        self._parts.append(svg)

    def svg(self) -> str:
        width, height = round(self.width), round(self.height)
        frame = _attributes(width=width, height=height, viewBox=f"0 0 {width} {height}", role=self.role)
        look = _attributes(aria_label=self.title, font_family=_FONTS, font_size=SIZE, fill=INK)
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg"{frame}{look}><title>{_escape(self.title)}</title>'
            f'<rect width="{width}" height="{height}" fill="{PAPER}"/>{"".join(self._parts)}</svg>'
        )

    def _add(self, tag: str, **attributes: Attribute) -> None:
        self._parts.append(f"<{tag}{_attributes(**attributes)}/>")


def size_of(svg: str) -> tuple[int, int]:
    """The width and height of a canvas's output."""
    width, height = re.findall(r'viewBox="0 0 (\d+) (\d+)"', svg[:200])[0]
    return int(width), int(height)


def stacked(upper: str, lower: str, title: str) -> str:
    """Two pictures as one."""
    (width, height), (lower_width, lower_height) = size_of(upper), size_of(lower)
    canvas = Canvas(title, max(width, lower_width), height + lower_height, role="group")
    with canvas.group(transform=f"translate({(canvas.width - width) / 2:g} 0)"):
        canvas.embed(upper)
    with canvas.group(transform=f"translate(0 {height})"):
        canvas.embed(lower)
    return canvas.svg()


def with_footnote(svg: str, note: str) -> str:
    """For a picture that leaves its page and must take a caution with it."""
    width, height = size_of(svg)
    lines = wrap(note, width - 16, 4)
    canvas = Canvas(note, width, height + 16 * len(lines) + 12, role="group")
    canvas.embed(svg)
    canvas.lines(8, (height + canvas.height) / 2, lines, fill=RED)
    return canvas.svg()


def _escape(text: str) -> str:
    return escape(xml_text(text))


def _attributes(**attributes: Attribute) -> str:
    return "".join(
        f' {name.replace("_", "-")}="{_escape(value) if isinstance(value, str) else format(round(value, 2), "g")}"'
        for name, value in attributes.items()
        if value is not None
    )
