"""“How many times a year is this job done?”"""

import pytest
from django.urls import reverse

from tests.systems.pages import errors_of, send, stored
from zos_web.engine.analysis import compute
from zos_web.engine.model.options import Options
from zos_web.engine.validation import validate

JOB = {"label": "Work at height", "frequency": "200"}
LINKS = [{"from": "s", "to": "t", "via": "a"}, {"from": "s", "to": "t", "via": "b"}]
EITHER = [
    {"formula": "a | b"},
    {"paths": [["a"], ["b"]]},
    {"network": {"sources": ["s"], "target": "t", "links": LINKS}},
]


def model(describes="failure", **outcomes):
    chances = {"a": {"probability": 0.1, "per": "occasion"}, "b": {"probability": 0.2, "per": "occasion"}}
    return {"format": "zos/1", "name": "Roof", "describes": describes, "preconditions": chances, "outcomes": outcomes}


def address(system, name="y"):
    return reverse("systems:add-occasions", kwargs={"id": system.id, "name": name})


def figures(system):
    return compute(validate(stored(system)), Options())["outcomes"]


@pytest.mark.parametrize("logic", EITHER)
@pytest.mark.parametrize(("describes", "chance"), [("failure", 0.28), ("success", 0.72)])
def test_the_harm_comes_as_often_as_the_job_times_its_chance(owner, create, logic, describes, chance):
    system = create(model(describes, y=logic))
    assert not figures(system)["y"]["yearly"]
    assert send(owner, address(system), JOB).status_code == 302
    found = figures(system)["y"]
    assert (found["yearly"], found["frequency"]) == (True, pytest.approx(200 * chance))
    assert system.revisions.count() == 2


def test_an_outcome_that_uses_it_stays_as_it_was_and_can_take_the_same_job(owner, create):
    system = create(model(y={"formula": "a | b"}, worse={"formula": "y & a"}))
    send(owner, address(system), JOB)
    assert figures(system)["worse"]["probability"] == pytest.approx(0.1)
    assert send(owner, address(system, "worse"), {"job": "same", "same": "x1"}).status_code == 302
    assert [one["frequency"] for one in figures(system).values()] == pytest.approx([56, 20])


@pytest.mark.parametrize("yearly", [{"probability": 0.01, "per": "year"}, {"frequency": 2}])
def test_a_yearly_cause_is_not_multiplied_by_the_job(owner, create, yearly):
    document = model(y={"formula": "a | flood"})
    document["preconditions"]["flood"] = yearly
    system = create(document)
    assert "“flood” is counted by the year already" in errors_of(send(owner, address(system), JOB))["__all__"]
    assert stored(system) == document


def test_a_bad_number_is_refused_at_its_field(owner, create):
    system = create(model(y={"formula": "a"}))
    assert list(errors_of(send(owner, address(system), {**JOB, "frequency": "-3"}))) == ["frequency"]
    assert owner.pages.get(address(system, "unknown")).status_code == 404


def with_trees(**more):
    sequences = [{"path": ["a"], "outcome": "y"}, {"path": ["!a"], "outcome": "z"}]
    other = {"sequences": [{"path": ["b"], "outcome": "y"}]}
    return {**model(y={}, z={}), "event_trees": {"one": {"sequences": sequences, **more}, "an/other": other}}


@pytest.mark.parametrize(("start", "started"), [({}, 0.9), ({"start": "b | a"}, 0.18)])
def test_one_answer_starts_a_whole_event_tree(owner, create, start, started):
    system = create(with_trees(**start))
    assert send(owner, address(system) + "?tree=an%2Fother", {"label": "storm", "frequency": "3"}).status_code == 302
    assert not figures(system)["z"]["yearly"]
    assert send(owner, address(system), JOB).status_code == 302
    found = [(one["yearly"], one["frequency"]) for one in figures(system).values()]
    assert found == [(True, pytest.approx(20.6)), (True, pytest.approx(200 * started))]
    assert send(owner, address(system, "z"), {**JOB, "job": "new"}).status_code == 422


def test_an_event_tree_that_starts_from_it_stays_as_it_was(owner, create):
    tree = {"start": "y", "sequences": [{"path": ["b"], "outcome": "z"}, {"path": ["!b"]}]}
    system = create({**model(y={"formula": "a"}, z={}), "event_trees": {"t": tree}})
    send(owner, address(system), JOB)
    found = figures(system)
    assert (found["y"]["frequency"], found["z"]["probability"]) == pytest.approx((20, 0.02))
