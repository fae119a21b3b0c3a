"""Random event trees and their F–N curves, against every state."""

import itertools
import math
import random
from collections import Counter

import pytest
from pytest import approx

from tests.engine.brute_force import calc, codes, document, random_tree
from zos_web.engine.problems import InputError

ENDS = {"fire": (1, 10), "blast": (12, 500), "toxic": (1, 0), "spill": (0, 3)}  # deaths, loss


class RandomEventTree:
    """Its barriers are fault trees over shared causes. Some trees lose a sequence, or gain one that overlaps."""

    def __init__(self, seed, started=None):
        self.rng = rng = random.Random(seed)
        self.p = {f"x{i}": rng.choice([rng.random(), rng.random(), rng.random(), 0, 1]) for i in range(6)}
        self.rate = rng.uniform(0.01, 5) if (seed % 2 if started is None else started) else None
        self.barriers = [random_tree(rng, list(self.p), 2, negation=seed % 3 == 0) for _ in range(3)]
        self.sequences = [(path, rng.choice([None, *ENDS])) for path in self._paths([])]
        if seed % 5 == 1 and len(self.sequences) > 1:
            self.sequences.pop(rng.randrange(len(self.sequences)))
        if seed % 5 == 2:
            self.sequences.append(([(rng.randrange(3), True)], rng.choice(list(ENDS))))
        self.ends = {end: ENDS[end] for _, end in self.sequences if end}

    def _paths(self, taken):
        depth = taken[-1][0] + 1 if taken else 0
        if depth >= len(self.barriers) or (taken and self.rng.random() < 0.2):
            return [taken]
        depth = self.rng.choice([depth, depth, len(self.barriers) - 1])
        return [path for holds in (False, True) for path in self._paths([*taken, (depth, holds)])]

    @property
    def document(self):
        sequences = [
            {"path": [f"b{at}" if holds else f"!b{at}" for at, holds in path], **({"outcome": end} if end else {})}
            for path, end in self.sequences
        ]
        return document(
            self.p | ({"leak": {"frequency": self.rate}} if self.rate else {}),
            events={f"b{at}": {"formula": text} for at, (text, _) in enumerate(self.barriers)},
            event_trees={"t": {"sequences": sequences, **({"start": "leak"} if self.rate else {})}},
            outcomes={end: {"deaths": deaths, "losses": {"p": loss}} for end, (deaths, loss) in self.ends.items()},
        )

    def states(self):
        """How often each state comes, and the rows of the sequences that hold in it."""
        for values in itertools.product((False, True), repeat=len(self.p)):
            state = set(itertools.compress(self.p, values))
            if chance := math.prod(p if name in state else 1 - p for name, p in self.p.items()):
                held = [holds(state) for _, holds in self.barriers]
                rows = [row for row, (path, _) in enumerate(self.sequences) if all(held[at] == on for at, on in path)]
                yield chance * (self.rate or 1), rows


def curve(masses):
    return [[size, sum(mass for other, mass in masses.items() if other >= size)] for size in sorted(masses) if size]


def flat(points):
    return [number for point in points for number in point]


@pytest.mark.parametrize("seed", range(80))
def test_sequences_outcomes_and_curves_equal_enumeration(seed):
    tree = RandomEventTree(seed)
    sequences, ends, deaths, losses, counts = Counter(), Counter(), Counter(), Counter(), set()
    for frequency, rows in tree.states():
        reached = {tree.sequences[row][1] for row in rows} - {None}
        sequences.update(dict.fromkeys(rows, frequency))
        ends.update(dict.fromkeys(reached, frequency))
        deaths[sum(ENDS[end][0] for end in reached)] += frequency
        losses[sum(ENDS[end][1] for end in reached)] += frequency
        counts.add(min(len(rows), 2))
    result = calc(tree.document)
    found = result["event_trees"]["t"]["sequences"]
    assert [one["frequency"] for one in found] == approx([sequences[row] for row in range(len(found))])
    assert {end: one["frequency"] for end, one in result["outcomes"].items()} == approx({e: ends[e] for e in tree.ends})
    assert flat(result["risk"]["fn"]) == approx(flat(curve(deaths)))
    assert flat(result["risk"]["fg"]) == approx(flat(curve(losses)))
    assert (result["risk"]["deaths"] or 0) == approx(sum(size * mass for size, mass in deaths.items()))
    assert ("sequences_overlap" in codes(result), "sequences_incomplete" in codes(result)) == (2 in counts, 0 in counts)


@pytest.mark.parametrize("seed", range(20))
def test_folded_constants_keep_their_importance_and_can_be_moved(seed):
    tree = RandomEventTree(seed, started=False)
    protections = {name: {"cost": 1, "set": {name: {"probability": 0.5}}} for name in tree.p}
    model = tree.document | {"stages": {"s": {"years": 1, "set": protections["x0"]["set"]}}, "protections": protections}

    def run(name, p):
        return calc(tree.document, set={name: {"probability": p}})

    result = calc(model, "importance")
    assert result["risk"]["life_cycle"] == approx(run("x0", 0.5)["risk"]["expected"])
    for name, effect in calc(model, "protections")["protection"]["effects"].items():
        assert effect["risk"] == approx(run(name, 0.5)["risk"]["expected"])
    ends = {name: (run(name, 0)["outcomes"], run(name, 1)["outcomes"]) for name in tree.p}
    for end, outcome in result["outcomes"].items():
        for name, (never, always) in ends.items():
            significance = outcome["importance"].get(name, {"significance": 0})["significance"]
            assert significance == approx(always[end]["probability"] - never[end]["probability"], abs=1e-12)


