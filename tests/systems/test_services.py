import hashlib
import json
import random

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.http import Http404
from django.test.utils import CaptureQueriesContext

from tests.systems import models
from tests.systems.pages import stored
from zos_web.audit.models import Record
from zos_web.engine.problems import InputError
from zos_web.systems import services
from zos_web.systems.models import Revision, System
from zos_web.systems.places import place_system
from zos_web.systems.sections import SECTIONS
from zos_web.web.errors import Conflict, StaleEdit


def rows_of(system):
    sections = {key: {row.name: row.record for row in section.rows(system)} for key, section in SECTIONS.items()}
    return json.dumps({key: records for key, records in sections.items() if records})


def sections_of(document):
    return json.dumps({key: document[key] for key in SECTIONS if document.get(key)})


def rename(owner, system, section, old, new):
    record = stored(system)[section][old]
    services.save_part(actor=owner.actor, system=system, section=section, name=new, old_name=old, record=record)
    return stored(system)


def test_a_document_comes_back_whole_and_in_its_order(full):
    assert json.dumps(stored(full)) == json.dumps(models.everything())
    assert rows_of(full) == sections_of(models.everything())
    assert full.head.hash == hashlib.sha256(full.head.text.encode()).hexdigest()


def test_rows_follow_any_replacement_and_keep_their_ids(owner, system):
    chance, ids = random.Random(1), {}
    for _ in range(25):
        names = chance.sample("abcdefgh", chance.randint(0, 8))
        document = {
            "format": "zos/1",
            "name": "x",
            "preconditions": {n: {"probability": chance.choice([0, 1])} for n in names},
        }
        services.replace_document(actor=owner.actor, system=system, document=document)
        assert rows_of(system) == sections_of(document)
        now = dict(system.preconditions.values_list("name", "id"))
        assert all(now[name] == ids[name] for name in now.keys() & ids.keys())
        ids = now


def test_one_change_to_a_large_model_writes_one_row(owner, create):
    system = create(models.wide(1500))
    with CaptureQueriesContext(connection) as queries:
        services.set_evidence(actor=owner.actor, system=system, evidence={"x7": {"possibility": 0.5}})
    writes = [
        query["sql"] for query in queries if (query["sql"] or "").startswith('INSERT INTO "systems_precondition"')
    ]
    assert len(writes) == 1
    assert len(writes[0]) < 1000
    assert rows_of(system) == sections_of(stored(system))


def test_a_revision_cannot_be_changed(system):
    with pytest.raises(TypeError):
        system.head.save()


def test_saving_the_same_model_makes_no_revision(owner, system):
    assert services.replace_document(actor=owner.actor, system=system, document=models.small()).number == 1


def test_a_refused_change_leaves_everything_as_it_was(owner, system):
    records = Record.objects.count()
    with pytest.raises(InputError):
        services.save_part(
            actor=owner.actor, system=system, section="preconditions", name="c", old_name="a", record={"probability": 3}
        )
    assert (stored(system), rows_of(system)) == (models.small(), sections_of(models.small()))
    assert Record.objects.count() == records


def test_a_draft_is_saved_and_lists_what_it_lacks(create):
    head = create({"format": "zos/1", "name": "x", "preconditions": {"a": {}}, "outcomes": {"y": {}}}).head
    assert [problem.place for problem in head.missing] == [("preconditions", "a"), ("outcomes", "y")]
    with pytest.raises(InputError):
        head.complete_model()


@pytest.mark.parametrize(
    ("section", "old"),
    [
        *(("preconditions", name) for name in ("fan", "gas", "p1", "alarm")),
        ("events", "cloud"),
        ("outcomes", "poisoning"),
    ],
)
def test_renaming_updates_every_use_and_nothing_else(owner, full, section, old):
    row = SECTIONS[section].rows(full).get(name=old)
    before = json.dumps(models.everything(), ensure_ascii=False)
    expected = before.replace(old, "новое").replace("new новое", "new fan")
    assert json.dumps(rename(owner, full, section, old, "новое"), ensure_ascii=False) == expected
    assert SECTIONS[section].rows(full).get(id=row.id).name == "новое"


