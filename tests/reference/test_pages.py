import io
import json
from urllib.parse import urlencode

import pytest
from django.http import QueryDict
from django.utils import translation
from docx import Document

from tests.systems.pages import errors_of, part_url, send, stored, text_of
from zos_web.audit.models import Record
from zos_web.reference import published, views
from zos_web.reference.taking import NEEDS, take
from zos_web.systems.documents import is_as_cited
from zos_web.systems.forms import layouts
from zos_web.systems.forms.record_form import RecordForm
from zos_web.systems.services import create_system

MODEL = {"format": "zos/1", "name": "Station", "preconditions": {"x": {}}, "outcomes": {"y": {"formula": "x"}}}
PIPE = {"title": "Gas pipe <b>", "unit": "1/(m year)", "value": "2e-6", "source": "Our survey"}


@pytest.fixture
def system(owner):
    return create_system(actor=owner.actor, document=MODEL)


def found(person, query):
    return person.api.get("/api/v1/reference/", {"q": query}).json()["results"]


def take_into(person, system, entry_id, **typed):
    taken = json.loads(person.pages.get(f"/reference/{entry_id}/take/", {"take": 1, **typed}).context["taken"])
    assert send(person, part_url(system, "preconditions", "x"), taken["fields"]).status_code == 302
    return stored(system)["preconditions"]["x"]


def add(person, **changes):
    return person.pages.post("/reference/new/", PIPE | changes)


@pytest.mark.parametrize("query", ["standby pump fails to start", "резервные насосы запуск", "mdp-fts-ns"])
def test_it_is_searched_in_either_language(owner, query):
    (entry,) = found(owner, query)
    assert (entry["value"], entry["unit"], entry["status"]) == (0.000588, "per demand", "not checked")
    assert "nuclear" in entry["field"]
    assert entry["title"] in text_of(owner.pages.get("/reference/", {"q": query}))


def test_a_repealed_order_says_so(owner):
    assert {entry["status"][:22] for entry in found(owner, "МЧС 404")} == {"repealed on 2025-01-01"}


@pytest.mark.parametrize("language", ["en", "ru"])
def test_each_sort_of_entry_passes_through_the_form_whole(language):
    sorts = {(one.unit, one.distribution): one for one in published.entries(language).values() if one.is_evidence}
    with translation.override(language):
        for entry in sorts.values():
            given = {key: 0.5 for key in NEEDS[entry.unit] if key != "hours"}
            for one in [given, {"hours": 7000}] if entry.unit == "1/h" else [given]:
                record = take(entry, one)
                form = RecordForm(layouts.evidence(), {}, QueryDict(urlencode(views.form_values(record)["fields"])))
                assert form.is_valid(), form.errors
                assert form.record == record
                assert is_as_cited(form.record)


def test_the_result_and_the_passport_give_the_provenance(owner, system, eager):
    take_into(owner, system, found(owner, "MDP-FTS-NS")[0]["id"])
    run = owner.api.post(f"/api/v1/systems/{system.id}/runs/", {}, HTTP_PREFER="wait=5").json()["id"]
    passport = Document(io.BytesIO(owner.api.get(f"/api/v1/runs/{run}/passport.docx").getvalue()))
    cells = " ".join(cell.text for table in passport.tables for row in table.rows for cell in row.cells)
    for text in (cells, text_of(owner.pages.get(f"/runs/{run}/", follow=True))):
        for fact in ("NUREG/CR-6928", "nuclear power plants", "in force: not checked", "two secondary copies"):
            assert fact in text


def test_own_counts_keep_the_citation_and_another_prior_drops_it(owner, system):
    take_into(owner, system, found(owner, "MDP-FTS-NS")[0]["id"])
    for typed, cited in (({"counts-trials": "40"}, True), ({"counts-prior-beta-0": "1"}, False)):
        send(owner, part_url(system, "preconditions", "x"), typed)
        assert ("reference" in stored(system)["preconditions"]["x"]) == cited


@pytest.mark.parametrize(
    ("typed", "field"),
    [({}, "time"), ({"time": "1", "hours": "9"}, "time"), ({"time": "24"}, "time"), ({"hours": "9"}, "hours")],
)
def test_a_rate_for_the_first_hour_needs_a_time_within_it(owner, typed, field):
    answer = owner.pages.get(f"/reference/{found(owner, 'EDG-FTLR')[0]['id']}/take/", {"take": 1, **typed})
    assert list(answer.context["form"].errors) == [field]


def test_an_own_entry_is_private_audited_and_followed_into_systems(owner, outsider, system):
    address = add(owner).url
    (entry,) = found(owner, "gas pipe")
    assert (found(outsider, "gas pipe"), outsider.pages.get(address).status_code) == ([], 404)
    assert take_into(owner, system, entry["id"], length="1.5 km")["frequency"] == 0.003
    page = owner.pages.get(address).text
    assert "Station" in page
    assert "earlier figures" not in page
    assert "<b>" not in page

    owner.pages.post(f"{address}edit/", PIPE | {"value": "3e-6"})
    assert "earlier figures" in owner.pages.get(address).text
    owner.pages.post(f"{address}delete/")
    assert stored(system)["preconditions"]["x"]["reference"]["source"] == "Our survey"
    history = Record.objects.filter(action__startswith="reference.").order_by("number")
    assert [(one.after_value or {}).get("value") for one in history] == [2e-6, 3e-6, None]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"unit": "ppm^n min"}, "unit"),
        ({"value": "", "a": "-8", "b": "1", "n": "2"}, "unit"),
        ({"value": "", "alpha": "0", "beta": "5"}, "alpha"),
        ({"value": "", "alpha": "1"}, "beta"),
        ({"alpha": "1", "beta": "5"}, "value"),
        ({"unit": "per demand", "value": "2"}, "value"),
    ],
)
def test_a_bad_own_entry_is_refused_at_its_field(owner, changes, field):
    assert list(errors_of(add(owner, **changes))) == [field]
