import math

import pytest

from tests.formats.openpsa.mef import probabilities, read
from tests.support.scram import DIGITS, needs_scram, scram_probabilities
from tests.support.small_models import enumerated_probability, random_model
from zos_web import library
from zos_web.engine.analysis import compute
from zos_web.engine.problems import InputError
from zos_web.engine.validation import validate
from zos_web.engine.views.turning import turn
from zos_web.formats.openpsa.writer import write_openpsa

TREES = [key for key in library.KEYS if key != "sports-team"]


def model(preconditions, formula, **more):
    outcomes = {"y": {"formula": formula}}
    return {"format": "zos/1", "name": "Насосная 1", "preconditions": preconditions, "outcomes": outcomes, **more}


def ours(document):
    return {name: outcome["probability"] for name, outcome in compute(validate(document))["outcomes"].items()}


def omitted(document):
    return "\n".join(problem.text() for problem in write_openpsa(document).omitted)


def grouped(kind, factors):
    pumps = {name: {"label": "Pump", "rate": {"value": 1e-5, "time": 8760}} for name in "abc"}
    group = {"members": list("abc"), "model": kind, "factors": factors}
    return model(pumps, "atleast(2, a, b, c)", common_causes={"pumps": group})


def grid(side):
    ends = [((x, y), (x + dx, y + dy)) for x in range(side) for y in range(side) for dx, dy in ((0, 1), (1, 0))]
    pairs = [(start, end) for start, end in ends if max(end) < side]
    links = [{"from": str(a), "to": str(b), "via": f"x{at}", "both_ways": True} for at, (a, b) in enumerate(pairs)]
    network = {"sources": ["(0, 0)"], "target": str((side - 1, side - 1)), "links": links}
    return model({link["via"]: {"probability": 0.6} for link in links}, "", outcomes={"y": {"network": network}})


TIMED = {"mission_time": 8760, "rate": {"value": "2e-5 / 2", "unit": "hours-1"}}
SPECIAL = [
    grouped("beta-factor", [0.1]),
    grouped("MGL", [0.1, "1/3"]),
    grouped("alpha-factor", [0.9, 0.07, 0.03]),
    turn(grouped("MGL", [0.1, 0.3])),
    grid(4),
    model({name: {"probability": p} for name, p in {"a": 0.1, "b": 0.2}.items()}, "atleast(2, a, a, b)"),
    model({"a": {"rate": {"value": 1e-14, "time": 1}}}, "a"),
    turn(grid(3)),
    model(
        {name: {"probability": 0.3} for name in ("a--b", "a_-b", "c-", "насос", "泵")}, "a--b | a_-b & c- | насос & 泵"
    ),
    model(
        {"a": {"probability": 0.3, "label": "<&\x01\n\"'>", "attributes": {"no name": "1", "e": ""}}}, "a xor a xor a"
    ),
    model({"a": {"probability": "1 - exp(-rate * mission_time)", "negated": True}}, "a", parameters=TIMED),
    model({"a": {"rate": {"value": "rate", "time": "mission_time"}}}, "a", parameters=TIMED),
    model({"a": {"rate": {"value": "rate", "time": "mission_time"}}}, "a", parameters=TIMED | {"mission_time": 100}),
    *(
        model({"a": {"probability": text}}, "a", parameters={"t": 150})
        for text in (
            "if(t - 100, 0.1, 7)",
            "mod(t / 7, 1)",
            "min(0.3) * max(0.1, sqrt(0.25)) ^ 2",
            "(-0.5) ^ 2 + 0 ^ 1",
            "sin(t) ^ 2",
            "periodic_full(1e-3, 2e-3, 0.1, 100, 20, 0.01, 5, 1, 0.9, 0.02, t)",
            "glm(0.1, 0, 0.01, t)",
            "weibull(500, 2, 10, t) + periodic_repair(1e-3, 0.1, 100, 20, t)",
            "1 / ln(t) + abs(-floor(log10(t)) / 10)",
            " + ".join(["0.001"] * 400),
        )
    ),
]


@pytest.mark.parametrize("seed", range(40))
def test_a_random_model_comes_back_with_the_same_probability(seed):
    document = random_model(seed)
    found = probabilities(write_openpsa(document).xml)
    assert [found["y"], found["z"]] == pytest.approx([enumerated_probability(document, name) for name in "yz"])


@needs_scram
@pytest.mark.parametrize("seed", range(40))
def test_scram_finds_the_probability_of_a_random_model(seed):
    document = random_model(seed)
    found = scram_probabilities(write_openpsa(document).xml)
    expected = [enumerated_probability(document, name) for name in "yz"]
    assert [found["y"], found["z"]] == pytest.approx(expected, rel=DIGITS)


@needs_scram
@pytest.mark.parametrize("document", SPECIAL)
def test_scram_agrees_on_groups_networks_names_and_expressions(document):
    assert scram_probabilities(write_openpsa(document).xml) == pytest.approx(ours(document), rel=DIGITS, abs=0)


@pytest.mark.parametrize("document", SPECIAL)
def test_groups_networks_names_and_expressions_come_back(document):
    assert probabilities(write_openpsa(document).xml) == pytest.approx(ours(document), rel=1e-12)


def test_a_plain_tree_loses_nothing():
    rate = {"label": "Насос", "attributes": {"room": "1"}, "rate": {"value": "rate", "time": "mission_time"}}
    parameters = {"mission_time": {"value": 8760, "unit": "hours"}, "rate": 1e-5}
    document = model({"a": rate, "b": {"probability": 0.5}}, "a & (!b | on)", parameters=parameters)
    document["events"] = {"on": {"formula": "true"}}
    exported = write_openpsa(document)
    assert exported.omitted == []
    assert "<system-mission-time" in exported.xml
    assert read(exported.xml).document == document | {"name": "Насосная_1", "label": "Насосная 1"}


def test_the_export_says_what_it_left_out():
    said = omitted(library.load("boiler-room", "en"))
    for words in (
        "gas, switch, sensor",
        "Losses and norms",
        "stages",
        "protections",
        "workforce",
        "cover",
        "Notes",
    ):
        assert words in said
    assert "describes success" in omitted(library.load("bridge", "en"))
    assert "written as gates: supply" in omitted(library.load("bridge", "en"))
    assert "without the expression, for a" in omitted(model({"a": {"probability": "sin(1)"}}, "a"))


def test_a_negated_precondition_keeps_a_tiny_complement():
    document = model({"a": {"rate": {"value": 1, "time": 50}, "negated": True}}, "a")
    assert probabilities(write_openpsa(document).xml)["y"] == pytest.approx(math.exp(-50), rel=1e-9, abs=0)


def test_a_possibility_alone_cannot_be_exported():
    preconditions = {"a": {"possibility": 0.1}, "b": {"probability": 0.1}}
    with pytest.raises(InputError, match=r"preconditions\.a: Open-PSA needs a probability"):
        write_openpsa(model(preconditions, "a & b"))
    assert "are left out: a" in omitted(model(preconditions, "b"))


def test_a_model_without_outcomes_cannot_be_exported():
    with pytest.raises(InputError, match="no outcome"):
        write_openpsa(library.load("sports-team", "en"))