def test_renaming_a_parameter_updates_every_expression(owner, full):
    document = rename(owner, full, "parameters", "t", "время")
    assert document["parameters"] == {**document["parameters"], "время": 150, "half": "время / 2"}
    assert document["parameters"]["twice"]["value"] == "2*время"
    assert document["preconditions"]["gas"]["exceedance"]["impact"]["core"] == "0.01*время"
    assert document["outcomes"]["fire"]["losses"]["репутация"] == "100*время"
    assert document["common_causes"]["pumps"]["factors"] == ["время/1500"]
    assert list(document["stages"]["start-up / пуск"]["set"]) == ["время", "fan"]
    stage = rename(owner, full, "parameters", "twice", "tt")["stages"]["start-up / пуск"]
    assert stage["set"]["fan"]["rate"]["time"] == "tt"


@pytest.mark.parametrize("name", ["b", "y", "a | b", "или"])
def test_a_taken_or_impossible_name_is_refused(owner, system, name):
    with pytest.raises(InputError) as refusal:
        rename(owner, system, "preconditions", "a", name)
    assert [problem.place for problem in refusal.value.problems] == [("preconditions", name)]


def test_a_refused_deletion_lists_the_dependants(owner, full):
    with pytest.raises(Conflict) as refusal:
        services.delete_part(actor=owner.actor, system=full, section="preconditions", name="fan")
    places = [problem.place for problem in refusal.value.problems]
    assert places == [("events", "cloud"), ("stages", "start-up / пуск"), ("protections", "new fan")]


def test_new_evidence_replaces_the_old_and_keeps_the_rest(owner, full):
    evidence = {"spark": {"counts": {"events": 1, "trials": 9}}, "door": {"probability": 0.5, "source": "Log"}}
    services.set_evidence(actor=owner.actor, system=full, evidence=evidence)
    records = stored(full)["preconditions"]
    assert records["spark"] == {"source": "Data sheet", "attributes": {"k": "v"}, **evidence["spark"]}
    assert records["door"] == {"negated": True, **evidence["door"]}


def test_the_members_of_a_group_change_together(owner, full):
    record = {"interval": [0.1, 0.2]}
    services.save_part(actor=owner.actor, system=full, section="preconditions", name="p1", old_name="p1", record=record)
    assert stored(full)["preconditions"]["p2"] == {"label": "Second pump", **record}


def test_edits_of_different_parts_pass_and_of_the_same_part_do_not(owner, colleague, system):
    def change(person, name):
        evidence = {name: {"probability": 0.9 if person is owner else 0.8}}
        services.set_evidence(actor=person.actor, system=system, evidence=evidence, base=1)

    change(owner, "a")
    change(colleague, "b")
    with pytest.raises(StaleEdit):
        change(colleague, "a")
    with pytest.raises(StaleEdit):
        services.replace_document(actor=owner.actor, system=system, document=models.small(), base=2)
    assert [record["probability"] for record in stored(system)["preconditions"].values()] == [0.9, 0.8, 0.3]


def test_restoring_adds_a_revision(owner, system):
    first = system.head
    services.delete_part(actor=owner.actor, system=system, section="preconditions", name="spare")
    restored = services.restore_revision(actor=owner.actor, system=system, number=1)
    assert (restored.number, restored.hash) == (3, first.hash)
    assert rows_of(system) == sections_of(models.small())


def test_the_history_holds_what_changed(owner, system):
    services.set_evidence(actor=owner.actor, system=system, evidence={"a": {"probability": 0.5}})
    record = Record.objects.get(action="system.changed")
    assert record.before_value["preconditions"] == {"a": {"probability": 0.1}}
    assert record.after_value == {"preconditions": {"a": {"probability": 0.5}}, "revision": 2, "hash": system.head.hash}


def test_only_builders_of_the_organisation_write(system, outsider, staff_insurer):
    with pytest.raises(Http404):
        services.delete_system(actor=outsider.actor, system=system)
    with pytest.raises(Http404):
        services.copy_system(actor=outsider.actor, system=system)
    with pytest.raises(PermissionDenied):
        services.delete_system(actor=staff_insurer.actor, system=system)


def test_deleting_a_system_takes_its_revisions_and_rows(owner, full):
    services.delete_system(actor=owner.actor, system=full)
    assert not any(model.objects.exists() for model in (System, Revision, *(one.table for one in SECTIONS.values())))


def test_a_copy_keeps_the_site_and_the_workshop(owner, system):
    place_system(actor=owner.actor, system=system, site="North", workshop="Boiler house")
    copy = System.objects.get(id=services.copy_system(actor=owner.actor, system=system).id)
    assert (copy.site, copy.workshop) == ("North", "Boiler house")


def test_the_samples_are_complete(owner):
    assert [system.head.is_complete for system in services.load_samples(actor=owner.actor)] == [True, True]
