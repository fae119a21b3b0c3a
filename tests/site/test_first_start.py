import json
from pathlib import Path

import pytest
from django.utils import translation

from zos_web import library
from zos_web.accounts.services.organisations import organisation_named, rename_organisation
from zos_web.site.first_start import set_up_if_new
from zos_web.systems.models import System
from zos_web.systems.services import create_system, save_keys
from zos_web.web.actor import Actor

RELEASED = [json.loads(file.read_bytes()) for file in sorted((Path(__file__).parent / "released_samples").iterdir())]
RUSSIAN = {library.load(key, "ru")["name"] for key in library.SAMPLES}
pytestmark = pytest.mark.django_db


def names():
    return set(System.objects.values_list("name", flat=True))


def test_set_up_in_an_english_terminal_shows_no_english_in_russian(client):
    user, _ = set_up_if_new()
    assert names() == RUSSIAN
    client.force_login(user)
    for language, name in (("ru", "Моя организация"), ("en", "My organisation")):
        page = client.get("/people/", headers={"Accept-Language": language}).text
        assert (name in page, "My organisation" in page) == (True, language == "en")
        assert organisation_named(actor=Actor.system(), name=name) == user.organisation
    rename_organisation(actor=Actor.system(), organisation=user.organisation, name="Acme")
    with translation.override("ru"):
        assert str(user.organisation) == "Acme"


def test_released_english_samples_are_translated_once(operator):
    untouched = [create_system(actor=operator.actor, document=one) for one in RELEASED]
    create_system(actor=operator.actor, document=RELEASED[0])  # taken from the library by a user
    assert (set_up_if_new(), set_up_if_new()) == (None, None)
    assert names() == RUSSIAN | {RELEASED[0]["name"]}
    for system, released in zip(untouched, RELEASED, strict=True):
        new, old = system.revisions.all()
        assert old.document == released
        assert [one["losses"] for one in new.document["outcomes"].values()] == [
            one["losses"] for one in released["outcomes"].values()
        ]


def test_a_changed_sample_is_left_alone(operator):
    system = create_system(actor=operator.actor, document=RELEASED[0])
    save_keys(actor=operator.actor, system=system, values={"minimum_wage": 7})
    set_up_if_new()
    assert names() == {RELEASED[0]["name"]}
