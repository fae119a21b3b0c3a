"""A precondition with a prior follows a log."""

import pytest
from pytest import approx

from zos_web.engine.analysis import compute
from zos_web.logs.models import Link
from zos_web.logs.services import create_log
from zos_web.systems import services as systems

COUNTS = {"counts": {"events": 0, "trials": 0, "prior": {"beta": [2, 998]}}, "per": "occasion"}
RATE = {"rate": {"events": 0, "hours": 0, "time": 24, "prior": {"gamma": [2, 10000]}}, "per": "occasion"}
FREQUENCY = {"frequency": {"events": 0, "years": 0, "prior": {"gamma": [2, 5]}}}
FOR_2000_HOURS = FREQUENCY | {"reference": {"id": "1", "title": "Pump", "source": "A handbook", "hours": 2000}}
FAILURES = {"hours": 4000, "failures": 1}


def linked(owner, record, kind, **options):
    model = {"format": "zos/1", "name": "m", "preconditions": {"x": record}, "outcomes": {"y": {"formula": "x"}}}
    system, log = (
        systems.create_system(actor=owner.actor, document=model),
        create_log(actor=owner.actor, name="l", kind=kind),
    )
    return (
        system,
        log,
        owner.api.post(f"/api/v1/logs/{log.id}/links/", {"system": str(system.id), "precondition": "x", **options}),
    )


def add(owner, log, entry):
    assert owner.api.post(f"/api/v1/logs/{log.id}/entries/", {"date": "2026-01-05", **entry}).status_code == 201


def posterior(system):
    system.refresh_from_db()
    result = compute(system.head.model)
    assert "log_typed_over" not in [warning["code"] for warning in result["warnings"]]
    return result["preconditions"]["x"]["update"]["posterior"]


@pytest.mark.parametrize(
    ("record", "kind", "options", "entry", "before", "after"),
    [
        (COUNTS, "observations", {}, {"trials": 100, "events": 1}, [2, 998], [3, 1097]),
        (RATE, "failures", {}, FAILURES, [2, 10000], [3, 14000]),
        (FREQUENCY, "failures", {"hours": 2000}, FAILURES, [2, 5], [3, 7]),
        (FOR_2000_HOURS, "failures", {}, FAILURES, [2, 5], [3, 7]),
        (FREQUENCY, "incidents", {"trials": 100, "people": 50}, {}, [2, 7], [3, 7]),
    ],
)
def test_an_empty_log_is_linked_and_its_entries_update_the_prior(owner, record, kind, options, entry, before, after):
    system, log, answer = linked(owner, record, kind, **options)
    assert answer.json()["followed"]
    assert posterior(system) == approx(before)
    add(owner, log, entry)
    assert posterior(system) == approx(after)
    assert system.head.document["preconditions"]["x"].get("per") == record.get("per")


def test_another_prior_or_mission_time_does_not_break_the_link(owner):
    system, log, _ = linked(owner, RATE, "failures")
    system.refresh_from_db()
    changed = {"rate": RATE["rate"] | {"time": 8, "prior": {"gamma": [1, 500]}}}
    systems.set_evidence(actor=owner.actor, system=system, evidence={"x": changed})
    add(owner, log, FAILURES)
    assert posterior(system) == approx([2, 4500])
    assert system.head.document["preconditions"]["x"]["rate"]["time"] == 8


@pytest.mark.parametrize(
    ("record", "kind", "options"),
    [
        (COUNTS, "failures", {}),
        (COUNTS, "incidents", {"trials": 10}),
        (COUNTS, "measurements", {}),
        (RATE, "observations", {}),
        (RATE, "failures", {"writes": "frequency"}),
        (RATE, "failures", {"hours": 8760}),
        (FREQUENCY, "observations", {}),
        (FOR_2000_HOURS, "failures", {"hours": 8760}),
    ],
)
def test_a_log_in_another_unit_is_refused(owner, record, kind, options):
    *_, answer = linked(owner, record, kind, **options)
    assert (answer.status_code, Link.objects.count()) == (422, 0)
    assert "prior" in answer.text
