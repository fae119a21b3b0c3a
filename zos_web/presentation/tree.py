"""A window on an outcome's tree. Events are shared, so the whole tree may be astronomically large: only what is open
is ever built. A node's key is its position, such as 0.2.1."""

import math
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from zos_web.engine.logic.compiler import definition_order
from zos_web.engine.syntax.formulas import Formula, Gate, names_in
from zos_web.i18n import N_
from zos_web.locale import gettext, pgettext
from zos_web.pictures.tree import Branch, legend, tree
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.causes import ranking
from zos_web.presentation.formatting import number, percent
from zos_web.presentation.measures import counted

MAX_NODES, MAX_LEVELS = 500, 40
_MAX_GATE_WIDTH = 16
_MAX_TRAIL_LENGTH = 8  # events above a found one; the tree starts lower down when there are more
_NOTES = {
    "frequency": N_("{value} a year"),
    "year": N_("p {value} in a year"),
    "occasion": N_("p {value} per occasion"),
}


@dataclass(frozen=True)
class More:
    """Inputs of a wide gate, folded together."""

    inputs: tuple[Formula, ...]


Part = Formula | More
_SYMBOLS = {"atleast": "vote", "exactly": "vote", "same": "or"}


class FoldingTree:
    def __init__(self, assessment: Assessment, outcome: str) -> None:
        self.assessment, self.model, self.outcome = assessment, assessment.model, outcome
        self.ranking = ranking(assessment, outcome) if outcome in assessment.outcomes else None
        self.cut = False

    def svg(self, root: str, opened: Sequence[str], mark: str = "", *, live: bool = False) -> str:
        """Opening a node opens those above it. Sets `cut` if more was asked for than is drawn."""
        keys = {".".join(steps[:end]) for key in opened for steps in [key.split(".")] for end in range(MAX_LEVELS)}
        top = self.branch(root, "0", mark)
        pending: deque[tuple[Part, Branch]] = deque([(root, top)])
        count, self.cut = 1, any(key.count(".") >= MAX_LEVELS - 1 for key in opened)
        drawn: dict[str, Branch] = {}
        folded: list[tuple[str, Branch]] = []
        while pending:
            part, branch = pending.popleft()
            wanted = (branch.key in keys or not branch.foldable) and not (isinstance(part, str) and part in drawn)
            inputs = self.inputs(part) if wanted else []
            if count + len(inputs) > MAX_NODES:
                self.cut, inputs = True, []
            count += len(inputs)
            branch.inputs = [self.branch(one, f"{branch.key}.{at}", mark) for at, one in enumerate(inputs)]
            pending.extend(zip(inputs, branch.inputs, strict=True))
            if isinstance(part, str) and inputs:
                drawn[part] = branch
            elif isinstance(part, str):
                folded.append((part, branch))
        signs: dict[str, str] = {}
        for name, branch in folded:
            if home := drawn.get(name):
                home.entry = branch.sign = signs.setdefault(name, str(len(signs) + 1))
                branch.symbol, branch.foldable, branch.leads_to = "transfer", False, home.key
        return tree(gettext("Tree of “{name}”").format(name=self.assessment.title(root)), top, live=live)

    def legend(self) -> str:
        """Of the symbols that this tree can show."""
        parts: list[Part] = list(self._parents)
        for part in parts:
            parts += [one for one in self._gate(part)[1] if not isinstance(one, str)]
        used = (
            {"transfer"} | {self._symbol(part) for part in parts} | {one for part in parts for one in self._marks(part)}
        )
        meanings = {
            "and": gate_sign("and"),
            "or": gate_sign("or"),
            "xor": gettext("Exclusive OR"),
            "vote": gettext("At least k of n; with =, exactly k"),
            "not": gate_sign("not"),
            "basic": gettext("Precondition"),
            "undeveloped": gettext("Undeveloped event"),
            "house": gettext("Constant condition"),
            "transfer": gettext("Drawn elsewhere"),
            "initiator": gettext("Initiator"),
            "repeated": gettext("Repeated event"),
        }
        entries = [(key, meaning) for key, meaning in meanings.items() if key in used]
        return legend(gettext("Symbols of the tree"), entries, self.ranking.title if self.ranking else "")

    def first_view(self, root: str, leaves: int = 16, levels: int = 4) -> list[str]:
        """The keys to open so that the top of the tree has about so many leaves and levels."""
        opened, seen, used = [], set(), 1
        pending: deque[tuple[Part, str, int]] = deque([(root, "0", 0)])
        while pending:
            part, key, depth = pending.popleft()
            inputs = self.inputs(part)
            fits = key == "0" or (used + len(inputs) - 1 <= leaves and depth < levels and not isinstance(part, More))
            if inputs and fits and not (isinstance(part, str) and part in seen):
                opened.append(key)
                seen.add(part if isinstance(part, str) else "")
                used += len(inputs) - 1
                pending.extend((one, f"{key}.{at}", depth + 1) for at, one in enumerate(inputs))
        return opened

    def search(self, text: str) -> list[str]:
        """Names under the outcome whose name or label holds the text; an exact match comes first."""
        text = text.strip().casefold()
        spellings = {name: (name.casefold(), self.model.label_of(name).casefold()) for name in self._parents}
        found = [name for name, both in spellings.items() if text in both[0] or text in both[1]]
        return sorted(found, key=lambda name: text not in spellings[name])

    def holds(self, name: str) -> bool:
        return name in self._parents

    def reveal(self, name: str) -> tuple[str, str]:
        """The root to draw from, and the key to open, so that the name shows."""
        trail = [name]
        while len(trail) <= _MAX_TRAIL_LENGTH and (parent := self._parents[trail[0]]) is not None:
            trail.insert(0, parent)
        key = "0"
        for above, below in pairwise(trail):
            key += self._position(above, below)
        if key.count(".") >= MAX_LEVELS - 1 and len(trail) > 2:
            return trail[-2], "0" + self._position(trail[-2], name)
        return trail[0], key

    def _position(self, above: str, below: str) -> str:
        pending: deque[tuple[Part, str]] = deque([(above, "")])
        while True:
            part, key = pending.popleft()
            if part == below:
                return key
            if not key or not isinstance(part, str):
                pending.extend((one, f"{key}.{at}") for at, one in enumerate(self.inputs(part)))

    @cached_property
    def _parents(self) -> dict[str, str | None]:
        """For each name under the outcome, the event through which it is nearest."""
        parents: dict[str, str | None] = {self.outcome: None}
        pending = deque([self.outcome])
        while pending:
            name = pending.popleft()
            for used in self._uses(name):
                if used not in parents:
                    parents[used] = name
                    pending.append(used)
        return parents

    def _uses(self, name: str) -> Iterator[str]:
        definition = self.model.definition(name)
        return (used for used, _ in (definition.uses() if definition else ()))

    @cached_property
    def _heats(self) -> dict[str, float]:
        """An event is as hot as the hottest precondition under it, so the colour leads the way down."""
        if not self.ranking:
            return {}
        heats = {name: abs(share) for name, share in self.ranking.shares.items()}
        for shared, about in self.assessment.result.get("common_causes", {}).items():
            for member in about["members"]:
                heats[member] = max(heats.get(member, 0), heats.get(shared, 0))
        for name in definition_order(self.model):
            heats[name] = max((heats.get(used, 0) for used in self._uses(name)), default=0)
        return heats

    def _heat(self, part: Part) -> float:
        if isinstance(part, Gate | More):
            return max((self._heats.get(name, 0) for one in part.inputs for name in names_in(one)), default=0)
        return self._heats.get(part, 0) if isinstance(part, str) else 0

    def _gate(self, part: Part) -> tuple[str, tuple[Formula, ...]]:
        """The kind and the inputs; nothing for a leaf."""
        if isinstance(part, More):
            return "more", part.inputs
        if isinstance(part, Gate):
            return part.kind, part.inputs
        if not isinstance(part, str) or not (definition := self.model.definition(part)) or not definition.has_logic:
            return "", ()
        if definition.network:
            return "network", tuple(dict.fromkeys(self._uses(part))) or (True,)
        formula = self._formula(part)
        return self._gate(formula) if isinstance(formula, Gate) else ("same", (formula,))

    def _formula(self, name: str) -> Formula:
        definition: Any = self.model.definition(name)
        if not definition.paths:
            return definition.formula
        ways = [Gate("and", tuple(path)) if len(path) > 1 else path[0] for path in definition.paths]
        return Gate("or", tuple(ways)) if len(ways) > 1 else ways[0]

    def inputs(self, part: Part) -> list[Part]:
        inputs = self._gate(part)[1]
        if len(inputs) <= _MAX_GATE_WIDTH:
            return list(inputs)
        if not isinstance(part, More):
            hottest = sorted(inputs, key=lambda one: -self._heat(one))
            return [*hottest[:10], More(tuple(hottest[10:]))]
        size = max(_MAX_GATE_WIDTH, math.ceil(len(inputs) / _MAX_GATE_WIDTH))
        return [More(inputs[start : start + size]) for start in range(0, len(inputs), size)]

    def branch(self, part: Part, key: str = "", mark: str = "") -> Branch:
        """Folded, if it has inputs."""
        kind, inputs = self._gate(part)
        branch = Branch("", symbol=self._symbol(part), key=key, marks=self._marks(part), foldable=bool(inputs))
        branch.heat = self._heat(part) if self.ranking else None
        if branch.symbol == "vote":
            gate: Any = self._formula(part) if isinstance(part, str) else part
            branch.sign = f"{'=' * (kind == 'exactly')}{gate.k}/{len(inputs)}"
        elif kind == "network":
            branch.sign = pgettext("gate", "NET")
        if isinstance(part, More):
            branch.label, branch.sign = gettext("More inputs of the same gate"), "…"
        elif isinstance(part, Gate):
            branch.label = _described(part)
            # Folded, a NOT would hide the one name that it negates.
            branch.foldable = part.kind != "not" or not isinstance(part.inputs[0], str)
        elif isinstance(part, bool):
            branch.label = gettext("always holds") if part else gettext("never holds")
        else:
            branch.label, branch.marked = self.assessment.title(part), part == mark
            branch.notes = self._notes(part)
            branch.hint = branch.label if branch.label == part else f"{branch.label} ({part})"
        return branch

    def _symbol(self, part: Part) -> str:
        if kind := self._gate(part)[0]:
            return _SYMBOLS.get(kind, kind)
        return "house" if isinstance(part, bool) else "basic" if part in self.model.preconditions else "undeveloped"

    def _marks(self, part: Part) -> list[str]:
        if not isinstance(part, str):
            return []
        precondition = self.model.preconditions.get(part)
        return ["initiator"] * bool(precondition and precondition.frequency is not None) + ["repeated"] * (
            self._times_used[part] > 1
        )

    @cached_property
    def _times_used(self) -> Counter[str]:
        return Counter(used for name in self._parents for one in self._gate(name)[1] for used in names_in(one))

    def _notes(self, name: str) -> list[str]:
        figures = self.assessment.outcomes.get(name) or self.assessment.result.get("preconditions", {}).get(name)
        if not figures:
            return [name] if self.model.label_of(name) != name else []
        is_outcome = name in self.assessment.outcomes
        unit = self.assessment.unit(name) if is_outcome else self.assessment.precondition_units[name]
        shown: dict[str, Any] = counted(figures) if unit == "frequency" else dict(figures)
        known = shown["probability"] is not None
        value = number(shown["probability"] if known else shown["bounds"][1], 3)
        sign = "≤ " if not known else "" if unit == "frequency" else "= "
        template = gettext(_NOTES[unit]) if unit in _NOTES else "p {value}"
        if unit == "frequency" and is_outcome and self.assessment.success:
            template = gettext("failures a year: {value}")
        note = template.format(value=sign + value)
        share = self.ranking.shares.get(name) if self.ranking else None
        if share is None:
            return [note]
        return [note, f"< {percent(0.001)}" if 0 < share < 0.001 else percent(share, 2)]


def _described(gate: Gate) -> str:
    """What stands in the box of a gate that has no name."""
    texts = {
        "and": gettext("All of these"),
        "or": gettext("Any of these"),
        "not": gettext("Not this"),
        "xor": gettext("Only one of these") if len(gate.inputs) == 2 else gettext("An odd number of these"),
        "atleast": gettext("At least {k} of these"),
        "exactly": gettext("Exactly {k} of these"),
    }
    return texts[gate.kind].format(k=gate.k)


def gate_sign(kind: str, k: int = 0) -> str:
    signs = {
        "and": pgettext("gate", "AND"),
        "or": pgettext("gate", "OR"),
        "not": pgettext("gate", "NOT"),
        "xor": "XOR",
        "atleast": f"≥ {k}",
        "exactly": f"= {k}",
    }
    return signs[kind]
