"""Every section of the engine's model must be registered, and work from its registration alone."""

import json
from dataclasses import replace
from typing import get_origin

import pytest

from tests.systems import models
from tests.systems.pages import part_url, send, stored, text_of, url
from zos_web.engine.evidence import KINDS
from zos_web.engine.model.records import Model
from zos_web.systems import services
from zos_web.systems.changes import changes
from zos_web.systems.forms import top_level
from zos_web.systems.forms.evidence import EVIDENCE_FORMS
from zos_web.systems.models import SectionPart
from zos_web.systems.sections import SECTIONS, SINGLE_SECTIONS

NAMED = [key for key, field in Model.model_fields.items() if get_origin(field.annotation) is dict]


def test_every_key_of_the_model_has_a_form():
    settings = [key for element in top_level.settings() for key in element.owned_keys()]
    assert sorted(SECTIONS) == sorted(NAMED)
    assert sorted([*SECTIONS, *SINGLE_SECTIONS, *settings, "format"]) == sorted(Model.model_fields)


def test_every_kind_of_evidence_has_a_form():
    assert sorted(EVIDENCE_FORMS) == sorted(KINDS)


def check_section(owner, system, key):
    """The section's first part in `models.everything` is the sample. Use it there in every way that a model can."""
    section, original = SECTIONS[key], stored(system)
    name, record = next(iter(original[key].items()))
    address = part_url(system, key, name)
    assert {row.name: row.record for row in section.rows(system)} == original[key]
    assert all(section.summary(system.head.model, row) for row in section.rows(system))
    assert address in text_of(owner.pages.get(url("section", system, key)))

    assert send(owner, address).status_code == 302
    assert json.dumps(stored(system)) == json.dumps(original)

    # A use of the name that was left behind would make the model invalid.
    assert send(owner, address, {"name": "renamed"}).status_code == 302
    assert stored(system)[key]["renamed"] == record
    assert part_url(system, key, "renamed") == address
    send(owner, address, {"name": name})
    assert json.dumps(stored(system)) == json.dumps(original)

    send(owner, address, {"label": "Described"})
    described = stored(system)
    assert [line.part for line in changes(original, described)] == [f"{section.one} “Described”"]

    revision = services.save_part(actor=owner.actor, system=system, section=key, name="added", record=unused(key))
    assert [line.kind for line in changes(described, stored(system))] == ["added"]
    owner.pages.post(part_url(system, key, "added") + "delete/", {"base": revision.number})
    assert stored(system) == described
    assert [row.name for row in section.rows(system)] == list(original[key])


def unused(key):
    """A part that can be added beside the sample, and that nothing uses."""
    sample = next(iter(models.everything()[key].values()))
    return {**sample, "members": ["spare1", "spare2"]} if key == "common_causes" else sample


@pytest.fixture
def roomy(create):
    document = models.everything()
    document["preconditions"] |= {name: {"probability": 0.1} for name in ("spare1", "spare2")}
    return lambda: create(document)


@pytest.mark.parametrize("key", NAMED)
def test_a_section_is_saved_loaded_renamed_compared_and_deleted(owner, roomy, key):
    check_section(owner, roomy(), key)


def test_sections_with_no_table_of_their_own_share_one(owner, roomy, monkeypatch):
    for key in ("stages", "protections"):
        monkeypatch.setitem(SECTIONS, key, replace(SECTIONS[key], table=SectionPart))
    system = roomy()
    check_section(owner, system, "stages")
    assert [row.name for row in SectionPart.objects.filter(section="protections")] == ["new fan"]
    services.delete_system(actor=owner.actor, system=system)
    assert not SectionPart.objects.exists()


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", ("basic events", "top events", "top event")),
        ("ru", ("базовые события", "вершинные события", "вершинное событие")),
    ],
)
def test_the_editor_shows_the_standard_word_beside_ours(owner, system, language, words):
    pages = (*(url("section", system, key) for key in ("preconditions", "outcomes")), part_url(system, "outcomes", "y"))
    text = "".join(text_of(owner.pages.get(page, headers={"Accept-Language": language})) for page in pages)
    assert [word for word in words if f"({word})" not in text] == []
