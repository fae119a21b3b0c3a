"""Writes formulas in signs or in words, with no recursion, and stops when enough names are written."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from zos_web.engine.syntax.formulas import Formula, Gate

# A sign with an opening bracket stands before a list of its inputs.
SIGNS = {
    "and": " ∧ ",
    "or": " ∨ ",
    "xor": " xor ",
    "not": "¬",
    "atleast": "atleast({k}, ",
    "exactly": "exactly({k}, ",
    "true": "true",
    "false": "false",
}


@dataclass
class Speller:
    """`expand` gives the formula to write in place of a name, if any. All its texts share `names_left`."""

    names_left: int
    signs: Mapping[str, str] = field(default_factory=lambda: SIGNS)
    show: Callable[[str], str] = str
    expand: Callable[[str], Formula | None] = lambda _name: None
    complete: bool = True

    def write(self, formula: Formula) -> str:
        pieces = []
        # A tuple is a formula with the kind of gate around it; a text is written as it is.
        pending: list[Iterator[str | tuple[Formula, str]]] = [iter([(formula, "")])]
        while pending:
            item = next(pending[-1], None)
            if item is None:
                pending.pop()
            elif isinstance(item, str):
                pieces.append(item)
            elif isinstance(part := item[0], Gate):
                pending.append(self._gate(part, item[1]))
            elif isinstance(part, str) and (inner := self.expand(part)) is not None:
                pending.append(iter([(inner, item[1])]))
            elif self.names_left:
                self.names_left -= 1
                pieces.append(self.show(part) if isinstance(part, str) else self.signs[str(part).lower()])
            else:
                self.complete = False
                return "".join(pieces) + "…"
        return "".join(pieces)

    def _gate(self, gate: Gate, around: str) -> Iterator[str | tuple[Formula, str]]:
        sign = self.signs[gate.kind]
        if gate.kind == "not":
            opening, between, closing = sign, "", ""
        elif "(" in sign:
            opening, between, closing = sign.format(k=gate.k), ", ", ")"
        else:
            bare = around in ("", gate.kind) or "(" in self.signs[around]
            opening, between, closing = "" if bare else "(", sign, "" if bare else ")"
        for index, part in enumerate(gate.inputs):
            yield between if index else opening
            yield part, gate.kind
        yield closing
