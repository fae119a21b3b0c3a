"""A fault tree from the top down, with the symbols of IEC 61025, coloured by importance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from zos_web.pictures.svg import BLUE, INK, MUTED, ORANGE, PAPER, RULE, Canvas, text_width, wrap
from zos_web.pictures.symbols import MARK_AT, MARKS, SIZE, SYMBOLS

# From no importance to the greatest; dark text stays readable on each.
HEAT = ("#f4f6f8", "#fdf6e7", "#fde8c3", "#fbd29d", "#f5b388")
HEAT_FROM = (0.01, 0.1, 0.3, 0.6)
BOX, COLUMN = 132, 148
MAX_STACK = 4  # leaves of one gate, one under another
_LINE, _STEM, _DROP, _EDGE = 13.5, 6, 22, 8
_TEXT, _SMALL = 11.5, 10.5
_MARK_COLOURS = {"initiator": ORANGE, "repeated": BLUE}


@dataclass
class Branch:
    """A description box and its symbol: a key of SYMBOLS, or any other word for a plain plate that holds the `sign`.

    A `foldable` one with no `inputs` is folded. `entry` is the sign of the transfers that lead to this branch, and
    `leads_to` is a transfer's key of that branch.
    """

    label: str
    notes: Sequence[str] = ()
    symbol: str = "basic"
    heat: float | None = None
    inputs: "list[Branch]" = field(default_factory=list)
    sign: str = ""
    key: str = ""
    hint: str = ""
    marks: Sequence[str] = ()
    marked: bool = False
    foldable: bool = False
    entry: str = ""
    leads_to: str = ""


@dataclass
class _Placed:
    """`x` is the middle of the box. Each of `columns` is one input, or leaves that hang from one trunk."""

    branch: Branch
    top: float
    height: float
    x: float = 0.0
    columns: "list[list[_Placed]]" = field(default_factory=list)

    @property
    def symbol_top(self) -> float:
        return self.top + self.height + _STEM

    def walk(self) -> "Iterator[_Placed]":
        yield self
        for column in self.columns:
            for node in column:
                yield from node.walk()


def tree(title: str, root: Branch, *, columns: int = 7, live: bool = False) -> str:
    """Leaves are stacked as far as that helps the tree into so many columns.

    In a `live` tree each gate is a button that carries its branch's key, for the page to fold it.
    """
    stack = next((stack for stack in range(1, MAX_STACK) if _breadth(root, stack) <= columns), MAX_STACK)
    nodes = list(_place(root, _EDGE, _EDGE, _height(root), stack).walk())
    bottom = max(node.symbol_top for node in nodes) + SIZE + 2 * _EDGE
    canvas = Canvas(title, _breadth(root, stack) * COLUMN + 2 * _EDGE, bottom, role="group" if live else "img")
    for node in nodes:
        _connect(canvas, node)
    for node in nodes:
        _draw(canvas, node, live)
    return canvas.svg()


def fits(root: Branch, columns: int, height: float) -> bool:
    """Whether `tree` would draw it within so many columns and that height."""
    for stack in range(1, MAX_STACK + 1):
        if _breadth(root, stack) <= columns:
            return all(node.symbol_top + SIZE <= height for node in _place(root, 0, 0, _height(root), stack).walk())
    return False


def legend(title: str, entries: Sequence[tuple[str, str]], heat: str = "", width: float = 830) -> str:
    """Entries are keys of SYMBOLS or MARKS, with their meanings. `heat` names what the colours show."""
    canvas = Canvas(title, width)
    x, y = 4.0, 14.0
    for key, meaning in entries:
        if x + 30 + text_width(meaning, _TEXT) > width:
            x, y = 4, y + 28
        if key in MARKS:
            canvas.path(MARKS[key], fill=_MARK_COLOURS[key], transform=f"translate({x + 11:.1f} {y})")
        else:
            with canvas.group(transform=f"translate({x + 11:.1f} {y - 10}) scale(0.6)"):
                _symbol(canvas, key, "k/n" if key == "vote" else "")
        canvas.text(x + 27, y, meaning, fill=MUTED, font_size=_TEXT)
        x += 42 + text_width(meaning, _TEXT)
    if heat:
        y += 28
        canvas.text(4, y, heat, fill=MUTED, font_size=_TEXT)
        steps = ["< 1 %", *(f"≥ {share * 100:g} %" for share in HEAT_FROM)]
        for index, (colour, step) in enumerate(zip(HEAT, steps, strict=True)):
            left = text_width(heat, _TEXT) + 18 + 76 * index
            canvas.rect(left, y - 7, 14, 14, colour, rx=3, stroke=RULE)
            canvas.text(left + 19, y, step, fill=MUTED, font_size=_TEXT)
    canvas.height = y + 16
    return canvas.svg()


def _columns(branch: Branch, stack: int) -> list[list[Branch]]:
    found: list[list[Branch]] = []
    leaves: list[Branch] = []
    for one in branch.inputs:
        if one.inputs:
            found.append([one])
        elif 0 < len(leaves) < stack:
            leaves.append(one)
        else:
            found.append(leaves := [one])
    return found


def _breadth(branch: Branch, stack: int) -> int:
    return sum(_breadth(column[0], stack) for column in _columns(branch, stack)) or 1


def _lines(branch: Branch) -> tuple[list[str], list[str]]:
    notes = [line for note in branch.notes for line in wrap(note, BOX - 6, 2, _SMALL)]
    return wrap(branch.label, BOX - 6, 6, _TEXT), notes


def _height(branch: Branch) -> float:
    return _LINE * sum(map(len, _lines(branch))) + 10


def _place(branch: Branch, left: float, top: float, height: float, stack: int) -> _Placed:
    node = _Placed(branch, top, height, left + COLUMN / 2)
    columns = _columns(branch, stack)
    first_height = max((_height(column[0]) for column in columns), default=0)
    for column in columns:
        placed = [_place(column[0], left, node.symbol_top + SIZE + _DROP, first_height, stack)]
        for leaf in column[1:]:
            placed.append(_place(leaf, left, placed[-1].symbol_top + SIZE + 12, _height(leaf), stack))
        node.columns.append(placed)
        left += COLUMN * _breadth(column[0], stack)
    if columns:
        node.x = (node.columns[0][0].x + node.columns[-1][0].x) / 2
    return node


def _connect(canvas: Canvas, node: _Placed) -> None:
    path = f"M{node.x:.1f} {node.top + node.height:.1f}v{_STEM}"
    rail = node.symbol_top + SIZE + _DROP / 2
    for column in node.columns:
        path += f"M{node.x:.1f} {node.symbol_top + SIZE / 2:.1f}V{rail:.1f}"
        if len(column) == 1:
            path += f"H{column[0].x:.1f}V{column[0].top:.1f}"
            continue
        trunk = column[0].x - COLUMN / 2 + 1
        path += f"H{trunk:.1f}"
        path += "".join(f"M{trunk:.1f} {rail:.1f}V{leaf.top + leaf.height / 2:.1f}H{leaf.x:.1f}" for leaf in column)
    canvas.path(path, MUTED)


def _symbol(canvas: Canvas, key: str, sign: str) -> None:
    """At the origin."""
    if symbol := SYMBOLS.get(key):
        canvas.path(symbol.outline, INK, PAPER, stroke_width=1.3)
        if symbol.detail:
            canvas.path(symbol.detail, INK)
    else:
        width = max(SIZE, text_width(sign, _SMALL) + 12)
        canvas.rect(-width / 2, 0, width, 28, PAPER, rx=6, stroke=INK)
    if sign:
        middle = symbol.middle + 2 * (key == "transfer") if symbol else 14
        size = _SMALL if len(sign) < 4 or not symbol else 8.5
        canvas.text(0, middle, sign, "middle", font_size=size, font_weight="600")


def _draw(canvas: Canvas, node: _Placed, live: bool) -> None:
    branch = node.branch
    fill = PAPER if branch.heat is None else HEAT[sum(branch.heat >= share for share in HEAT_FROM)]
    label, notes = _lines(branch)
    with canvas.group(branch.hint or branch.label, data_marked="true" if branch.marked else None):
        edge, thickness = (BLUE, 3) if branch.marked else (MUTED, 1)
        canvas.rect(node.x - BOX / 2, node.top, BOX, node.height, fill, rx=2, stroke=edge, stroke_width=thickness)
        first = node.top + (node.height - _LINE * (len(label) + len(notes) - 1)) / 2
        for index, line in enumerate([*label, *notes]):
            ink, size = (None, _TEXT) if index < len(label) else ("#3d4754", _SMALL)
            canvas.text(node.x, first + _LINE * index, line, "middle", fill=ink, font_size=size)
    button: dict[str, str] = {}
    if live and branch.foldable:
        button = {"data_key": branch.key, "aria_expanded": str(bool(branch.inputs)).lower()}
    elif live and branch.leads_to:
        button = {"data_to": branch.leads_to}
    if button:
        button |= {"role": "button", "tabindex": "0", "aria_label": branch.hint or branch.label}
    with canvas.group(transform=f"translate({node.x:.1f} {node.symbol_top:.1f})"):
        if branch.entry:
            canvas.path(f"M0 {-_STEM / 2}H-42V0", MUTED)
            with canvas.group(transform="translate(-42 0)"):
                _symbol(canvas, "transfer", branch.entry)
        for mark in branch.marks:
            x = -MARK_AT[0] if mark == "initiator" else MARK_AT[0]
            canvas.path(
                MARKS[mark], fill=_MARK_COLOURS[mark], transform=f"translate({x} {MARK_AT[1]})", data_mark_of=mark
            )
        with canvas.group(data_symbol=branch.symbol, **button):
            _symbol(canvas, branch.symbol, branch.sign)
            if branch.foldable and not branch.inputs:
                canvas.circle(0, SIZE + 1, 7, BLUE)
                canvas.path(f"M-4 {SIZE + 1}h8M0 {SIZE - 3}v8", PAPER, stroke_width=1.6)
