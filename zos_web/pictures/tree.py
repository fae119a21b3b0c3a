"""A logic tree from left to right, coloured by importance."""

from dataclasses import dataclass, field

from zos_web.pictures.svg import BLUE, INK, MUTED, PAPER, RULE, Canvas, shorten, text_width, wrap

# From no importance to the greatest; dark text stays readable on each.
HEAT = ("#f4f6f8", "#fdf6e7", "#fde8c3", "#fbd29d", "#f5b388")
HEAT_FROM = (0.01, 0.1, 0.3, 0.6)
_WIDE_BOX, _NARROW_BOX, _LINE, _GAP = 190, 130, 15, 8
_SMALL = 11.5


@dataclass
class Branch:
    """A drawn node. One with a `gate` and no `inputs` is folded. One with no `label` is a bare gate."""

    label: str = ""
    note: str = ""
    gate: str = ""
    heat: float | None = None
    inputs: "list[Branch]" = field(default_factory=list)
    key: str = ""
    hint: str = ""
    marked: bool = False
    foldable: bool = True


@dataclass
class _Placed:
    branch: Branch
    lines: list[str]
    x: float
    width: float
    y: float = 0.0
    inputs: "list[_Placed]" = field(default_factory=list)

    @property
    def height(self) -> float:
        return _LINE * (len(self.lines) + bool(self.branch.note)) + 12 if self.lines else 24

    @property
    def gate_x(self) -> float:
        """Where the gate's pill starts."""
        return self.x + (self.width + 8 if self.lines else 0)

    @property
    def gate_width(self) -> float:
        return max(40.0, text_width(_gate_text(self.branch), _SMALL) + 14)


def tree(title: str, root: Branch, *, legend: str = "", live: bool = False) -> str:
    """In a `live` tree each gate is a button that carries its branch's key, for the page to fold it."""
    nodes: list[_Placed] = []
    top = 36.0 if legend else 8.0
    _, bottom = _place(root, 8, top, _NARROW_BOX if _is_terse(root) else _WIDE_BOX, nodes)
    width = max(node.gate_x + (node.gate_width if node.branch.gate else 0) for node in nodes) + 8
    canvas = Canvas(
        title, max(width, text_width(legend) + 400 if legend else 0), bottom, role="group" if live else "img"
    )
    if legend:
        canvas.text(8, 14, legend, fill=MUTED)
        steps = ["< 1 %", *(f"≥ {share * 100:g} %" for share in HEAT_FROM)]
        for index, (colour, step) in enumerate(zip(HEAT, steps, strict=True)):
            left = text_width(legend) + 22 + 76 * index
            canvas.rect(left, 7, 14, 14, colour, rx=3, stroke=RULE)
            canvas.text(left + 19, 14, step, fill=MUTED, font_size=_SMALL)
    for node in nodes:
        start = node.gate_x + node.gate_width
        for inner in node.inputs:
            canvas.path(f"M{start:.1f} {node.y:.1f}H{inner.x - 12:.1f}V{inner.y:.1f}H{inner.x:.1f}", RULE)
    for node in nodes:
        _draw(canvas, node, live)
    return canvas.svg()


def _is_terse(branch: Branch) -> bool:
    fits = max(text_width(branch.label, 12.5), text_width(branch.note, _SMALL)) <= _NARROW_BOX - 14
    return fits and all(map(_is_terse, branch.inputs))


def _place(branch: Branch, x: float, top: float, box: float, nodes: list[_Placed]) -> tuple[_Placed, float]:
    """Places the branch below `top`, and returns the height at which it ends."""
    node = _Placed(branch, wrap(branch.label, box - 14, 3, 12.5) if branch.label else [], x, box)
    nodes.append(node)
    first, bottom = len(nodes), top
    for inner in branch.inputs:
        placed, bottom = _place(inner, node.gate_x + max(node.gate_width + 24, 68), bottom, box, nodes)
        node.inputs.append(placed)
    middle = (node.inputs[0].y + node.inputs[-1].y) / 2 if node.inputs else top
    node.y = max(middle, top + node.height / 2)
    if node.inputs and node.y > middle:
        for below in nodes[first:]:
            below.y += node.y - middle
        bottom += node.y - middle
    return node, max(bottom, node.y + node.height / 2 + _GAP)


def _gate_text(branch: Branch) -> str:
    return branch.gate if branch.inputs else f"{branch.gate} +"


def _draw(canvas: Canvas, node: _Placed, live: bool) -> None:
    branch = node.branch
    fill = PAPER if branch.heat is None else HEAT[sum(branch.heat >= share for share in HEAT_FROM)]
    if node.lines:
        top = node.y - node.height / 2
        with canvas.group(branch.hint or branch.label, data_marked="true" if branch.marked else None):
            edge, thickness = (BLUE, 3) if branch.marked else (RULE, 1)
            corner = 3 if branch.gate else 12
            canvas.rect(node.x, top, node.width, node.height, fill, rx=corner, stroke=edge, stroke_width=thickness)
            for index, line in enumerate(node.lines):
                canvas.text(node.x + 9, top + 13.5 + _LINE * index, line, font_size=12.5)
            if branch.note:
                note = shorten(branch.note, node.width - 14, _SMALL)
                canvas.text(node.x + 9, top + node.height - 13, note, fill="#3d4754", font_size=_SMALL)
        if branch.gate:
            canvas.line(node.x + node.width, node.y, node.gate_x, node.y)
    if branch.gate:
        button = {
            "role": "button",
            "tabindex": "0",
            "data_key": branch.key,
            "aria_expanded": str(bool(branch.inputs)).lower(),
            "aria_label": f"{branch.label} {branch.gate}".strip(),
        }
        with canvas.group(**(button if live and branch.foldable else {})):
            ground, ink = (INK, PAPER) if branch.inputs else (PAPER if node.lines else fill, INK)
            canvas.rect(node.gate_x, node.y - 12, node.gate_width, 24, ground, rx=12, stroke=INK)
            middle = node.gate_x + node.gate_width / 2
            canvas.text(middle, node.y, _gate_text(branch), "middle", fill=ink, font_size=_SMALL, font_weight="600")
