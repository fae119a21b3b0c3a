"""What the server does for the editor's page."""

import json

import pytest

from tests.systems import models
from tests.systems.pages import stored, text_of, url
from zos_web import library
from zos_web.systems import services
from zos_web.systems.editor import figures as editor_figures


def ask(person, system, route, **question):
    address = url(f"editor_{route}", system)
    body = {"base": 1, **question}
    return person.pages.post(address, body, content_type="application/json", headers={"Accept-Language": "en"}).json()


def state(person, system):
    return person.pages.get(url("editor_state", system)).json()["state"]


def edit(key, section, record, name=None):
    return {"key": key, "name": name or key, "section": section, "record": record}


def as_a_browser(parts):
    return json.loads(
        json.dumps(parts, sort_keys=True), parse_float=lambda text: int(x) if (x := float(text)) % 1 == 0 else x
    )


@pytest.mark.parametrize("key", library.KEYS)
def test_opening_and_saving_a_typical_model_changes_nothing(owner, create, key):
    system = create(library.load(key, "ru"))
    parts = as_a_browser(state(owner, system)["parts"])
    assert ask(owner, system, "save", edits=parts)["head"] == 1
    causes = [part["key"] for part in parts if part["section"] != "event_trees"]
    figures = ask(owner, system, "check", formulas=causes)["figures"]
    assert len(figures) == len(causes)
    assert all(figure["state"] != "lacking" for figure in figures.values())


def test_a_save_leaves_the_rest_of_the_text_as_it_was(owner, create):
    system = create({**models.small(), "preconditions": {"b": {"probability": 1.0, "label": "Old"}, "a": {}}})
    before = system.head.text
    ask(owner, system, "save", edits=[edit("b", "preconditions", {"label": "New", "probability": 1})])
    assert (system.revisions.first().text, system.revisions.first().subject) == (before.replace("Old", "New"), "New")
    assert "“New”" in text_of(owner.pages.get(url("revision", system, 2), headers={"Accept-Language": "en"}))


def test_renaming_every_part_follows_every_use_and_keeps_the_rows(owner, full):
    opened = state(owner, full)
    names = [part["key"] for part in opened["parts"] if part["section"] != "event_trees"]
    swapped = {key: key for key in opened["rows"]} | dict(zip(names, [*names[1:], names[0]], strict=True))
    saved = ask(owner, full, "save", edits=[{**part, "name": swapped[part["key"]]} for part in opened["parts"]])[
        "state"
    ]
    assert saved["rows"] == {swapped[name]: row for name, row in opened["rows"].items()}
    back = {new: old for old, new in swapped.items()}
    ask(owner, full, "save", base=2, edits=[{**part, "name": back[part["key"]]} for part in saved["parts"]])
    assert full.revisions.get(number=3).text == full.revisions.get(number=1).text


def test_their_renaming_and_my_edits_are_joined_and_a_second_send_adds_nothing(owner, system):
    rows = state(owner, system)["rows"]
    record = stored(system)["preconditions"]["a"]
    services.save_part(
        actor=owner.actor, system=system, section="preconditions", name="pump", record=record, old_name="a"
    )
    edits = [
        edit("a", "preconditions", {**record, "label": "Pump"}),
        edit("x1", "preconditions", {}),
        edit("e1", "events", {"formula": "a | x1"}),
    ]
    assert [ask(owner, system, "save", edits=edits, rows=rows)["head"] for _ in range(2)] == [3, 3]
    model = stored(system)
    assert (model["preconditions"]["pump"]["label"], model["events"]) == ("Pump", {"e1": {"formula": "pump | x1"}})


def test_what_one_deletes_and_the_other_uses_stays(owner, system):
    ask(owner, system, "save", edits=[{"key": "spare"}])
    assert ask(owner, system, "save", edits=[edit("y", "outcomes", {"formula": "a | spare"})])["kept"] == ["spare"]


def test_a_figure_is_never_joined_to_another_editors_unit(owner, system):
    record = stored(system)["preconditions"]["a"]
    ask(owner, system, "save", edits=[edit("a", "preconditions", {**record, "per": "year"})])
    mine = [edit("a", "preconditions", {"probability": 0.7})]
    [clash] = ask(owner, system, "save", edits=mine)["clashes"]
    assert "clashes" in ask(owner, system, "save", edits=mine, choices={clash["id"]: "mine"}, seen=1)
    ask(owner, system, "save", edits=mine, choices={clash["id"]: "mine"}, seen=2)
    assert stored(system)["preconditions"]["a"] == {"probability": 0.7}


