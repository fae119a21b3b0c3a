import re
from pathlib import Path

import pytest

from tests.runs.samples import computed, ladder, model_of, store
from zos_web.engine.validation import validate
from zos_web.formats.openpsa import read_openpsa
from zos_web.pictures.tree import HEAT
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.tree import MAX_NODES, FoldingTree

DAS9701 = Path(__file__).parents[3] / "shared" / "aralia" / "das9701.xml"


def tree_of(model):
    return FoldingTree(Assessment.without_result(model), next(iter(model.outcomes)))


def boxes(svg):
    return svg.count("</title><rect x=")


def marked(tree, name):
    root, key = tree.reveal(name)
    svg = tree.svg(root, [key], name)
    assert not tree.cut
    return re.findall(r'data-marked="true"><title>([^<]*)', svg)


def test_a_small_tree_opens_whole():
    tree = tree_of(validate(store()))
    assert boxes(tree.svg("fire", tree.first_view("fire"))) == 5


def test_a_negated_name_is_never_folded_away():
    tree = tree_of(validate(model_of({"a": {"probability": 0.1}, "b": {"probability": 0.1}}, "a & !b")))
    assert "<title>b</title>" in tree.svg("y", ["0"])


def test_a_tree_of_astronomical_size_opens_a_little_at_a_time():
    tree = tree_of(validate(ladder(2000)))
    assert 3 < boxes(tree.svg("y", tree.first_view("y"))) < 30
    every_key = ["0." + ".".join(f"{turns:010b}") for turns in range(1024)]
    assert boxes(tree.svg("y", every_key)) < 50  # each shared branch is drawn once
    assert not tree.cut


def test_no_more_is_drawn_than_the_limit():
    names = [f"x{at}" for at in range(700)]
    tree = tree_of(validate(model_of({name: {"probability": 0.1} for name in names}, " | ".join(names))))
    assert boxes(tree.svg("y", [f"0.10.{at}.{inner}" for at in range(16) for inner in range(3)])) <= MAX_NODES
    assert tree.cut


def test_symbols_marks_and_transfers():
    causes = {"leak": {"frequency": 0.1}, **{name: {"probability": 0.1} for name in "abc"}}
    events = {"shared": {"formula": "atleast(2, a, b, c)"}}
    svg = tree_of(validate(model_of(causes, "leak & shared & (shared | !a)", events=events))).svg("y", ["0.1", "0.2"])
    drawn = ["and", "basic", "vote", "basic", "basic", "basic", "or", "transfer", "not", "basic"]
    assert re.findall(r'data-symbol="(\w+)"', svg) == drawn
    assert re.findall(r'data-mark-of="(\w+)"', svg) == ["initiator", *["repeated"] * 4]
    assert ">2/3<" in svg


def test_search_reaches_the_bottom_of_a_deep_tree():
    tree = tree_of(validate(ladder(2000)))
    assert tree.search("VALVE") == ["z"]
    assert tree.search("a12")[0] == "a12"
    assert "Deep valve (z)" in marked(tree, "z")


def test_every_input_of_a_wide_gate_can_be_reached():
    names = [f"x{at}" for at in range(700)]
    tree = tree_of(validate(model_of({name: {"probability": 0.1} for name in names}, " | ".join(names))))
    assert boxes(tree.svg("y", ["0"])) == 12
    assert all(marked(tree, name) == [name] for name in names[::23])


def test_an_event_takes_the_colour_of_its_weightiest_cause(owner, work):
    preconditions = {"a": {"probability": 0.1}, "b": {"probability": 1e-5}, "c": {"probability": 1e-5}}
    events = {"hot": {"formula": "a | b"}, "cold": {"formula": "b & c"}}
    run = computed(owner, work, model_of(preconditions, "hot | cold", events=events))
    svg = owner.pages.get(f"/runs/{run.id}/pictures/tree.svg?open=0").content.decode()
    assert dict(re.findall(r'<title>(\w+)</title><rect [^>]*fill="(#\w+)"', svg)) == {
        "y": HEAT[-1],
        "hot": HEAT[-1],
        "cold": HEAT[0],
    }


def test_an_industrial_tree_can_be_searched():
    """On das9701 where it is at hand, and otherwise on a tree as deep."""
    model = (
        read_openpsa([(DAS9701.name, DAS9701.read_bytes())]).validate() if DAS9701.exists() else validate(ladder(40))
    )
    tree = tree_of(model)
    assert boxes(tree.svg(tree.outcome, tree.first_view(tree.outcome))) < 40
    assert all(marked(tree, name) for name in [*list(model.preconditions)[::10], *list(model.events)[::100]])


@pytest.mark.parametrize("query", ["open=", "open=0.9.9,x,..", "root=nothing", "mark=nothing", "find=%25"])
def test_an_odd_query_still_draws_the_tree(owner, work, query):
    run = computed(owner, work, store(), {})
    assert "Fire" in owner.pages.get(f"/runs/{run.id}/tree/?{query}").content.decode()
