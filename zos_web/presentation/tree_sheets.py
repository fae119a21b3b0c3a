"""An outcome's whole tree, cut into sheets that each fit a page and are joined by transfer symbols."""

from collections import Counter, deque
from dataclasses import dataclass, field
from typing import NamedTuple

from zos_web.locale import gettext
from zos_web.pictures.tree import Branch, fits, tree
from zos_web.presentation.tree import FoldingTree, Part

COLUMNS, HEIGHT = 5, 900


class Sheet(NamedTuple):
    title: str
    svg: str
    has_transfers: bool


@dataclass
class _Place:
    """Where a branch is drawn, and the transfers that lead there, each with its sheet."""

    part: Part
    sheet: int | None = None
    branch: Branch | None = None
    transfers: list[tuple[int, Branch]] = field(default_factory=list)


def sheets(logic: FoldingTree, first: int, limit: int) -> tuple[list[Sheet], bool]:
    """At most `limit` sheets, numbered from `first`, and whether they hold the whole tree."""
    places: dict[str | int, _Place] = {logic.outcome: _Place(logic.outcome)}
    waiting = deque(places.values())
    tops: list[tuple[_Place, Branch]] = []
    while waiting and len(tops) < limit:
        if (place := waiting.popleft()).branch is None:
            tops.append((place, _fill(logic, place, first + len(tops), places, waiting)))
    heads, within = {id(place) for place, _ in tops}, Counter[int | None]()
    for place in places.values():
        sign = "…" if place.branch is None else str(place.sheet)
        if place.branch and place.transfers:
            if id(place) not in heads:
                within[place.sheet] += 1
                sign += f".{within[place.sheet]}"
            place.branch.entry = sign
        for _, transfer in place.transfers:
            transfer.sign = sign
    leaving = {sheet for place in places.values() for sheet, _ in place.transfers}
    found = []
    for place, top in tops:
        title = _title(place, top)
        found.append(Sheet(title, tree(title, top, columns=COLUMNS), place.sheet in leaving))
    return found, all(place.branch for place in places.values())


def _fill(
    logic: FoldingTree, head: _Place, sheet: int, places: dict[str | int, _Place], waiting: deque[_Place]
) -> Branch:
    """Unfolds level by level while the sheet has room. What is left waits for a sheet of its own."""
    top = logic.branch(head.part)
    pending = deque([(head.part, top)])
    while pending:
        part, branch = pending.popleft()
        branch.foldable = False
        if not (inputs := logic.inputs(part)):
            continue
        # Only an event with a name can be shared.
        place = (
            head if branch is top else places.setdefault(part if isinstance(part, str) else id(branch), _Place(part))
        )
        if place.branch is None:
            branch.inputs = [logic.branch(one) for one in inputs]
            if branch is top or fits(top, COLUMNS, HEIGHT):
                place.sheet, place.branch = sheet, branch
                pending.extend(zip(inputs, branch.inputs, strict=True))
                continue
            waiting.append(place)
        branch.inputs, branch.symbol = [], "transfer"
        place.transfers.append((sheet, branch))
    return top


def _title(place: _Place, top: Branch) -> str:
    label = top.label if len(top.label) <= 150 else top.label[:150] + "…"
    title = gettext("Sheet {number}. {name}").format(number=place.sheet, name=label)
    if sources := sorted({sheet for sheet, _ in place.transfers}):
        template = (
            gettext("{title} (from sheet {sheets})") if len(sources) == 1 else gettext("{title} (from sheets {sheets})")
        )
        return template.format(title=title, sheets=", ".join(map(str, sources)))
    return title
