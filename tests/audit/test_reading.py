import csv
import io
from datetime import UTC, datetime, timedelta
from unittest import mock
from uuid import uuid4

import pytest

from tests.support.tampering import unguarded_history
from zos_web.audit import selectors
from zos_web.audit.chain import current_head
from zos_web.audit.models import Record
from zos_web.audit.services import Target, record
from zos_web.systems.services import create_system

BOILER, PUMP = Target("thing", uuid4(), "Паровой КОТЁЛ"), Target("thing", uuid4(), "=Насос <b>")
DAY = datetime(2090, 3, 1, 23, 30, tzinfo=UTC)


@pytest.fixture
def history(admin, owner, outsider):
    """One record a day, numbered 0 to 3 by `n`."""
    events = [
        (owner, "token.created", BOILER, "Утечка ГАЗА"),
        (admin, "token.revoked", PUMP, "котёл, 100% _"),
        (owner, "token.revoked", PUMP, "Straße"),
        (outsider, "token.created", BOILER, "утечка"),
    ]
    for n, (person, action, target, note) in enumerate(events):
        with mock.patch("zos_web.audit.services.timezone.now", return_value=DAY + timedelta(days=n)):
            record(person.actor, action, target, {"note": "old"}, {"n": n, "note": note, "p": (n + 1) / 1e5})


def found(admin, **query):
    results = admin.api.get("/api/v1/audit/", query).json()["results"]
    return [entry["after"]["n"] for entry in results if entry["target_type"] == "thing"]


@pytest.mark.parametrize("recent", [20_000, 1], ids=["by reading", "by the index"])
@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({}, [2, 1, 0]),
        ({"person": "owner"}, [2, 0]),
        ({"person": "OWNER"}, [2, 0]),
        ({"person": "nobody"}, []),
        ({"search": "0,00002"}, [1]),
        ({"search": "3e-5 насос"}, [2]),
        ({"search": "0,00004"}, []),
        ({"action": "token.revoked"}, [2, 1]),
        ({"target": str(BOILER.id)}, [0]),
        ({"target": "котел"}, [0]),
        ({"target": "<b> ="}, [2, 1]),
        ({"search": "КоТеЛ"}, [1, 0]),
        ({"search": "газа УТЕЧКА"}, [0]),
        ({"search": "STRASSE"}, [2]),
        ({"search": "0%"}, [1]),
        ({"search": '"котёл" OR *'}, []),
        ({"since": "2090-03-02"}, [2, 1]),
        ({"until": "2090-03-02"}, [1, 0]),
        ({"since": "2090-03-02", "until": "2090-03-02"}, [1]),
        ({"since": "0001-01-01", "until": "9999-12-31"}, [2, 1, 0]),
        ({"since": "9999-12-31"}, []),
        ({"person": "owner", "search": "насос"}, [2]),
    ],
)
def test_filters(admin, history, monkeypatch, recent, query, expected):
    monkeypatch.setattr(selectors, "_RECENT", recent)
    assert found(admin, **query) == expected


def test_days_are_those_of_the_installations_time_zone(admin, history, settings):
    settings.TIME_ZONE = "Europe/Moscow"
    assert found(admin, since="2090-03-02", until="2090-03-02") == [0]


def test_following_next_gives_each_record_once(admin, history):
    numbers, url = [], "/api/v1/audit/?page_size=2"
    while url:
        page = admin.api.get(url).json()
        numbers += [entry["number"] for entry in page["results"]]
        url = page["next"]
    ours = Record.objects.filter(organisation_id=admin.organisation.pk).order_by("-number")
    assert numbers == [entry.number for entry in ours]


@pytest.mark.parametrize("query", [{"since": "yesterday"}, {"before": "9" * 30}, {"persn": "x"}, {"page_size": 0}])
def test_a_bad_filter_is_refused_at_its_name(admin, query):
    response = admin.api.get("/api/v1/audit/", query)
    assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, f"/{next(iter(query))}")


def test_the_page_shows_a_change_as_a_difference_and_names_as_text(admin, history):
    page = admin.pages.get("/audit/", {"search": "straße"}).text
    assert "old</del>" in page
    assert "Straße</ins>" in page
    assert "=Насос &lt;b&gt;" in page


def test_the_page_keeps_a_bad_filter_and_says_what_is_wrong(admin):
    response = admin.pages.get("/audit/", {"search": "котёл", "since": "2026-02-02", "until": "2026-02-01"})
    assert response.status_code == 422
    assert 'value="котёл"' in response.text
    assert "The last day is before the first." in response.text


def test_the_export_follows_the_filters_and_holds_no_formula(admin, history):
    content = admin.pages.get("/audit/export/", {"target": "насос"}).getvalue().decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(content)))
    assert [(row["username"], row["target_name"]) for row in rows] == [
        ("owner", "'=Насос <b>"),
        ("admin", "'=Насос <b>"),
    ]


def test_a_systems_tab_holds_its_own_records_alone(owner):
    ours, _ = (
        create_system(actor=owner.actor, document={"format": "zos/1", "name": name}) for name in ("Ours", "Next")
    )
    page = owner.pages.get(f"/systems/{ours.pk}/history/").text
    assert ("Ours" in page, "Next" in page) == (True, False)


def test_the_installations_administrator_sees_all_accounts_but_not_others_work(operator, history):
    page = operator.pages.get("/audit/", {"of": "installation"}).text
    assert ("outsider" in page, "КОТЁЛ" in page) == (True, False)


def test_the_check_page_names_the_first_altered_record(admin, history):
    assert "The chain is intact." in admin.pages.post("/audit/verify/", {"head": str(current_head())}).text
    with unguarded_history():
        Record.objects.filter(number__gte=2).update(username="other")
    assert "Record 2 was altered" in admin.pages.post("/audit/verify/").text
