"""Event trees, bow-ties, layers of protection and the curves of accidents."""

import itertools
import math
import random
from xml.etree import ElementTree

import pytest

from tests.runs.samples import NASTY, store
from zos_web import library, locale
from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate, validate_options
from zos_web.presentation import conclusions, contents, summary
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.forks import Forks

CHANCES = {"a": 0.1, "b": 0.3, "c": 0.6, "d": 0.25}
HOLDS = {
    **{name: lambda state, name=name: state[name] for name in CHANCES},
    "e": lambda state: state["a"] or state["b"],
    "f": lambda state: state["b"] and state["c"],
}


@pytest.fixture(autouse=True)
def _in_english():
    with locale.override("en"):
        yield


def assess(document):
    model = validate(document)
    return Assessment(model, compute(model))


def panels(assessment, *outcomes):
    return {one.key: one for one in contents.panels(assessment, outcomes)}


def texts(svg):
    return [one.text for one in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text") if one.text]


def tree(paths, start="leak", **preconditions):
    known = {name: {"probability": p, "per": "occasion"} for name, p in CHANCES.items()}
    sequences = [{"path": path, "outcome": f"y{at}"} for at, path in enumerate(paths)]
    return {
        "format": "zos/1",
        "name": "m",
        "preconditions": {"leak": {"frequency": 2}, **known, **preconditions},
        "events": {"e": {"formula": "a | b"}, "f": {"formula": "b & c"}},
        "outcomes": {one["outcome"]: {"deaths": at + 1} for at, one in enumerate(sequences)},
        "event_trees": {"t": {"sequences": sequences, **({"start": start} if start else {})}},
    }


def chance_of(path):
    states = (dict(zip(CHANCES, one, strict=True)) for one in itertools.product([False, True], repeat=4))
    return sum(
        math.prod(p if state[name] else 1 - p for name, p in CHANCES.items())
        for state in states
        if all(HOLDS[step[-1]](state) != step.startswith("!") for step in path)
    )


def random_paths(rng, depth, flaws):
    if not depth or rng.random() < 0.15:
        return [[]]
    name = rng.choice(list(HOLDS))
    steps = rng.choice([[name], [name, "!d"], [name, f"!{name}", "c"]]) if rng.random() < flaws else [name, f"!{name}"]
    return [[step, *rest] for step in dict.fromkeys(steps) for rest in random_paths(rng, depth - 1, flaws)]


@pytest.mark.parametrize("seed", range(24))
def test_a_branch_shows_its_conditional_chance_or_none(seed):
    flaws = 0.4 * (seed % 2)
    paths = random_paths(random.Random(seed), 3, flaws)
    assessment = assess(tree(paths, "leak" if seed % 3 else None))
    pending = [(Forks(assessment.barriers, "t").root, [])]
    while pending:
        fork, before = pending.pop()
        for way in (one for one in fork.onward if one.step is not None):
            path = [*before, way.step if isinstance(way.step, str) else f"!{way.step.inputs[0]}"]
            if chance_of(before) and (way.chance is not None or not flaws):
                assert way.chance == pytest.approx(chance_of(path) / chance_of(before))
            pending.append((way, path))
    assert {f"y{at}" for at in range(len(paths))} <= set(texts(panels(assessment)["event-tree-1"].svg))


def test_the_tanks_layers_share_their_power():
    assessment = assess(library.load("tank-overfill", "en"))
    found = panels(assessment, "explosion")
    transfer, *_, whole = found["layers"].table.rows
    both = 1 - 0.999 * (1 - (1 - 0.999185 * 0.99) * (1 - 0.999185 * 0.999772))
    chance = 0.003 * both * 0.85 * 0.176 * 0.6
    assert transfer[3:] == pytest.approx([chance, 100 * chance, 27.3])
    assert "The trip fails (0.00204); not “Immediate ignition” (0.85)" in transfer[2]
    assert "their product would give 6.49·10⁻⁹" in transfer[2]
    assert whole[4] == assessment.outcomes["explosion"]["frequency"]
    assert "a further factor of 27.5" in found["layers"].finding
    assert {"Petrol is pumped in", "Pool fire", "The trip fails"} <= set(texts(found["bow-tie-1"].svg))
    assert [row[0] for row in found["fn"].table.rows] == [1, 4, 12]
    assert "deaths in a year, is 4.477·10⁻⁴" in summary.summary(assessment)[-1].finding


def test_what_leads_to_another_branch_is_no_leading_cause():
    model = validate(tree([["!a", "!c", "d"]]))
    assessment = Assessment(model, compute(model, validate_options({"with": ["importance"]}, model)))
    assert {row[0] for row in panels(assessment, "y0")["causes"].table.rows} == {"leak", "c", "d"}
    assert {row[0] for row in summary.summary(assessment)[0].table.rows} == {"leak", "No “c”", "d"}


def test_independent_layers_are_not_said_to_share_a_cause():
    (row,) = panels(assess(tree([["a", "!d"]])), "y0")["layers"].table.rows
    assert row == ["leak", 2, "a (0.1); not “d” (0.75)", pytest.approx(0.075), pytest.approx(0.15)]


def test_a_tree_with_no_start_speaks_of_one_occasion_and_warns_once():
    paths = [["z"], ["!z", "a"], ["!z", "!a", "d"], ["!z", "!a", "!d", "c"]]
    assessment = assess(tree(paths, None, z={"probability": 0, "per": "occasion"}))
    found = panels(assessment, "y1")
    assert not {"bow-tie-1", "layers"} & found.keys()
    assert [found[key].table.header[-1] for key in ("event-tree-1", "fn")] == ["Probability on one occasion"] * 2
    assert (found["deaths"].title, found["risk"].title) == ("Expected deaths on one occasion", "Risk on one occasion")
    (told,) = [text for text in conclusions.warnings(assessment) if "one occasion" in text]
    assert told.endswith("Other outcomes with this warning (2): y2, y3.")


def test_with_no_probability_only_bounds_are_shown():
    assessment = assess(tree([["z"], ["!z"]], z={"possibility": 0.2}))
    found = panels(assessment, "y0")
    assert (found["fn"].svg, found["fn"].table, found["deaths"].facts[0].value) == ("", None, None)
    assert all("≤ 0.4" in texts(found[key].svg) for key in ("event-tree-1", "bow-tie-1"))
    assert "is at most" in summary.summary(assessment)[-1].finding


def test_a_long_tree_is_cut_into_sheets_that_hold_each_sequence_once():
    paths = [list(one) for one in itertools.product(*([name, f"!{name}"] for name in "abcde"))]
    sheets = panels(assess(tree(paths, a={"probability": 0.1, "label": NASTY})))["event-tree-1"].draw_sheets()
    ends = [[text for text in texts(svg) if text[0] == "y" and text != "yes"] for svg in sheets]
    assert ends == [[f"y{at}" for at in range(first, first + 16)] for first in (0, 16)]
    assert "<script" not in sheets[0]


def test_a_plain_fault_tree_gains_nothing():
    assert not {"fg", "fn", "deaths", "layers", "event-tree-1"} & panels(assess(store()), "fire").keys()


def test_an_end_that_was_never_seen_is_not_drawn_as_impossible():
    sequences = [{"path": ["lit"], "outcome": "burn"}, {"path": ["!lit", "cloud"], "outcome": "blast"}]
    document = {
        "format": "zos/1",
        "name": "m",
        "preconditions": {
            "leak": {"frequency": 2},
            "lit": {"probability": 0.5},
            "cloud": {"counts": {"events": 0, "trials": 20}},
        },
        "outcomes": {"burn": {"deaths": 1}, "blast": {"deaths": 30}},
        "event_trees": {"t": {"start": "leak", "sequences": sequences}},
    }
    found = panels(assess(document))
    for key in ("bow-tie-1", "event-tree-1"):
        assert "≤ 0.1684" in texts(found[key].svg)
    assert found["fn"].finding.endswith("do not rule it out: “blast”.")