def test_each_gate_has_its_unit_and_none_has_a_figure_past_the_budget(owner, create, monkeypatch):
    causes = {
        "job": {"frequency": 20},
        "a": {"probability": 0.1},
        "b": {"probability": 0.5},
        "flood": {"probability": 0.01},
        "blank": {},
    }
    outcomes = {"y": {"formula": "job & (a | b)"}, "z": {"formula": "flood"}, "w": {"formula": "blank"}}
    system = create({"format": "zos/1", "name": "Units", "preconditions": causes, "outcomes": outcomes})
    figures = ask(owner, system, "check", formulas=["y", "a | b", "z", "w"])["figures"]
    assert {formula: (one.get("text"), one.get("unit")) for formula, one in figures.items()} == {
        "y": ("11", "times a year"),
        "a | b": ("0.55", "chance on one occasion"),
        "z": ("0.01", "chance in a year"),
        "w": (None, None),
    }
    monkeypatch.setattr("zos_web.systems.editor.figures.SECONDS", 0)
    assert ask(owner, system, "check", formulas=["y"])["figures"] == {"y": {"state": "hard"}}


@pytest.mark.parametrize(("figure", "counts"), [("2", ""), ("1..3 %", ""), ("5 %", "frequency"), ("0.1", "a day")])
def test_a_doubtful_cell_is_refused(owner, system, figure, counts):
    assert list(cell(owner, system, figure, counts)) == ["faults"]


def test_a_model_too_large_to_draw_offers_its_lists(owner, system, monkeypatch):
    monkeypatch.setattr("zos_web.systems.editor.state.MAX_PARTS", 2)
    assert url("section", system, "events") in text_of(owner.pages.get(url("model", system)))


def test_an_outcome_keeps_its_own_logic_apart_from_the_sequences_that_end_in_it(owner, create):
    tree = {"start": "spare", "sequences": [{"path": ["b"], "outcome": "y"}, {"path": ["!b"]}]}
    causes = {name: {"probability": 0.5} for name in ("a", "b", "spare")}
    system = create(
        {**models.small(), "preconditions": causes, "outcomes": {"y": {"formula": "a"}}, "event_trees": {"After": tree}}
    )
    opened = state(owner, system)
    outcome, drawn = opened["parts"][-2:]
    assert (outcome["tree"], outcome["isEnd"], drawn["key"], opened["users"]) == ({"key": "a"}, True, "@After", {})
    figure = ask(owner, system, "check", formulas=["y"], never=["a"])["figures"]["y"]
    assert (figure["was"], figure["text"]) == ("0.625", "0.25")


def test_event_trees_are_merged_with_what_another_editor_saved(owner, create):
    def tree(barrier):
        return {"sequences": [{"path": [barrier], "outcome": "y"}, {"path": [f"!{barrier}"]}]}

    causes = {name: {"probability": 0.5} for name in "abc"}
    system = create({"format": "zos/1", "name": "Two", "preconditions": causes, "outcomes": {"y": {}}})
    rows = state(owner, system)["rows"]
    theirs = [edit("@t1", "event_trees", tree("a")), edit("a", "preconditions", causes["a"], "alarm"), {"key": "b"}]
    ask(owner, system, "save", edits=theirs, rows=rows)
    mine = [edit("@t1", "event_trees", {**tree("b"), "start": "a"})]
    assert ask(owner, system, "save", edits=mine, rows=rows)["kept"] == ["b"]
    assert stored(system)["event_trees"] == {"t1": tree("alarm"), "t2": {**tree("b"), "start": "alarm"}}

    ask(owner, system, "save", base=3, edits=[edit("@t1", "event_trees", tree("b"))])
    (clash,) = ask(owner, system, "save", base=3, edits=[edit("@t1", "event_trees", tree("c"))])["clashes"]
    assert (clash["title"], "!c" in clash["mine"], "!b" in clash["theirs"]) == ("t1", True, True)


