from typing import get_args

import pytest

from zos_web.engine.model.options import Options
from zos_web.engine.model.records import Model
from zos_web.engine.schema.titles import bare, field_types, is_record, step_titles, title_of, value_title


def records_in(kind):
    if is_record(kind):
        return {kind}.union(*map(records_in, field_types(kind).values()))
    return set().union(*(records_in(bare(inner)) for inner in get_args(kind)))


@pytest.mark.parametrize(
    "record", sorted(records_in(Model) | records_in(Options), key=str), ids=lambda one: one.__name__
)
def test_every_field_has_a_title(record):
    assert [key for key in field_types(record) if not title_of(record, key)] == []


@pytest.mark.parametrize(
    ("place", "titles"),
    [
        (("events", "fuel", "formula"), ["Events", "fuel", "Formula"]),
        (("preconditions", "rate", "counts", "events"), ["Preconditions", "rate", "Counted cases", "Cases"]),
        (("stages", "cover", "set", "label", "rate"), ["Stages", "cover", "What it changes", "label", "Failure rate"]),
        (("outcomes", "y", "losses", "health"), ["Outcomes", "y", "Losses", "Health"]),
        (("outcomes", "y", "losses", "note"), ["Outcomes", "y", "Losses", "note"]),
        (("workforce", 0, "gone", "name"), ["Workforce", "0", "gone", "name"]),
    ],
)
def test_a_title_belongs_to_its_record_and_a_name_stays(place, titles):
    assert step_titles(Model, place) == titles


def test_only_a_choice_is_put_into_words():
    assert value_title(Model, ("cover", "basis"), "ceiling") == "By upper bounds"
    assert value_title(Model, ("cover", "label"), "ceiling") == "ceiling"
    assert value_title(Options, ("with", 0), "paths") == "Paths"
