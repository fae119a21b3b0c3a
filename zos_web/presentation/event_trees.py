"""What follows a start: each event tree with its table, and its bow-tie."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from zos_web import pictures
from zos_web.engine.losses.risk import total
from zos_web.engine.syntax.formulas import Formula, write_formula
from zos_web.locale import gettext
from zos_web.presentation.assessment import Assessment, is_unseen, size_of
from zos_web.presentation.barriers import Barriers, joined, parts, signed
from zos_web.presentation.blocks import Column, Panel, ResultTable, Value
from zos_web.presentation.forks import Forks, Way
from zos_web.presentation.formatting import number
from zos_web.presentation.measures import with_units
from zos_web.presentation.units import Unit, figure_title, period_of, unit_name

MAX_DRAWN_TREES, MAX_DRAWN_SEQUENCES, MAX_DRAWN_COLUMNS = 20, 300, 40
_SHEET_ROWS = 22
_BOW_TIE_CAUSES, _BOW_TIE_LINES, _BOW_TIE_MARKS = 8, 12, 8


def event_trees(assessment: Assessment) -> Iterator[Panel | None]:
    for at, name in enumerate(assessment.result["event_trees"], 1):
        tree, drawn = _Tree(assessment.barriers, name), at <= MAX_DRAWN_TREES and not assessment.brief
        if drawn:
            yield tree.bow_tie(f"bow-tie-{at}")
        yield tree.panel(f"event-tree-{at}", drawn=drawn)


def awaiting_a_frequency(assessment: Assessment) -> dict[str, list[str]]:
    """The trees that no initiator starts, each with those of its ends whose figures are not yearly."""
    model, found = assessment.model, {}
    for name, tree in model.event_trees.items():
        ends = [end for end in tree.ends if not assessment.outcomes[end]["yearly"]]
        if ends and not model.initiators_of(used for used, _ in tree.uses()):
            found[name] = ends
    return found


class _Tree:
    def __init__(self, barriers: Barriers, name: str) -> None:
        self.barriers, self.assessment, self.name = barriers, barriers.assessment, name
        self.tree, self.figures = barriers.model.event_trees[name], self.assessment.result["event_trees"][name]
        self.title = self.assessment.part_title("event_trees", name)
        self.units = [
            self._unit(self.tree.formula_of(one), figures)
            for one, figures in zip(self.tree.sequences, self.figures["sequences"], strict=True)
        ]

    @cached_property
    def forks(self) -> Forks:
        return Forks(self.barriers, self.name)

    def _unit(self, formula: Formula, figures: Mapping[str, Any]) -> Unit:
        if self.barriers.initiators(formula):
            return "frequency" if figures["yearly"] else "mixed"
        used = self.barriers.causes(formula) & self.barriers.model.preconditions.keys()
        counted = set(map(self.assessment.scenario.per, used))
        if figures["yearly"]:  # so is what never happens, whatever it is counted in
            return "occasion" if counted == {"occasion"} and not figures["frequency_bounds"][1] else "year"
        return "mixed" if "year" in counted else "occasion"

    def _end(self, index: int) -> str:
        one = self.tree.sequences[index]
        end = self.assessment.title(one.outcome) if one.outcome else gettext("No harm")
        return f"{end}: {one.label}" if one.label and one.label != end and not self.assessment.brief else end

    def _step(self, step: Formula) -> str:
        if self.assessment.brief:
            return write_formula(step)
        barrier, holds = signed(step)
        return f"{self.barriers.words(barrier)}: {_answer(holds)}"

    def panel(self, key: str, *, drawn: bool) -> Panel:
        panel = Panel(key, gettext("Event tree: {name}").format(name=self.title), table=self._table())
        about: list[str] = []
        if drawn and len(self.units) <= MAX_DRAWN_SEQUENCES and len(self.forks.columns) <= MAX_DRAWN_COLUMNS:
            panel.draw = lambda: pictures.event_tree.event_tree(self._drawing)
            panel.draw_sheets = self._sheets
            about += self._how_to_read()
        elif not self.assessment.brief:
            about.append(gettext("This tree is past the limits of drawing; the table has all its sequences."))
        if any(one["frequency"] is None for one in self.figures["sequences"]):
            about.append(gettext("A sequence with no estimate has only bounds."))
        panel.about = " ".join(about)
        if (start := self.figures["start"]) and self.tree.start is not None:
            figure = f"{_figure(start)} ({unit_name(self._unit(self.tree.start, start))})"
            template = gettext("It starts from “{name}”: {figure}.")
            panel.given = template.format(name=self.barriers.words(self.tree.start), figure=figure)
        elif set(self.units) == {"occasion"}:
            panel.given = gettext("The tree has no start, so its figures are for one occurrence of what starts it.")
        return panel

    def _how_to_read(self) -> Iterator[str]:
        yield gettext("Read from left to right: at each fork, what the column names is so (“yes”) or is not (“no”).")
        chances = [way.chance for way in self.forks.ways() if way.step is not None]
        if any(chance is not None for chance in chances):
            yield gettext("Under a branch is its chance, given the way that leads to it.")
            if None in chances:
                yield gettext("It is left out where the result does not give it.")
        if self.forks.overlap:
            yield gettext("Sequences may hold at once here, so their figures are not to be added.")
        if self.forks.incomplete:
            yield gettext("A way that the tree does not list counts as harmless.")

    def _table(self) -> ResultTable:
        columns = [Column(gettext("Sequence")), Column(gettext("Branches taken")), Column(gettext("Ends in"))]
        columns += [Column(title, number) for title in ("", gettext("Lower bound"), gettext("Upper bound"))]
        sequences = self.figures["sequences"]
        rows: list[list[Value]] = [
            [
                str(at + 1),
                "; ".join(map(self._step, one.path)),
                self._end(at),
                found["frequency"],
                *found["frequency_bounds"],
            ]
            for at, (one, found) in enumerate(zip(self.tree.sequences, sequences, strict=True))
        ]
        if all(row[3] == row[4] == row[5] for row in rows):
            columns, rows = columns[:4], [row[:4] for row in rows]
        return with_units(columns, rows, self.units, 3)

    def _sheets(self) -> list[str]:
        count = len(self.units)
        size = math.ceil(count / math.ceil(count / _SHEET_ROWS))
        rows = (range(count)[first : first + size] for first in range(0, count, size))
        return [pictures.event_tree.event_tree(self._drawing, one) for one in rows]

    @cached_property
    def _drawing(self) -> "pictures.event_tree.Drawing":
        drawn, forks, start = pictures.event_tree, self.forks, self.figures["start"]
        branches = [
            drawn.Branch(way.column, way.row, one.row, one.last, *self._branch_words(way, one))
            for way in forks.ways()
            for one in way.onward
            if way.column >= 0
        ]
        # Sequences with the same path part after the last barrier.
        twins = [(way, one) for way in forks.ways() for one in way.onward if way.column < 0 and len(way.onward) > 1]
        branches += [drawn.Branch(len(forks.columns), way.row, one.row, one.last) for way, one in twins]
        ends = [
            drawn.End(
                str(at + 1),
                self._end(at),
                _figure(self.figures["sequences"][at]),
                bool(self.tree.sequences[at].outcome),
            )
            for at in forks.order
        ]
        columns = [*(" / ".join(map(self.barriers.words, one)) for one in forks.columns), ""]
        heading = figure_title(self.units[0] if len(set(self.units)) == 1 else period_of(self.units))
        if len(set(self.units)) > 1 and "frequency" in self.units:
            heading = gettext("Probability or frequency")
        first = ("", "")
        if start and self.tree.start is not None:
            first = (self.barriers.words(self.tree.start), _figure(start))
        title = gettext("Event tree: {name}").format(name=self.title)
        return drawn.Drawing(title, first, columns, branches, ends, (heading, gettext("Ends in")))

    def _branch_words(self, fork: Way, way: Way) -> tuple[str, str, str]:
        if way.step is None:
            return "", "", ""
        barrier, holds = signed(way.step)
        label = _answer(holds) if len(fork.barriers) == 1 else self.barriers.words(barrier if holds else way.step)
        chance = "" if way.chance is None else number(way.chance, 3)
        if way.chance is not None and 0.9995 <= way.chance < 1:
            chance = "≈ 1"
        return label, chance, self._step(way.step)

    def bow_tie(self, key: str) -> Panel | None:
        """A tree with no start has no middle. One with long paths is read better as it is."""
        harmful = [at for at, one in enumerate(self.tree.sequences) if one.outcome]
        start, figures = self.tree.start, self.figures["start"]
        if start is None or not figures or not harmful:
            return None
        shown = sorted(harmful, key=lambda at: -size_of(self.figures["sequences"][at]))[:_BOW_TIE_LINES]
        if any(len(self.tree.sequences[at].path) > _BOW_TIE_MARKS for at in shown):
            return None
        causes = self._causes(start)
        about = [
            gettext("Causes stand on the left, the event in the middle, and the harm that can follow on the right.")
            if causes
            else gettext("The event stands on the left, as the model gives it no causes, and the harm on the right."),
            gettext("A line is followed when every numbered mark on it is as shown."),
        ]
        if len(causes) > _BOW_TIE_CAUSES:
            about.append(gettext("Causes drawn: {shown} of {count}.").format(shown=_BOW_TIE_CAUSES, count=len(causes)))
        if len(shown) < len(harmful):
            template = gettext("Harmful sequences drawn: the {shown} likeliest of {count}.")
            about.append(template.format(shown=len(shown), count=len(harmful)))
        title = gettext("Bow-tie: {name}").format(name=self.title)

        def draw() -> str:
            event = pictures.bow_tie.Box(self.barriers.words(start), _with_unit(figures, self._unit(start, figures)))
            left = [self._cause_box(*one) for one in causes[:_BOW_TIE_CAUSES]]
            yes, no = gettext("yes: it is so"), gettext("no: it is not so")
            return pictures.bow_tie.bow_tie(title, left, event, self._end_boxes(harmful, sorted(shown)), yes=yes, no=no)

        return Panel(key, title, " ".join(about), draw=draw)

    def _causes(self, start: Formula) -> list[tuple[Formula, list[Formula] | None]]:
        """Each initiator, the commonest first, and each other way to the start. An initiator's layers come later."""
        found: Any = self.assessment.result["preconditions"]
        initiators = sorted(self.barriers.initiators(start), key=lambda name: (-found[name]["frequency"], name))
        logic = self.barriers.logic(start) if isinstance(start, str) else start
        if isinstance(logic, str) and logic == start:
            return []
        ways = self.barriers.ways_at_rest(logic) if initiators else parts(logic, "or")
        steps = [parts(way, "and") or [way] for way in ways]
        return [*((name, None) for name in initiators), *((one[0], one[1:]) for one in steps)]

    def _cause_box(self, cause: Formula, beside: list[Formula] | None) -> "pictures.bow_tie.Box":
        figure = ""
        if beside is None and isinstance(cause, str) and self.tree.start is not None:
            beside = self.barriers.layers(self.tree.start, cause)
            figure = f"{number(self.barriers.frequency(cause), 3)}\n{unit_name('frequency')}"
        steps = list(beside or ())
        if len(steps) > _BOW_TIE_MARKS:
            steps[_BOW_TIE_MARKS - 1 :] = [joined("and", steps[_BOW_TIE_MARKS - 1 :])]
        return pictures.bow_tie.Box(self.barriers.words(cause), figure, [self._marks(steps)])

    def _end_boxes(self, harmful: list[int], shown: list[int]) -> "list[pictures.bow_tie.Box]":
        """An end's figure is that of all this tree's sequences that end in it."""
        by_end, boxes = defaultdict(list), []
        for at in harmful:
            by_end[self.tree.sequences[at].outcome or ""].append(at)
        for end, rows in by_end.items():
            found, figure = [self.figures["sequences"][at] for at in rows], ""
            if (len(rows) == 1 or not self.forks.overlap) and len({self.units[at] for at in rows}) == 1:
                summed = {
                    "frequency": total(one["frequency"] for one in found),
                    "frequency_bounds": [0, math.fsum(one["frequency_bounds"][1] for one in found)],
                }
                figure = _with_unit(summed, self.units[rows[0]])
            if lines := [self._marks(self.tree.sequences[at].path) for at in rows if at in shown]:
                boxes.append(pictures.bow_tie.Box(self.assessment.title(end), figure, lines))
        return boxes

    def _marks(self, steps: list[Formula]) -> "list[pictures.bow_tie.Mark]":
        return [pictures.bow_tie.Mark(self.barriers.words(barrier), holds) for barrier, holds in map(signed, steps)]


def _answer(holds: bool) -> str:
    return gettext("yes") if holds else gettext("no")


def _figure(figures: Mapping[str, Any]) -> str:
    return ("≤ " if figures["frequency"] is None or is_unseen(figures) else "") + number(size_of(figures))


def _with_unit(figures: Mapping[str, Any], unit: Unit) -> str:
    return f"{_figure(figures)}\n{unit_name(unit)}"