def test_a_barrier_that_no_harm_follows_is_still_a_chance_on_one_occasion(owner, create):
    causes = {"leak": {"frequency": 2}, "a": {"probability": 0.25}}
    tree = {"start": "leak", "sequences": [{"path": ["a"]}, {"path": ["!a"]}]}
    system = create({"format": "zos/1", "name": "New", "preconditions": causes, "event_trees": {"t": tree}})
    figures = ask(owner, system, "check", formulas=["a", "leak & !a"])["figures"]
    assert ("occasion" in figures["a"]["unit"], figures["leak & !a"]["text"]) == (True, "1.5")


def test_a_form_sent_in_place_of_json_is_refused(owner, create):
    assert owner.pages.post(url("editor_save", create(models.small())), {"base": 1}).status_code == 400


def cell(owner, system, figure, counts=""):
    typed = [{"form": "row", "old": {}, "cells": {"figure": figure, "counts": counts}}]
    return ask(owner, system, "read", typed=typed)["read"][0]


def test_a_range_is_never_taken_for_a_difference(owner, system):
    for figure in ("1-2 %", "0.5 - 1%", "0.001-0.0001", "1e-3-1e-4", "10^-3 - 10^-4"):
        assert "looks like a range" in cell(owner, system, figure)["faults"][0][2]
    assert "looks like a range" in cell(owner, system, "1e-3-1e-4", "frequency")["faults"][0][2]
    for figure, counts in (("1-0.02", ""), ("(0.3-0.1)", ""), ("365-118", "frequency")):
        assert list(cell(owner, system, figure, counts)["record"].values()) == [figure]


def test_an_and_of_one_cause_opens_as_and(owner, create):
    outcomes = {"y": {"formula": "(a)"}, "z": {"formula": "a"}, "w": {"formula": "(a | b)"}}
    trees = [part["tree"] for part in state(owner, create({**models.small(), "outcomes": outcomes}))["parts"][-3:]]
    assert [tree.get("kind") for tree in trees] == ["and", None, "or"]


def shared_supply(create, start):
    causes = {name: {"probability": 0.1} for name in ("power", "bell", "valve")}
    causes |= {"leak": {"frequency": 2}, "flood": {"probability": 0.5, "per": "year"}}
    events = {"alarm": {"formula": "power | bell"}, "trip": {"formula": "power | valve"}}
    sequences = [{"path": ["alarm", "trip"], "outcome": "y"}, {"path": ["alarm", "!trip"]}, {"path": ["!alarm"]}]
    trees = {"t": {"start": start, "sequences": sequences}}
    document = {"preconditions": causes, "events": events, "outcomes": {"y": {}}, "event_trees": trees}
    return create(models.small() | document)


def test_a_branch_has_its_chance_given_the_way_to_it(owner, create):
    system, branches = shared_supply(create, "leak"), ["leak & alarm & trip\nleak & alarm", "alarm\ntrue"]
    figures = ask(owner, system, "check", formulas=branches)["figures"]
    assert [figures[one]["text"] for one in branches] == [f"{(0.1 + 0.9 * 0.01) / 0.19:.3f}", "0.19"]
    assert ask(owner, system, "check", formulas=branches, never=["power"])["figures"][branches[0]]["text"] == "0.1"


def test_a_branch_has_no_chance_where_a_yearly_cause_stands_beside_the_initiator(owner, create):
    branch = "(leak | flood) & alarm\nleak | flood"
    assert ask(owner, shared_supply(create, "leak | flood"), "check", formulas=[branch])["figures"] == {}


def test_the_list_does_not_call_a_cause_of_an_event_tree_unused(owner, create):
    page = owner.pages.get(url("section", shared_supply(create, "leak"), "preconditions"))
    assert [entry.row.name for entry in page.context["entries"] if entry.unused] == ["flood"]


def test_a_gate_over_too_many_causes_is_not_walked_to_its_end(owner, create, monkeypatch):
    monkeypatch.setattr("zos_web.systems.editor.figures.MAX_PARTS_UNDER_ONE", 5)
    events = {f"e{at}": {"formula": f"a | e{at + 1}"} for at in range(50)} | {"e50": {"formula": "b"}}
    system, walked, inputs = create(models.small() | {"events": events}), [], editor_figures._inputs
    monkeypatch.setattr(editor_figures, "_inputs", lambda model, name: walked.append(name) or inputs(model, name))
    figures = ask(owner, system, "check", formulas=["e0", "e49"])["figures"]
    assert (figures["e0"], figures["e49"]["text"], "e25" in walked) == ({"state": "hard"}, "0.28", False)
