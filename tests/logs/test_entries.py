import json

import pytest

from tests.formats.journals.files import SAMPLES, read
from tests.logs.helpers import read_log, send
from zos_web.audit.models import Record
from zos_web.engine.evidence.log_estimates import FIGURES
from zos_web.logs.estimates import history
from zos_web.logs.models import Entry, Log

CASES = [json.loads(path.read_text("utf-8")) for path in sorted((SAMPLES.parent / "cases" / "logs").glob("*.json"))]


@pytest.mark.parametrize("case", [case for case in CASES if "expect" in case], ids=lambda case: case["log"])
def test_a_stored_log_gives_the_reference_estimate_and_exports_as_itself(owner, eager, case):
    options = {"trials": case["args"][1]} if "args" in case else {}
    log = read_log(owner, send(owner, case["log"].rpartition("/")[2], **options)["log"])
    found = log | log["estimate"]
    for key, expected in case["expect"].items():
        assert found[key] == (expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-9))
    assert "<svg" in owner.pages.get(f"/logs/{log['id']}/").content.decode()
    exported = owner.pages.get(f"/logs/{log['id']}/entries.csv").content
    assert send(owner, exported, log["id"])["result"]["repeated"] == log["rows"]


def test_entries_are_added_corrected_and_deleted_with_a_record_each(owner, ppe):
    added = owner.api.post(f"/api/v1/logs/{ppe}/entries/", {"date": "2026-01-05", "trials": 240, "events": 4})
    assert read_log(owner, ppe)["estimate"]["probability"] == 30 / 15000
    owner.api.put(added["Location"], {"date": "2026-01-05", "trials": 240, "events": 1})
    assert read_log(owner, ppe)["estimate"]["events"] == 27
    assert owner.api.delete(added["Location"]).status_code == 204
    assert (read_log(owner, ppe)["rows"], read_log(owner, ppe)["last"]) == (12, "2025-12-22")
    records = list(Record.objects.filter(action__startswith="log.entry").order_by("number"))
    assert [record.action for record in records] == ["log.entry_added", "log.entry_corrected", "log.entry_deleted"]
    assert (records[1].before_value["events"], records[1].after_value["events"]) == (4, 1)


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        *[({"events": 6}, "/events"), ({"events": 0.5}, "/events"), ({"events": True}, "/events")],
        *[({"trials": -1}, "/trials"), ({"trials": 1e12}, "/trials"), ({"trials": None}, "/trials")],
        *[({"value": 1}, "/value"), ({"date": "0025-01-01"}, "/date"), ({"name": "x"}, "/name")],
    ],
)
def test_a_bad_entry_is_refused_at_its_field(owner, ppe, change, pointer):
    answer = owner.api.post(f"/api/v1/logs/{ppe}/entries/", {"date": "2026-01-05", "trials": 5, "events": 1} | change)
    assert (answer.status_code, [error["pointer"] for error in answer.json()["errors"]]) == (422, [pointer])
    assert Entry.objects.count() == 12


def test_the_form_keeps_what_was_typed_when_it_refuses(owner, ppe):
    page = owner.pages.post(f"/logs/{ppe}/", {"date": "2026-01-05", "trials": "1 000", "events": "1 001"})
    assert page.status_code == 422
    assert "More events (1001) than trials (1000)" in page.text
    assert 'value="1 001"' in page.text


def test_an_estimate_between_two_dates(owner, ppe):
    found = owner.api.get(f"/api/v1/logs/{ppe}/estimate/?first=2025-02-12&last=2025-03-13").json()
    assert (found["rows"], found["estimate"]["events"], found["estimate"]["trials"]) == (2, 5, 2300)


def test_a_log_of_incidents_waits_for_its_person_years(owner, eager):
    log = send(owner, "accident-journal.xlsx")["log"]
    assert "person-years" in read_log(owner, log)["no_estimate"]
    assert owner.api.patch(f"/api/v1/logs/{log}/", {"trials": 400}).json()["estimate"]["probability"] == 0.0075
    assert owner.api.get(f"/api/v1/logs/{log}/estimate/?first=2025-06-01").json()["estimate"] is None


def test_the_database_keeps_a_small_spread_round_a_large_mean(owner, eager):
    log = send(owner, "date;value\n01.01.2025;1000000001\n02.01.2025;1000000002\n03.01.2025;1000000003")["log"]
    assert read_log(owner, log)["estimate"] == {"core": 1e9 + 2, "spread": 3}
    assert [(so_far.mean, so_far.squares) for _, _, so_far in history(Log.objects.get())] == [
        (1e9 + 1, 0),
        (1e9 + 1.5, 0.5),
        (1e9 + 2, 2),
    ]


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("kind", FIGURES)
def test_a_blank_journal_once_filled_in_is_recognised(owner, kind, language):
    blank = owner.pages.get(f"/logs/templates/{kind}.csv", HTTP_ACCEPT_LANGUAGE=language).content
    row = {"en": ",", "ru": ";"}[language].join(["2025-02-03", *"51"[: len(FIGURES[kind])]])
    journal = read(blank + row.encode())
    assert (journal.kind, len(journal.entries)) == (kind, 1)


def test_deleting_a_log_takes_its_entries(owner, ppe):
    assert owner.pages.post(f"/logs/{ppe}/delete/").status_code == 302
    assert (Log.objects.count(), Entry.objects.count()) == (0, 0)
