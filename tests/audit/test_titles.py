"""A recorded field is worded by the record that it belongs to, and a user's name is never translated."""

import pytest
from django.urls import get_resolver
from django.utils import translation

from zos_web.audit.actions import LABELS
from zos_web.audit.models import Record
from zos_web.audit.titles import titles_of
from zos_web.logs.mapping_form import MappingForm
from zos_web.systems.services import create_system, replace_document


def test_every_action_has_titles_for_its_fields():
    assert get_resolver().url_patterns  # the views import every app's actions
    assert "contract.created" in LABELS
    assert [code for code in LABELS if titles_of(code) is None] == []


@pytest.mark.parametrize(("language", "shown"), [("en", "Events › fuel › Formula"), ("ru", "События › fuel › Формула")])
def test_the_history_shows_a_change_of_an_event_under_events(owner, language, shown):
    def model(formula):
        return {
            "format": "zos/1",
            "name": "n",
            "preconditions": {"a": {}, "b": {}},
            "events": {"fuel": {"formula": formula}},
        }

    system = create_system(actor=owner.actor, document=model("a & b"))
    replace_document(actor=owner.actor, system=system, document=model("a | b"))
    assert shown in owner.pages.get(f"/systems/{system.pk}/history/", headers={"Accept-Language": language}).text


@pytest.mark.parametrize(
    ("action", "place", "shown"),
    [
        (
            "system.changed",
            ("preconditions", "hash", "counts", "events"),
            "Preconditions › hash › Counted cases › Cases",
        ),
        ("system.changed", ("stages", "cost", "set", "time"), "Stages › cost › What it changes › time"),
        ("system.changed", ("outcomes", "life", "losses", "life"), "Outcomes › life › Losses › Life"),
        ("system.changed", ("outcomes", "y", "losses", "reserve"), "Outcomes › y › Losses › reserve"),
        ("system.changed", ("workforce", 1, "count"), "Workforce › 1 › Number of people"),
        ("contract.changed", ("count",), "Number of objects"),
        ("quote.requested", ("cover", "limit"), "Cover › Limit for one case"),
        ("audit.exported", ("target",), "Object"),
        ("log.linked", ("hours",), "Operating hours in a year"),
        ("of.a_later_release", ("name",), "name"),
    ],
)
def test_a_key_takes_the_title_of_its_own_record(action, place, shown):
    [change] = Record(action=action, before=nested(place, 1), after=nested(place, 2)).changes
    with translation.override("en"):
        assert change.where == shown


def test_every_option_of_an_import_has_a_title():
    titles = titles_of("log.import_asked")
    assert [key for key in MappingForm.base_fields if titles.of_steps(("options", key))[1] == key] == []


def nested(place, value):
    for step in reversed(place):
        value = f"[{value}]" if isinstance(step, int) else f'{{"{step}": {value}}}'
    return value


def test_a_choice_is_worded_and_a_name_that_looks_like_one_is_not():
    after = '{"username": "admin", "role": "admin"}'
    with translation.override("en"):
        changes = Record(action="user.created", before="null", after=after).changes
        assert [change.now for change in changes] == ["admin", "Administrator"]
