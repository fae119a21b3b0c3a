"""A revision with figures that release 1.0.0 misread opens, names them, and is not computed until they are mended."""

import json

import pytest

from tests.systems import models
from tests.systems.pages import errors_of, part_url, send, stored, text_of, url
from zos_web.engine.analysis import compute
from zos_web.engine.evidence.fingerprint import fingerprint as checksum_of
from zos_web.engine.problems import InputError
from zos_web.formats.model_file import write_json
from zos_web.runs.models import Run
from zos_web.runs.services import start_run
from zos_web.systems import services
from zos_web.systems.models import Revision, System, fingerprint
from zos_web.systems.rows import plan_rows, write_rows

ENGLISH = {"Accept-Language": "en"}


@pytest.fixture
def misread(system):
    """As that release stored it: complete."""
    document = models.small() | {"cover": {"sum_insured": 1000, "limit": "50 %"}}
    document["preconditions"]["a"] = {"rate": {"value": "2*10-5", "time": 10}}
    text = write_json(document)
    Revision.objects.filter(id=system.head_id).update(text=text, hash=fingerprint(text))
    write_rows(plan_rows(system, models.small(), document, {}))
    return System.objects.get(id=system.id)


def test_it_opens_and_names_each_field(owner, misread):
    for route in ("model", "revisions", "cover"):
        text = text_of(owner.pages.get(url(route, misread), headers=ENGLISH))
        assert "2*10^-5" in text
        assert f'<a href="{url("cover", misread)}">Cover › Limit for one case</a>' in text
    assert "<dd>" not in text_of(owner.pages.get(url("figures", misread)))
    answer = owner.api.get(f"/api/v1/systems/{misread.id}/").json()
    assert not answer["complete"]
    assert [one["pointer"] for one in answer["missing"]] == ["/preconditions/a/rate/value", "/cover/limit"]
    with pytest.raises(InputError, match="2\\*10\\^-5"):
        start_run(actor=owner.actor, system=misread)


def test_it_is_edited_mended_field_by_field_restored_and_copied(owner, misread):
    original = stored(misread)
    assert send(owner, part_url(misread, "preconditions", "b"), {"probability": "0.5"}).status_code == 302
    assert send(owner, part_url(misread, "preconditions", "a"), {"name": "pump"}).status_code == 302
    assert send(owner, part_url(misread, "preconditions", "pump"), {"rate-value": "2*10^-5"}).status_code == 302
    assert send(owner, url("cover", misread), {"cover-limit": "500"}).status_code == 302
    assert System.objects.get(id=misread.id).head.is_complete

    assert not services.restore_revision(actor=owner.actor, system=misread, number=1).is_complete
    assert stored(services.copy_system(actor=owner.actor, system=misread)) == original


def test_it_gains_no_new_misreading(owner, misread):
    typed = {"kind": "rate", "rate-value": "2*10-5", "rate-time": "1"}
    assert list(errors_of(send(owner, part_url(misread, "preconditions", "b"), typed))) == ["rate-value"]


def test_a_run_with_a_budget_in_per_cent_opens_and_its_form_names_the_field(owner, system, work):
    run = start_run(actor=owner.actor, system=system)
    work()
    Run.objects.filter(id=run.id).update(options_text=json.dumps({"budget": "50 %"}))
    assert owner.pages.get(run.get_absolute_url()).status_code == 200
    address = f"/systems/{system.id}/runs/new/"
    assert owner.pages.get(f"{address}?like={run.id}").context["form"]["budget"].value() == "50 %"
    assert list(errors_of(owner.pages.post(address, {"budget": "50 %"}))) == ["budget"]


def test_a_per_cent_that_is_now_read_otherwise_is_named_on_a_system_from_before_the_upgrade(owner, create):
    def is_named():
        return "Cover › Deductible, %</a>: 5 %" in text_of(owner.pages.get(url("model", system), headers=ENGLISH))

    system = create(models.small() | {"cover": {"sum_insured": 1000, "deductible_percent": "5 %"}})
    assert not is_named()
    System.objects.filter(id=system.id).update(created_at="2020-01-01T00:00Z")
    assert is_named()
    send(owner, url("cover", system), {"cover-deductible_percent": "5"})
    assert not is_named()


@pytest.mark.parametrize(("source", "warns"), [("Log “Gloves”, entries: 3", True), ("Gloves, a data sheet", False)])
def test_a_restored_figure_that_names_a_log_and_is_not_its_figure_warns(owner, create, source, warns):
    document = models.small()
    document["preconditions"]["a"]["source"] = source
    system, given = create(document), {"counts": {"events": 1, "trials": 50}}
    origin = {"name": "Gloves", "gave": checksum_of(given)}
    services.set_evidence(actor=owner.actor, system=system, evidence={"a": {**given, "log": origin}})
    restored = services.restore_revision(actor=owner.actor, system=system, number=1)
    assert ("log_typed_over" in [one["code"] for one in compute(restored.model)["warnings"]]) == warns
    assert (restored.document == document) != warns
