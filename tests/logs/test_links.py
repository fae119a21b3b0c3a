import math
from unittest.mock import ANY

import pytest

from tests.logs.helpers import MODEL, read_log, send
from zos_web.engine.analysis import compute
from zos_web.logs.models import Import, Link
from zos_web.systems import services as systems

pytestmark = pytest.mark.usefixtures("eager")


def link(person, log, system, name="no_ppe", **options):
    return person.api.post(f"/api/v1/logs/{log}/links/", {"system": str(system.id), "precondition": name, **options})


def add(person, log, day="2026-01-05"):
    assert person.api.post(f"/api/v1/logs/{log}/entries/", {"date": day, "trials": 240, "events": 4}).status_code == 201


def held(system, name="no_ppe"):
    system.refresh_from_db()
    return system.head.document["preconditions"][name]


def warned(person, system):
    return "no longer follow their logs" in person.pages.get(system.get_absolute_url()).text


def test_a_new_entry_makes_a_new_revision_and_the_old_one_keeps_its_figure(owner, ppe, system):
    assert link(owner, ppe, system).json()["followed"]
    assert held(system) == {
        "label": "No protective equipment",
        "counts": {"events": 26, "trials": 14760},
        "source": "Log “ppe”, entries: 12, 2025-01-11 – 2025-12-22",
        "per": "occasion",
        "log": {"name": "ppe", "gave": ANY},
    }
    add(owner, ppe)
    assert held(system)["counts"] == {"events": 30, "trials": 15000}
    assert system.revisions.get(number=2).document["preconditions"]["no_ppe"]["counts"]["events"] == 26


def test_only_entries_in_the_range_count(owner, ppe, system):
    link(owner, ppe, system, first="2025-02-12", last="2025-03-13")
    owner.api.patch(f"/api/v1/logs/{ppe}/", {"name": "Renamed"})
    add(owner, ppe)
    assert (held(system)["counts"], system.head.number) == ({"events": 5, "trials": 2300}, 2)
    add(owner, ppe, "2025-03-13")
    assert held(system)["counts"] == {"events": 9, "trials": 2540}


def test_measurements_give_the_impact_and_leave_the_rest(owner, system):
    log = send(owner, "dust.csv")["log"]
    link(owner, log, system, "dust")
    assert held(system, "dust")["exceedance"] == {
        "impact": {"core": 1.475, "spread": pytest.approx(2.5644548292821563, rel=1e-11)},
        "susceptibility": {"core": 4, "spread": 1},
    }
    assert link(owner, log, system).json()["errors"][0]["pointer"] == "/susceptibility"
    assert link(owner, log, system, susceptibility={"core": 6, "spread": 0}).json()["followed"]


def test_failures_give_a_rate_with_its_bounds(owner, system):
    link(owner, send(owner, "pumps.csv")["log"], system, hours=1000)
    system.refresh_from_db()
    found = compute(system.head.model)["preconditions"]["no_ppe"]
    assert found["probability"] == pytest.approx(1 - math.exp(-3000 / 8591))
    assert found["bounds"] == pytest.approx([1 - math.exp(-0.07201398241131433), 1 - math.exp(-1.0205183412574)])


def test_person_years_are_followed_and_a_range_needs_its_own(owner, system):
    log = send(owner, "accident-journal.xlsx", trials=400)["log"]
    link(owner, log, system)
    owner.api.patch(f"/api/v1/logs/{log}/", {"trials": 412.5})
    assert held(system)["frequency"] == {"events": 3, "years": 412.5}
    assert link(owner, log, system, first="2025-06-01").json()["errors"][0]["pointer"] == "/trials"
    link(owner, log, system, first="2025-06-01", trials=230)
    assert held(system)["frequency"] == {"events": 2, "years": 230}


def test_a_figure_typed_over_is_kept_and_the_pages_say_so(owner, ppe, system):
    address = link(owner, ppe, system)["Location"]
    assert not warned(owner, system)
    systems.set_evidence(actor=owner.actor, system=system, evidence={"no_ppe": {"probability": 0.1}})
    add(owner, ppe)
    assert held(system)["probability"] == 0.1
    assert warned(owner, system)
    owner.api.delete(address)
    assert held(system) == {"label": "No protective equipment", "probability": 0.1, "per": "occasion"}
    assert not warned(owner, system)


def test_a_restored_figure_is_not_taken_for_the_current_one(owner, ppe, system):
    address = link(owner, ppe, system)["Location"]
    systems.restore_revision(actor=owner.actor, system=system, number=1)
    add(owner, ppe)
    systems.restore_revision(actor=owner.actor, system=system, number=2)
    assert not owner.api.get(address).json()["followed"]
    link(owner, ppe, system)
    assert held(system)["counts"]["events"] == 30


def test_a_link_outlives_a_rename_and_a_replaced_model(owner, ppe, system):
    link(owner, ppe, system)
    change = {"section": "preconditions", "name": "bare", "old_name": "no_ppe", "record": held(system)}
    systems.save_part(actor=owner.actor, system=system, **change)
    systems.replace_document(actor=owner.actor, system=system, document=system.head.document | {"name": "Other"})
    add(owner, ppe)
    assert held(system, "bare")["counts"]["events"] == 30


def test_a_link_goes_with_its_precondition_or_system(owner, ppe, system):
    link(owner, ppe, system)
    systems.replace_document(actor=owner.actor, system=system, document={"format": "zos/1", "name": "Empty"})
    assert not Link.objects.exists()
    other = systems.create_system(actor=owner.actor, document=MODEL)
    link(owner, ppe, other)
    systems.delete_system(actor=owner.actor, system=other)
    assert not Link.objects.exists()


def test_a_linked_log_can_be_neither_emptied_nor_deleted(owner, ppe, system):
    link(owner, ppe, system)
    for answer in (
        owner.api.post(f"/api/v1/logs/imports/{Import.objects.get().id}/undo/"),
        owner.api.delete(f"/api/v1/logs/{ppe}/"),
    ):
        assert answer.status_code == 409
        assert "“no_ppe” in “Workshop”" in answer.json()["detail"]
    assert read_log(owner, ppe)["rows"] == 12


def test_another_organisations_log_or_system_cannot_be_linked(owner, outsider, ppe, system):
    theirs = systems.create_system(actor=outsider.actor, document=MODEL)
    assert link(owner, ppe, theirs).status_code == 422
    page = outsider.pages.post(f"/logs/preconditions/{theirs.preconditions.first().id}/", {"log": ppe})
    assert page.status_code == 404


def test_the_page_links_measurements_as_a_chance_on_one_occasion(owner, system):
    log = send(owner, "dust.csv")["log"]
    address = f"/logs/preconditions/{system.preconditions.get(name='dust').id}/"
    form = owner.pages.get(address, {"log": log}).context["form"]
    owner.pages.post(address, {"log": log} | {one.name: one.value() for one in form if one.value()})
    assert held(system, "dust")["per"] == "occasion"
