"""Checks Open-PSA event trees, and unfolds one into its paths: branches, rules, blocks and links are written out."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from zos_web.engine.model.event_trees import MAX_PATH_LENGTH, MAX_SEQUENCES
from zos_web.formats.openpsa.definitions import Definition, Definitions
from zos_web.formats.openpsa.xml_file import Element
from zos_web.i18n import N_

MAX_STEPS = 1_000_000  # instructions followed, in all the trees of a model
COLLECTS = ("collect-formula", "collect-expression")
_LINK = "event-tree"


class Collected(NamedTuple):
    element: Element  # the instruction
    place: "Place"


@dataclass(frozen=True)
class Place:
    """What a path has settled so far."""

    initiator: str
    states: Mapping[str, str] = field(default_factory=dict)  # of this tree's functional events
    houses: Mapping[Definition, bool] = field(default_factory=dict)
    conditions: Mapping[str, bool] = field(default_factory=dict)


@dataclass(eq=False)
class Branch:
    """It leaves a fork on `event`, or on a `condition` that parameters decide. It forks again, or ends."""

    element: Element
    event: Definition | None = None
    state: str = ""
    condition: tuple[str, bool] | None = None
    collected: list[Collected] = field(default_factory=list)
    onward: list["Branch"] = field(default_factory=list)
    end: Definition | None = None

    def walk(self) -> Iterator["Branch"]:
        pending = [self]
        while pending:
            yield (branch := pending.pop())
            pending += reversed(branch.onward)


Pending = tuple[Element, "Pending"] | None


class Trees:
    """`meant` has the definition that each fork, reference and `set-house-event` names."""

    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self.meant: dict[Element, Definition] = {}
        self.instructions: list[tuple[Element, Definition]] = []
        self._uses: dict[Definition, list[Element]] = {}
        self._bodies: dict[Definition, list[Element]] = {}
        self._steps = self._ends = 0
        owners = [one for one in definitions.of_trees if one.kind in (_LINK, "branch", "sequence", "rule")]
        for owner in owners:
            self._check(owner)
        self._check_together()

    def unfolded(self, tree: Definition, initiator: str, decide: Callable[[Element, Place], bool | str]) -> Branch:
        """`decide` gives a condition's truth, or its expression if that hangs on parameters."""
        root = Branch(tree.element)
        work = [(root, _before(self._bodies[tree], None), Place(initiator), 0)]
        while work:
            branch, pending, place, depth = work.pop()
            forks = self._follow(branch, pending, place, decide)
            branch.onward = [onward for onward, _, _ in forks]
            depth += 0 if branch is root else max(1, len(branch.collected))  # the start is no step of a path
            self._ends += not forks
            if depth > MAX_PATH_LENGTH:
                raise branch.element.error(N_("a path has at most {limit} steps"), limit=MAX_PATH_LENGTH)
            if self._ends > MAX_SEQUENCES:
                raise tree.element.error(N_("a model has at most {limit} sequences"), limit=MAX_SEQUENCES)
            work += [(*fork, depth) for fork in forks]
        return root

    def _follow(
        self, branch: Branch, pending: Pending, place: Place, decide: Callable[[Element, Place], bool | str]
    ) -> list[tuple[Branch, Pending, Place]]:
        """To the next fork, whose branches it returns."""
        while pending:
            element, pending = pending
            tag, meant = element.tag, self.meant.get(element)
            self._steps += 1
            if self._steps > MAX_STEPS:
                raise element.error(N_("the event trees unfold into more than {limit} instructions"), limit=MAX_STEPS)
            if tag in COLLECTS:
                branch.collected.append(Collected(element, place))
            elif tag == "block":
                pending = _before(element.children, pending)
            elif meant is None:
                test = decide(element.children[0], place)
                arms = {True: _before(element.children[1:2], pending), False: _before(element.children[2:], pending)}
                if isinstance(test, str) and test not in place.conditions:
                    return [
                        (
                            Branch(element, condition=(test, holds), end=branch.end),
                            arm,
                            replace(place, conditions={**place.conditions, test: holds}),
                        )
                        for holds, arm in arms.items()
                    ]
                pending = arms[place.conditions[test] if isinstance(test, str) else test]
            elif tag == "set-house-event":
                place = replace(place, houses={**place.houses, meant: element.children[0].truth()})
            elif tag == "fork":
                return [
                    (
                        Branch(path, meant, state),
                        _before(path.children, None),
                        replace(place, states={**place.states, meant.given_name: state}),
                    )
                    for path in element.children
                    for state in [path.require("state")]
                ]
            elif tag == _LINK:
                # What follows a link counts only for a further link.
                linked = (Branch(element), _before(self._bodies[meant], None), replace(place, states={}))
                return [linked, *([(Branch(element), pending, place)] if pending else [])]
            else:
                branch.end = meant if tag == "sequence" else branch.end
                pending = _before(self._bodies[meant], pending)
        return []

    def _check(self, owner: Definition) -> None:
        body = owner.body
        if owner.kind == _LINK:
            if len(body) != 1:
                raise owner.element.error(N_("<{tag}> needs exactly one <{part}>"), part="initial-state")
            body = body[0].arguments()
        elif not body and owner.kind != "sequence":
            raise owner.element.error(N_("<{tag}> is empty"))
        self._bodies[owner], self._uses[owner] = body, []
        scope = owner.path if owner.kind == _LINK else owner.scope
        pending = [(body, owner.kind in (_LINK, "branch"))]
        while pending:
            elements, ends = pending.pop()
            for element in elements[:-1] if ends else elements:
                pending.append((self._check_instruction(element, owner), False))
            if ends:
                pending += [(path.arguments(), True) for path in self._check_end(elements[-1], owner, scope)]

    def _check_instruction(self, element: Element, owner: Definition) -> list[Element]:
        """Returns the instructions inside it."""
        self.instructions.append((element, owner))
        if element.tag in COLLECTS:
            element.arguments(1)
        elif element.tag == "if":
            return element.arguments(2, 3)[1:]
        elif element.tag == "block":
            element.check()
            return element.children
        elif element.tag == "set-house-event":
            (value,) = element.arguments(1)
            if value.tag not in ("constant", "bool"):
                raise value.unsupported()
            if element.attributes.get("direction", "forward").strip() != "forward":
                raise element.error(N_("the attribute “{name}” of <{tag}> is not supported"), name="direction")
            value.truth()
            self.meant[element] = self._definitions.named("house-event", element, "name")
        elif element.tag in ("rule", _LINK):
            element.arguments(0)
            self.meant[element] = self._definitions.named(element.tag, element, "name")
        else:
            raise element.unsupported()
        self._uses[owner].append(element)
        return []

    def _check_end(self, element: Element, owner: Definition, scope: str) -> list[Element]:
        """Returns the paths of a fork."""
        self._uses[owner].append(element)
        if element.tag in ("sequence", "branch"):
            element.arguments(0)
            self.meant[element] = self._definitions.named(element.tag, element, "name", scope)
            return []
        if element.tag != "fork":
            raise element.error(N_("a branch ends in <fork>, <sequence> or <branch>, not in <{tag}>"))
        self.meant[element] = self._definitions.named("functional-event", element, "functional-event", scope)
        states = set()
        for path in element.arguments():
            if path.tag != "path":
                raise path.unsupported()
            if (state := path.require("state")) in states:
                raise path.error(N_("this fork has two paths for the state “{name}”"), name=state[:50])
            states.add(state)
        return element.children

    def _check_together(self) -> None:
        under = {
            owner: [self.meant[use] for use in uses if self.meant.get(use) in self._uses]
            for owner, uses in self._uses.items()
        }
        try:
            order = list(TopologicalSorter(under).static_order())
        except CycleError as error:
            circle = error.args[1][::-1]
            names = " → ".join(one.given_name for one in circle[:20])
            raise circle[0].element.error(N_("these lead back to themselves: {names}"), names=names) from None
        collects: dict[Definition, set[str]] = {}
        links: set[Definition] = set()
        first_fork: dict[Definition, Element] = {}
        ranks = {one: rank for rank, one in enumerate(self._definitions.of_trees)}

        def next_fork(body: list[Element]) -> Element | None:
            return body[-1] if body[-1].tag == "fork" else first_fork.get(self.meant[body[-1]])

        for owner in order:
            uses = self._uses[owner]
            collects[owner] = {use.tag for use in uses if use.tag in COLLECTS}.union(*map(collects.get, under[owner]))  # type: ignore[arg-type]
            if len(collects[owner]) > 1:
                template = N_("“{name}” collects both formulas and expressions. An event tree takes only one kind")
                raise owner.element.error(template, name=owner.given_name)
            for use in uses:
                if use.tag == _LINK or (use.tag == "rule" and self.meant[use] in links):
                    if owner.kind not in ("sequence", "rule"):
                        raise use.error(N_("only a sequence can link to another event tree"))
                    links.add(owner)
                for path in use.children if use.tag == "fork" else ():
                    if (later := next_fork(path.children)) and ranks[self.meant[later]] <= ranks[self.meant[use]]:
                        template = N_(
                            "the fork on “{name}” follows that on “{other}”. A path takes each functional event "
                            "once, in the order in which they are defined"
                        )
                        raise later.error(template, name=self.meant[later].given_name, other=self.meant[use].given_name)
            if owner.kind == "branch" and (fork := next_fork(owner.body)):
                first_fork[owner] = fork


def _before(elements: list[Element], pending: Pending) -> Pending:
    for element in reversed(elements):
        pending = (element, pending)
    return pending