def test_a_swept_constant_is_not_folded():
    model = document({"a": {"probability": "q"}, "b": 0.5}, "a & b", parameters={"q": 0})
    swept = calc(model, sweep={"parameter": "q", "from": 0, "to": 1, "points": 3})["sweep"]
    assert swept["outcomes"]["y"]["probability"] == [0, 0.25, 0.5]


def test_where_the_whole_logic_does_not_fit_the_paths_say_what_they_leave_out():
    tangle = " | ".join(f"x{i} & x{(i * 7 + 3) % 24} & x{(i * 5 + 1) % 24}" for i in range(24))
    model = document({"off": 0, "a": 0.1, **{f"x{i}": 0.1 for i in range(24)}}, f"a | off & ({tangle})")
    result = calc(model, "paths", node_limit=20)
    assert (result["outcomes"]["y"]["probability"], result["outcomes"]["y"]["paths"]["count"]) == (0.1, 1)
    assert "constants_folded" in codes(result)
    assert calc(model, "paths")["outcomes"]["y"]["paths"]["count"] > 1


def test_bounds_that_meet_are_the_answer():
    names = [f"x{i}" for i in range(12)]
    ring = " | ".join(f"{a} & {b}" for a, b in zip(names, [*names[1:], names[0]], strict=True))
    model = document(dict.fromkeys(names, 0.1), ring)
    result = calc(model, node_limit=10)
    assert result["outcomes"]["y"]["probability"] == approx(calc(model)["outcomes"]["y"]["probability"], rel=1e-8)
    assert (result["outcomes"]["y"]["exact"], "bounds_only" in codes(result)) == (True, False)


SPLIT = {"start": "a", "sequences": [{"path": ["b"], "outcome": "y"}, {"path": ["!b"]}]}


def test_an_outcome_holds_by_its_own_logic_or_by_a_sequence():
    given = {"a": {"frequency": 2}, "b": 0.25, "c": {"frequency": 3}}
    model = document(given, event_trees={"t": SPLIT}, outcomes={"y": {"paths": [["c", "b"]]}})
    got = calc(model)["outcomes"]["y"]
    assert got["frequency"] == approx(1.25)
    assert got["by_initiator"] == {"a": {"chance": 0.25, "frequency": 0.5}, "c": {"chance": 0.25, "frequency": 0.75}}


def test_two_trees_of_one_initiator_make_one_accident():
    other = {"start": "a", "sequences": [{"path": ["c"], "outcome": "z"}, {"path": ["!c"]}]}
    outcomes = {"y": {"deaths": 1}, "z": {"deaths": 2}}
    model = document(
        {"a": {"frequency": 2}, "b": 0.5, "c": 0.5}, event_trees={"t": SPLIT, "u": other}, outcomes=outcomes
    )
    assert calc(model)["risk"]["fn"] == [[1, 1.5], [2, 1], [3, 0.5]]


def test_with_no_probability_the_curve_is_unknown_and_the_deaths_have_bounds():
    risk = calc(document({"a": {"possibility": 0.1}}, outcomes={"y": {"formula": "a", "deaths": 3}}))["risk"]
    assert (risk["fn"], risk["deaths"], risk["deaths_bounds"]) == (None, None, approx([0, 0.3]))


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"event_trees": {"t": {**SPLIT, "start": "nothing"}}}, ("event_trees", "t", "start")),
        (
            {"event_trees": {"t": {"sequences": [{"path": ["a", "b &"]}]}}},
            ("event_trees", "t", "sequences", 0, "path", 1),
        ),
        ({"event_trees": {"t": {"sequences": [{"path": ["y"], "outcome": "y"}]}}}, ("outcomes", "y")),
        ({"describes": "success"}, ("event_trees", "t")),
        ({"outcomes": {"y": {"deaths": -1}}}, ("outcomes", "y", "deaths")),
        ({"outcomes": {"y": {}, "lonely": {}}}, ("outcomes", "lonely")),
    ],
)
def test_a_faulty_tree_is_refused_at_its_place(change, place):
    with pytest.raises(InputError) as refusal:
        calc(document({"a": 0.1, "b": 0.1}, event_trees={"t": SPLIT}, outcomes={"y": {}}) | change)
    assert refusal.value.problems[0].place == place


def test_an_impossible_sequence_on_one_occasion_is_no_figure_for_a_year():
    given = {"a": {"probability": 0.1, "per": "occasion"}, "b": {"probability": 0, "per": "occasion"}}
    result = calc(document(given, event_trees={"t": SPLIT}, outcomes={"y": {}}))
    found = [result["outcomes"]["y"], *result["event_trees"]["t"]["sequences"]]
    assert [(one["frequency"], one["yearly"]) for one in found] == [(0, False), (0, False), (0.1, False)]


def test_a_constant_does_not_change_an_initiators_paths():
    def frequency(p):
        return calc(document({"job": {"frequency": 3}, "a": p, "b": 0.5}, "b & (job | a)"))["outcomes"]["y"][
            "frequency"
        ]

    assert frequency(1) == approx(frequency(1 - 1e-12)) == 2
